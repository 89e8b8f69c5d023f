// Nets, pins of instances, and ports. Each is a single signal or a bit of a bus, so commands treat them alike.

import {
  findNet,
  levelOfNet,
  openPortNet,
  tableIndex,
  WeftError,
  type Direction,
  type Instance,
  type Net,
  type Port,
} from '@weft/ir';
import { scopeOf } from '../objects/model.ts';
import { fill } from './cells.ts';
import type { Draft } from './draft.ts';
import { boundaryEnd, markEdited, portEnd, type End } from './ends.ts';
import { bitOf, constantOf, levelOfNew, localName } from './names.ts';
import { guardConnection, guardLevel, guardNet } from './protection.ts';
import { deleteEnds, prune } from './prune.ts';
import { Segments } from './segments.ts';

/** What the bits of a bus have in common. A net has no direction. */
export interface Traits {
  readonly direction?: Direction;
  readonly ascending?: boolean;
}

export interface Signals {
  readonly kind: 'net' | 'pin' | 'port';
  /** `undefined` if nothing has this name. */
  traits(draft: Draft, name: string): Traits | undefined;
  /** In no order. */
  bits(draft: Draft, bus: string): string[];
  /** Refuses what may not be renamed or removed. */
  guard(draft: Draft, name: string, action: string): void;
  add(draft: Draft, names: readonly string[], traits: Traits): void;
  /** Records from which end the bus of these bits is declared. */
  orient(draft: Draft, bits: readonly string[], ascending: boolean): void;
  remove(draft: Draft, names: readonly string[], prunes?: boolean): void;
}

const busesOf = (names: readonly string[]): string[] => [
  ...new Set(names.flatMap((name) => bitOf(name)?.bus ?? [])),
];
const netsByBus = tableIndex<Net>(({ name, aliases }) => busesOf([name, ...aliases]));
const portsByBus = tableIndex<Port>(({ name }) => busesOf([name]));
const isBitOf = (bus: string) => (name: string) => bitOf(name)?.bus === bus;

function oriented<Bit extends { readonly ascending?: true }>(bit: Bit, ascending: boolean): Bit {
  const copy: Bit & { ascending?: true } = { ...bit, ascending: true };
  if (!ascending) delete copy.ascending;
  return copy;
}

export const nets: Signals = {
  kind: 'net',
  traits(draft, name) {
    const net = findNet(draft.netlist, name);
    return net && { ascending: net.ascending?.includes(name) };
  },
  bits: ({ netlist }, bus) =>
    [...netsByBus(netlist.nets, bus)]
      .flatMap((main) => [main, ...findNet(netlist, main)!.aliases])
      .filter(isBitOf(bus)),
  guard(draft, name, action) {
    if (constantOf(name))
      throw new WeftError('Edit 1-19', `Cannot ${action}: every design has the two constants.`);
    guardNet(draft, name, action);
    guardLevel(draft, levelOfNet(draft.netlist, name), action);
  },
  add(draft, names, { ascending }) {
    const level = levelOfNew(draft, names[0]);
    guardLevel(draft, level, `create net '${names[0]}'`);
    fill(draft, level);
    draft.put(
      'nets',
      names.map((name) => ({ name, aliases: [], ...(ascending && { ascending: [name] }), properties: {} })),
    );
  },
  orient(draft, bits, isAscending) {
    const own = new Set(bits);
    const changed = [...new Set(bits.map((bit) => findNet(draft.netlist, bit)!))].map(
      ({ ascending = [], ...net }) => {
        const names = [net.name, ...net.aliases].filter((name) =>
          own.has(name) ? isAscending : ascending.includes(name),
        );
        return { ...net, ...(names.length > 0 && { ascending: names.sort() }) };
      },
    );
    draft.put('nets', changed);
  },
  remove(draft, names, prunes) {
    const segments = new Segments(draft);
    const doomed = [...new Set(names.map((name) => segments.named(name)))];
    const ends = doomed.flatMap((segment) => [...segment.ends]);
    for (const segment of doomed) segments.remove(segment);
    if (prunes) prune(draft, segments, [], ends);
    else segments.commit();
    markEdited(draft, ends);
  },
};

