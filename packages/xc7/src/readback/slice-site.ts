import { CONST0, CONST1 } from '@weft/ir';
import { isClear } from '../chip/feature-table.ts';
import type { Site } from '../chip/tiles.ts';
import type { DecodedCell, Reader } from './reader.ts';

export const QUARTERS = 'ABCD';
const NO_BITS = new Int32Array();

/** The settings and pins of one slice, and the cells that have been found in it. */
export class SliceSite {
  /** By quarter, then by role. */
  private readonly cells: Record<string, DecodedCell>[] = [{}, {}, {}, {}];
  private readonly prefix: string;
  private readonly locate: (packed: number) => number;

  constructor(
    readonly reader: Reader,
    readonly site: Site,
  ) {
    this.prefix = `${site.type}_${site.local.slice(0, 2)}.`;
    this.locate = reader.frames.locator(site.tile);
  }

  has(feature: string): boolean {
    return this.matches(this.bitsOf(feature));
  }

  value(feature: string): bigint {
    return this.reader.frames.value(this.site.tile, this.prefix + feature);
  }

  /** As `has`, but for the bits that `feature` shares with `other`. */
  hasApartFrom(feature: string, other: string): boolean {
    return this.matches(this.bitsOf(feature).filter((packed) => !this.bitsOf(other).includes(packed)));
  }

  /** The one input of a multiplexer that is selected. */
  choice<Input extends string>(mux: string, inputs: readonly Input[]): Input | undefined {
    const chosen = inputs.filter((input) => this.has(`${mux}.${input}`));
    return chosen.length === 1 ? chosen[0] : undefined;
  }

  /** The net on a pin that a cell needs. */
  input(pin: string): string | undefined {
    return this.reader.input(this.site, pin) ?? this.lose(`nothing drives ${pin}`);
  }

  clockEnable(): string | undefined {
    return this.has('CEUSEDMUX') ? this.input('CE') : CONST1;
  }

  setReset(): string | undefined {
    return this.has('SRUSEDMUX') ? this.input('SR') : CONST0;
  }

  lose(what: string): undefined {
    this.reader.lose(this.site, what);
    return undefined;
  }

  /** A cell is named after its BEL, as in `SLICE_X0Y0_A6LUT`. */
  add(quarter: number, role: string, bel: string, cell: Omit<DecodedCell, 'name'>): void {
    this.cells[quarter][role] = { name: `${this.site.name}_${bel}`, ...cell };
  }

  commit(): void {
    this.cells.forEach((cells, quarter) => {
      if (Object.keys(cells).length > 0)
        this.reader.addPack(`${this.site.name}/${QUARTERS[quarter]}`, 'LUT', cells);
    });
  }

  private bitsOf(feature: string): Int32Array {
    const table = this.site.tile.type.features();
    const entry = table.byName.get(this.prefix + feature);
    return entry ? table.bitsOf(entry) : NO_BITS;
  }

  private matches(bits: Int32Array): boolean {
    const { frames } = this.reader;
    return bits.length > 0 && bits.every((packed) => frames.bit(this.locate(packed)) !== isClear(packed));
  }
}
