// Filling black boxes with other designs, and making them.

import {
  editNetlist,
  groupBy,
  isConstant,
  lookup,
  mapObjects,
  nameList,
  namesNothing,
  objectsOfConstraint,
} from '@weft/ir';
import { disturbLayout, driverFaults, rows, updateTable, WeftError, withFields } from '@weft/ir';
import type { Cell, Design, Instance, InstancePin, Net, Port, Properties, TimingConstraint } from '@weft/ir';
import type { Log } from '@weft/pipeline';
import { Names } from '../yosys/naming.ts';
import type { LinkContext } from './designs.ts';
import { busesOf, pinBits, type Bus } from './module.ts';
import { Hierarchy } from './rebuild.ts';

/** Marks a black box that was made by emptying an instance. */
const EMPTIED = 'WEFT_EMPTIED';

const without = <Fields extends object>(fields: Fields, key: keyof Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => name !== key)) as Fields;

export interface FillOptions {
  /** The design may have no port that the instance lacks. */
  readonly strict?: boolean;
}

export function blackBoxesOf({ netlist }: Design): Instance[] {
  return rows(netlist.instances).filter(({ blackBox }) => blackBox);
}

/** Tells of what lets a linked design open but not be built: black boxes, and nets with several drivers. */
export function reportUnfinished(design: Design, { part, log }: LinkContext): void {
  const [short, ...more] = driverFaults(design.netlist, part(design.part).library);
  if (short)
    log.critical(
      'Link 1-24',
      `${short}${more.length > 0 ? ` So have ${more.length} more nets.` : ''} The design cannot be built like this.`,
    );
  for (const [module, instances] of groupBy(blackBoxesOf(design), (instance) => instance.module)) {
    const text = `Nothing defines '${module}', so ${nameList(instances.map(({ name }) => `'${name}'`))} ${instances.length > 1 ? 'are black boxes' : 'is a black box'}. The design cannot be placed until a netlist fills it.`;
    log.critical('Link 1-14', text, instances[0].source);
  }
}

/** The pin of the instance that each port meets. Buses of one width meet from the left, as in HDL. */
function matchPins(instance: Instance, inner: Design, { strict }: FillOptions, log: Log): Map<Port, string> {
  const refuse = (problem: string): never => {
    throw new WeftError(
      'Link 1-15',
      `'${inner.top}' does not fit '${instance.name}': ${problem}.`,
      instance.source,
    );
  };
  const ports = rows(inner.netlist.ports);
  const buses = busesOf(ports);
  const byName = new Map(buses.map((bus) => [bus.name, bus]));
  const byBit = new Map(ports.map((port) => [port.name, port]));
  // A netlist that came from VHDL may spell its ports in another case.
  const folded = groupBy(buses, ({ name }) => name.toLowerCase());
  const find = (name: string): Bus<Port> | undefined => {
    const alike = folded.get(name.toLowerCase());
    return byName.get(name) ?? (alike?.length === 1 ? alike[0] : undefined);
  };
  const matches = new Map<Port, string>();
  for (const { name, direction, bits } of busesOf(pinBits(instance.pins))) {
    const bus = find(name);
    const isAlike = bus?.bits.length === bits.length;
    // Optimisation may have taken bits from the pins of an instance, but not from a declaration.
    if (bus && !isAlike && !(EMPTIED in instance.properties))
      refuse(`its port ${name} has ${bus.bits.length} bits, and the pin has ${bits.length}`);
    bits.forEach((bit, at) => {
      if (!bit) return;
      const port = (isAlike ? bus.bits[at] : byBit.get(bit.name)) ?? refuse(`it has no port ${bit.name}`);
      if (port.direction !== direction && port.direction !== 'inout' && direction !== 'inout')
        refuse(`its port ${port.name} is an ${port.direction}put, and the pin is an ${direction}put`);
      if (matches.has(port)) refuse(`its port ${port.name} would meet two pins`);
      matches.set(port, bit.name);
    });
  }
  const extra = ports.filter((port) => !matches.has(port)).map(({ name }) => name);
  if (extra.length > 0 && strict) refuse(`the instance has no pin for ${nameList(extra)}`);
  if (extra.length > 0)
    log.critical(
      'Link 1-16',
      `'${instance.name}' has no pin for ${nameList(extra)} of '${inner.top}', so these stay open.`,
      instance.source,
    );
  return matches;
}

