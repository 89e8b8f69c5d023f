import { NONE } from '@weft/device';
import { WeftError } from '@weft/ir';
import type { Positions } from './global.ts';
import type { Problem } from './problem.ts';

/**
 * How many tiles further a register goes to join its control set, before it claims a site of its own.
 * A crowded design may have no sites to waste, so each attempt goes further.
 */
const DETOURS = [1.5, 4, 12, Infinity];

export class Legaliser {
  readonly slotOf: Int32Array;
  private readonly occupant: Int32Array;
  /** By site. */
  private readonly controlSet: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly wanted: Positions,
    private readonly detour: number,
  ) {
    this.slotOf = new Int32Array(problem.count).fill(NONE);
    this.occupant = new Int32Array(problem.geometry.slotCount).fill(NONE);
    this.controlSet = new Int32Array(problem.geometry.siteStart.length);
  }

  place(pack: number): boolean {
    const { root, allowed } = this.problem;
    if (root[pack] !== NONE) return this.placeMacro(pack);
    const slots = allowed[pack];
    const slot = slots ? this.nearestOf(pack, slots) : this.nearestSlot(pack);
    if (slot !== NONE) this.put(pack, slot);
    return slot !== NONE;
  }

  private put(pack: number, slot: number): void {
    this.slotOf[pack] = slot;
    this.occupant[slot] = pack;
    this.controlSet[this.problem.geometry.slotSite[slot]] ||= this.problem.rules.controlSet[pack];
  }

  private fits(pack: number, slot: number): boolean {
    const { occupant } = this;
    if (slot === NONE || occupant[slot] !== NONE || !this.problem.mayTake(pack, slot)) return false;
    occupant[slot] = pack;
    const fits = this.problem.rules.allows(this.problem.geometry.slotSite[slot], occupant);
    occupant[slot] = NONE;
    return fits;
  }

  /** Puts all the packs, or none. */
  putAll(packs: Int32Array, slotOf: (pack: number) => number): boolean {
    let fitted = 0;
    for (; fitted < packs.length && this.fits(packs[fitted], slotOf(packs[fitted])); fitted++)
      this.occupant[slotOf(packs[fitted])] = packs[fitted];
    for (const pack of packs.subarray(0, fitted)) {
      if (fitted === packs.length) this.put(pack, slotOf(pack));
      else this.occupant[slotOf(pack)] = NONE;
    }
    return fitted === packs.length;
  }

  private nearestOf(pack: number, slots: Int32Array): number {
    const { slotX, slotY } = this.problem.geometry;
    const distance = (slot: number): number =>
      Math.abs(slotX[slot] - this.wanted.x[pack]) + Math.abs(slotY[slot] - this.wanted.y[pack]);
    const open = [...slots].filter((slot) => this.fits(pack, slot));
    return open.sort((a, b) => distance(a) - distance(b))[0] ?? NONE;
  }

  /** Visits positions in rings of growing distance, for as long as `visit` can still beat the cost that it returns. */
  private search(x: number, y: number, visit: (x: number, y: number, distance: number) => number): void {
    const { width, height } = this.problem.grid;
    for (let distance = 0, best = Infinity; distance < width + height && distance < best; distance++) {
      for (let dx = Math.max(-distance, -x); dx <= distance && x + dx < width; dx++) {
        const dy = distance - Math.abs(dx);
        best = visit(x + dx, y + dy, distance);
        if (dy > 0) best = visit(x + dx, y - dy, distance);
      }
    }
  }

  private nearestSlot(pack: number): number {
    const { grid, kind, geometry, rules } = this.problem;
    const { start, items } = grid.slots;
    const own = rules.controlSet[pack];
    const detour = own === 0 ? 0 : Math.min(this.detour, grid.width + grid.height);
    let [best, bestCost] = [NONE, Infinity];
    this.search(this.wanted.x[pack], this.wanted.y[pack], (x, y, distance) => {
      const key = grid.key(kind[pack], x, y);
      if (key === NONE) return bestCost;
      for (let at = start[key]; at < start[key + 1]; at++) {
        const slot = items[at];
        const site = geometry.slotSite[slot];
        const cost = distance + (this.controlSet[site] === 0 ? detour : 0);
        const clashes = own !== 0 && this.controlSet[site] !== 0 && this.controlSet[site] !== own;
        if (!clashes && cost < bestCost && this.fits(pack, slot)) [best, bestCost] = [slot, cost];
      }
      return bestCost;
    });
    return best;
  }

  private placeMacro(root: number): boolean {
    const { members, grid, kind, dx, dy, index, step } = this.problem;
    const packs = members.at(root);
    const centre = (wanted: Int32Array, offset: Int16Array): number =>
      Math.max(
        Math.round(packs.reduce((sum, pack) => sum + wanted[pack] - offset[pack], 0) / packs.length),
        0,
      );
    let placed = false;
    this.search(centre(this.wanted.x, dx), centre(this.wanted.y, dy), (x, y) => {
      const key = grid.key(kind[root], x, y);
      for (
        let shift = 0;
        !placed && key !== NONE && shift < grid.slots.size(key);
        shift += step[root] || Infinity
      )
        placed = this.putAll(packs, (pack) =>
          grid.slotAt(kind[pack], x + dx[pack], y + dy[pack], index[pack] + shift),
        );
      return placed ? 0 : Infinity;
    });
    return placed;
  }
}

/** The single packs and the roots of macros, those with the fewest choices first. */
export function choiceOrder(problem: Problem): number[] {
  const { root, members, allowed, rules, packs } = problem;
  const rank = (pack: number): number => {
    const slots = allowed[problem.limiter(pack)];
    if (slots) return slots.length - 2e6;
    if (root[pack] !== NONE) return -members.size(pack) - (rules.choosy?.[pack] ? 1e6 : 0);
    if (rules.choosy?.[pack]) return 0;
    return rules.controlSet[pack] === 0 ? 2 : 1;
  };
  const order = [...packs.keys()].filter((pack) => root[pack] === NONE || root[pack] === pack);
  const ranks = new Int32Array(problem.count);
  for (const pack of order) ranks[pack] = rank(pack);
  return order.sort((a, b) => ranks[a] - ranks[b]);
}

/** Gives each pack a slot near its position. */
export function legalise(problem: Problem, wanted: Positions): Int32Array {
  const { root, members, rules, packs } = problem;
  const order = choiceOrder(problem);
  let stuck: number | undefined;
  for (const detour of DETOURS) {
    // The last attempt also stacks the macros from the bottom, so that they leave no useless gaps.
    const stacked = wanted.y.map((y, pack) =>
      detour === Infinity && root[pack] !== NONE ? problem.dy[pack] : y,
    );
    const legaliser = new Legaliser(problem, { x: wanted.x, y: stacked }, detour);
    stuck = order.find((pack) => !legaliser.place(pack));
    if (stuck === undefined) return legaliser.slotOf;
  }
  const { name, kind, macro } = packs[stuck ?? 0];
  const sets = rules.controlSet.reduce((most, set) => Math.max(most, set), 0);
  const reason = macro
    ? `Its chain needs ${members.size(stuck ?? 0)} slots in a row.`
    : `The design has ${sets} control sets. ${rules.description}`;
  throw new WeftError(
    'Place 1-2',
    `The design does not fit: no ${kind} slot is left that can take '${name}'. ${reason}`,
  );
}
