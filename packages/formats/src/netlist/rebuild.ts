// The IR's flat netlist, folded back into a module for each instance.

import type { Library } from '@weft/device';
import { CONST0, CONST1, groupBy, isConstant, isOpenPortNet, levelOfNet, rows, WeftError } from '@weft/ir';
import type { Cell, Design, Direction, Instance, Net, Netlist, Port, Properties } from '@weft/ir';
import { Names } from '../yosys/naming.ts';
import { inLevel } from './levels.ts';
import { FIRST_SIGNAL, MARKS, ONE, pinBits, withMark, ZERO } from './module.ts';
import type { Component, Module, ModulePort, PortBit, Signal, Wire } from './module.ts';

/** A pin of an instance, with the net that is written on each side of it. */
interface Crossing extends PortBit {
  readonly net?: string;
  readonly isOpen?: boolean;
  /** The segment of its own by which an input brings in a net that another input brings too. */
  branch?: string;
  inside?: string;
  outside?: string;
}

/** An instance, or the top of the design. */
class Level {
  parent?: Level;
  depth = 0;
  readonly children: Level[] = [];
  readonly cells: Cell[] = [];
  /** Those that nothing is connected to. */
  readonly idleNets: string[] = [];
  readonly pins: Crossing[];
  readonly pinsByNet: ReadonlyMap<string | undefined, Crossing[]>;
  /** The branch of a pin, by its net and its full name. */
  readonly branches = new Map<string, string>();
  private readonly pinNames = new Names();

  constructor(readonly instance?: Instance) {
    this.pins = pinBits(instance?.pins ?? {}).map((bit) => {
      const { net, open } = instance?.pins[bit.name] ?? {};
      const side = open ?? (bit.direction === 'out' && !instance?.blackBox ? 'outside' : 'inside');
      return { ...bit, net, isOpen: open !== undefined, [side === 'inside' ? 'outside' : 'inside']: net };
    });
    this.pins.sort((a, b) => (a.name < b.name ? -1 : 1));
    this.pinsByNet = groupBy(this.pins, ({ net, isOpen }) => (isOpen ? undefined : net));
    for (const name of new Set(this.pins.flatMap(({ name, bus }) => [name, bus ?? name])))
      this.pinNames.claim(name);
  }

  get path(): string {
    return this.instance?.name ?? '';
  }

  local(name: string): string {
    return this.instance && name.startsWith(`${this.path}/`) ? name.slice(this.path.length + 1) : name;
  }

  /** For a net that only enters. One input is left for the loads that no segment lists. */
  findBranches(net: Net | undefined): void {
    const inputs = net?.segments
      ? (this.pinsByNet.get(net.name) ?? []).filter(({ direction }) => direction === 'in')
      : [];
    let spare = inputs.length - 1;
    for (const [segment, ends] of spare > 0 ? Object.entries(net?.segments ?? {}) : []) {
      // The segment outside lists the pin too.
      const pin =
        segment.startsWith(`${this.path}/`) &&
        inputs.find(({ name }) => ends.includes(`${this.path}/${name}`));
      if (!pin || spare-- <= 0) continue;
      pin.branch = segment;
      for (const end of ends) this.branches.set(`${net?.name}\n${end}`, segment);
    }
  }

  /** Takes a net through a pin that points the right way. Optimisation may have left none, and then one is added. */
  cross(net: string, direction: Direction, isLoose: boolean): void {
    const pins = (this.pinsByNet.get(net) ?? []).filter(({ branch }) => branch === undefined);
    const pointing = (wanted: Direction): Crossing | undefined =>
      pins.find((pin) => pin.direction === wanted);
    const pin = pointing(direction) ?? pointing('inout') ?? (isLoose ? pins.at(0) : undefined);
    if (pin) return void (pin.inside = pin.outside = net);
    const name = this.pinNames.claim(net.replace(/^.*\/(?=.)/s, '').replace(/\[(-?\d+)\]/g, '_$1'));
    this.pins.push({ name, direction, net, inside: net, outside: net });
  }
}

/** The levels in which something is on a net. */
interface Span {
  readonly levels: Set<Level>;
  readonly drivers: Level[];
  readonly bidirectional: Level[];
  highest?: Level;
}

function commonLevel(a: Level, b: Level): Level {
  while (a !== b) [a, b] = a.depth > b.depth ? [a.parent ?? b, b] : [a, b.parent ?? a];
  return a;
}

/** Ports that edits have added come last. */
export function inDeclaredOrder(ports: readonly Port[]): Port[] {
  const rank = ({ order }: Port): number => order ?? Number.MAX_SAFE_INTEGER;
  return ports.toSorted((a, b) => rank(a) - rank(b));
}

