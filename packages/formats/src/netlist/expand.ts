// A hierarchy of modules, expanded to the IR's flat netlist.

import type { Library } from '@weft/device';
import { CONST0, CONST1, groupBy, memo, tableOf, WeftError } from '@weft/ir';
import type { Cell, Instance, InstancePin, Net, Netlist, Port, Properties, SourceLocation } from '@weft/ir';
import { Names } from '../yosys/naming.ts';
import { gatherLevels, type LevelProperties } from './levels.ts';
import { FIRST_SIGNAL, Joins, MARKS, MAX_CELLS, MAX_DEPTH, ONE, ZERO } from './module.ts';
import type { Component, Module, Signal, Wire } from './module.ts';

/** Pins, ports and wires, once every instance has its own. */
const MAX_ENDS = 20_000_000;

interface Label extends LevelProperties {
  readonly name: string;
  readonly signal: Signal;
  readonly depth: number;
  readonly wire: Wire;
  readonly module: Module;
}

interface Placed {
  readonly name: string;
  readonly parent?: string;
  readonly component: Component;
  readonly signals: ReadonlyMap<string, Signal>;
}

/** Refuses a hierarchy that is too large before any of it is built. */
function checkSize(top: Module): void {
  const sizes = new Map<Module, { cells: number; ends: number; height: number }>();
  const measure = (module: Module, depth: number): { cells: number; ends: number; height: number } => {
    const refuse = (problem: string): never => {
      throw new WeftError('Link 1-8', `Module '${module.name}' ${problem}.`, module.source);
    };
    const known = sizes.get(module);
    if (depth + (known?.height ?? 0) > MAX_DEPTH)
      refuse(`holds itself, or lies deeper than the limit of ${MAX_DEPTH} levels`);
    if (known) return known;
    const size = {
      cells: module.components.length,
      ends: module.ports.length + module.wires.length,
      height: 0,
    };
    for (const { type, pins } of module.components) {
      const inner = typeof type === 'string' ? undefined : measure(type, depth + 1);
      size.cells += inner?.cells ?? 0;
      size.ends += pins.size + (inner?.ends ?? 0);
      size.height = Math.max(size.height, inner ? inner.height + 1 : 0);
    }
    if (size.cells > MAX_CELLS) refuse(`expands past the limit of ${MAX_CELLS} cells`);
    if (size.ends > MAX_ENDS) refuse(`expands past the limit of ${MAX_ENDS} pins and wires`);
    sizes.set(module, size);
    return size;
  };
  measure(top, 0);
}

const ALL_MARKS: readonly string[] = Object.values(MARKS);

export function withoutMarks(properties: Properties): Properties {
  if (!ALL_MARKS.some((mark) => mark in properties)) return properties;
  return Object.fromEntries(Object.entries(properties).filter(([name]) => !ALL_MARKS.includes(name)));
}

export const moduleName = ({ name, properties }: Module): string => properties[MARKS.module]?.value ?? name;

/** Leaves out what is absent, so that a design equals its stored form read back. */
const located = (source: SourceLocation | undefined, parent?: string): Pick<Cell, 'parent' | 'source'> => ({
  ...(parent !== undefined && { parent }),
  ...(source && { source }),
});

class Expander {
  private readonly joins = new Joins();
  private readonly cellNames = new Names();
  private readonly leaves: Placed[] = [];
  private readonly instances: (Placed & { readonly module: Module })[] = [];
  private readonly labels: Label[] = [];
  private readonly nets = new Map<Signal, Net>();

  /** The ports and the pins on each signal of a module. */
  private readonly ends = memo(({ ports, components }: Module) => {
    const pins = components.flatMap(({ name, pins }) =>
      [...pins].map(([pin, signal]) => [`${name}/${pin}`, signal] as const),
    );
    return groupBy(
      [...ports.map(({ name, signal }) => [name, signal] as const), ...pins],
      ([, signal]) => signal,
    );
  });

  constructor(private readonly library: Library) {}

  build(top: Module): Netlist {
    const signalOf = this.expand(top, undefined, 0);
    const ports = top.ports.map((port) => ({ ...port, signal: signalOf(port.signal) }));
    this.nameNets(ports);
    this.checkConstants(ports);
    const order = new Map(
      [...new Set(ports.map(({ bus, name }) => bus ?? name))].map((name, at) => [name, at]),
    );
    const finished = ports.map(({ signal, properties, source, ...bit }): Port => {
      const place = { order: order.get(bit.bus ?? bit.name), ...located(source) };
      return { ...bit, net: this.netOf(signal) ?? CONST0, properties: withoutMarks(properties), ...place };
    });
    return {
      ports: tableOf(finished),
      cells: tableOf(this.leaves.map((leaf) => this.cellOf(leaf))),
      nets: tableOf(this.nets.values()),
      instances: tableOf(this.instances.map((instance) => this.instanceOf(instance, instance.module))),
    };
  }

  private expand(module: Module, path: string | undefined, depth: number): (local: Signal) => Signal {
    const signals: Signal[] = [ZERO, ONE];
    const signalOf = (local: Signal): Signal => (signals[local] ??= this.joins.add());
    const within = (name: string): string => (path === undefined ? name : `${path}/${name}`);
    for (const wire of module.wires) {
      const [name, signal, properties] = [within(wire.name), signalOf(wire.signal), wire.properties];
      this.labels.push({
        name,
        signal,
        depth,
        wire,
        module,
        level: path ?? '',
        properties: withoutMarks(properties),
      });
    }
    for (const component of module.components) {
      const { type, pins } = component;
      const name = this.cellNames.claim(within(component.name));
      const placed = { name, parent: path, component, signals: new Map<string, Signal>() };
      if (typeof type === 'string') {
        for (const [pin, signal] of pins) placed.signals.set(pin, signalOf(signal));
        this.leaves.push(placed);
        continue;
      }
      this.instances.push({ ...placed, module: type });
      const innerSignal = this.expand(type, name, depth + 1);
      for (const port of type.ports) {
        const [inner, outer] = [innerSignal(port.signal), pins.get(port.name)];
        placed.signals.set(port.name, inner);
        if (outer === undefined || this.joins.join(inner, signalOf(outer))) continue;
        throw new WeftError(
          'Link 1-7',
          `Pin '${name}/${port.name}' is driven by both 0 and 1.`,
          component.source,
        );
      }
    }
    return signalOf;
  }

