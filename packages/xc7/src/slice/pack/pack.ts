import { formerOf, type Former } from '@weft/device';
import { flatten, type Cell, type Design, type FlatNetlist, type Pack } from '@weft/ir';
import { locatedSite } from '../../blocks/location.ts';
import type { Site } from '../../chip/tiles.ts';
import { library } from '../../library/library.ts';
import { clockKey, controlKey, MEMORIES, REGISTERS } from '../cells.ts';
import { isPlainLut } from '../lut.ts';
import { readers } from '../prepare/edits.ts';
import { D, LETTERS, type Quarter, type Slice } from '../slice.ts';
import { LUT_SLOT, REGISTER_SLOT } from '../slices.ts';
import { carryClusters, muxClusters, ramClusters, shiftClusters, single, type Cluster } from './clusters.ts';
import { pairLuts } from './pairs.ts';

const locationOf = (cell: Cell): string | undefined => cell.properties.LOC?.value;

/** A register that was placed joins only the cells that it was with. A carry's quarter may have been given another LUT. */
function isWelcome(former: Former, register: Cell, quarter: Quarter, slice: Slice): boolean {
  if (Object.values(quarter).some(({ name }) => former.mayJoin(name, register.name))) return true;
  const [own, chain] = [register, ...slice.cells('carry')].map(({ name }) => former.packOf(name)?.macro);
  return own !== undefined && own.root === chain?.root && own.dy === chain.dy;
}

/** Seats registers beside the cells that drive them, where the slice's shared controls allow. */
function seatRegisters(flat: FlatNetlist, slice: Slice, waiting: Set<Cell>, former: Former): void {
  const [memory] = slice.cells('lut').filter(({ type }) => MEMORIES[type]);
  const location = slice.cells('lut', 'carry').map(locationOf).find(Boolean);
  // The registers that no edit has touched keep the slice's controls, and so their places.
  const settled = slice.quarters
    .flatMap((cells) => Object.values(cells).flatMap(({ name }) => former.packOf(name)?.cells.ff ?? []))
    .map((name) => flat.pin(name, 'D')?.cell)
    .find((cell) => cell && !cell.edited && waiting.has(cell));
  let controls =
    settled && (!memory || clockKey(settled) === clockKey(memory)) ? controlKey(settled) : undefined;
  const take = (cells: Quarter, net: string | undefined, latches: boolean): Cell | undefined => {
    const found = flat.net(net)?.loads.find(({ cell, name }) => {
      if (name !== 'D' || !waiting.has(cell) || locationOf(cell) !== location) return false;
      if (!isWelcome(former, cell, cells, slice)) return false;
      if (!latches && REGISTERS[cell.type]?.mode === 'latch') return false;
      return controls ? controlKey(cell) === controls : !memory || clockKey(cell) === clockKey(memory);
    })?.cell;
    if (!found) return undefined;
    waiting.delete(found);
    controls = controlKey(found);
    return found;
  };
  slice.quarters.forEach((cells, quarter) => {
    if (!cells.lut) return;
    const { O6, O5, XOR, CY, F7, F8 } = slice.signals(quarter);
    // The last carry reaches its flip-flop no sooner than it leaves the slice.
    for (const net of [XOR, quarter === D ? undefined : CY, F8, F7, O6, O5]) {
      const ff = cells.ff ?? take(cells, net, !memory);
      if (ff) cells.ff = ff;
    }
    // The second flip-flop leaves by the multiplexer that O5 would need for any other load.
    const ff5 =
      readers(flat, O5) === 1 &&
      ![XOR, CY, F7, F8].some((net) => readers(flat, net) > 0) &&
      take(cells, O5, false);
    if (ff5) cells.ff5 = ff5;
  });
}

function packOf(kind: string, quarter: Quarter, sites: readonly Site[], name?: string): Pack {
  const entries = Object.entries(quarter);
  const [located] = entries.flatMap(([, cell]) => {
    const usable =
      MEMORIES[cell.type] && cell.properties.LOC ? sites.filter(({ type }) => type === 'SLICEM') : sites;
    return locatedSite(cell, usable) ?? [];
  });
  return {
    name: name ?? entries[0][1].name,
    kind,
    cells: Object.fromEntries(entries.map(([role, cell]) => [role, cell.name])),
    ...(located && {
      slots: LETTERS.map((letter) => `${located.name}/${letter}${kind === LUT_SLOT ? '' : 'X'}`),
    }),
  };
}

function packsOf({ slices, first, count }: Cluster, sites: readonly Site[]): Pack[] {
  const quarters = slices.flatMap((slice) => slice.quarters).slice(first, first + count);
  // A RAM's and a carry's quarters are fixed even where there is only one.
  if (count === 1 && first === 0 && !quarters[0].carry) return [packOf(LUT_SLOT, quarters[0], sites)];
  const owner = quarters.flatMap((cells) => Object.values(cells))[0].name;
  const packs = quarters.map((cells, at) =>
    packOf(LUT_SLOT, cells, sites, Object.keys(cells).length > 0 ? undefined : `${owner} (${at})`),
  );
  // A MUXF7 may be in either half of a slice.
  const step = count === 2 && first === 0 && quarters[0].f7 ? 2 : 4;
  return packs.map((pack, at) => ({
    ...pack,
    macro: { root: packs[0].name, dx: 0, dy: at >> 2, index: first + (at & 3), step },
  }));
}

/** `quarters` is how many the part may use. */
export function packSlices(
  design: Design,
  earlier: readonly Pack[],
  sites: readonly Site[],
  quarters: number,
): Pack[] {
  const flat = flatten(design.netlist, library);
  const former = formerOf(design.previous);
  const clusters = [carryClusters, muxClusters, ramClusters, shiftClusters].flatMap((find) => find(flat));
  for (const lut of flat.cells) if (lut.type === 'LUT6_2') clusters.push(single({ lut }));
  const seated = new Set(
    clusters.flatMap(({ slices }) => slices.flatMap((slice) => slice.cells('lut', 'lut5'))),
  );
  const luts = flat.cells.filter((cell) => isPlainLut(cell) && !seated.has(cell));
  const room = clusters.reduce((left, { count }) => left - count, quarters);
  for (const cells of pairLuts(flat, luts, room, former)) clusters.push(single(cells));

  const taken = new Set(earlier.flatMap(({ cells }) => Object.values(cells)));
  const waiting = new Set(flat.cells.filter(({ name, type }) => REGISTERS[type] && !taken.has(name)));
  for (const { slices } of clusters) for (const slice of slices) seatRegisters(flat, slice, waiting, former);
  const lone = [...waiting].map((ff) => packOf(REGISTER_SLOT, { ff }, sites));
  return [...clusters.flatMap((cluster) => packsOf(cluster, sites)), ...lone];
}
