// Lays out a placement problem for the kernel in `../assembly`.

import type { Part } from '@weft/device';
import type { Design } from '@weft/ir';
import { Kernel, type Host } from '@weft/kernel';
import { loadTimer, type Timer, type TimerCalls } from '@weft/sta';
import type { Problem } from './problem.ts';

export interface PlaceCalls extends TimerCalls {
  /** Takes the address of a point for each pack, and gives the timer's score. */
  timePlacement(points: number): number;
  startTiming(scratch: number): void;
  updateWeights(least: number): number;
  weighNets(): void;
  weighConnections(): void;
  findForces(seat: number): void;
  descend(): void;
  roundPositions(points: number): void;
  startAnnealing(): void;
  survey(seat: number): void;
  sweepRegions(seat: number): void;
}

export type PlaceKernel = Kernel<PlaceCalls>;

/** The design whose timing a placer follows. */
export interface Timed {
  readonly design: Design;
  readonly part: Part;
}

/** In the kernel's form: x, y, -x and -y. */
export function writePoints(points: Int16Array, x: ArrayLike<number>, y: ArrayLike<number>): Int16Array {
  for (let at = 0; at < x.length; at++) {
    points[4 * at + 2] = -(points[4 * at] = x[at]);
    points[4 * at + 3] = -(points[4 * at + 1] = y[at]);
  }
  return points;
}

/** `jobs` is the most threads that it can keep busy. */
export function loadProblem(problem: Problem, host?: Host, jobs?: number): PlaceKernel {
  const kernel = new Kernel<PlaceCalls>(new URL('../wasm/place.wasm', import.meta.url), host, jobs);
  const { geometry, grid, members, nets, netsOf } = problem;
  const { width, height, slotCount, slotX, slotY, slotSite, siteStart } = geometry;
  kernel.bind({
    ...{ width, height, pinToPin: problem.pinToPin, slotSite, siteStart, slotIndex: grid.index },
    slotPoints: writePoints(kernel.zeros(Int16Array, 4 * slotCount), slotX, slotY),
    ...{ gridStart: grid.slots.start, gridSlots: grid.slots.items },
    ...{ packCount: problem.count, kinds: problem.kind, roots: problem.root, steps: problem.step },
    ...{ memberStart: members.start, members: members.items },
    ...{ netCount: nets.count, netStart: nets.start, netPacks: nets.items },
    ...{ packNetStart: netsOf.start, packNets: netsOf.items },
    ...{ connectionCount: problem.pin.length, drivers: problem.from, loads: problem.to },
    ...{ loadPins: problem.pin, extraDelays: problem.extra },
  });
  return kernel;
}

/** The timer's arrays are then by connection. */
export function loadTiming(kernel: PlaceKernel, problem: Problem, { design, part }: Timed): Timer {
  const timer = loadTimer(kernel, design, part, problem.fixedDelay);
  const [{ vertexCount }, connections] = [timer, problem.pin.length];
  kernel.bind({
    ...{
      weights: kernel.zeros(Float32Array, connections + 4),
      wireFlows: kernel.zeros(Float32Array, connections + 4),
    },
    ...{ flows: kernel.reserve(4 * vertexCount), firstArcs: kernel.zeros(Int32Array, vertexCount + 1) },
    heavy: kernel.zeros(Int32Array, connections + 1),
  });
  kernel.calls.startTiming(kernel.reserve(4 * timer.delay.length));
  return timer;
}