  private netOf(signal: Signal): string | undefined {
    const root = this.joins.resolve(signal);
    return root === ZERO ? CONST0 : root === ONE ? CONST1 : this.nets.get(root)?.name;
  }

  /** A net is called after a port that it reaches, or else after its highest wire. */
  private nameNets(ports: readonly { name: string; signal: Signal }[]): void {
    const { joins } = this;
    const labels = groupBy(this.labels, ({ signal }) => joins.resolve(signal));
    const portNames = new Set(ports.map(({ name }) => name));
    const rank = ({ name, depth, wire }: Label): number =>
      MARKS.main in wire.properties ? -2 : depth === 0 && portNames.has(name) ? -1 : depth;
    const wanted = new Map<Signal, string>();
    const want = (signal: Signal, fallback: string): void => {
      const root = joins.resolve(signal);
      if (root < FIRST_SIGNAL || wanted.has(root)) return;
      const best = labels.get(root)?.reduce((a, b) => (rank(b) < rank(a) ? b : a));
      wanted.set(root, best?.name ?? fallback);
    };
    for (const { signal, name } of ports) want(signal, name);
    for (const { signal, name } of this.labels) want(signal, name);
    for (const { name, signals } of this.leaves)
      for (const [pin, signal] of signals) want(signal, `${name}_${pin}`);

    const names = new Names();
    [CONST0, CONST1].forEach((constant) => names.claim(constant));
    for (const [signal, name] of wanted) wanted.set(signal, names.claim(name));
    for (const [signal, name] of wanted) {
      const all = labels.get(signal) ?? [];
      const aliases = all.flatMap((label) => (names.has(label.name) ? [] : names.claim(label.name))).sort();
      const segments = this.segmentsOf(name, all, new Set(aliases));
      this.nets.set(signal, { name, aliases, ...(segments && { segments }), properties: gatherLevels(all) });
    }
  }

  /** Where a net has several wires in one level, each but the first is a segment of its own. */
  private segmentsOf(main: string, labels: readonly Label[], aliases: ReadonlySet<string>): Net['segments'] {
    const levels = new Set(labels.flatMap(({ name, level }) => (name === main ? level : [])));
    const apart = labels.filter(
      ({ name, level }) => aliases.has(name) && levels.size === levels.add(level).size,
    );
    const endsOf = ({ module, wire, level }: Label): string[] =>
      (this.ends(module).get(wire.signal) ?? [])
        .map(([end]) => (level === '' ? end : `${level}/${end}`))
        .sort();
    return apart.length > 0
      ? Object.fromEntries(apart.map((label) => [label.name, endsOf(label)]))
      : undefined;
  }

  /** A net with several drivers loads, as in Vivado, and is refused later. A constant has no net to hold a second one. */
  private checkConstants(ports: readonly (Omit<Port, 'net'> & { signal: Signal })[]): void {
    const drive = (signal: Signal, driver: string, source?: SourceLocation): void => {
      const root = this.joins.resolve(signal);
      if (root < FIRST_SIGNAL)
        throw new WeftError(
          'Link 1-7',
          `A net has more than one driver: the constant ${root} and ${driver}.`,
          source,
        );
    };
    for (const port of ports)
      if (port.direction === 'in') drive(port.signal, `port ${port.name}`, port.source);
    for (const { name, component, signals } of this.leaves) {
      for (const [pin, signal] of signals)
        if (this.library.direction(String(component.type), pin) === 'out')
          drive(signal, `${name}/${pin}`, component.source);
    }
  }

  private cellOf({ name, parent, component, signals }: Placed): Cell {
    const { type, params, properties, source } = component;
    const pins = Object.fromEntries([...signals].map(([pin, signal]) => [pin, this.netOf(signal) ?? CONST0]));
    return {
      name,
      type: String(type),
      params,
      pins,
      properties: withoutMarks(properties),
      ...located(source, parent),
    };
  }

  private instanceOf({ name, parent, component, signals }: Placed, module: Module): Instance {
    const wired = new Set(module.wires.map(({ signal }) => signal));
    const pins = module.ports.map((port): [string, InstancePin] => {
      const { direction, ascending } = port;
      const net = this.netOf(signals.get(port.name) ?? ZERO);
      const isIdle = !module.isBlackBox && port.signal >= FIRST_SIGNAL && !wired.has(port.signal);
      const open =
        net === undefined
          ? undefined
          : !component.pins.has(port.name)
            ? 'outside'
            : isIdle
              ? 'inside'
              : undefined;
      return [
        port.name,
        {
          direction,
          ...(net !== undefined && { net }),
          ...(open && { open }),
          ...(ascending && { ascending }),
        },
      ];
    });
    return {
      name,
      module: moduleName(module),
      ...(module.isBlackBox && { blackBox: true }),
      pins: Object.fromEntries(pins),
      properties: withoutMarks({ ...module.properties, ...component.properties }),
      ...located(component.source, parent),
    };
  }
}

export function expandModule(top: Module, library: Library): Netlist {
  checkSize(top);
  return new Expander(library).build(top);
}
