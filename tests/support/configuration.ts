import { chipTable } from './parts.ts';

interface Tile {
  kind: string;
  x: number;
  y: number;
  rows: string[][];
}

const TILE = /^\.(\w+)_tile (\d+) (\d+)\n((?:[01]+\n){16})/gm;

/** The bits of an .asc file, by the names and positions in IceStorm's chip database. */
export class Configuration {
  readonly tiles: ReadonlyMap<string, Tile>;
  /** The global networks that a pad, a PLL or an oscillator drives directly, past the fabric. */
  readonly directGlobals: ReadonlySet<number>;
  private readonly layouts = new Map<string, Map<string, number[][]>>();

  constructor(
    readonly part: string,
    private readonly asc: string,
  ) {
    const tiles = [...asc.matchAll(TILE)].map(([, kind, x, y, text]): Tile => {
      return { kind, x: +x, y: +y, rows: text.split('\n', 16).map((row) => [...row]) };
    });
    this.tiles = new Map(tiles.map((tile) => [`${tile.x},${tile.y}`, tile]));

    const known = new Map(chipTable(part, 'extra_bits').map(([name, ...at]) => [at.join(' '), name]));
    const networks = [...asc.matchAll(/^\.extra_bit (.*)$/gm)].map(([, at]) => {
      const network = /^padin_glb_netwk\.(\d)$/.exec(known.get(at) ?? '');
      if (!network) throw new Error(`The bitstream sets the unknown extra bit ${at}`);
      return Number(network[1]);
    });
    this.directGlobals = new Set(networks);
  }

  /** The functions of a tile other than routing, such as `NegClk` or `IoCtrl.IE_0`. */
  names(x: number, y: number): string[] {
    return [...this.layout(this.tile(x, y)).keys()];
  }

  /** The digits of one function. */
  get(x: number, y: number, name: string): string {
    const { rows } = this.tile(x, y);
    return this.positions(x, y, name)
      .map(([row, column]) => rows[row][column])
      .join('');
  }

  set(x: number, y: number, name: string, digits: string): void {
    const { rows } = this.tile(x, y);
    this.positions(x, y, name).forEach(([row, column], i) => (rows[row][column] = digits[i]));
  }

  /** The .asc file, with what `set` has changed. */
  text(): string {
    return this.asc.replace(TILE, (_, kind: string, x: string, y: string) => {
      const rows = this.tile(+x, +y).rows.map((row) => `${row.join('')}\n`);
      return `.${kind}_tile ${x} ${y}\n${rows.join('')}`;
    });
  }

  private tile(x: number, y: number): Tile {
    const tile = this.tiles.get(`${x},${y}`);
    if (!tile) throw new Error(`The bitstream has no tile (${x}, ${y})`);
    return tile;
  }

  private layout({ kind }: Tile): Map<string, number[][]> {
    let layout = this.layouts.get(kind);
    if (!layout) {
      const position = (bit: string): number[] => bit.slice(1, -1).split('[').map(Number);
      const rows = chipTable(this.part, `${kind}_tile_bits`);
      layout = new Map(rows.map(([name, ...bits]) => [name, bits.map(position)]));
      this.layouts.set(kind, layout);
    }
    return layout;
  }

  private positions(x: number, y: number, name: string): number[][] {
    const positions = this.layout(this.tile(x, y)).get(name);
    if (!positions) throw new Error(`Tile (${x}, ${y}) has no bit ${name}`);
    return positions;
  }
}
