import { chipTable, parsePart } from './parts.ts';

/** Reads one named bit of a tile from an .asc, by the positions in IceStorm's chip database. */
function bitReader(part: string, asc: string): (x: string, y: string, name: string) => boolean {
  const tiles = new Map<string, { kind: string; rows: string[] }>();
  for (const [, kind, x, y, rows] of asc.matchAll(/^\.(\w+_tile) (\d+) (\d+)\n((?:[01]+\n){16})/gm)) {
    tiles.set(`${x} ${y}`, { kind, rows: rows.split('\n') });
  }
  const tables = new Map<string, string[][]>();
  return (x, y, name) => {
    const tile = tiles.get(`${x} ${y}`);
    if (!tile) throw new Error(`The bitstream has no tile (${x}, ${y})`);
    if (!tables.has(tile.kind)) tables.set(tile.kind, chipTable(part, `${tile.kind}_bits`));
    const position = tables.get(tile.kind)?.find((row) => row[0] === name)?.[1];
    if (!position) throw new Error(`Tile (${x}, ${y}) has no bit ${name}`);
    const [row, column] = position.slice(1, -1).split('[');
    return tile.rows[+row][+column] === '1';
  };
}

/**
 * Checks two kinds of bit that silicon needs and `icebox_vlog` takes for granted: the input buffer of each
 * pad that is read, and the column buffer of each tile that uses a global network. `chip` is its output,
 * where comments list the wires of each net.
 */
export function checkEnables(part: string, asc: string, chip: string): void {
  const bit = bitReader(part, asc);
  const inputBuffers = new Map(chipTable(part, 'ieren').map((row) => [row.slice(0, 3).join(), row.slice(3)]));
  const activeLow = parsePart(part).die === '1k';
  for (const [, x, y, z] of chip.matchAll(/^\/\/ \((\d+), (\d+), 'io_(\d)\/D_IN_\d'\)/gm)) {
    const control = inputBuffers.get([x, y, z].join());
    if (control && bit(control[0], control[1], `IoCtrl.IE_${control[2]}`) === activeLow) {
      throw new Error(`The input buffer of pad (${x}, ${y}, ${z}) is off`);
    }
  }

  const columnBuffers = new Map(chipTable(part, 'colbuf').map((row) => [row.slice(2).join(), row]));
  for (const net of chip.split('\n\n')) {
    const network = /'(glb_netwk_\d)'/.exec(net)?.[1];
    if (!network) continue;
    for (const [, x, y] of net.matchAll(/\((\d+), (\d+), '(?:lutff_global|io_global|ram|glb2local)[/_]/g)) {
      const source = columnBuffers.get([x, y].join());
      if (source && !bit(source[0], source[1], `ColBufCtrl.${network}`)) {
        throw new Error(`The column buffer of ${network} for tile (${x}, ${y}) is off`);
      }
    }
  }
}
