import { NONE } from '@weft/device';
import { WeftError } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { loadRules } from './kernel-rules.ts';
import { loadProblem, loadTiming, type PlaceKernel, type Timed } from './kernel.ts';
import type { Problem } from './problem.ts';

/** The bytes of a `Box`, the words of a `Region`, and `MAX_MOVED`, as in `../assembly`. */
const [BOX_BYTES, REGION_WORDS, MAX_MOVED] = [32, 8, 4096];
const [LEGAL, KEPT] = [6, 7];
const [SCORE, WEIGHTED_DELAY, WIRE_LENGTH] = [0, 1, 2];
/** A region has at least about this many movable packs. */
const REGION_PACKS = 600;
const LEAST_TO_CUT = 300;

/**
 * Temperatures are in tiles of wire, and `moves` is for each pack and step. The start is cool enough to keep what global
 * placement found. A guided placement has less to do, since few packs move.
 */
const SCHEDULES = { fresh: { hot: 2, steps: 80, moves: 6 }, guided: { hot: 1, steps: 30, moves: 6 } };
const COLD = 0.1;
/** What it costs a pack to leave its home. */
const INERTIA = 2;
/** The delays of the critical connections together cost this many times the wire length. */
const TIMING_SHARE = 2.5;
const [FIRST_SHARPNESS, LAST_SHARPNESS] = [20, 80];
const MEMORY = 0.85;
/** What all steps together add to the rent of a position whose wire demand is twice its supply. */
const RENT = 80;
/** The range of moves is steered so that about this share of them is kept. */
const KEPT_SHARE = 0.25;
/** The result is the best of this last share of the steps. */
const FINAL_SHARE = 0.25;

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
  const side = Math.floor(Math.sqrt(movable / REGION_PACKS + 0.25) - 0.5);
  const capped = Math.min(Math.max(side, 1), 4);
  return [capped, capped + 1];
}

function loadState(kernel: PlaceKernel, problem: Problem, regionCount: number): [Int32Array, Float32Array] {
  const { count, nets, pin, geometry } = problem;
  const { width, height, wireSupply } = geometry;
  const [regions, totals] = [
    kernel.zeros(Int32Array, REGION_WORDS * regionCount),
    kernel.zeros(Float32Array, 3),
  ];
  const trialBytes = BOX_BYTES * nets.count + 12 * count + 8 * MAX_MOVED;
  kernel.bind({
    ...{ regions, regionPacks: kernel.reserve(4 * count), regionMap: kernel.reserve(4 * width * height) },
    ...{ totals, placedBoxes: kernel.reserve(BOX_BYTES * nets.count) },
    ...{ linkStart: kernel.zeros(Int32Array, count + 2), links: kernel.reserve(16 * pin.length) },
    ...{ wireSupply, demand: kernel.reserve(4 * (width + 1) * (height + 1)) },
    ...{
      rents: kernel.zeros(Float32Array, width * height),
      tenants: kernel.zeros(Int32Array, width * height),
    },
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
  let [placed, next] = [0, 1].map(() => ({
    slots: kernel.copy(slotOf),
    points: kernel.reserve(8 * problem.count),
  }));
  const bindPlacements = (): void =>
    kernel.bind({
      placedSlots: placed.slots,
      placedPoints: placed.points,
      nextSlots: next.slots,
      nextPoints: next.points,
    });

  const schedule = SCHEDULES[homes ? 'guided' : 'fresh'];
  // Past the default, slack comes slowly, so each unit of effort buys more.
  const stretch = Math.sqrt(Math.max(effort, 4 * effort - 3));
  const steps = Math.ceil(schedule.steps * stretch);
  kernel.bind({
    ...{ isTimed: Number(timed !== undefined), homes: homes ?? 0, inertia: homes ? INERTIA : 0 },
    triesPerRegion: Math.ceil((schedule.moves * stretch * movable) / regionCount),
    rentRaise: RENT / steps,
  });
  bindPlacements();
  kernel.calls.startAnnealing();
  const sumOf = (word: number): number =>
    regions.reduce((sum, value, at) => sum + (at % REGION_WORDS === word ? value : 0), 0);
  let [best, bestScore, range] = [slotOf, Infinity, 3];
  for (let step = 0; ; step++) {
    const done = step / steps;
    const [regionColumns, regionRows] = step % 2 ? grid : grid.toReversed();
    const sharpness = FIRST_SHARPNESS + done * (LAST_SHARPNESS - FIRST_SHARPNESS);
    kernel.bind({ regionColumns, regionRows, sharpness, memory: step === 0 ? 0 : MEMORY });
    kernel.share('survey');
    if (done >= 1 - FINAL_SHARE && totals[SCORE] <= bestScore)
      [best, bestScore] = [new Int32Array(placed.slots), totals[SCORE]];
    if (step === steps) return best;
    kernel.bind({
      temperature: schedule.hot * (COLD / schedule.hot) ** done,
      range: Math.round(range),
      seed: context.random.int(2 ** 30),
      linkPrice: timed ? (TIMING_SHARE * totals[WIRE_LENGTH]) / totals[WEIGHTED_DELAY] : 0,
    });
    kernel.share('sweepRegions');
    [placed, next] = [next, placed];
    bindPlacements();
    range = Math.min(
      Math.max(range * (1 - KEPT_SHARE + sumOf(KEPT) / (sumOf(LEGAL) + 1)), 1),
      problem.grid.width,
    );
    context.progress(done);
  }
}
