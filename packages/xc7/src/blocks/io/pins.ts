import { memo } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import type { Site, Tile } from '../../chip/tiles.ts';

/** High range, up to 3.3 V, or high performance, up to 1.8 V. */
export type BankKind = 'HR' | 'HP';

/** The 50 pads beside one clock region. */
export interface Bank {
  /** `undefined` if the package bonds none of its pads. */
  id: number | undefined;
  readonly kind: BankKind;
  /** Holds what the pads share. */
  readonly tile: Tile;
  /** Its IDELAYCTRL. */
  readonly controller: Site;
  readonly pads: Pad[];
}

/** An IOB site and the logic sites behind it. */
export interface Pad {
  readonly site: Site;
  /** `undefined` if the package does not bond it. */
  readonly pin: string | undefined;
  /** Such as `IO_L12P_T1_MRCC_35`. */
  readonly function: string;
  readonly bank: Bank;
  /** How features name it: `Y0` is the upper, positive pad of a pair. */
  readonly half: 'Y0' | 'Y1';
  /** The other pad of its differential pair. */
  partner: Pad | undefined;
  readonly ilogic: Site;
  readonly ologic: Site;
  readonly idelay: Site;
  readonly odelay: Site | undefined;
}

export interface Pinout {
  readonly banks: readonly Bank[];
  readonly pads: readonly Pad[];
  readonly bonded: readonly Pad[];
  readonly byPin: ReadonlyMap<string, Pad>;
  readonly bySite: ReadonlyMap<string, Pad>;
}

/** Only the positive pad of a clock-capable pair has a route of its own to the clock buffers. */
export const isClockCapable = (pad: Pad): boolean => pad.half === 'Y0' && /_[MS]RCC_/.test(pad.function);

/** Where a bank takes its reference voltage from the board, these pins carry it. */
export const isReferencePin = (pad: Pad): boolean => pad.function.includes('_VREF_');

export const pinoutOf = memo((target: Target): Pinout => {
  const chip = target.chip();
  const pins = new Map(target.package().pins.map((pin) => [pin.site, pin]));
  const banks = chip.sitesOfType('IDELAYCTRL').map((controller): Bank => {
    const { tile } = controller;
    return { id: undefined, kind: tile.type.name === 'HCLK_IOI' ? 'HP' : 'HR', tile, controller, pads: [] };
  });
  const pads: Pad[] = [];
  for (const site of chip.sites) {
    if (!/^IOB(33|18)/.test(site.type)) continue;
    const { tile } = site;
    const logic = chip.tiles[tile.index + (tile.type.name.startsWith('L') ? 1 : -1)];
    const behind = (prefix: string): Site | undefined =>
      logic.sites.filter(({ name }) => name.startsWith(prefix))[tile.sites.indexOf(site)];
    const [ilogic, ologic, idelay, odelay] = ['ILOGIC', 'OLOGIC', 'IDELAY', 'ODELAY'].map(behind);
    const bank = banks.find(
      (each) => each.tile.gridX === logic.gridX && each.tile.clockRegion === tile.clockRegion,
    );
    if (!bank || !ilogic || !ologic || !idelay) throw new Error(`${site.name} has no IO logic`);
    // A single pad stands for the half of a pair that is nearer the middle of its bank.
    const isUpper = tile.sites.length === 1 ? tile.gridY > bank.tile.gridY : site === tile.sites[1];
    const pin = pins.get(site.name);
    const partner = tile.sites[1] === site ? pads[pads.length - 1] : undefined;
    const pad: Pad = {
      ...{ site, bank, partner, ilogic, ologic, idelay, odelay },
      pin: pin?.name,
      function: pin?.function ?? '',
      half: isUpper ? 'Y0' : 'Y1',
    };
    if (partner) partner.partner = pad;
    bank.id ??= pin?.bank;
    bank.pads.push(pad);
    pads.push(pad);
  }
  const bonded = pads.filter(({ pin }) => pin !== undefined);
  return {
    banks,
    pads,
    bonded,
    byPin: new Map(bonded.map((pad) => [pad.pin ?? '', pad])),
    bySite: new Map(pads.map((pad) => [pad.site.name, pad])),
  };
});
