import { NONE, placedSlot, type Geometry, type Part } from '@weft/device';
import { reached, WeftError, type Design, type Pack } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { loadProblem, loadTiming, writePoints } from './kernel.ts';
import { legalise } from './legalise.ts';
import { placed } from './passes.ts';
import { problemOf, type Problem } from './problem.ts';

/**
 * A placement in the making, which is legal at every moment. Packs are numbered as in `packs`, slots as in
 * `geometry`, and -1 stands for none.
 */
export interface Board {
  readonly packs: readonly Pack[];
  readonly geometry: Geometry;
  /** The packs on each net, its driver first. Nets on dedicated wires, such as clocks, are left out. */
  readonly nets: readonly (readonly number[])[];
  slotOf(pack: number): number;
  packAt(slot: number): number;
  /** The slots that a pack could take on an empty chip: those of its kind, less what constraints rule out. */
  slotsFor(pack: number): readonly number[];
  /**
   * Moves a pack, and with it the rest of its macro, such as a carry chain. If neither is in a macro, a pack
   * that has the slot takes the one that is left. A move that would be illegal changes nothing, and gives false.
   */
  move(pack: number, slot: number): boolean;
  /** Takes back the last `move`, if it was made. */
  undo(): void;
  /** Places every pack afresh, on a legal slot near the grid position that `wanted` gives for it. */
  placeNear(wanted: (pack: number) => { readonly x: number; readonly y: number }): void;
  /** The sum of the half perimeters of the nets, in grid units: of all, or of those on the given packs and their macros. */
  wirelength(packs?: readonly number[]): number;
  /**
   * Each connection from a driver to a load, timed with delays that are estimated from the present slots.
   * `criticality` runs from 0 to 1, which is that of the worst path. Every pack must have a slot.
   */
  connections(): { readonly from: number; readonly to: number; readonly criticality: number }[];
  /** The design at the `placed` stage. Every pack must have a slot. */
  commit(): Design;
}

type Moves = readonly (readonly [pack: number, slot: number])[];

function checked(kind: string, id: number, count: number): number {
  if (Number.isInteger(id) && id >= 0 && id < count) return id;
  throw new RangeError(`There is no ${kind} ${id}: they are numbered from 0 to ${count - 1}`);
}

class LegalBoard implements Board {
  readonly packs: readonly Pack[];
  readonly geometry: Geometry;
  readonly nets: readonly (readonly number[])[];
  private readonly slots: Int32Array;
  private readonly occupant: Int32Array;
  private readonly slotsOfKind: (readonly number[] | undefined)[] = [];
  private readonly problem: Problem;
  private back: Moves = [];

  constructor(
    private readonly design: Design,
    private readonly part: Part,
  ) {
    const problem = (this.problem = problemOf(design, part));
    const { packs, geometry, nets } = problem;
    // The problem is shared with the built-in passes.
    this.packs = Object.freeze([...packs]);
    this.geometry = geometry;
    this.nets = Array.from({ length: nets.count }, (_, net) => [...nets.at(net)]);
    this.slots = new Int32Array(packs.length).fill(NONE);
    this.occupant = new Int32Array(geometry.slotCount).fill(NONE);
    this.apply(packs.map(({ name }, pack) => [pack, placedSlot(design, geometry, name)]));
  }

  slotOf(pack: number): number {
    return this.slots[checked('pack', pack, this.packs.length)];
  }

  packAt(slot: number): number {
    return this.occupant[checked('slot', slot, this.geometry.slotCount)];
  }

  slotsFor(pack: number): readonly number[] {
    const { allowed, grid, kind, zones } = this.problem;
    const own = allowed[checked('pack', pack, this.packs.length)] ?? zones[pack]?.slots;
    return own ? [...own] : (this.slotsOfKind[kind[pack]] ??= Object.freeze([...grid.byKind.at(kind[pack])]));
  }

  move(pack: number, slot: number): boolean {
    const { root, kind, rules, geometry } = this.problem;
    const [from, other] = [this.slotOf(pack), this.packAt(slot)];
    const swaps = other !== NONE && other !== pack && root[other] === NONE;
    const single: Moves = [[pack, slot], ...(swaps ? [[other, from] as const] : [])];
    const moves = root[pack] === NONE ? single : this.macroMoves(pack, slot);
    const isOpen = ([mover, to]: Moves[number]): boolean =>
      to !== NONE &&
      geometry.slotKind[to] === kind[mover] &&
      this.problem.mayTake(mover, to) &&
      !this.isAnchored(mover) &&
      (this.occupant[to] === NONE || moves.some(([leaver]) => leaver === this.occupant[to]));
    this.back = [];
    if (geometry.slotKind[slot] !== kind[pack] || !moves.every(isOpen)) return false;
    this.back = this.apply(moves);
    const isLegal = [...moves, ...this.back].every(
      ([, at]) => at === NONE || rules.allows(geometry.slotSite[at], this.occupant),
    );
    if (!isLegal) this.undo();
    return isLegal;
  }

