// Decides whether placement and routes still hold after a setting of some cells or ports has changed.

import { isDeepStrictEqual } from 'node:util';
import {
  inspectRoutes,
  isSound,
  NONE,
  placedSlot,
  type Library,
  type Part,
  type RouteState,
} from '@weft/device';
import {
  changedRows,
  CONST1,
  disturbLayout,
  isConstant,
  rows,
  updateTable,
  WeftError,
  withFields,
  type Cell,
  type Design,
  type Named,
  type Route,
  type Table,
} from '@weft/ir';

/** What a change may upset, from least to most. With `routes`, a LUT reads fewer inputs than it did. */
export const IMPACTS = ['nothing', 'routes', 'packing', 'layout'] as const;
export type Impact = (typeof IMPACTS)[number];

/** Bit `k` is set if the output depends on input `k`, with the constant inputs at their values. */
function inputsRead(library: Library, cell: Cell): number | undefined {
  const logic = library.logic(cell);
  if (!logic) return undefined;
  const { inputs, table } = logic;
  const mask = (test: (net: string) => boolean): number =>
    inputs.reduce((bits, net, k) => bits | (Number(test(net)) << k), 0);
  const [live, high] = [mask((net) => !isConstant(net)), mask((net) => net === CONST1)];
  const output = (row: number): bigint => (table >> BigInt((row & live) | high)) & 1n;
  let read = 0;
  for (let row = 0; row < 1 << inputs.length; row++)
    for (let k = 0; k < inputs.length; k++) if (output(row) !== output(row ^ (1 << k))) read |= 1 << k;
  return read;
}

/** Of a change to a parameter that is not mere contents. A LUT has routes only to the inputs that it reads. */
export function parameterImpact(library: Library, before: Cell, after: Cell): Impact {
  const [old, next] = [inputsRead(library, before), inputsRead(library, after)];
  if (old === undefined || next === undefined) return 'packing';
  return next === old ? 'nothing' : (next & ~old) === 0 ? 'routes' : 'layout';
}

const isSame = <T extends Named>(a: Table<T>, b: Table<T>): boolean =>
  changedRows(a, b).every(({ before, after }) => isDeepStrictEqual(before, after));

function packsAlike(design: Design, part: Part): boolean {
  const packed = part.device().pack(disturbLayout(design), { info() {}, warning() {} });
  return isSame(packed.packs, design.packs) && isSame(packed.netlist.cells, design.netlist.cells);
}

function sitesAllow(design: Design, part: Part): boolean {
  const device = part.device();
  const packs = rows(design.packs);
  const slots = packs.map(({ name }) => placedSlot(design, device.geometry, name));
  const occupant = new Int32Array(device.geometry.slotCount).fill(NONE);
  slots.forEach((slot, pack) => (occupant[slot] = pack));
  const rules = device.siteRules(design, packs);
  return slots.every((slot) => slot !== NONE && rules.allows(device.geometry.slotSite[slot], occupant));
}

/** The route without the branches that lead to no load. */
function pruned({ demand, pips }: RouteState, part: Part): Route {
  const { graph } = part.device();
  const needed = new Set(demand.sinks.flatMap(({ access }) => access.map(({ node }) => node)));
  const kept = pips
    .toReversed()
    .filter((pip) => needed.has(graph.pipTarget(pip)) && needed.add(graph.pipSource(pip)));
  return { name: demand.net.name, pips: kept.reverse() };
}

function withSoundRoutes(design: Design, part: Part): Design | undefined {
  if (design.routes.every((shard) => shard.length === 0)) return design;
  const { nets, strays } = inspectRoutes(design, part);
  const trimmed = nets.flatMap((state) => (state.antennas.length > 0 ? pruned(state, part) : []));
  const next = withFields(design, { routes: updateTable(design.routes, trimmed, strays) });
  return inspectRoutes(next, part).nets.every(isSound) ? next : undefined;
}

/** The changed design with a layout that holds for it, or nothing if it must be placed again. */
export function withSoundLayout(design: Design, part: Part, impact: Impact): Design | undefined {
  if (impact === 'nothing') return design;
  if (impact === 'layout' || design.stage === 'packed' || design.stage === 'spread') return undefined;
  try {
    const fits = (impact !== 'packing' || packsAlike(design, part)) && sitesAllow(design, part);
    return fits ? withSoundRoutes(design, part) : undefined;
  } catch (error) {
    // The next change may make the settings agree again. If not, place_design says what is wrong.
    if (error instanceof WeftError) return undefined;
    throw error;
  }
}