/** The timing constraints of `inner` that still mean the same inside another design. */
function carryTiming(
  inner: Design,
  prefix: string,
  netName: (name: string) => string,
  log: Log,
): TimingConstraint[] {
  const { clocks, timing } = inner.constraints;
  const isInternal = (rule: TimingConstraint): boolean => {
    const objects = objectsOfConstraint(rule);
    const isLocal = objects.every(({ kind }) => kind !== 'clock' && kind !== 'port');
    const hasClock = 'clock' in rule || 'clocks' in rule || rule.kind === 'generated_clock';
    return objects.length > 0 && isLocal && !hasClock && !namesNothing(rule);
  };
  const lost = [
    ...clocks.map(({ name }) => `clock '${name}'`),
    ...new Set(timing.filter((rule) => !isInternal(rule)).map(({ kind }) => kind.replaceAll('_', ' '))),
  ];
  if (lost.length > 0) {
    // Clocks and delays on its ports only stood in for the design around it.
    const isStandIn =
      clocks.every(({ targets }) => targets.every(({ kind }) => kind === 'port')) &&
      timing.every((rule) => isInternal(rule) || 'ports' in rule);
    const text = `Timing constraints of '${inner.top}' that define or name a clock or a port are not carried into '${prefix.slice(0, -1)}': ${nameList(lost)}. Give them for the whole design.`;
    log[isStandIn ? 'warning' : 'critical']('Link 1-17', text);
  }
  return timing.filter(isInternal).map((rule) =>
    mapObjects(rule, (object) => {
      if (object.kind === 'pin') return [{ ...object, cell: prefix + object.cell }];
      return [{ ...object, name: object.kind === 'net' ? netName(object.name) : prefix + object.name }];
    }),
  );
}

function reportLeftBehind(inner: Design, instance: Instance, { part, log }: LinkContext): void {
  const { judgeProperty } = part(inner.part);
  const acts = (owner: 'port' | 'design', properties: Properties): string[] =>
    Object.keys(properties).filter(
      (name) => judgeProperty(owner, name, properties[name].value)?.verdict === 'honoured',
    );
  const names = new Set([
    ...acts('design', inner.properties),
    ...rows(inner.netlist.ports).flatMap(({ properties }) => acts('port', properties)),
  ]);
  if (names.size > 0)
    log.warning(
      'Link 1-18',
      `Properties of '${inner.top}' and its ports are not carried into '${instance.name}': ${nameList([...names])}.`,
    );
  if (rows(inner.placement).length > 0)
    log.warning(
      'Link 1-18',
      `The placement and routes of '${inner.top}' are not carried into '${instance.name}'.`,
    );
}

const mapValues = <A, B>(
  record: Readonly<Record<string, A>>,
  map: (value: A) => B,
  key = (name: string): string => name,
): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [key(name), map(value)]));

/** What the designs that fill black boxes add, under their new names. */
class Graft {
  readonly cells: Cell[] = [];
  readonly nets: Net[] = [];
  readonly instances: Instance[] = [];
  readonly timing: TimingConstraint[][] = [];
  /** Nets on the two sides of a pin: the inner, and then the outer. */
  readonly joins: [string, string, Instance][] = [];
  private readonly netNames = new Names();

  constructor(private readonly design: Design) {
    for (const { name } of rows(design.netlist.nets)) this.netNames.claim(name);
  }

