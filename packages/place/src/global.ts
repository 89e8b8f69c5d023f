// Analytic placement. The packs start in a heap, and repel each other as charges do, harder at each step, until they have room.

import { NONE } from '@weft/device';
import type { PassContext, Random } from '@weft/pipeline';
import { loadFields, type Crowd } from './fields.ts';
import { checkFloorplan } from './floorplan/capacity.ts';
import { ZoneSpreader } from './floorplan/zone-spreader.ts';
import { loadProblem, loadTiming, type PlaceKernel, type Timed } from './kernel.ts';
import type { Problem } from './problem.ts';
import { Spreader } from './spread.ts';

/** As in the kernel. */
const WIRE_JOBS = 2;
/** A kind with fewer movable packs has no field. Those, and packs in zones, are drawn to where a spreader puts them. */
const LEAST_CROWD = 24;
/** With fewer packs, a step is over before a second thread could help. */
const LEAST_TO_SHARE = 1000;
/** The share of the slots that packs fill where they lie, unless the design needs more. */
const DENSITY = 0.9;
/** The share of its room over which a pack's start is drawn. */
const SCATTER = 0.1;
/** The weight of the fields stays at the first for a few steps, in which the wires sort the heap out, and then grows. */
const [FIRST_PENALTY, PENALTY_GROWTH, LAST_PENALTY] = [0.003, 1.025, 100];
const WARM_UP_STEPS = 30;
/** It ends once no more than this share of the packs has no room. */
const LEAST_OVERFLOW = 0.09;
/** In tiles: the smoothing with no overflow, and how many times that with all. */
const [SMOOTHING, SMOOTHING_RANGE] = [0.35, 30];
/** The steps between updates of the timing and the anchors. */
const PERIOD = 5;
/** What the critical connections together pull with, against all the nets. */
const TIMING_PULL = 2;
const [SHARPNESS, MEMORY, LEAST_WEIGHT] = [40, 0.9, 0.1];
/** Against the fields. */
const ANCHOR = 2;

export interface Positions {
  readonly x: Int32Array;
  readonly y: Int32Array;
}

/** The slot that settles where a pack lies, and the pack of its macro that has it. One that is held to a site is as good as fixed. */
function heldAt(problem: Problem, pack: number): [slot: number, limiter: number] | undefined {
  const { slotSite } = problem.geometry;
  const limiter = problem.limiter(pack);
  const allowed = problem.allowed[limiter];
  return allowed?.every((slot) => slotSite[slot] === slotSite[allowed[0]])
    ? [allowed[0], limiter]
    : undefined;
}

/** Sets where each pack starts and may go, and gives the movable packs of each kind. */
function loadPositions(
  kernel: PlaceKernel,
  problem: Problem,
  positions: Float32Array,
  random: Random,
): number[][] {
  const { count, root, geometry, kind, dx, dy, zones } = problem;
  const { width, height, slotX, slotY } = geometry;
  const bounds = kernel.zeros(Float32Array, 4 * count);
  const movable = geometry.kinds.map((): number[] => []);
  const whole = { x0: 0, y0: 0, x1: width - 1, y1: height - 1 };
  for (let pack = 0; pack < count; pack++) {
    if (root[pack] !== NONE && root[pack] !== pack) continue;
    const unit = root[pack] === NONE ? [pack] : problem.members.at(pack);
    const held = heldAt(problem, pack);
    let { x0, y0, x1, y1 } = whole;
    for (const member of unit) {
      const extent = zones[member]?.extent ?? whole;
      [x0, x1] = [Math.max(x0, extent.x0 - dx[member]), Math.min(x1, extent.x1 - dx[member])];
      [y0, y1] = [Math.max(y0, extent.y0 - dy[member]), Math.min(y1, extent.y1 - dy[member])];
      if (!held) movable[kind[member]].push(member);
    }
    if (held) [x0, y0] = [x1, y1] = [slotX[held[0]] - dx[held[1]], slotY[held[0]] - dy[held[1]]];
    const x = x0 + (x1 - x0) * (0.5 + SCATTER * (random.float() - 0.5));
    const y = y0 + (y1 - y0) * (0.5 + SCATTER * (random.float() - 0.5));
    bounds[4 * pack] = Math.max(x0, x1);
    bounds[4 * pack + 1] = Math.max(y0, y1);
    bounds[4 * pack + 2] = -x0;
    bounds[4 * pack + 3] = -y0;
    for (const member of unit) {
      positions[4 * member + 2] = -(positions[4 * member] = x + dx[member]);
      positions[4 * member + 3] = -(positions[4 * member + 1] = y + dy[member]);
    }
  }
  kernel.bind({ positions, bounds });
  return movable;
}

