import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHIPDB } from './tools.ts';

export const PARTS = ['ice40hx1k-tq144', 'ice40hx8k-ct256', 'ice40lp8k-cm81', 'ice40up5k-sg48'] as const;

/** A part in IceStorm's words, such as device `hx8k`, die `8k`, package `ct256`. */
export function parsePart(part: string): { device: string; die: string; package: string } {
  const match = /^ice40((?:hx|lp|up)([158]k))-(\w+)$/.exec(part);
  if (!match) throw new Error(`"${part}" is not a part name like ice40hx8k-ct256`);
  return { device: match[1], die: match[2], package: match[3] };
}

const heads = new Map<string, string>();

/** The tables of IceStorm's chip database, as text. */
export function chipTables(part: string): string {
  const { die } = parsePart(part);
  let head = heads.get(die);
  if (head === undefined) {
    // The tables come before the routing graph, which is nearly all of the file.
    const file = readFileSync(join(CHIPDB, `chipdb-${die}.txt`));
    heads.set(die, (head = file.toString('latin1', 0, file.indexOf('\n.net '))));
  }
  return head;
}

/** The rows of one table, such as `pins tq144` or `colbuf`. */
export function chipTable(part: string, section: string): string[][] {
  const table = new RegExp(`^\\.${section}(?: .*)?\\n((?:[^.\\n].*\\n)+)`, 'm').exec(chipTables(part));
  if (!table) throw new Error(`IceStorm has no "${section}" table for ${part}`);
  return table[1]
    .trim()
    .split('\n')
    .map((row) => row.split(' '));
}

/** The UP5K's LED pins are open drain. */
const OPEN_DRAIN: Record<string, readonly string[]> = { sg48: ['39', '40', '41'], uwg30: ['A5', 'B5', 'C5'] };

export interface PackagePin {
  name: string;
  x: number;
  y: number;
  /** Which of the two I/O cells of the tile. */
  z: number;
  /** Whether the pad can drive a global network directly. */
  global: boolean;
}

/**
 * The pad (`x,y,z`) behind each global network. The database lists pads for networks 4 and 5 of the UP5K too,
 * but there the same bits select the oscillators.
 */
export function globalPads(part: string): Map<number, string> {
  const real = (network: string): boolean => parsePart(part).die !== '5k' || !['4', '5'].includes(network);
  const rows = chipTable(part, 'gbufpin').filter((row) => real(row[3]));
  return new Map(rows.map((row) => [Number(row[3]), row.slice(0, 3).join()]));
}

/** The general-purpose pins of a part. */
export function packagePins(part: string): PackagePin[] {
  const name = parsePart(part).package;
  const globals = new Set(globalPads(part).values());
  return chipTable(part, `pins ${name}`)
    .filter(([pin]) => !OPEN_DRAIN[name]?.includes(pin))
    .map(([pin, x, y, z]) => ({ name: pin, x: +x, y: +y, z: +z, global: globals.has([x, y, z].join()) }));
}
