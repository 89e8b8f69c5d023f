import { BUSES } from '../chip/feature-table.ts';
import type { TileArrays } from '../chip/format.ts';
import type { Database } from '../data/database.ts';
import type { RawTile } from './source.ts';
import { compareSites, compileType, typePaths, type CompiledType } from './tile-type.ts';

export const isSwitchBox = (type: string): boolean => type === 'INT_L' || type === 'INT_R';

/** The tiles in rows from the top, as the database counts them. */
export interface Grid {
  readonly gridWidth: number;
  readonly gridHeight: number;
  readonly width: number;
  readonly height: number;
  readonly types: readonly CompiledType[];
  readonly clockRegions: readonly string[];
  readonly tileNames: readonly string[];
  readonly siteNames: readonly string[];
  readonly prohibited: readonly string[];
  readonly arrays: TileArrays;
}

/** For each place on an axis, the number of the nearest line of switch boxes. */
function nearestLines(size: number, lines: ReadonlyMap<number, number>): number[] {
  return Array.from({ length: size }, (_, at) => {
    for (let step = 0; step < size; step++) {
      const line = lines.get(at + step) ?? lines.get(at - step);
      if (line !== undefined) return line;
    }
    return 0;
  });
}

export function compileGrid(database: Database, series: string, raw: Record<string, RawTile>): Grid {
  const entries = Object.entries(raw).sort(([, a], [, b]) => a.grid_y - b.grid_y || a.grid_x - b.grid_x);
  const tiles = entries.map(([, tile]) => tile);
  const { grid_x: lastX, grid_y: lastY } = tiles[tiles.length - 1];
  if (tiles.length !== (lastX + 1) * (lastY + 1)) throw new Error('The tile grid has holes');

  const variantOf = ({ type, bits }: RawTile): string =>
    `${type} ${Object.keys(bits ?? {}).join()} ${bits?.CLB_IO_CLK?.alias?.start_offset}`;
  const samples = new Map(tiles.map((tile) => [variantOf(tile), tile]));
  database.expect([...new Set([...samples.values()].flatMap((tile) => typePaths(series, tile)))]);
  const types = [...samples.values()].map((tile) => compileType(database, series, tile));
  const typeIndex = new Map([...samples.keys()].map((variant, i) => [variant, i]));

  const [columns, rows] = [new Map<number, number>(), new Map<number, number>()];
  for (const [name, tile] of entries) {
    const [, x, y] = (isSwitchBox(tile.type) && /X(\d+)Y(\d+)$/.exec(name)) || [];
    if (x === undefined) continue;
    columns.set(tile.grid_x, Number(x));
    rows.set(tile.grid_y, Number(y));
  }
  const [columnOf, rowOf] = [nearestLines(lastX + 1, columns), nearestLines(lastY + 1, rows)];
  const clockRegions = [...new Set(tiles.flatMap((tile) => tile.clock_region ?? []))].sort();

  const tileType = new Uint16Array(tiles.map((tile) => typeIndex.get(variantOf(tile)) ?? 0));
  const tileWires = new Int32Array(tiles.length + 1);
  tileType.forEach((type, tile) => (tileWires[tile + 1] = tileWires[tile] + types[type].liveWires));
  const windowsOf = ({ bits }: RawTile): number[] =>
    BUSES.flatMap((bus) => {
      const window = bits?.[bus];
      return window ? [Number(window.baseaddr), window.frames, window.offset, window.words] : [0, 0, 0, 0];
    });
  const sitesOf = ({ sites }: RawTile, tile: number): string[] => {
    const names = Object.keys(sites).filter((name) => sites[name] !== 'TIEOFF');
    if (names.length !== types[tileType[tile]].sites.length)
      throw new Error(`${entries[tile][0]} does not have the sites of its type`);
    return names.sort(compareSites);
  };
  return {
    gridWidth: lastX + 1,
    gridHeight: lastY + 1,
    width: Math.max(...columns.values()) + 1,
    height: Math.max(...rows.values()) + 1,
    types,
    clockRegions,
    tileNames: entries.map(([name]) => name),
    siteNames: tiles.flatMap(sitesOf),
    prohibited: tiles.flatMap((tile) => tile.prohibited_sites ?? []),
    arrays: {
      tileType,
      tileX: new Uint16Array(tiles.map((tile) => columnOf[tile.grid_x])),
      tileY: new Uint16Array(tiles.map((tile) => rowOf[tile.grid_y])),
      tileRegion: new Uint8Array(tiles.map((tile) => clockRegions.indexOf(tile.clock_region ?? '') + 1)),
      tileWindows: new Int32Array(tiles.flatMap(windowsOf)),
      tileWires,
    },
  };
}
