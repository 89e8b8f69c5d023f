// Whether packs may share a slice.

import { KEYS, numberer, type SiteTraits } from '@weft/device';
import { flatten, memo, type Design, type FlatNetlist, type Pack } from '@weft/ir';
import { library } from '../library/library.ts';
import { clockKey, controlKey, MEMORIES, REGISTERS, writeKey } from './cells.ts';
import { fixedSeat } from './fixed.ts';
import { D, LETTERS, type Slice } from './slice.ts';
import { packedSlices, REGISTER_SLOT, type PackedSlices } from './slices.ts';

// What a lone register asks of its quarter: any flip-flop, or the one that its BEL names.
const [ANY, FIRST, SECOND] = [1, 2, 4];
/** A slice's slots are its four quarters, then the lone register of each. */
const QUARTERS = 4;

export const [CONTROL_SET, CLOCK, WRITE_PORT, STORAGE] = [0, 1, 2, 3];
/** A slice cannot have both. */
export const LATCH = 2;
const MEMORY = 1;

export const SLICE_RULES =
  'The registers of a slice share one clock, enable and reset, and its memories need a SLICEM and share a write enable.';

/** The bypass pins that a slice's cells need. */
function bypassPins(flat: FlatNetlist, { seats }: PackedSlices, slice: Slice): Set<string> {
  const pins = new Set<string>();
  for (const cell of slice.cells('lut', 'ff', 'ff5', 'f7', 'f8', 'carry')) {
    const seat = seats.get(cell);
    if (!seat || cell.type.startsWith('LUT')) continue;
    for (const pin of flat.pinsOf(cell.name))
      if (pin.direction === 'in') pins.add(slice.feed(seat.quarter, seat.role, pin.name)[0]);
  }
  return pins;
}

/** Whether a signal other than the second flip-flop's needs a quarter's output multiplexer. */
function takesOutputMux(flat: FlatNetlist, { seats }: PackedSlices, slice: Slice, quarter: number): boolean {
  return Object.entries(slice.signals(quarter)).some(([signal, name]) => {
    const net = signal === 'O6' ? undefined : flat.net(name);
    return net?.loads.some((load) => {
      const seat = seats.get(load.cell);
      return !seat || seat.slice.feed(seat.quarter, seat.role, load.name).length > 0;
    });
  });
}

function findTraits(design: Design, packs: readonly Pack[]): SiteTraits {
  const [flat, packed] = [flatten(design.netlist, library), packedSlices(design)];
  const keys = new Int32Array(KEYS * packs.length);
  const [asks, blocks] = [new Uint8Array(packs.length), new Uint8Array(packs.length)];
  const [controlId, clockId, writeId] = [numberer(), numberer(), numberer()];
  const bypassesOf = memo((slice: Slice) => bypassPins(flat, packed, slice));
  packs.forEach((pack, id) => {
    const { slice, quarter = 0 } = packed.ofPack.get(pack) ?? {};
    if (!slice) return;
    const { ff, ff5 } = slice.quarters[quarter];
    const register = ff ?? ff5;
    const isLatch = register !== undefined && REGISTERS[register.type]?.mode === 'latch';
    // An empty quarter of a RAM still carries its write address.
    const memory = slice.cells('lut', 'lut5').find(({ type }) => MEMORIES[type]);
    const clocked = register ?? memory;
    if (register) keys[KEYS * id + CONTROL_SET] = controlId(controlKey(register));
    if (clocked) keys[KEYS * id + CLOCK] = clockId(clockKey(clocked));
    if (memory) keys[KEYS * id + WRITE_PORT] = writeId(writeKey(memory));
    keys[KEYS * id + STORAGE] = isLatch ? LATCH : memory ? MEMORY : 0;
    if (pack.kind === REGISTER_SLOT) {
      const role = register && fixedSeat(register)?.role;
      asks[id] = ANY | (role ? (role === 'ff' ? FIRST : SECOND) : 0);
      return;
    }
    // The last carry's way to its flip-flop is slower than a register's timing allows for.
    const takesFirst = ff || (quarter === D && flat.net(slice.signals(D).CY)?.loads.length);
    const takesSecond = ff5 || takesOutputMux(flat, packed, slice, quarter);
    // The second flip-flop cannot be a latch.
    const isFull = bypassesOf(slice).has(`${LETTERS[quarter]}X`) || (takesFirst && (takesSecond || isLatch));
    blocks[id] = (isFull ? ANY : 0) | (ff ? FIRST : 0) | (takesSecond ? SECOND : 0);
  });
  return { keys, stacking: { distance: QUARTERS, asks, blocks } };
}

const known = new WeakMap<readonly Pack[], { netlist: Design['netlist']; traits: SiteTraits }>();

export function sliceTraits(design: Design, packs: readonly Pack[]): SiteTraits {
  const { netlist } = design;
  if (known.get(packs)?.netlist !== netlist) known.set(packs, { netlist, traits: findTraits(design, packs) });
  return known.get(packs)!.traits;
}
