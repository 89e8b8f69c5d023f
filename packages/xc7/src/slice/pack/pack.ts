import { formerOf, type Bounds } from '@weft/device';
import { flatten, groupBy, once, type Cell, type Design, type Pack } from '@weft/ir';
import { locatedSite } from '../../blocks/location.ts';
import type { Site } from '../../chip/tiles.ts';
import { library } from '../../library/library.ts';
import { MEMORIES, REGISTERS } from '../cells.ts';
import { fixedSeat, lockedInput, refuseBel } from '../fixed.ts';
import { isPlainLut, LUT_PINS, lutNets } from '../lut.ts';
import { LETTERS, type Quarter, type Role } from '../slice.ts';
import { LUT_SLOT, REGISTER_SLOT } from '../slices.ts';
import { columnSpots, sharesOfRoom } from '../spots.ts';
import { carryClusters, muxClusters, ramClusters, shiftClusters, single, type Cluster } from './clusters.ts';
import { pairLocated, pairLuts } from './pairs.ts';
import { RegisterSeater } from './registers.ts';

const quartersOf = ({ slices, first, count }: Cluster): Quarter[] =>
  slices.flatMap((slice) => slice.quarters).slice(first, first + count);

/** By how many quarters it may move within a slice. A RAM's and a carry's quarters are fixed even where there is only one. */
function stepOf({ slices: [{ quarters }], first, count }: Cluster): number {
  if (count === 1 && first === 0 && !quarters[0].carry) return 1;
  // A MUXF7 may be in either half of a slice.
  return count === 2 && first === 0 && quarters[0].f7 ? 2 : 4;
}

/** How many quarters along its slice it lies, if its shape or a BEL settles that. */
export function shiftOf(cluster: Cluster): number | undefined {
  const step = stepOf(cluster);
  let shift = step === 4 ? 0 : undefined;
  for (const slice of cluster.slices) {
    slice.quarters.forEach((cells, quarter) => {
      for (const cell of Object.values(cells)) {
        const own = (fixedSeat(cell)?.quarter ?? NaN) - quarter;
        if (Number.isNaN(own)) continue;
        if (own !== (shift ??= own) || own < 0 || own % step !== 0)
          refuseBel(cell, "the slice's own wires to the cells beside it need it in another quarter");
      }
    });
  }
  return shift;
}

export const spotsOf = ({ slices }: Cluster, bounds: Bounds): (string | undefined)[] =>
  columnSpots(
    bounds,
    slices.map((slice) => slice.cells('carry', 'f8', 'f7', 'lut', 'lut5')),
  );

function checkSeat(kind: string, quarter: Quarter, role: Role, cell: Cell): void {
  const wanted = fixedSeat(cell)?.role;
  if (!wanted) return;
  const isSecond = kind === REGISTER_SLOT && wanted === 'ff5' && REGISTERS[cell.type]?.mode !== 'latch';
  if (wanted !== role && !isSecond) refuseBel(cell, `this ${cell.type} cannot lie there`);
  if (!quarter.lut5 || !isPlainLut(cell)) return;
  const luts = [quarter.lut, quarter.lut5].filter(isPlainLut);
  const inputs = lutNets(...luts).length;
  if (inputs > 5) refuseBel(cell, `a quarter whose 5LUT is in use has 5 inputs, and its LUTs need ${inputs}`);
  if (LUT_PINS.some((pin) => lockedInput(cell, pin) === 6))
    refuseBel(cell, 'its LOCK_PINS names A6, which a quarter lacks while its 5LUT is in use');
}

/** `sitesFor` gives the slices that can take a cell. */
function packOf(
  kind: string,
  quarter: Quarter,
  sitesFor: (cell: Cell) => readonly Site[],
  name?: string,
): Pack {
  const entries = Object.entries(quarter);
  for (const [role, cell] of entries) checkSeat(kind, quarter, role as Role, cell);
  const [located] = entries.flatMap(
    ([, cell]) => (cell.properties.LOC && locatedSite(cell, sitesFor(cell))) ?? [],
  );
  const [seat] = entries.flatMap(([, cell]) => fixedSeat(cell) ?? []);
  const letters = seat ? [LETTERS[seat.quarter]] : LETTERS;
  return {
    name: name ?? entries[0][1].name,
    kind,
    cells: Object.fromEntries(entries.map(([role, cell]) => [role, cell.name])),
    ...(located && {
      slots: letters.map((letter) => `${located.name}/${letter}${kind === LUT_SLOT ? '' : 'X'}`),
    }),
  };
}