export class Hierarchy {
  private readonly top = new Level();
  private readonly levels = new Map<string | undefined, Level>([[undefined, this.top]]);
  private readonly spans = new Map<string, Span>();
  private readonly netlist: Netlist;
  private readonly nets: ReadonlyMap<string, Net>;
  /** Instances that come out alike share one module. */
  private readonly shapes = new Map<string, Module>();
  private readonly ids = new Map<Module, number>();

  constructor(
    private readonly design: Design,
    private readonly library: Library,
  ) {
    this.netlist = design.netlist;
    this.nets = new Map(rows(this.netlist.nets).map((net) => [net.name, net]));
    for (const instance of rows(this.netlist.instances)) this.levels.set(instance.name, new Level(instance));
    for (const level of this.levels.values()) {
      if (level.instance) (level.parent = this.levelOf(level.instance)).children.push(level);
    }
    const queue = [this.top];
    for (const level of queue)
      for (const child of level.children) queue.push(Object.assign(child, { depth: level.depth + 1 }));
    for (const cell of rows(this.netlist.cells)) this.levelOf(cell).cells.push(cell);
    this.findEnds();
    for (const [net, span] of this.spans) this.connect(net, span);
    for (const name of this.nets.keys())
      if (!this.spans.has(name))
        (this.levels.get(levelOfNet(this.netlist, name)) ?? this.top).idleNets.push(name);
  }

  /** The module of the whole design, or of one instance. */
  module(path?: string): Module {
    return this.moduleOf(this.level(path));
  }

  /** The pins of an instance, with any that its nets need beyond those that it has. */
  boundary(path: string): readonly (PortBit & { readonly net?: string })[] {
    return this.level(path).pins;
  }

  private level(path: string | undefined): Level {
    const level = this.levels.get(path);
    if (level) return level;
    throw new WeftError('Verilog 1-4', `-cell needs a hierarchical cell, and '${path}' is none.`);
  }

  private levelOf({ parent }: Cell | Instance): Level {
    return this.levels.get(parent) ?? this.top;
  }

  /** `direction` is as a cell's pin would have it. */
  private touch(net: string | undefined, level: Level, direction: Direction | undefined): void {
    if (net === undefined || isConstant(net)) return;
    let span = this.spans.get(net);
    if (!span) this.spans.set(net, (span = { levels: new Set(), drivers: [], bidirectional: [] }));
    span.levels.add(level);
    if (direction === 'out') span.drivers.push(level);
    if (direction === 'inout') span.bidirectional.push(level);
  }

  private findEnds(): void {
    for (const { net, direction } of rows(this.netlist.ports))
      this.touch(net, this.top, direction === 'in' ? 'out' : 'in');
    for (const level of this.levels.values()) {
      for (const { type, pins } of level.cells)
        for (const pin in pins) this.touch(pins[pin], level, this.library.direction(type, pin));
    }
    for (const level of this.levels.values()) {
      for (const { inside, outside, direction } of level.pins) {
        this.touch(inside, level, 'in');
        this.touch(outside, level.parent ?? level, level.instance?.blackBox ? direction : 'in');
      }
    }
  }

  private connect(net: string, span: Span): void {
    const highest = (span.highest = [...span.levels].reduce(commonLevel));
    if (span.levels.size === 1) return;
    const above = (starts: Iterable<Level>): Set<Level> => {
      const found = new Set<Level>();
      for (const start of starts) {
        for (let at: Level | undefined = start; at && at !== highest && !found.has(at); at = at.parent)
          found.add(at);
      }
      return found;
    };
    const [leaving, shared] = [above(span.drivers), above(span.bidirectional)];
    for (const level of above(span.levels)) {
      if (!shared.has(level) && !leaving.has(level)) level.findBranches(this.nets.get(net));
      const direction = shared.has(level) ? 'inout' : leaving.has(level) ? 'out' : 'in';
      level.cross(net, direction, span.drivers.length === 0 || direction === 'inout');
      span.levels.add(level);
    }
    span.levels.add(highest);
  }

  /** The lowest level of a net that one of its names lies in or under. */
  private homeOf(name: string, { levels }: Span): Level | undefined {
    for (let end = name.lastIndexOf('/'); end > 0; end = name.lastIndexOf('/', end - 1)) {
      const level = this.levels.get(name.slice(0, end));
      if (level && levels.has(level)) return level;
    }
    return levels.has(this.top) ? this.top : undefined;
  }

