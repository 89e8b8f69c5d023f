import { NONE } from '@weft/device';
import type { Random } from '@weft/pipeline';
import { Cost } from './cost.ts';
import type { Problem } from './problem.ts';

/** The share of moves that aim beside a critical neighbour, and that swap two whole sites. */
const AIMED = 0.25;
const WHOLE_SITE = 0.03;

/** A legal placement, and the random moves that keep it legal. */
export class Mover {
  readonly cost: Cost;
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly movable: Int32Array;
  private readonly trialX: Int32Array;
  private readonly trialY: Int32Array;
  private readonly occupant: Int32Array;
  /** Packs that may take any slot of their kind, alone. */
  private readonly free: Uint8Array;
  /** The slots to draw from, for a pack that is limited or of a sparse kind. */
  private readonly choices: (Int32Array | undefined)[];

  // The move on trial.
  private readonly moved: Int32Array;
  private readonly target: Int32Array;
  private count = 0;

  constructor(
    private readonly problem: Problem,
    readonly slotOf: Int32Array,
    private readonly random: Random,
  ) {
    const { geometry, grid, root, allowed, kind } = problem;
    this.x = slotOf.map((slot) => geometry.slotX[slot]);
    this.y = slotOf.map((slot) => geometry.slotY[slot]);
    [this.trialX, this.trialY] = [this.x.slice(), this.y.slice()];
    this.occupant = new Int32Array(geometry.slotCount).fill(NONE);
    slotOf.forEach((slot, pack) => (this.occupant[slot] = pack));
    this.free = new Uint8Array(problem.count).map((_, pack) => Number(root[pack] === NONE && !allowed[pack]));
    // Slots that are fewer than the grid's positions are too sparse to find by chance.
    const sparse = (id: number): boolean => grid.byKind.size(id) < grid.width * grid.height;
    this.choices = allowed.map(
      (slots, pack) => slots ?? (sparse(kind[pack]) ? grid.byKind.at(kind[pack]) : undefined),
    );
    // A macro is drawn once for each site that it starts.
    const drawn = (pack: number): boolean =>
      problem.fixedSlot(pack) === NONE && (root[pack] === NONE || problem.index[pack] === 0);
    this.movable = new Int32Array([...slotOf.keys()].filter(drawn));
    this.moved = new Int32Array(problem.count);
    this.target = new Int32Array(problem.count);
    this.cost = new Cost(problem, this.trialX, this.trialY, this.x, this.y);
  }

  /** Tries `tries` moves of up to `range` tiles, and returns the share of the legal ones that it kept. */
  sweep(tries: number, temperature: number, range: number): number {
    const { random, movable } = this;
    let [legal, kept] = [1, 0];
    for (let i = 0; i < tries; i++) {
      this.count = 0;
      if (!this.propose(movable[random.int(movable.length)], range) || !this.enter()) continue;
      legal++;
      const change = this.cost.change(this.moved, this.count);
      if (change <= 0 || (change < 12 * temperature && random.float() < Math.exp(-change / temperature))) {
        this.keep();
        kept++;
      } else {
        this.cost.reject(this.moved, this.count);
        this.undo();
      }
    }
    return kept / legal;
  }

  private add(pack: number, slot: number): void {
    this.moved[this.count] = pack;
    this.target[this.count++] = slot;
  }

  private propose(pack: number, range: number): boolean {
    const { random, problem, x, y } = this;
    const { grid } = problem;
    const choices = this.choices[pack];
    if (choices) return this.proposeSwap(pack, this.drawNear(pack, choices, range));

    const draw = random.float();
    const { linkStart, linkPack } = this.cost;
    const links = linkStart[pack + 1] - linkStart[pack];
    const aimed = draw < AIMED && links > 0;
    const centre = aimed ? linkPack[linkStart[pack] + random.int(links)] : pack;
    const reach = aimed ? 1 : range;
    const toX = x[centre] + random.int(2 * reach + 1) - reach;
    const toY = y[centre] + random.int(2 * reach + 1) - reach;
    if (toX === x[pack] && toY === y[pack]) return false;
    if (problem.root[pack] !== NONE)
      return this.proposeShift(problem.root[pack], toX - x[pack], toY - y[pack]);

    const key = grid.key(problem.kind[pack], toX, toY);
    if (key === NONE || grid.slots.size(key) === 0) return false;
    const slot = grid.slots.items[grid.slots.start[key] + random.int(grid.slots.size(key))];
    return draw > 1 - WHOLE_SITE ? this.proposeSites(this.slotOf[pack], slot) : this.proposeSwap(pack, slot);
  }