function packsOf(cluster: Cluster, sitesFor: (cell: Cell) => readonly Site[]): Pack[] {
  const [quarters, step] = [quartersOf(cluster), stepOf(cluster)];
  if (step === 1) return [packOf(LUT_SLOT, quarters[0], sitesFor)];
  const owner = quarters.flatMap((cells) => Object.values(cells))[0].name;
  const packs = quarters.map((cells, at) =>
    packOf(LUT_SLOT, cells, sitesFor, Object.keys(cells).length > 0 ? undefined : `${owner} (${at})`),
  );
  return packs.map(({ name, ...pack }, at) => ({
    name,
    ...pack,
    macro: { root: packs[0].name, dx: 0, dy: at >> 2, index: cluster.first + (at & 3), step },
  }));
}

/** Gives the LUTs that no cluster holds their quarters, in the room that the clusters leave. */
function seatLuts(design: Design, bounds: Bounds, clusters: readonly Cluster[], quarters: number): Quarter[] {
  const [flat, former] = [flatten(design.netlist, library), formerOf(design.previous)];
  const seated = new Set(
    clusters.flatMap(({ slices }) => slices.flatMap((slice) => slice.cells('lut', 'lut5'))),
  );
  const luts = flat.cells.filter((cell) => isPlainLut(cell) && !seated.has(cell));
  // Each quarter of a cluster, with a cell that stands for it.
  const taken = clusters.flatMap((cluster) => {
    const [own, spots] = [quartersOf(cluster), spotsOf(cluster, bounds)];
    const [cell] = own.flatMap((cells) => Object.values(cells));
    return own.map((_, at) => ({ cell, spot: spots[at >> 2] }));
  });
  const shares = sharesOfRoom(bounds, [...luts, ...taken.map(({ cell }) => cell)], quarters);
  const takenIn = groupBy(taken, ({ cell }) => bounds.pblockOf(cell));
  const takenAt = groupBy(taken, ({ spot }) => spot);
  return [...groupBy(luts, (lut) => bounds.spotOf(lut))].flatMap(([spot, here]) =>
    [...groupBy(here, (lut) => (spot === undefined ? bounds.pblockOf(lut) : spot))].flatMap(
      ([pblock, own]) =>
        spot === undefined
          ? pairLuts(flat, own, shares.get(pblock)! - (takenIn.get(pblock)?.length ?? 0), former)
          : pairLocated(flat, own, LETTERS.length - (takenAt.get(spot)?.length ?? 0), former),
    ),
  );
}

/** The clusters of all the logic, and those of `registers` that found no seat in one. `quarters` is how many the part may use. */
export function clusterSlices(
  design: Design,
  bounds: Bounds,
  registers: readonly Cell[],
  quarters: number,
): { clusters: Cluster[]; lone: Cell[] } {
  const flat = flatten(design.netlist, library);
  const clusters = [carryClusters, muxClusters, ramClusters, shiftClusters].flatMap((find) =>
    find(flat, bounds),
  );
  for (const lut of flat.cells) if (lut.type === 'LUT6_2') clusters.push(single({ lut }));
  for (const cells of seatLuts(design, bounds, clusters, quarters)) clusters.push(single(cells));
  const seater = new RegisterSeater(flat, new Set(registers), formerOf(design.previous), bounds);
  for (const cluster of clusters) {
    const [spots, shift] = [spotsOf(cluster, bounds), shiftOf(cluster)];
    cluster.slices.forEach((slice, row) => seater.seat(slice, { spot: spots[row], shift }));
  }
  return { clusters, lone: [...seater.waiting] };
}

export function packSlices(
  design: Design,
  bounds: Bounds,
  earlier: readonly Pack[],
  sites: readonly Site[],
  quarters: number,
): Pack[] {
  const taken = new Set(earlier.flatMap(({ cells }) => Object.values(cells)));
  const { cells } = flatten(design.netlist, library);
  const registers = cells.filter(({ name, type }) => REGISTERS[type] && !taken.has(name));
  const { clusters, lone } = clusterSlices(design, bounds, registers, quarters);
  const withMemory = once(() => sites.filter(({ type }) => type === 'SLICEM'));
  const sitesFor = ({ type }: Cell): readonly Site[] => (MEMORIES[type] ? withMemory() : sites);
  return [
    ...clusters.flatMap((cluster) => packsOf(cluster, sitesFor)),
    ...lone.map((ff) => packOf(REGISTER_SLOT, { ff }, sitesFor)),
  ];
}
