import { BIT_ROW, type ChipFile } from '../chip/format.ts';

/** One bank of configuration or RAM bits, in the order of the file. */
export interface Bank {
  readonly width: number;
  readonly height: number;
  readonly bytes: Uint8Array;
}

const TILE_ROWS = 16;
const RAM_WORDS = 256;
const TILE_COLUMNS: Readonly<Record<string, number>> = { io: 18, ramb: 42, ramt: 42 };
const LOGIC_COLUMNS = 54;
/** Two columns past the last tile hold the bits that belong to no tile. */
const SPARE_COLUMNS = 2;

// The bits of an IO tile at the top or bottom lie scattered in its column's width.
const EDGE_COLUMNS = [23, 25, 26, 27, 16, 17, 18, 19, 20, 14, 32, 33, 34, 35, 36, 37, 4, 5];
const edgeRow = (row: number): number => TILE_ROWS - 1 - (row & 2 ? row ^ 1 : row);

function createBank(width: number, height: number): Bank {
  return { width, height, bytes: new Uint8Array((width * height) / 8) };
}

/** A place has the index of a bit in its bank above the number of that bank. */
const BANK_BITS = 2;

/** The chip's configuration memory: four banks, each counted from its own corner. All bits start at 0. */
export class Image {
  readonly banks: readonly Bank[];
  readonly ramBanks: readonly Bank[];
  /** The first row of tiles of the upper banks. */
  private readonly split: number;
  /** Where each column of tiles begins, counted from the nearer side. */
  private readonly columnStart = [0];

  constructor(private readonly chip: ChipFile) {
    for (let x = 0; x < chip.width / 2; x++)
      this.columnStart.push(
        this.columnStart[x] + (TILE_COLUMNS[chip.tiles[chip.width + x]] ?? LOGIC_COLUMNS),
      );
    this.split = chip.die === '5k' ? 21 : chip.height / 2;
    const tileRows = [0, 1, 2, 3].map((bank) => (bank & 1 ? chip.height - this.split : this.split));
    const width = this.columnStart[chip.width / 2] + SPARE_COLUMNS;
    this.banks = tileRows.map((count) => createBank(width, count * TILE_ROWS));
    this.ramBanks = tileRows.map((count) => createBank(((count - 1) / 2) * 16, RAM_WORDS));
  }

  setBit(x: number, y: number, bit: number): void {
    this.setAt(this.placeOf(x, y, bit));
  }

  /** Where a bit of a tile is. */
  placeOf(x: number, y: number, bit: number): number {
    const { chip, columnStart } = this;
    const [right, top] = [x >= chip.width / 2, y >= this.split];
    const column = right ? chip.width - 1 - x : x;
    const io = chip.tiles[y * chip.width + x] === 'io';
    const onEdge = io && column > 0;
    const across = onEdge ? EDGE_COLUMNS[bit % BIT_ROW] : bit % BIT_ROW;
    const down = Math.floor(bit / BIT_ROW);
    const mirrored = right || (io && !onEdge);
    return this.placeInBank(
      (right ? 2 : 0) + (top ? 1 : 0),
      mirrored ? columnStart[column + 1] - 1 - across : columnStart[column] + across,
      TILE_ROWS * (top ? chip.height - 1 - y : y) +
        (onEdge ? edgeRow(down) : top ? TILE_ROWS - 1 - down : down),
    );
  }

  /** The bits of a named setting of the tile. */
  bitsOf(x: number, y: number, name: string): readonly number[] {
    const bits = this.chip.settings[this.chip.tiles[y * this.chip.width + x]][name];
    if (!bits) throw new Error(`Tile ${x},${y} has no setting ${name}`);
    return bits;
  }

  /** Turns on a named setting, if `on`. */
  set(x: number, y: number, name: string, on: boolean | number = true): void {
    if (on) for (const bit of this.bitsOf(x, y, name)) this.setBit(x, y, bit);
  }

  placeInBank(bank: number, x: number, y: number): number {
    return ((y * this.banks[bank].width + x) << BANK_BITS) | bank;
  }

  setAt(place: number): void {
    const index = place >> BANK_BITS;
    this.banks[place & 3].bytes[index >> 3] |= 0x80 >> (index & 7);
  }

  isSetAt(place: number): boolean {
    const index = place >> BANK_BITS;
    return (this.banks[place & 3].bytes[index >> 3] & (0x80 >> (index & 7))) !== 0;
  }

  /** 1 for each bit of a tile that is set. */
  tileBits(x: number, y: number): Uint8Array {
    const columns = TILE_COLUMNS[this.chip.tiles[y * this.chip.width + x]] ?? LOGIC_COLUMNS;
    const isSet = (bit: number): boolean => bit % BIT_ROW < columns && this.isSetAt(this.placeOf(x, y, bit));
    return new Uint8Array(TILE_ROWS * BIT_ROW).map((_, bit) => Number(isSet(bit)));
  }

  setSpareBit([bank, x, y]: readonly number[]): void {
    this.setAt(this.placeInBank(bank, x, y));
  }

  /** The two bytes, high one first, of a word of the block RAM whose lower tile is at (`x`, `y`). */
  ramWord(x: number, y: number, address: number): Uint8Array {
    const top = y >= this.split;
    const { width, bytes } = this.ramBanks[(x >= this.chip.width / 2 ? 2 : 0) + (top ? 1 : 0)];
    const at = (address * width) / 8 + y - (top ? this.split : 1);
    return bytes.subarray(at, at + 2);
  }
}