  add(instance: Instance, inner: Design, pins: ReadonlyMap<Port, string>, log: Log): void {
    const prefix = `${instance.name}/`;
    const within = (name: string): string => prefix + name;
    const renamed = new Map(
      rows(inner.netlist.nets).map(({ name }) => [name, this.netNames.claim(within(name))]),
    );
    const netName = (name: string): string => (isConstant(name) ? name : (renamed.get(name) ?? within(name)));
    const place = ({ name, parent }: Cell | Instance): Pick<Cell, 'name' | 'parent'> => {
      if (
        lookup(this.design.netlist.cells, within(name)) ??
        lookup(this.design.netlist.instances, within(name))
      )
        throw new WeftError(
          'Link 1-15',
          `'${inner.top}' does not fit '${instance.name}': the design already has a cell '${within(name)}'.`,
        );
      return { name: within(name), parent: parent === undefined ? instance.name : within(parent) };
    };
    for (const cell of rows(inner.netlist.cells))
      this.cells.push({ ...cell, ...place(cell), pins: mapValues(cell.pins, netName) });
    for (const each of rows(inner.netlist.instances)) {
      const moved = mapValues(each.pins, (pin) =>
        pin.net === undefined ? pin : { ...pin, net: netName(pin.net) },
      );
      this.instances.push({ ...each, ...place(each), pins: moved });
    }
    const onPorts = new Set([...pins.keys()].map(({ net }) => net));
    for (const { name, aliases, properties, segments, ascending } of rows(inner.netlist.nets)) {
      const level = (path: string): string => (path === '' ? instance.name : within(path));
      const own = mapValues(properties, (property) => {
        const levels = property.levels ?? (onPorts.has(name) ? { '': property.value } : undefined);
        return levels ? { ...property, levels: mapValues(levels, (value) => value, level) } : property;
      });
      this.nets.push({
        ...{ name: netName(name), aliases: aliases.map(within), properties: own },
        ...(segments && { segments: mapValues(segments, (ends) => ends.map(within), within) }),
        ...(ascending && { ascending: ascending.map(within) }),
      });
    }
    const boundary = rows(inner.netlist.ports).map((port): [string, InstancePin] => {
      const { direction, ascending, net } = port;
      const outer = pins.has(port) ? instance.pins[pins.get(port) ?? ''] : undefined;
      if (outer?.net !== undefined) this.joins.push([netName(net), outer.net, instance]);
      return [port.name, { direction, net: outer?.net ?? netName(net), ...(ascending && { ascending }) }];
    });
    const kept = without(instance, 'blackBox');
    const properties = without(instance.properties, EMPTIED);
    this.instances.push({ ...kept, module: inner.top, properties, pins: Object.fromEntries(boundary) });
    this.timing.push(carryTiming(inner, prefix, netName, log));
  }
}

/** Puts a design into each of some black boxes, by instance name. */
export function fillBlackBoxes(
  design: Design,
  fills: ReadonlyMap<string, Design>,
  context: LinkContext,
  options: FillOptions = {},
): Design {
  const part = context.part(design.part);
  const graft = new Graft(design);
  for (const [name, inner] of fills) {
    const instance = lookup(design.netlist.instances, name);
    if (!instance?.blackBox)
      throw new WeftError('Link 1-19', `'${name}' is not a black box, so nothing can fill it.`);
    if (inner.stage === 'sources' || inner.stage === 'rtl' || context.part(inner.part).family !== part.family)
      throw new WeftError(
        'Link 1-15',
        `'${inner.top}' does not fit '${name}': it is not a netlist of ${part.family} primitives.`,
        instance.source,
      );
    graft.add(instance, inner, matchPins(instance, inner, options, context.log), context.log);
    reportLeftBehind(inner, instance, context);
  }
  const { netlist, constraints } = design;
  const grown = withFields(disturbLayout(design), {
    netlist: {
      ports: netlist.ports,
      cells: updateTable(netlist.cells, graft.cells),
      nets: updateTable(netlist.nets, graft.nets),
      instances: updateTable(netlist.instances, graft.instances),
    },
    constraints: { ...constraints, timing: [...graft.timing.flat(), ...constraints.timing] },
  });
  const filled = editNetlist(grown, (editor) => {
    for (const [inside, outside, instance] of graft.joins) {
      const [a, b] = [editor.resolve(inside), editor.resolve(outside)];
      if (a !== b && isConstant(a) && isConstant(b))
        throw new WeftError(
          'Link 1-7',
          `A pin of '${instance.name}' is driven by both 0 and 1.`,
          instance.source,
        );
      if (isConstant(a)) editor.mergeNet(b, a);
      else editor.mergeNet(a, b);
    }
  });
  const shorts = (each: Design): string[] => driverFaults(each.netlist, part.library);
  const [before, after] = [shorts(grown), shorts(filled)];
  if (after.length > before.length)
    throw new WeftError(
      'Link 1-7',
      `Cannot fill ${nameList([...fills.keys()].map((name) => `'${name}'`))}. ${after.find((each) => !before.includes(each))}`,
    );
  return filled;
}

