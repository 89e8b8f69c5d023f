// Analytic placement. The packs start in a heap, and repel each other as charges do, harder at each step, until they have room.

import { NONE } from '@weft/device';
import type { PassContext, Random } from '@weft/pipeline';
import { loadFields, type Crowd } from './fields.ts';
import { checkFloorplan } from './floorplan/capacity.ts';
import { ZoneSpreader } from './floorplan/zone-spreader.ts';
import { loadProblem, loadTiming, type PlaceKernel, type Timed } from './kernel.ts';
import type { Problem } from './problem.ts';
import { Spreader } from './spread.ts';
import { P } from './tune.ts';

/** As in the kernel. */
const WIRE_JOBS = 2;
/** A kind with fewer movable packs has no field. Those, and packs in zones, are drawn to where a spreader puts them. */
const LEAST_CROWD = 24;
/** With fewer packs, a step is over before a second thread could help. */
const LEAST_TO_SHARE = 1000;

export interface Positions {
  readonly x: Int32Array;
  readonly y: Int32Array;
}

/** The slot that settles where a pack lies, and the pack of its macro that has it. One that is held to a site is as good as fixed. */
function heldAt(problem: Problem, pack: number): [slot: number, limiter: number] | undefined {
  const { slotSite } = problem.geometry;
  const limiter = problem.limiter(pack);
  const allowed = problem.allowed[limiter];
  return allowed?.every((slot) => slotSite[slot] === slotSite[allowed[0]]) ? [allowed[0], limiter] : undefined;
}

/** Sets where each pack starts and may go, and gives the movable packs of each kind. */
function loadPositions(kernel: PlaceKernel, problem: Problem, positions: Float32Array, random: Random): number[][] {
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
    const x = x0 + (x1 - x0) * (0.5 + P('scatter', 0.1) * (random.float() - 0.5));
    const y = y0 + (y1 - y0) * (0.5 + P('scatter', 0.1) * (random.float() - 0.5));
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

function spreaderOf(problem: Problem, { kind, packs, density }: Crowd): Pick<Spreader, 'spread'> {
  const { grid } = problem;
  if (problem.hasZones) return new ZoneSpreader(problem, kind, [...packs], density);
  const room = (column: number, row: number): number => grid.slots.size(grid.key(kind, column, row));
  return new Spreader({ x0: 0, y0: 0, x1: grid.width - 1, y1: grid.height - 1 }, room, packs, density);
}

export function placeGlobally(problem: Problem, timed: Timed | undefined, context: PassContext): Positions {
  const { count, grid, nets } = problem;
  if (problem.hasZones) checkFloorplan(problem);
  const kernel = loadProblem(problem, context, count < LEAST_TO_SHARE ? 1 : WIRE_JOBS + 1);
  if (timed) loadTiming(kernel, problem, timed);
  const [positions, anchors] = [kernel.zeros(Float32Array, 4 * count), kernel.zeros(Float32Array, 4 * count)];
  const crowds = loadPositions(kernel, problem, positions, context.random).flatMap((packs, kind) => {
    const density = Math.max(P('density', 0.9), packs.length / grid.byKind.size(kind));
    return packs.length > 0 ? { kind, packs: new Int32Array(packs), density } : [];
  });
  const hasField = ({ kind, packs }: Crowd): boolean => packs.length >= LEAST_CROWD && !problem.isSparse(kind);
  const overflowOf = loadFields(kernel, problem, crowds.filter(hasField), context.random);
  const points = kernel.reserve(8 * count);
  kernel.bind({
    ...{ anchors, velocities: kernel.zeros(Float32Array, 4 * count), samples: kernel.zeros(Float32Array, 4 * count) },
    ...{ pulls: kernel.reserve(16 * WIRE_JOBS * count), degrees: kernel.reserve(4 * count) },
    ...{ pinTerms: kernel.reserve(16 * nets.items.length), timingPull: 0 },
    netDegrees: kernel.zeros(Float32Array, count),
    ...{ momentum: P('mom', 0.9), stepSize: P('step', 1), fillerStep: P('fstep', 0.15), fieldStiffness: P('fstiff', 4) },
    ...{ sharpness: P('gsharp', 40), memory: P('gmem', 0.9) },
  });

  const result = { x: new Int32Array(count), y: new Int32Array(count) };
  const [x, y] = [new Float64Array(count), new Float64Array(count)];
  const spreaders = new Map(crowds.map((crowd) => [crowd, spreaderOf(problem, hasField(crowd) ? { ...crowd, density: P('sdensity', 1) } : { ...crowd, density: 1 })]));
  const spread = (chosen: readonly Crowd[]): void => {
    for (const { packs } of chosen) {
      for (const pack of packs) {
        x[pack] = positions[4 * pack];
        y[pack] = positions[4 * pack + 1];
      }
    }
    for (const crowd of chosen) spreaders.get(crowd)!.spread(x, y, result.x, result.y);
  };
  const anchored = crowds.filter((crowd) => !hasField(crowd) || problem.hasZones);
  const limits = (grid.width - 1) | ((grid.height - 1) << 16);
  kernel.calls.weighNets();
  const [FIRST, GROWTH, WARM] = [P('pen', 0.003), P('grow', 1.025), P('warm', 30)];
  let overflow = 1;
  let step = 0;
  for (; step < 600; step++) {
    const penalty = FIRST * GROWTH ** Math.max(step - WARM, 0);
    if (penalty > P('maxpen', 100) || (penalty > 1 && overflow < P('stop', 0.09))) break;
    const smoothing = P('gamma', 0.35) * P('gammaUp', 30) ** Math.min(overflow, 1);
    kernel.bind({ penalty, smoothing });
    kernel.share('findForces');
    kernel.calls.descend();
    overflow = overflowOf();
    if (P('gtrace', 0) && step % 10 == 0) console.log(step, penalty.toFixed(3), overflow.toFixed(3));
    if (step < WARM || step % P('every', 5) !== 0) continue;
    if (timed) {
      kernel.calls.roundPositions(points, limits);
      kernel.calls.timePlacement(points);
      kernel.bind({ timingPull: (P('gpull', 2) * nets.count) / kernel.calls.updateWeights(P('gleast', 0.1)) });
      kernel.calls.weighConnections();
    }
    spread(anchored);
    for (const { packs } of anchored) {
      for (const pack of packs) {
        anchors[4 * pack] = result.x[pack];
        anchors[4 * pack + 1] = result.y[pack];
        anchors[4 * pack + 2] = P('anchor', 2) * penalty;
      }
    }
    context.progress(Math.max(1 - overflow, 0));
  }
  for (let pack = 0; pack < count; pack++) {
    result.x[pack] = Math.round(positions[4 * pack]);
    result.y[pack] = Math.round(positions[4 * pack + 1]);
  }
  spread(crowds);
  return result;
}
