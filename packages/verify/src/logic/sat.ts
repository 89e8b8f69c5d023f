// Conflict-driven clause learning, after Eén and Sörensson, "An Extensible SAT-solver" (2003).
// Passes are synchronous, which rules out the maintained solvers that npm has.

const UNSET = 2;
const DECAY = 0.95;
const FIRST_RESTART = 100;

type Clause = number[];

/** Variables count from 0. A literal is twice its variable, plus one if it is negated. */
export class Solver {
  private readonly values: Uint8Array;
  private readonly phases: Uint8Array;
  private readonly levels: Int32Array;
  private readonly reasons: (Clause | undefined)[];
  private readonly watches: Clause[][];
  private readonly seen: Uint8Array;
  private readonly order: ActivityOrder;
  private readonly trail: number[] = [];
  private readonly decisions: number[] = [];
  private propagated = 0;
  private isContradicted = false;

  constructor(variables: number) {
    this.values = new Uint8Array(2 * variables).fill(UNSET);
    this.phases = new Uint8Array(variables);
    this.levels = new Int32Array(variables);
    this.seen = new Uint8Array(variables);
    this.reasons = new Array<Clause | undefined>(variables).fill(undefined);
    this.watches = Array.from({ length: 2 * variables }, () => []);
    this.order = new ActivityOrder(variables);
  }

  /** A clause must name no variable twice. */
  add(...clause: Clause): void {
    if (clause.length > 1) this.watch(clause);
    else if (clause.length === 0 || this.values[clause[0]] === 0) this.isContradicted = true;
    else if (this.values[clause[0]] === UNSET) this.assign(clause[0], undefined);
  }

  /** Whether the clauses can be satisfied, or `undefined` if that takes more than `limit` conflicts. */
  solve(limit: number): boolean | undefined {
    if (this.isContradicted) return false;
    for (let conflicts = 0, restart = FIRST_RESTART; ;) {
      const conflict = this.propagate();
      if (!conflict) {
        const variable = this.order.take((each) => this.values[2 * each] === UNSET);
        if (variable === undefined) return true;
        this.decisions.push(this.trail.length);
        this.assign(2 * variable + this.phases[variable], undefined);
        continue;
      }
      if (this.decisions.length === 0) return false;
      if (++conflicts > limit) return undefined;
      this.learn(conflict);
      if (conflicts < restart) continue;
      restart += FIRST_RESTART + (restart >> 3);
      this.backtrack(0);
    }
  }

  /** After `solve` has returned true. */
  valueOf(variable: number): number {
    return this.values[2 * variable];
  }

  private watch(clause: Clause): void {
    this.watches[clause[0]].push(clause);
    this.watches[clause[1]].push(clause);
  }

  private assign(literal: number, reason: Clause | undefined): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = 0;
    this.levels[literal >> 1] = this.decisions.length;
    this.reasons[literal >> 1] = reason;
    this.trail.push(literal);
  }

  private propagate(): Clause | undefined {
    const { values, trail, watches } = this;
    let conflict: Clause | undefined;
    while (!conflict && this.propagated < trail.length) {
      const falsified = trail[this.propagated++] ^ 1;
      const watching = watches[falsified];
      let kept = 0;
      for (const clause of watching) {
        if (clause[0] === falsified) {
          clause[0] = clause[1];
          clause[1] = falsified;
        }
        if (!conflict && values[clause[0]] !== 1) {
          let at = 2;
          while (at < clause.length && values[clause[at]] === 0) at++;
          if (at < clause.length) {
            clause[1] = clause[at];
            clause[at] = falsified;
            watches[clause[1]].push(clause);
            continue;
          }
          if (values[clause[0]] === 0) conflict = clause;
          else this.assign(clause[0], clause);
        }
        watching[kept++] = clause;
      }
      if (kept < watching.length) watching.length = kept;
    }
    return conflict;
  }

  /** Resolves back to the first unique implication point, and jumps to where the new clause acts. */
  private learn(conflict: Clause): void {
    const { seen, levels, trail, reasons } = this;
    const earlier: number[] = [];
    let [pivot, open, at] = [-1, 0, trail.length];
    for (let clause = conflict; ; clause = reasons[pivot >> 1] as Clause) {
      for (const literal of clause) {
        const variable = literal >> 1;
        if (literal === pivot || seen[variable] || levels[variable] === 0) continue;
        seen[variable] = 1;
        this.order.bump(variable);
        if (levels[variable] === this.decisions.length) open++;
        else earlier.push(literal);
      }
      do pivot = trail[--at];
      while (!seen[pivot >> 1]);
      seen[pivot >> 1] = 0;
      if (--open === 0) break;
    }
    const isImplied = (literal: number): boolean =>
      reasons[literal >> 1]?.every((other) => seen[other >> 1] || levels[other >> 1] === 0) ?? false;
    const needed = earlier.filter((literal) => !isImplied(literal));
    for (const literal of earlier) seen[literal >> 1] = 0;
    const learnt = [pivot ^ 1, ...needed.sort((a, b) => levels[b >> 1] - levels[a >> 1])];
    this.backtrack(needed.length > 0 ? levels[needed[0] >> 1] : 0);
    if (needed.length > 0) this.watch(learnt);
    this.assign(learnt[0], learnt);
    this.order.decay();
  }

  private backtrack(level: number): void {
    if (level >= this.decisions.length) return;
    for (const literal of this.trail.splice(this.decisions[level])) {
      this.values[literal] = this.values[literal ^ 1] = UNSET;
      this.phases[literal >> 1] = literal & 1;
      this.order.restore(literal >> 1);
    }
    this.decisions.length = level;
    this.propagated = this.trail.length;
  }
}

/** A heap of variables, with those of recent conflicts first. */
class ActivityOrder {
  private readonly heap: number[];
  private readonly places: Int32Array;
  private readonly activity: Float64Array;
  private step = 1;

  constructor(variables: number) {
    this.heap = Array.from({ length: variables }, (_, variable) => variable);
    this.places = Int32Array.from(this.heap);
    this.activity = new Float64Array(variables);
  }

  bump(variable: number): void {
    this.activity[variable] += this.step;
    if (this.places[variable] >= 0) this.rise(variable, this.places[variable]);
  }

  decay(): void {
    this.step /= DECAY;
    if (this.step < 1e100) return;
    this.activity.forEach((value, variable) => (this.activity[variable] = value / this.step));
    this.step = 1;
  }

  restore(variable: number): void {
    if (this.places[variable] < 0) this.rise(variable, this.heap.length);
  }

  take(isFree: (variable: number) => boolean): number | undefined {
    const { heap, activity } = this;
    while (heap.length > 0) {
      const [top, last] = [heap[0], heap.pop() as number];
      this.places[top] = -1;
      let at = 0;
      for (let child = 1; child < heap.length; at = child, child = 2 * child + 1) {
        if (child + 1 < heap.length && activity[heap[child + 1]] > activity[heap[child]]) child++;
        if (activity[heap[child]] <= activity[last]) break;
        this.put(heap[child], at);
      }
      if (top !== last) this.put(last, at);
      if (isFree(top)) return top;
    }
    return undefined;
  }

  private rise(variable: number, from: number): void {
    let at = from;
    for (; at > 0 && this.activity[this.heap[(at - 1) >> 1]] < this.activity[variable]; at = (at - 1) >> 1)
      this.put(this.heap[(at - 1) >> 1], at);
    this.put(variable, at);
  }

  private put(variable: number, at: number): void {
    this.heap[at] = variable;
    this.places[variable] = at;
  }
}