  private wireOf(
    net: Net,
    level: Level,
    ports: readonly string[],
  ): { name: string; isOwn: boolean; properties: Properties } {
    const span = this.spans.get(net.name) ?? { levels: new Set([level]), drivers: [], bidirectional: [] };
    const properties = inLevel(net.properties, level.path);
    if (this.homeOf(net.name, span) === level) {
      const name = level.local(net.name);
      const isPlain = span.highest === level && ports.every((port) => port === name);
      return { name, isOwn: true, properties: isPlain ? properties : withMark(properties, MARKS.main, '1') };
    }
    const aliases = net.aliases
      .filter(
        (alias) =>
          this.homeOf(alias, span) === level &&
          !level.pinsByNet.get(net.name)?.some(({ branch }) => branch === alias),
      )
      .map((alias) => level.local(alias));
    const own = aliases.find((name) => ports.includes(name)) ?? aliases.find((name) => !name.includes('/'));
    const name = own ?? ports.at(0) ?? net.name.replace(/^.*\/(?=.)/s, '');
    return { name, isOwn: own !== undefined, properties };
  }

  private wiresOf(
    level: Level,
    signals: ReadonlyMap<string, Signal>,
    branches: ReadonlyMap<string, Signal>,
    ports: readonly ModulePort[],
  ): Wire[] {
    const portsOn = groupBy(ports, ({ signal }) => signal);
    const drafts = [...signals].flatMap(([name, signal]) => {
      const net = this.nets.get(name);
      const portNames = (portsOn.get(signal) ?? []).map((port) => port.name);
      return net && !isOpenPortNet(name) ? { ...this.wireOf(net, level, portNames), signal } : [];
    });
    for (const [name, signal] of branches)
      drafts.push({ name: level.local(name), isOwn: true, properties: {}, signal });
    // A name that the design has goes before one that is made up here.
    const names = new Names();
    for (const isOwn of [true, false])
      for (const draft of drafts) if (draft.isOwn === isOwn) draft.name = names.claim(draft.name);
    return drafts.map(({ name, signal, properties }) => ({ name, signal, properties }));
  }

  private moduleOf(level: Level): Module {
    const { instance } = level;
    const signals = new Map([
      [CONST0, ZERO],
      [CONST1, ONE],
    ]);
    let count = FIRST_SIGNAL;
    const signalOf = (net: string | undefined): Signal => {
      if (net === undefined) return count++;
      return signals.get(net) ?? (signals.set(net, count), count++);
    };
    const branches = new Map<string, Signal>();
    const signalAt = (end: string, net: string | undefined): Signal => {
      const branch = level.branches.size > 0 ? level.branches.get(`${net}\n${end}`) : undefined;
      return branch === undefined
        ? signalOf(net)
        : (branches.get(branch) ?? (branches.set(branch, count), count++));
    };
    const ports: ModulePort[] = instance
      ? level.pins.map(({ name, direction, bus, ascending, inside, branch, net }) => ({
          ...{ name, direction, ...(bus !== undefined && { bus }), ...(ascending && { ascending }) },
          signal: signalAt(`${level.path}/${name}`, branch === undefined ? inside : net),
          properties: {},
        }))
      : inDeclaredOrder(rows(this.netlist.ports)).map(({ net, ...port }) => ({
          ...port,
          signal: signalOf(port.direction === 'in' && isConstant(net) ? undefined : net),
        }));
    const component = (
      { name, properties, source }: Cell | Instance,
      type: Component['type'],
      params: Component['params'],
      pins: readonly (readonly [string, string | undefined])[],
    ): Component => {
      const connected = pins.flatMap(([pin, net]) =>
        net === undefined ? [] : [[pin, signalAt(`${name}/${pin}`, net)] as const],
      );
      return { name: level.local(name), type, params, pins: new Map(connected), properties, source };
    };
    const components = [
      ...level.cells.map((cell) => component(cell, cell.type, cell.params, Object.entries(cell.pins).sort())),
      ...level.children.flatMap((child) => {
        const pins = child.pins.map(({ name, outside }) => [name, outside] as const);
        return child.instance ? component(child.instance, this.moduleOf(child), {}, pins) : [];
      }),
    ];
    level.idleNets.forEach(signalOf);
    const module: Module = {
      name: instance?.module || (instance ? 'module' : this.design.top),
      isBlackBox: instance?.blackBox,
      ports,
      wires: this.wiresOf(level, signals, branches, ports),
      components,
      properties: instance ? {} : this.design.properties,
    };
    return instance ? this.share(module) : module;
  }

  private share(module: Module): Module {
    const values = (properties: Properties): string[][] =>
      Object.entries(properties).map(([name, { value }]) => [name, value]);
    const key = JSON.stringify([
      [module.name, module.isBlackBox, module.ports],
      module.wires.map(({ name, signal, properties }) => [name, signal, values(properties)]),
      module.components.map(({ name, type, params, pins, properties }) => [
        [name, typeof type === 'string' ? type : this.ids.get(type)],
        [params, [...pins], values(properties)],
      ]),
    ]);
    const known = this.shapes.get(key);
    if (known) return known;
    this.shapes.set(key, module);
    this.ids.set(module, this.ids.size);
    return module;
  }
}
