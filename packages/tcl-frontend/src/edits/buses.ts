// Creating, removing, resizing and renaming nets, pins and ports, whether single or in buses.

import { groupBy, WeftError } from '@weft/ir';
import type { Value } from '@weft/tcl';
import type { Draft } from './draft.ts';
import { bitOf, namesIn, refuseTaken, renamedTo } from './names.ts';
import { relabel } from './relabel.ts';
import type { Signals, Traits } from './signals.ts';

export const MAX_BUS_WIDTH = 65_536;

export interface Range {
  readonly from?: number;
  readonly to?: number;
}

const indexOf = (bit: string): number => bitOf(bit)!.index;

function bitsOf(bus: string, from: number, to: number): string[] {
  const length = Math.abs(to - from) + 1;
  if (length > MAX_BUS_WIDTH)
    throw new WeftError(
      'Edit 1-20',
      `Bus '${bus}' would have ${length} bits, and the limit is ${MAX_BUS_WIDTH}.`,
    );
  return Array.from({ length }, (_, at) => `${bus}[${from + (to < from ? -at : at)}]`);
}

/** A name is either a single signal or a bus. */
function claim(draft: Draft, signals: Signals, name: string, isBus: boolean): void {
  const bus = isBus ? undefined : bitOf(name)?.bus;
  if (signals.traits(draft, name) || signals.bits(draft, name).length > 0) refuseTaken(signals.kind, name);
  if (bus !== undefined && signals.traits(draft, bus)) refuseTaken(signals.kind, bus);
}

/** Returns the names of the bits. One end of a range alone makes a bus of one bit. */
export function createSignals(
  draft: Draft,
  signals: Signals,
  names: readonly string[],
  range: Range,
  traits: Traits,
): string[] {
  const [from, to] = [range.from ?? range.to, range.to ?? range.from];
  const isBus = from !== undefined && to !== undefined;
  return names.flatMap((name) => {
    claim(draft, signals, name, isBus);
    const bits = isBus ? bitsOf(name, from, to) : [name];
    signals.add(draft, bits, { ...traits, ascending: isBus && from < to });
    return bits;
  });
}

export function removeSignals(
  draft: Draft,
  signals: Signals,
  names: readonly string[],
  prunes = false,
): void {
  for (const name of names) signals.guard(draft, name, `remove ${signals.kind} '${name}'`);
  signals.remove(draft, names, prunes);
}

/** The words name each bus whole or by its bits. */
export function resizeBuses(draft: Draft, signals: Signals, words: readonly Value[], range: Range): void {
  for (const [bus, [name]] of groupBy(namesIn(draft, words, signals.kind), (bit) => bitOf(bit)?.bus)) {
    if (bus === undefined)
      throw new WeftError('Edit 1-9', `A ${signals.kind} bus is needed, which '${name}' is not.`);
    resizeBus(draft, signals, bus, range);
  }
}

/** A range of the same width renumbers the bits. Any other must grow or shrink the bus, and its bits keep their connections. */
function resizeBus(draft: Draft, signals: Signals, bus: string, range: Range): void {
  const action = `resize bus '${bus}'`;
  const [first] = signals.bits(draft, bus);
  signals.guard(draft, first ?? bus, action);
  const traits = signals.traits(draft, first)!;
  const old = signals
    .bits(draft, bus)
    .sort((a, b) => (indexOf(a) - indexOf(b)) * (traits.ascending ? 1 : -1));
  const [left, right] = [indexOf(old[0]), indexOf(old[old.length - 1])];
  const { from = left, to = right } = range;
  const [before, after] = [bitsOf(bus, left, right), bitsOf(bus, from, to)];
  const ascending = from === to ? traits.ascending === true : from < to;
  if (before.length === after.length) {
    if (from === left && to === right) return;
    for (const bit of old) signals.guard(draft, bit, action);
    const renames = new Map(old.map((bit) => [bit, after[Math.abs(indexOf(bit) - left)]]));
    relabel(draft, { [`${signals.kind}s`]: renames });
    return signals.orient(draft, [...renames.values()], ascending);
  }
  const [wanted, present] = [new Set(after), new Set(old)];
  const [narrow, wide] = before.length < after.length ? [before, wanted] : [after, new Set(before)];
  if (!narrow.every((bit) => wide.has(bit))) {
    const text = `Cannot ${action} from [${left}:${right}] to [${from}:${to}]: one command grows a bus, shrinks it or renumbers it.`;
    throw new WeftError('Edit 1-21', text);
  }
  removeSignals(
    draft,
    signals,
    old.filter((bit) => !wanted.has(bit)),
  );
  const added = after.filter((bit) => !present.has(bit));
  if (added.length > 0) signals.add(draft, added, { direction: traits.direction });
  signals.orient(draft, after, ascending);
}

/** Renames one signal, or all the bits of a bus. */
export function renameSignals(draft: Draft, signals: Signals, words: readonly Value[], to: string): void {
  const { kind } = signals;
  const names = namesIn(draft, words, kind);
  const bus = bitOf(names[0])?.bus;
  const bits = bus === undefined ? [] : signals.bits(draft, bus);
  const isBus =
    bits.length === names.length &&
    names.every((name) => bits.includes(name)) &&
    !(names.length === 1 && bitOf(to));
  if (!isBus && names.length > 1)
    throw new WeftError(
      'Edit 1-9',
      `One ${kind} or one whole bus is needed, but ${names.length} ${kind}s are given.`,
    );
  for (const name of names) signals.guard(draft, name, `rename ${kind} '${name}'`);
  const old = isBus ? bus! : names[0];
  const name = renamedTo(draft, kind, old, to);
  if (name === old) return;
  claim(draft, signals, name, isBus);
  relabel(draft, { [`${kind}s`]: new Map(names.map((each) => [each, name + each.slice(old.length)])) });
}
