// What a net can be connected to.

import {
  isOpenPortNet,
  lookup,
  openPortNet,
  type Cell,
  type Direction,
  type Instance,
  type InstancePin,
  type Port,
} from '@weft/ir';
import { scopeOf, type DesignObject } from '../objects/model.ts';
import type { Draft } from './draft.ts';
import { localName } from './names.ts';

export type Side = 'inside' | 'outside';

/** A port, a leaf's pin, or one side of an instance's pin. */
export interface End {
  readonly kind: 'port' | 'leaf' | Side;
  /** As scripts know it. */
  readonly name: string;
  /** Empty for a port. */
  readonly cell: string;
  readonly pin: string;
  /** The instance in which its net lies, or '' for the top level. */
  readonly level: string;
  readonly direction: Direction;
}

export const keyOf = ({ kind, name }: End): string => `${kind} ${name}`;
export const describe = ({ kind, name }: End): string => `${kind === 'port' ? 'port' : 'pin'} '${name}'`;
export const isBoundary = (end: End): end is End & { kind: Side } =>
  end.kind === 'inside' || end.kind === 'outside';
const opposite = (side: Side): Side => (side === 'inside' ? 'outside' : 'inside');

/** Whether the signal starts there. */
export function drives({ kind, direction }: End): boolean {
  return kind === 'port' ? direction === 'in' : kind === 'leaf' && direction === 'out';
}

export function portEnd({ name, direction }: Port): End {
  return { kind: 'port', name, cell: '', pin: name, level: '', direction };
}

export function leafEnd(draft: Draft, { name: cell, type, parent = '' }: Cell, pin: string): End {
  const direction = draft.library.direction(type, pin) ?? 'in';
  return { kind: 'leaf', name: `${cell}/${pin}`, cell, pin, level: parent, direction };
}

export function boundaryEnd({ name: cell, parent = '', pins }: Instance, pin: string, kind: Side): End {
  const level = kind === 'inside' ? cell : parent;
  return { kind, name: `${cell}/${pin}`, cell, pin, level, direction: pins[pin].direction };
}

/** An instance's pin is taken from the side on which `level` lies. */
export function endOf(draft: Draft, { kind, name }: DesignObject<'pin' | 'port'>, level = ''): End {
  if (kind === 'port') return portEnd(draft.port(name)!);
  const [cell, pin] = [scopeOf(name), localName(name)];
  const leaf = draft.leaf(cell);
  if (leaf) return leafEnd(draft, leaf, pin);
  return boundaryEnd(draft.instance(cell)!, pin, draft.isWithin(level, cell) ? 'inside' : 'outside');
}

export function otherSide(draft: Draft, end: End & { kind: Side }): End {
  const kind = opposite(end.kind);
  return { ...end, kind, level: kind === 'inside' ? end.cell : draft.levelOf(end.cell) };
}

/** The main name of the net at an end. */
export function netAt(draft: Draft, { kind, cell, pin }: End): string | undefined {
  if (kind === 'leaf') return draft.leaf(cell)?.pins[pin];
  if (kind === 'port') {
    const net = draft.port(pin)?.net;
    return net === undefined || isOpenPortNet(net) ? undefined : net;
  }
  const own = draft.instance(cell)?.pins[pin];
  return own?.open === kind ? undefined : own?.net;
}

export function endsOn(draft: Draft, net: string): End[] {
  const { cells, instances, ports } = draft.usersOf(net);
  const sides = (instance: Instance, pin: string): End[] =>
    (['outside', 'inside'] as const).flatMap((side) =>
      instance.pins[pin].open === side || (side === 'inside' && instance.blackBox)
        ? []
        : boundaryEnd(instance, pin, side),
    );
  return [
    ...ports.map(portEnd),
    ...cells.flatMap((cell) =>
      Object.keys(cell.pins)
        .sort()
        .flatMap((pin) => (cell.pins[pin] === net ? leafEnd(draft, cell, pin) : [])),
    ),
    ...instances.flatMap((instance) =>
      Object.keys(instance.pins)
        .sort()
        .flatMap((pin) => (instance.pins[pin].net === net ? sides(instance, pin) : [])),
    ),
  ];
}

/** An end, and the main name of its net from now on. */
export type Assignment = readonly [end: End, net: string | undefined];

function withSides({ direction, ascending }: InstancePin, sides: Partial<Record<Side, string>>): InstancePin {
  const net = sides.inside ?? sides.outside;
  const open = (['inside', 'outside'] as const).find((side) => sides[side] === undefined);
  return {
    direction,
    ...(net !== undefined && { net, ...(open && { open }) }),
    ...(ascending && { ascending }),
  };
}

/** Stores connections. An instance's pin takes all of its own from `changes`: a side that they omit is open. */
export function assign(draft: Draft, changes: readonly Assignment[]): void {
  const cells = new Map<string, Cell & { pins: Record<string, string> }>();
  const boundaries = new Map<string, Map<string, Partial<Record<Side, string>>>>();
  for (const [end, net] of changes) {
    const { kind, cell, pin } = end;
    if (kind === 'port') assignPort(draft, pin, net);
    else if (kind === 'leaf') {
      const old = cells.get(cell) ?? draft.leaf(cell);
      if (!old || old.pins[pin] === net) continue;
      const pins = { ...old.pins };
      if (net === undefined) delete pins[pin];
      else pins[pin] = net;
      cells.set(cell, { ...old, pins });
    } else {
      const pins = boundaries.get(cell) ?? new Map<string, Partial<Record<Side, string>>>();
      boundaries.set(cell, pins.set(pin, { ...pins.get(pin), [kind]: net }));
    }
  }
  draft.put('cells', [...cells.values()]);
  const instances = [...boundaries].flatMap(([name, sides]) => {
    const instance = draft.instance(name);
    if (!instance) return [];
    const pins = Object.entries(instance.pins).map(([pin, old]) => {
      const own = sides.get(pin);
      return [pin, own ? withSides(old, own) : old] as const;
    });
    return { ...instance, pins: Object.fromEntries(pins) };
  });
  draft.put('instances', instances);
}

function assignPort(draft: Draft, name: string, given: string | undefined): void {
  const [port, net] = [draft.port(name), given ?? openPortNet(name)];
  if (!port || port.net === net) return;
  draft.put('ports', [{ ...port, net }]);
  const added = lookup(draft.netlist.nets, net) || given ? [] : [{ name: net, aliases: [], properties: {} }];
  draft.put('nets', added, isOpenPortNet(port.net) ? [port.net] : []);
}

/** Marks the leaf pins among `ends`, so that placement can name an input that an edit left open. */
export function markEdited(draft: Draft, ends: readonly End[]): void {
  const cells = new Map<string, Cell>();
  for (const { kind, cell, pin } of ends) {
    const old = kind === 'leaf' ? (cells.get(cell) ?? draft.leaf(cell)) : undefined;
    if (old && !old.edited?.includes(pin))
      cells.set(cell, { ...old, edited: [...(old.edited ?? []), pin].sort() });
  }
  draft.put('cells', [...cells.values()]);
}