function instanceOf(draft: Draft, pin: string, action: string): Instance {
  const cell = scopeOf(pin);
  const instance = draft.instance(cell);
  if (instance) return instance;
  const fault = draft.leaf(cell)
    ? `'${cell}' is a primitive, whose pins are fixed`
    : cell === ''
      ? 'a pin is named after its cell, and the top level has ports'
      : `there is no hierarchical cell '${cell}'`;
  throw new WeftError('Edit 1-7', `Cannot ${action}: ${fault}.`);
}

function removeEnds(draft: Draft, ends: readonly End[]): void {
  const segments = new Segments(draft);
  for (const end of ends) if (segments.at(end)) segments.detach(end);
  segments.commit();
  deleteEnds(draft, ends);
}

export const pins: Signals = {
  kind: 'pin',
  traits(draft, name) {
    const all = draft.instance(scopeOf(name))?.pins ?? {};
    return Object.hasOwn(all, localName(name)) ? all[localName(name)] : undefined;
  },
  bits: (draft, bus) =>
    Object.keys(draft.instance(scopeOf(bus))?.pins ?? {})
      .map((pin) => `${scopeOf(bus)}/${pin}`)
      .filter(isBitOf(bus)),
  guard: (draft, name, action) => guardLevel(draft, instanceOf(draft, name, action).name, action),
  add(draft, names, { direction = 'in', ascending }) {
    const action = `create pin '${names[0]}'`;
    const instance = instanceOf(draft, names[0], action);
    guardLevel(draft, instance.name, action);
    const added = names.map(
      (name) => [localName(name), { direction, ...(ascending && { ascending }) }] as const,
    );
    draft.put('instances', [{ ...instance, pins: { ...instance.pins, ...Object.fromEntries(added) } }]);
  },
  orient(draft, bits, ascending) {
    const instance = draft.instance(scopeOf(bits[0]))!;
    const own = bits.map(localName).map((pin) => [pin, oriented(instance.pins[pin], ascending)] as const);
    draft.put('instances', [{ ...instance, pins: { ...instance.pins, ...Object.fromEntries(own) } }]);
  },
  remove(draft, names) {
    const ends = names.flatMap((name) =>
      (['inside', 'outside'] as const).map((side) =>
        boundaryEnd(draft.instance(scopeOf(name))!, localName(name), side),
      ),
    );
    for (const end of ends) guardConnection(draft, end, `remove pin '${end.name}'`);
    removeEnds(draft, ends);
  },
};

export const ports: Signals = {
  kind: 'port',
  traits: (draft, name) => draft.port(name),
  bits: ({ netlist }, bus) => [...portsByBus(netlist.ports, bus)],
  guard: (draft, name, action) => guardConnection(draft, portEnd(draft.port(name)!), action),
  add(draft, names, { direction = 'in', ascending }) {
    const source = draft.session.location();
    const added = names.map((name): Port => {
      const bus = bitOf(name)?.bus;
      const vector = bus !== undefined && { bus, ...(ascending && { ascending }) };
      return {
        name,
        direction,
        net: openPortNet(name),
        ...vector,
        properties: {},
        ...(source && { source }),
      };
    });
    draft.put(
      'nets',
      added.map(({ net }) => ({ name: net, aliases: [], properties: {} })),
    );
    draft.put('ports', added);
  },
  orient: (draft, bits, ascending) =>
    draft.put(
      'ports',
      bits.map((bit) => oriented(draft.port(bit)!, ascending)),
    ),
  remove: (draft, names) =>
    removeEnds(
      draft,
      names.map((name) => portEnd(draft.port(name)!)),
    ),
};
