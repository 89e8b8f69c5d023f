import { BUSES, packBit } from '../chip/feature-table.ts';
import type { Database } from '../data/database.ts';
import { clockSupplement } from './clock-supplement.ts';
import { ioSupplement } from './io-supplement.ts';
import { readTable, type RawTile } from './source.ts';

/** Each feature's rows of packed bits. One that takes no index has a width of 0. */
export type FeatureRows = Map<string, { width: number; rows: (number[] | undefined)[] }>;

/** The type whose features a tile uses. */
export function featureSource({ type, bits }: RawTile): string {
  return bits?.CLB_IO_CLK?.alias?.type ?? type;
}

export function segbitsPaths(series: string, tile: RawTile): string[] {
  return ['', '.block_ram'].map((bus) => `${series}/segbits_${featureSource(tile).toLowerCase()}${bus}.db`);
}

/** A tile that borrows half of another type gets the features that lie in that half. */
export function compileFeatures(database: Database, series: string, tile: RawTile): FeatureRows {
  const features: FeatureRows = new Map();
  segbitsPaths(series, tile).forEach((path, bus) => {
    const window = tile.bits?.[BUSES[bus]];
    if (!window) return;
    const skipped = 32 * (window.alias?.start_offset ?? 0);
    const source = featureSource(tile);
    const added = bus === 0 ? [...clockSupplement(series, source), ...ioSupplement(source)] : [];
    for (const [indexed, words] of [...added, ...readTable(database, path)]) {
      const bits = words.flatMap((word) => {
        const [, clear, frame, bit] = /^(!?)(\d+)_(\d+)$/.exec(word) ?? [];
        return frame ? { clear: clear === '!', frame: Number(frame), bit: Number(bit) - skipped } : [];
      });
      const inside = bits.filter(
        ({ frame, bit }) => frame < window.frames && bit >= 0 && bit < 32 * window.words,
      );
      const sets = ({ clear }: { clear: boolean }): boolean => !clear;
      if (inside.length === 0 || (bits.some(sets) && !inside.some(sets))) continue;
      const [, name, index] = /^(.*?)(?:\[(\d+)\])?$/.exec(indexed) ?? [];
      const feature = features.get(name) ?? { width: 0, rows: [] };
      features.set(name, feature);
      if (index !== undefined) feature.width = Math.max(feature.width, Number(index) + 1);
      feature.rows[Number(index ?? 0)] = inside.map(({ frame, bit, clear }) =>
        packBit(bus, frame, bit, clear),
      );
    }
  });
  return features;
}

export function flattenFeatures(features: FeatureRows): { start: Int32Array; bits: Int32Array } {
  const [start, bits]: number[][] = [[0], []];
  for (const { rows } of features.values()) for (const row of rows) start.push(bits.push(...(row ?? [])));
  return { start: new Int32Array(start), bits: new Int32Array(bits) };
}