  /** The nearest of a few slots drawn at random, or the first that is in range. */
  private drawNear(pack: number, choices: Int32Array, range: number): number {
    const { slotX, slotY } = this.problem.geometry;
    let [best, bestDistance] = [NONE, Infinity];
    for (let i = 0; i < 6 && bestDistance > range; i++) {
      const slot = choices[this.random.int(choices.length)];
      const distance = Math.abs(slotX[slot] - this.x[pack]) + Math.abs(slotY[slot] - this.y[pack]);
      if (distance > 0 && distance < bestDistance) [best, bestDistance] = [slot, distance];
    }
    return best;
  }

  private proposeSwap(pack: number, slot: number): boolean {
    if (slot === NONE) return false;
    const other = this.occupant[slot];
    this.add(pack, slot);
    if (other === NONE) return true;
    this.add(other, this.slotOf[pack]);
    return this.free[other] === 1 || this.problem.allowed[other]?.includes(this.slotOf[pack]) === true;
  }

  private proposeSites(slotA: number, slotB: number): boolean {
    const { slotSite, siteStart } = this.problem.geometry;
    const a = siteStart[slotSite[slotA]];
    const b = siteStart[slotSite[slotB]];
    const size = siteStart[slotSite[slotA] + 1] - a;
    if (siteStart[slotSite[slotB] + 1] - b !== size) return false;
    for (let i = 0; i < 2 * size; i++) {
      const pack = this.occupant[(i & 1 ? a : b) + (i >> 1)];
      if (pack === NONE) continue;
      if (!this.free[pack]) return false;
      this.add(pack, (i & 1 ? b : a) + (i >> 1));
    }
    return true;
  }

  /** Moves a macro. Each pack in its way goes back along the move, to the first slot that the macro leaves. */
  private proposeShift(root: number, dx: number, dy: number): boolean {
    const { members, grid, kind, index } = this.problem;
    const { x, y, occupant } = this;
    for (let at = members.start[root]; at < members.start[root + 1]; at++) {
      const pack = members.items[at];
      const slot = grid.slotAt(kind[pack], x[pack] + dx, y[pack] + dy, index[pack]);
      if (slot === NONE) return false;
      this.add(pack, slot);
      const other = occupant[slot];
      if (other === NONE || this.problem.root[other] === root) continue;
      if (!this.free[other]) return false;
      let last = pack;
      for (;;) {
        const behind = grid.slotAt(kind[last], x[last] - dx, y[last] - dy, index[last]);
        if (behind === NONE || occupant[behind] === NONE || this.problem.root[occupant[behind]] !== root)
          break;
        last = occupant[behind];
      }
      this.add(other, this.slotOf[last]);
    }
    return true;
  }

  /** Puts the move on trial, unless a site refuses it. */
  private enter(): boolean {
    const { moved, target, count, occupant, slotOf } = this;
    const { slotSite, slotX, slotY } = this.problem.geometry;
    for (let i = 0; i < count; i++) occupant[slotOf[moved[i]]] = NONE;
    for (let i = 0; i < count; i++) occupant[target[i]] = moved[i];
    // A site that only loses a pack stays legal.
    for (let i = 0; i < count; i++) {
      if (this.problem.rules.allows(slotSite[target[i]], occupant)) continue;
      this.undo();
      return false;
    }
    for (let i = 0; i < count; i++) {
      this.trialX[moved[i]] = slotX[target[i]];
      this.trialY[moved[i]] = slotY[target[i]];
    }
    return true;
  }

  private keep(): void {
    const { moved, target } = this;
    for (let i = 0; i < this.count; i++) {
      const pack = moved[i];
      this.slotOf[pack] = target[i];
      this.x[pack] = this.trialX[pack];
      this.y[pack] = this.trialY[pack];
    }
    this.cost.accept();
  }

  private undo(): void {
    const { moved, target, count, occupant } = this;
    for (let i = 0; i < count; i++) occupant[target[i]] = NONE;
    for (let i = 0; i < count; i++) {
      const pack = moved[i];
      occupant[this.slotOf[pack]] = pack;
      this.trialX[pack] = this.x[pack];
      this.trialY[pack] = this.y[pack];
    }
  }
}