function spreaderOf(problem: Problem, { kind, packs }: Crowd): Pick<Spreader, 'spread'> {
  const { grid } = problem;
  if (problem.hasZones) return new ZoneSpreader(problem, kind, [...packs]);
  const room = (column: number, row: number): number => grid.slots.size(grid.key(kind, column, row));
  return new Spreader({ x0: 0, y0: 0, x1: grid.width - 1, y1: grid.height - 1 }, room, packs);
}

/** Turns positions into places on the grid that are not overfull. */
class Spreading {
  readonly result: Positions;
  private readonly spreaders: Map<Crowd, Pick<Spreader, 'spread'>>;
  private readonly x: Float64Array;
  private readonly y: Float64Array;

  constructor(
    problem: Problem,
    crowds: readonly Crowd[],
    private readonly positions: Float32Array,
  ) {
    const along = (axis: number): Int32Array =>
      new Int32Array(problem.count).map((_, pack) => Math.round(positions[4 * pack + axis]));
    this.result = { x: along(0), y: along(1) };
    [this.x, this.y] = [new Float64Array(problem.count), new Float64Array(problem.count)];
    this.spreaders = new Map(crowds.map((crowd) => [crowd, spreaderOf(problem, crowd)]));
  }

  spread(crowd: Crowd): void {
    const { x, y, positions, result } = this;
    for (const pack of crowd.packs) {
      x[pack] = positions[4 * pack];
      y[pack] = positions[4 * pack + 1];
    }
    this.spreaders.get(crowd)!.spread(x, y, result.x, result.y);
  }

  /** Draws a crowd's packs to where they would be spread. */
  anchor(crowd: Crowd, anchors: Float32Array, strength: number): void {
    this.spread(crowd);
    for (const pack of crowd.packs) {
      anchors[4 * pack] = this.result.x[pack];
      anchors[4 * pack + 1] = this.result.y[pack];
      anchors[4 * pack + 2] = strength;
    }
  }
}

export function placeGlobally(problem: Problem, timed: Timed | undefined, context: PassContext): Positions {
  const { count, grid, nets } = problem;
  if (problem.hasZones) checkFloorplan(problem);
  const kernel = loadProblem(problem, context, count < LEAST_TO_SHARE ? 1 : WIRE_JOBS + 1);
  const { calls } = kernel;
  if (timed) loadTiming(kernel, problem, timed);
  const [positions, anchors, velocities, samples] = [0, 1, 2, 3].map(() =>
    kernel.zeros(Float32Array, 4 * count),
  );
  const crowds = loadPositions(kernel, problem, positions, context.random).flatMap((packs, kind) => {
    const density = Math.max(DENSITY, packs.length / grid.byKind.size(kind));
    return packs.length > 0 ? { kind, packs: new Int32Array(packs), density } : [];
  });
  const hasField = ({ kind, packs }: Crowd): boolean =>
    packs.length >= LEAST_CROWD && !problem.isSparse(kind);
  const overflowOf = loadFields(kernel, problem, crowds.filter(hasField), context.random);
  const points = kernel.reserve(8 * count);
  kernel.bind({
    ...{ anchors, velocities, samples, pulls: kernel.reserve(16 * WIRE_JOBS * count) },
    ...{ degrees: kernel.reserve(4 * count), netDegrees: kernel.zeros(Float32Array, count) },
    ...{
      pinTerms: kernel.reserve(16 * nets.items.length),
      timingPull: 0,
      sharpness: SHARPNESS,
      memory: MEMORY,
    },
  });
  calls.weighNets();

  const spreading = new Spreading(problem, crowds, positions);
  const anchored = crowds.filter((crowd) => !hasField(crowd) || problem.hasZones);
  for (let step = 0, overflow = 1; ; step++) {
    const penalty = FIRST_PENALTY * PENALTY_GROWTH ** Math.max(step - WARM_UP_STEPS, 0);
    if (penalty > LAST_PENALTY || (penalty > 1 && overflow < LEAST_OVERFLOW)) break;
    kernel.bind({ penalty, smoothing: SMOOTHING * SMOOTHING_RANGE ** Math.min(overflow, 1) });
    kernel.share('findForces');
    calls.descend();
    overflow = overflowOf();
    if (step < WARM_UP_STEPS || step % PERIOD !== 0) continue;
    if (timed) {
      calls.roundPositions(points);
      calls.timePlacement(points);
      kernel.bind({ timingPull: (TIMING_PULL * nets.count) / calls.updateWeights(LEAST_WEIGHT) });
      calls.weighConnections();
    }
    for (const crowd of anchored) spreading.anchor(crowd, anchors, ANCHOR * penalty);
    context.progress(Math.log(penalty / FIRST_PENALTY) / Math.log(LAST_PENALTY / FIRST_PENALTY));
  }
  for (const crowd of crowds) spreading.spread(crowd);
  return spreading.result;
}
