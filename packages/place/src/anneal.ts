import { NONE } from '@weft/device';
import { WeftError } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { loadRules } from './kernel-rules.ts';
import { loadProblem, loadTiming, type PlaceKernel, type Timed } from './kernel.ts';
import type { Problem } from './problem.ts';
import { P } from './tune.ts';

/** The bytes of a `Box`, the words of a `Region`, and `MAX_MOVED`, as in `../assembly`. */
const [BOX_BYTES, REGION_WORDS, MAX_MOVED] = [32, 8, 4096];
const [LEGAL, KEPT] = [6, 7];
const [SCORE, WEIGHTED_DELAY, WIRE_LENGTH] = [0, 1, 2];
/** A region has at least about this many movable packs. */
const REGION_PACKS = 600;
const LEAST_TO_CUT = 300;

export interface AnnealOptions {
  /** Scales the number of moves. */
  readonly effort: number;
  readonly timed?: Timed;
  /** Marks the packs that are to stay where they are. */
  readonly held?: Uint8Array;
  /** By pack: a slot that it leaves only for a gain in timing, or `NONE`. */
  readonly homes?: Int32Array;
}

/**
 * The regions across and up, which change places at each step. They differ by one, so that no cut stays where it
 * was. They depend on the design alone, so that the number of threads cannot change the result.
 */
function regionGrid(movable: number): [number, number] {
  if (movable < LEAST_TO_CUT) return [1, 1];
  const side = Math.floor(Math.sqrt(movable / P('regionPacks', REGION_PACKS) + 0.25) - 0.5);
  const capped = Math.min(Math.max(side, 1), 4);
  return [capped, capped + 1];
}

function loadState(kernel: PlaceKernel, problem: Problem, regionCount: number): [Int32Array, Float32Array] {
  const { count, nets, pin, geometry } = problem;
  const { width, height, wireSupply } = geometry;
  const [regions, totals] = [kernel.zeros(Int32Array, REGION_WORDS * regionCount), kernel.zeros(Float32Array, 3)];
  const trialBytes = BOX_BYTES * nets.count + 12 * count + 8 * MAX_MOVED;
  kernel.bind({
    ...{ regions, regionPacks: kernel.reserve(4 * count), regionMap: kernel.reserve(4 * width * height) },
    ...{ totals, placedBoxes: kernel.reserve(BOX_BYTES * nets.count) },
    ...{ linkStart: kernel.zeros(Int32Array, count + 2), links: kernel.reserve(16 * pin.length) },
    ...{ wireSupply: wireSupply * P('supply', 1), demand: kernel.reserve(4 * (width + 1) * (height + 1)) },
    ...{ rents: kernel.zeros(Float32Array, width * height), tenants: kernel.zeros(Int32Array, width * height) },
    trialSpaces: new Int32Array(kernel.seats).map(() => kernel.reserve(trialBytes)),
  });
  return [regions, totals];
}

/** Improves a legal placement by simulated annealing. */
export function anneal(
  problem: Problem,
  slotOf: Int32Array,
  { effort, timed, held, homes }: AnnealOptions,
  context: PassContext,
): Int32Array {
  const stray = slotOf.findIndex((slot, pack) => problem.hasZones && !problem.mayTake(pack, slot));
  if (stray >= 0) {
    const where = `'${problem.packs[stray].name}' is on ${problem.geometry.slotName(slotOf[stray])}`;
    throw new WeftError('Place 1-43', `${where}, which the floorplan forbids. Run place_design again.`);
  }
  const movable = slotOf.filter((_, pack) => !held?.[pack] && problem.fixedSlot(pack) === NONE).length;
  if (movable === 0) return slotOf;
  const grid = regionGrid(movable);
  const regionCount = grid[0] * grid[1];
  const kernel = loadProblem(problem, context, regionCount);
  loadRules(kernel, problem, held);
  if (timed) loadTiming(kernel, problem, timed);
  const [regions, totals] = loadState(kernel, problem, regionCount);
  let [placed, next] = [0, 1].map(() => ({ slots: kernel.copy(slotOf), points: kernel.reserve(8 * problem.count) }));
  const bindPlacements = (): void =>
    kernel.bind({ placedSlots: placed.slots, placedPoints: placed.points, nextSlots: next.slots, nextPoints: next.points });

  const steps = Math.ceil((homes ? P('gsteps', 30) : P('steps', 80)) * Math.sqrt(effort));
  const [HOT, COLD] = [homes ? P('ghot', 1) : P('hot', 2), P('cold', 0.1)];
  kernel.bind({
    ...{ homes: homes ?? 0, inertia: homes ? P('inertia', 3) : 0 },
    isTimed: Number(timed !== undefined),
    triesPerRegion: Math.ceil(((homes ? P('gmoves', 10) : P('moves', 5)) * Math.sqrt(effort) * movable) / regionCount),
    rentRaise: P('raise', 80) / steps,
    LEAST_WEIGHT: P('least', 0.05),
    ...{ AIMED: P('aimed', 64), CENTRED: P('centred', 64), WHOLE_SITE: P('whole', 8), MACRO: P('macro', 2) },
  });
  bindPlacements();
  kernel.calls.startAnnealing();
  let range = 3;
  let [best, bestScore] = [slotOf, Infinity];
  for (let step = 0; ; step++) {
    const done = step / steps;
    const [regionColumns, regionRows] = step % 2 ? grid : grid.toReversed();
    const sharpness = P('s0', 20) + done * (P('s1', 80) - P('s0', 20));
    kernel.bind({ regionColumns, regionRows, sharpness, memory: step === 0 ? 0 : P('memory', 0.85) });
    kernel.share('survey');
    if (done >= 1 - P('final', 0.25) && totals[SCORE] <= bestScore)
      [best, bestScore] = [new Int32Array(placed.slots), totals[SCORE]];
    if (step === 0) (globalThis as any).WL0 = totals[WIRE_LENGTH];
    if (step === steps) {
      (globalThis as unknown as Record<string, unknown>).STAT = { wl0: (globalThis as any).WL0, wl: totals[WIRE_LENGTH], est: bestScore };
      return best;
    }
    kernel.bind({
      temperature: HOT * (COLD / HOT) ** done,
      range: Math.round(range),
      seed: context.random.int(2 ** 30),
      linkPrice: timed ? ((P('share', 2.5) + done * P('shareUp', 0)) * totals[WIRE_LENGTH]) / totals[WEIGHTED_DELAY] : 0,
    });
    kernel.share('sweepRegions');
    [placed, next] = [next, placed];
    bindPlacements();
    const sum = (word: number): number => regions.reduce((total, value, at) => total + (at % REGION_WORDS === word ? value : 0), 0);
    range = Math.min(Math.max(range * (1 - P('kept', 0.25) + sum(KEPT) / (sum(LEGAL) + 1)), 1), problem.grid.width);
    context.progress(done);
  }
}
