// What cells use of the slices, counted as Vivado counts it.

import { flatten, lookup, reached, rows, type Cell, type Design, type Pack, type Table } from '@weft/ir';
import { library, STORAGE } from '../library/library.ts';

export type LutRole = 'logic' | 'ram' | 'shift';

/** The LUTs, MUXF7s and MUXF8s of the cells that take several. */
const WIDE: Readonly<Record<string, readonly [luts: number, f7: number, f8: number] | undefined>> = {
  RAM32X1D: [2, 0, 0],
  RAM32M: [4, 0, 0],
  RAM64X1D: [2, 0, 0],
  RAM64M: [4, 0, 0],
  RAM128X1S: [2, 1, 0],
  RAM128X1D: [4, 2, 0],
  RAM256X1S: [4, 2, 1],
};

/** The packer adds these to carry a signal through a LUT that is otherwise idle. */
export const isRouteThrough = ({ properties }: Cell): boolean => 'ROUTE_THROUGH' in properties;
export const isRegister = ({ type }: Cell): boolean => STORAGE.has(type);
export const isFlipFlop = ({ type }: Cell): boolean => STORAGE.get(type)?.latch === false;
export const isLatch = ({ type }: Cell): boolean => STORAGE.get(type)?.latch === true;

export function lutRole(cell: Cell): LutRole | undefined {
  if (cell.type.startsWith('LUT')) return isRouteThrough(cell) ? undefined : 'logic';
  if (/^(SRL|CFGLUT5)/.test(cell.type)) return 'shift';
  return /^RAM[DS]?\d/.test(cell.type) ? 'ram' : undefined;
}

export function wideMuxes(cells: readonly Cell[], level: 7 | 8): number {
  const of = ({ type }: Cell): number => (type === `MUXF${level}` ? 1 : (WIDE[type]?.[level - 6] ?? 0));
  return cells.reduce((sum, cell) => sum + of(cell), 0);
}

const packIndexes = new WeakMap<Table<Pack>, Map<string, Pack>>();

export function packOf({ packs }: Design, cell: string): Pack | undefined {
  let index = packIndexes.get(packs);
  if (!index) {
    packIndexes.set(packs, (index = new Map()));
    for (const pack of rows(packs)) for (const role in pack.cells) index.set(pack.cells[role], pack);
  }
  return index.get(cell);
}

/** The slot of a placed cell, such as `SLICE_X0Y0/A`. */
export function slotOf(design: Design, cell: string): string | undefined {
  const pack = packOf(design, cell);
  return pack && lookup(design.placement, pack.name)?.slot;
}

export const siteOfSlot = (slot = ''): string =>
  slot.includes('/') ? slot.slice(0, slot.indexOf('/')) : slot;

export interface LutSite {
  readonly role: LutRole;
  readonly outputs: 'O5' | 'O6' | 'both';
}

/** One entry for each six-input LUT. Until the design is packed, no two cells share one. */
export function lutSites(design: Design, cells: readonly Cell[]): LutSite[] {
  const sites: LutSite[] = [];
  const shared = new Map<Pack, number>();
  for (const cell of cells) {
    const role = lutRole(cell);
    if (!role) continue;
    const pack = reached(design, 'packed') ? packOf(design, cell.name) : undefined;
    const earlier = pack && shared.get(pack);
    if (earlier !== undefined) {
      sites[earlier] = { role: role === 'logic' ? sites[earlier].role : role, outputs: 'both' };
      continue;
    }
    if (pack) shared.set(pack, sites.length);
    const usesO5 = pack?.cells.lut5 === cell.name || 'O5' in cell.pins;
    const outputs = !usesO5 ? 'O6' : 'O6' in cell.pins ? 'both' : 'O5';
    for (let n = WIDE[cell.type]?.[0] ?? 1; n > 0; n--) sites.push({ role, outputs });
  }
  return sites;
}

export type Feed = 'within' | 'past an idle LUT' | 'past a busy LUT';

const frontIndexes = new WeakMap<object, ReadonlySet<string>>();

/** The slots, such as `SLICE_X0Y0/A`, whose LUT does work. */
function busyLuts(design: Design): ReadonlySet<string> {
  let slots = frontIndexes.get(design.placement);
  if (!slots) {
    slots = new Set(
      rows(design.netlist.cells).flatMap((cell) => (lutRole(cell) && slotOf(design, cell.name)) || []),
    );
    frontIndexes.set(design.placement, slots);
  }
  return slots;
}

/** Where the data of a placed register comes from. */
export function feedOf(design: Design, register: Cell): Feed {
  const [driver] = flatten(design.netlist, library).net(register.pins.D)?.drivers ?? [];
  const pack = packOf(design, register.name);
  const slot = slotOf(design, register.name) ?? '';
  if (driver && pack?.kind === 'LUT' && !isRouteThrough(driver.cell) && !isRegister(driver.cell)) {
    if (siteOfSlot(slotOf(design, driver.cell.name)) === siteOfSlot(slot)) return 'within';
  }
  return busyLuts(design).has(slot.replace(/X$/, '')) ? 'past a busy LUT' : 'past an idle LUT';
}
