// The shapes of Project X-Ray's files.

import { WeftError } from '@weft/ir';
import type { Database } from '../data/database.ts';

/** Least and greatest at the fast corner, then at the slow one, in nanoseconds. */
export type RawDelay = readonly [string, string, string, string] | null;

export interface RawWindow {
  readonly baseaddr: string;
  readonly frames: number;
  readonly offset: number;
  readonly words: number;
  readonly alias?: { readonly type: string; readonly start_offset: number };
}

export interface RawTile {
  readonly type: string;
  readonly grid_x: number;
  readonly grid_y: number;
  readonly clock_region?: string | null;
  readonly bits?: Readonly<Record<string, RawWindow | undefined>>;
  readonly sites: Readonly<Record<string, string>>;
  readonly prohibited_sites?: readonly string[];
}

/** Ohms and femtofarads. */
export interface RawPipTiming {
  readonly delay: RawDelay;
  readonly in_cap: string | null;
  readonly res: string | null;
}

export interface RawPip {
  readonly src_wire: string;
  readonly dst_wire: string;
  readonly is_directional: string;
  readonly is_pseudo: string;
  readonly src_to_dst?: RawPipTiming | null;
  readonly dst_to_src?: RawPipTiming | null;
}

export interface RawSite {
  readonly name: string;
  readonly prefix: string;
  readonly type: string;
  readonly x_coord: number;
  readonly y_coord: number;
  readonly site_pins: Readonly<
    Record<string, { readonly wire: string; readonly delay?: RawDelay; readonly res?: string | null } | null>
  >;
}

export interface RawTileType {
  readonly wires: Readonly<Record<string, { readonly cap: string; readonly res: string } | null>>;
  readonly pips: Readonly<Record<string, RawPip>>;
  readonly sites: readonly RawSite[];
}

export interface RawSiteType {
  readonly site_pins: Readonly<Record<string, { readonly direction: 'IN' | 'OUT' | 'INOUT' }>>;
  readonly site_pips: Readonly<Record<string, { readonly to_pin: string }>>;
}

export interface RawConnection {
  readonly tile_types: readonly [string, string];
  readonly grid_deltas: readonly [number, number];
  readonly wire_pairs: readonly (readonly [string, string])[];
}

export function readRequired(database: Database, path: string): string {
  const bytes = database.read(path);
  if (!bytes) throw new WeftError('Device 1-1', `The device data lacks ${path}.`);
  return bytes.toString('utf8');
}

export function readJson<T>(database: Database, path: string): T {
  const text = readRequired(database, path);
  try {
    return JSON.parse(text) as T;
  } catch {
    throw new WeftError('Device 1-2', `${path} of the device data is not valid JSON.`);
  }
}

/** A `.db` file: each feature, without its tile type, and the words after it. Empty if there is no file. */
export function readTable(database: Database, path: string): Map<string, string[]> {
  const table = new Map<string, string[]>();
  for (const line of database.read(path)?.toString('latin1').split('\n') ?? []) {
    const [name, ...words] = line.trim().split(/\s+/);
    if (name) table.set(name.slice(name.indexOf('.') + 1), words);
  }
  return table;
}

/** The greatest slow delay and the least fast one, in picoseconds. */
export function cornersOf(delay: RawDelay | undefined): { slow: number; fast: number } {
  return {
    slow: Math.round(1000 * Number(delay?.[3] ?? 0)),
    fast: Math.round(1000 * Number(delay?.[0] ?? 0)),
  };
}