  undo(): void {
    this.apply(this.back);
    this.back = [];
  }

  placeNear(wanted: Parameters<Board['placeNear']>[0]): void {
    const positions = this.packs.map((_, pack) => wanted(pack));
    const along = (axis: 'x' | 'y', size: number): Int32Array =>
      Int32Array.from(positions, (position, pack) => {
        if (!Number.isFinite(position[axis])) throw new RangeError(`Pack ${pack} has no finite ${axis}`);
        return Math.min(Math.max(Math.round(position[axis]), 0), size - 1);
      });
    const { width, height } = this.geometry;
    const slots = legalise(this.problem, { x: along('x', width), y: along('y', height) });
    this.apply([...slots.entries()]);
    this.back = [];
  }

  wirelength(packs?: readonly number[]): number {
    const chosen = packs
      ?.filter((pack) => pack !== NONE)
      .flatMap((pack) => [...this.problem.unitOf(checked('pack', pack, this.packs.length))])
      .flatMap((pack) => [...this.problem.netsOf.at(pack)]);
    let total = 0;
    for (const net of chosen ? new Set(chosen) : this.nets.keys())
      total += this.span(net, this.geometry.slotX) + this.span(net, this.geometry.slotY);
    return total;
  }

  connections(): ReturnType<Board['connections']> {
    this.requireSlots();
    const { problem, design, part, geometry } = this;
    const kernel = loadProblem(problem);
    const { criticality } = loadTiming(kernel, problem, { design, part });
    const [x, y] = [geometry.slotX, geometry.slotY].map((along) => this.slots.map((slot) => along[slot]));
    kernel.calls.timePlacement(writePoints(kernel.zeros(Int16Array, 4 * problem.count), x, y).byteOffset);
    kernel.calls.findCriticality();
    return Array.from(problem.pin, (_, i) => ({
      from: problem.from[i],
      to: problem.to[i],
      criticality: Math.min(criticality[i], 1),
    }));
  }

  commit(): Design {
    this.requireSlots();
    return placed(this.design, this.problem, this.slots);
  }

  private requireSlots(): void {
    const homeless = this.slots.indexOf(NONE);
    if (homeless >= 0)
      throw new WeftError('Place 1-30', `The placer gave '${this.packs[homeless].name}' no slot.`);
  }

  /** Only `placeNear` can put a set of relative places, so a pack of one never moves alone. */
  private isAnchored(pack: number): boolean {
    const { anchored, setOf, root } = this.problem;
    return anchored[pack] === 1 && (this.slots[pack] !== NONE || !!(setOf[pack] ?? setOf[root[pack]]));
  }

  private span(net: number, coordinate: Uint16Array): number {
    let [low, high] = [Infinity, -Infinity];
    for (const pack of this.nets[net]) {
      if (this.slots[pack] === NONE) continue;
      low = Math.min(low, coordinate[this.slots[pack]]);
      high = Math.max(high, coordinate[this.slots[pack]]);
    }
    return Math.max(high - low, 0);
  }

  private macroMoves(pack: number, slot: number): Moves {
    const slotOf = this.problem.macroAt(pack, slot);
    return slotOf
      ? Array.from(this.problem.unitOf(pack), (member) => [member, slotOf(member)])
      : [[pack, NONE]];
  }

  /** Gives the moves that take these back. */
  private apply(moves: Moves): Moves {
    const back: Moves = moves.map(([pack]) => [pack, this.slots[pack]]);
    for (const [, slot] of back) if (slot !== NONE) this.occupant[slot] = NONE;
    for (const [pack, slot] of moves) {
      this.slots[pack] = slot;
      if (slot !== NONE) this.occupant[slot] = pack;
    }
    return back;
  }
}

/** A board for a packed design. It starts with the design's placement, if it has one. */
export function createBoard(design: Design, context: Pick<PassContext, 'part'>): Board {
  if (!reached(design, 'packed'))
    throw new WeftError('Place 1-31', "A board needs a packed design. Give the pass `needs: 'packed'`.");
  return new LegalBoard(design, context.part(design.part));
}
