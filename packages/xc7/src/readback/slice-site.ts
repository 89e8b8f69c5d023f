import { CONST0, CONST1 } from '@weft/ir';
import { isClear } from '../chip/feature-table.ts';
import type { Site } from '../chip/tiles.ts';
import type { DecodedCell, Reader } from './reader.ts';

export const QUARTERS = 'ABCD';

/** The settings and pins of one slice, and the cells that have been found in it. */
export class SliceSite {
  /** By quarter, then by role. */
  private readonly cells: Record<string, DecodedCell>[] = [{}, {}, {}, {}];
  private readonly prefix: string;

  constructor(
    readonly reader: Reader,
    readonly site: Site,
  ) {
    this.prefix = `${site.type}_${site.local.slice(0, 2)}.`;
  }

  has(feature: string): boolean {
    return this.reader.frames.has(this.site.tile, this.prefix + feature);
  }

  value(feature: string): bigint {
    return this.reader.frames.value(this.site.tile, this.prefix + feature);
  }

  /** As `has`, but for the bits that `feature` shares with `other`. */
  hasApartFrom(feature: string, other: string): boolean {
    const { frames } = this.reader;
    const table = this.site.tile.type.features();
    const [own, shared] = [feature, other].map((name) => {
      const entry = table.byName.get(this.prefix + name);
      return entry ? [...table.bitsOf(entry)] : [];
    });
    const locate = frames.locator(this.site.tile);
    const rest = own.filter((packed) => !shared.includes(packed));
    return rest.length > 0 && rest.every((packed) => frames.bit(locate(packed)) !== isClear(packed));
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
}
