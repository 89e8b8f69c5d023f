// What block RAMs and DSPs share: parameters that take one of a few values, buses, and cascades.

import { isDeepStrictEqual } from 'node:util';
import {
  editNetlist,
  isConstant,
  paramInt,
  paramText,
  pinName,
  rows,
  WeftError,
  type Cell,
  type Design,
  type FlatNetlist,
} from '@weft/ir';
import type { Site } from '../chip/tiles.ts';
import { locatedSite } from './location.ts';

/** The height of a block RAM or DSP tile, in switch boxes. */
export const TILE_ROWS = 5;

export const label = (cell: Cell): string => `${cell.type} '${cell.name}'`;

export function refuseParameter(cell: Cell, name: string, value: string | number, rule: string): never {
  throw new WeftError('XC7 5-1', `${name} of ${label(cell)} is ${value}, but ${rule}.`, cell.source);
}

/** A parameter that is one of some words, by default the first. */
export function word<Word extends string>(cell: Cell, name: string, words: readonly Word[]): Word {
  const text = paramText(cell, name, words[0]);
  return (
    words.find((candidate) => candidate === text.toUpperCase()) ??
    refuseParameter(cell, name, `"${text}"`, `it must be one of ${words.join(', ')}`)
  );
}

/** A parameter that is one of some numbers, by default the first. */
export function count(cell: Cell, name: string, numbers: readonly number[]): number {
  const value = paramInt(cell, name, numbers[0]);
  if (numbers.includes(value)) return value;
  return refuseParameter(
    cell,
    name,
    value,
    `it must be one of ${numbers.toSorted((a, b) => a - b).join(', ')}`,
  );
}

/** A parameter that is "TRUE" or "FALSE", or from VHDL a Boolean. */
export function flag(cell: Cell, name: string): boolean {
  const digit = /^(?:\d+'h)?0*([01])$/.exec(cell.params[name] ?? '')?.[1];
  return digit ? digit === '1' : word(cell, name, ['FALSE', 'TRUE']) === 'TRUE';
}

/** `A[3]` is bit 3 of the bus `A`. A scalar pin is bit 0 of its own name. */
export function splitPin(pin: string): [bus: string, bit: number] {
  const open = pin.indexOf('[');
  return open < 0 ? [pin, 0] : [pin.slice(0, open), Number(pin.slice(open + 1, -1))];
}

export const isSignal = (net: string | undefined): net is string => net !== undefined && !isConstant(net);

export function refuseCascade(cell: Cell, text: string): never {
  throw new WeftError('XC7 5-2', text, cell.source);
}

/**
 * Orders cells into the chains that their cascades make, each from the bottom up. `outputOf` names the output
 * that is wired to a cascade input. Those wires reach only the next site, so any other use of them is refused.
 */
export function chainsOf(
  flat: FlatNetlist,
  cells: readonly Cell[],
  outputOf: ReadonlyMap<string, string>,
): Cell[][] {
  const inputOf = new Map([...outputOf].map(([input, output]) => [output, input]));
  const [above, below] = [new Map<Cell, Cell>(), new Map<Cell, Cell>()];
  for (const cell of cells) {
    for (const pin of flat.pinsOf(cell.name)) {
      const [bus] = splitPin(pin.name);
      const partner = (outputOf.get(bus) ?? inputOf.get(bus))?.concat(pin.name.slice(bus.length));
      if (partner === undefined || isConstant(pin.net.name)) continue;
      const { drivers, loads, ports } = pin.net;
      const others = pin.direction === 'out' ? loads : drivers;
      const stray = others.find((other) => other.cell.type !== cell.type || other.name !== partner);
      if (stray || ports.length > 0) {
        const other = stray ? `'${pinName(stray)}'` : `the port '${ports[0].name}'`;
        const rule = `it is wired only to ${partner} of the next ${cell.type}`;
        refuseCascade(cell, `${pin.name} of ${label(cell)} is connected to ${other}, but ${rule}.`);
      }
      const next = pin.direction === 'out' ? above : below;
      for (const other of others) {
        const earlier = next.get(cell) ?? other.cell;
        if (earlier !== other.cell) {
          const both = `'${earlier.name}' and '${other.cell.name}'`;
          refuseCascade(cell, `The cascades of ${label(cell)} join it to both ${both} on one side.`);
        }
        next.set(cell, other.cell);
      }
    }
  }
  const chains = cells.filter((cell) => !below.has(cell)).map((cell) => [cell]);
  for (const chain of chains)
    for (let next = above.get(chain[0]); next; next = above.get(next)) chain.push(next);
  const chained = new Set(chains.flat());
  const looped = cells.find((cell) => !chained.has(cell));
  if (looped) refuseCascade(looped, `The cascades of ${label(looped)} make a ring.`);
  return chains;
}

/** The site of each cell of a chain, if a LOC fixes any of them. `sites` are numbered upwards in each column. */
export function locatedChain(chain: readonly Cell[], sites: readonly Site[]): Site[] | undefined {
  const located = chain.map((cell) => locatedSite(cell, sites));
  const fixed = located.findIndex((site) => site !== undefined);
  const anchor = located[fixed];
  if (!anchor) return undefined;
  return chain.map((cell, n) => {
    const name = anchor.name.replace(/\d+$/, (row) => String(Number(row) + n - fixed));
    const site = sites.find((candidate) => candidate.name === name);
    // Where a column is broken, its numbers go on and its cascades do not.
    if (
      site &&
      Math.abs(site.tile.y - anchor.tile.y) <= TILE_ROWS * Math.abs(n - fixed) &&
      (located[n] ?? site) === site
    )
      return site;
    const lead = `With '${chain[fixed].name}' at ${anchor.name}, its cascade needs ${label(cell)} at ${name}`;
    return refuseCascade(
      cell,
      `${lead}, ${located[n] ? `but its LOC is ${located[n].name}` : 'which it cannot reach'}.`,
    );
  });
}

/** Replaces each cell of some types with `change` of it. A design in which none changes stays as it is. */
export function changeCells(design: Design, types: readonly string[], change: (cell: Cell) => Cell): Design {
  return editNetlist(design, (editor) => {
    for (const cell of rows(design.netlist.cells)) {
      const changed = types.includes(cell.type) ? change(cell) : cell;
      if (!isDeepStrictEqual(changed, cell)) editor.cells.put(changed);
    }
  });
}