export function fillBlackBox(
  design: Design,
  instance: string,
  inner: Design,
  context: LinkContext,
  options?: FillOptions,
): Design {
  return fillBlackBoxes(design, new Map([[instance, inner]]), context, options);
}

/** Takes everything out of an instance. A net that optimisation had led past its pins gets a pin. */
export function emptyInstance(design: Design, name: string, context: LinkContext): Design {
  const { netlist, constraints } = design;
  const instance = lookup(netlist.instances, name);
  if (!instance) throw new WeftError('Link 1-19', `'${name}' is not a hierarchical cell.`);
  if (instance.blackBox) return design;
  const isInside = ({ parent }: Cell | Instance): boolean => {
    const above = parent === undefined ? undefined : lookup(netlist.instances, parent);
    return above !== undefined && (above === instance || isInside(above));
  };
  const [cells, instances] = [rows(netlist.cells), rows(netlist.instances)].map(
    (all: readonly (Cell | Instance)[]) => new Set(all.filter(isInside).map((each) => each.name)),
  );
  const boundary = new Hierarchy(design, context.part(design.part).library).boundary(name);
  const pins = boundary.map(({ name: pin, direction, ascending, net }): [string, InstancePin] => {
    const isOpen = net === undefined || instance.pins[pin]?.open === 'outside';
    return [pin, { direction, ...(!isOpen && { net }), ...(ascending && { ascending }) }];
  });
  const properties = { ...instance.properties, [EMPTIED]: { value: '1' } };
  const rest = updateTable(
    netlist.instances,
    [{ ...instance, blackBox: true, properties, pins: Object.fromEntries(pins) }],
    instances,
  );
  const used = new Set([
    ...rows(netlist.ports).map(({ net }) => net),
    ...rows(netlist.cells).flatMap((cell) => (cells.has(cell.name) ? [] : Object.values(cell.pins))),
    ...rows(rest).flatMap((each) => Object.values(each.pins).map(({ net }) => net)),
  ]);
  const gone = new Set(rows(netlist.nets).flatMap((net) => (used.has(net.name) ? [] : net.name)));
  const outside = rows(netlist.nets).flatMap((net) => {
    const aliases = net.aliases.filter((alias) => !alias.startsWith(`${name}/`));
    return gone.has(net.name) || aliases.length === net.aliases.length ? [] : { ...net, aliases };
  });
  const clock = constraints.clocks.find(({ targets }) =>
    targets.some((target) =>
      target.kind === 'pin' ? cells.has(target.cell) : target.kind === 'net' && gone.has(target.name),
    ),
  );
  if (clock)
    throw new WeftError('Link 1-19', `Cannot empty '${name}': clock '${clock.name}' is defined inside it.`);
  return withFields(disturbLayout(design), {
    netlist: {
      ports: netlist.ports,
      cells: updateTable(netlist.cells, [], cells),
      nets: updateTable(netlist.nets, outside, gone),
      instances: rest,
    },
  });
}
