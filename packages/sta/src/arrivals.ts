import { groupBy, once } from '@weft/ir';
import { isLate, VIEWS, type Delays, type View } from './delays.ts';
import type { Expansion } from './paths/expansion.ts';
import type { PathGraph } from './paths/path-graph.ts';
import type { Start } from './paths/starts.ts';

function sweep(
  expansion: Expansion,
  seeds: Float32Array,
  delay: Float32Array,
  late: boolean,
  arrival: Float32Array,
): void {
  const { vertexCount, firstArc, arcFrom, arcEdge } = expansion;
  for (let vertex = 0, arc = 0; vertex < vertexCount; vertex++) {
    let worst = seeds[vertex];
    for (const end = firstArc[vertex + 1]; arc < end; arc++) {
      const time = arrival[arcFrom[arc]] + delay[arcEdge[arc]];
      if (late ? time > worst : time < worst) worst = time;
    }
    arrival[vertex] = worst;
  }
}

/** The latest or earliest arrival at each vertex in each view, from the launching edge. Infinite if there is none. */
export class Arrivals {
  readonly byView: readonly Float32Array[];
  readonly startsAt = once(() => groupBy(this.paths.starts, ({ vertex }) => vertex));
  private readonly seeds: readonly Float32Array[];
  private readonly isDirty = once(() => new Uint8Array(this.paths.expansion.vertexCount));
  private firstDirty = Infinity;

  constructor(
    readonly paths: PathGraph,
    private readonly delays: Delays,
    readonly startTime: (start: Start, view: View) => number,
  ) {
    this.byView = VIEWS.map(() => new Float32Array(paths.expansion.vertexCount));
    this.seeds = VIEWS.map(() => new Float32Array(paths.expansion.vertexCount));
    this.propagate();
  }

  /** From scratch. */
  propagate(): void {
    for (const view of VIEWS) {
      const late = isLate(view);
      const seeds = this.seeds[view].fill(late ? -Infinity : Infinity);
      for (const start of this.paths.starts) {
        const time = this.startTime(start, view);
        if (late ? time > seeds[start.vertex] : time < seeds[start.vertex]) seeds[start.vertex] = time;
      }
      sweep(this.paths.expansion, seeds, this.delays.byView[view], late, this.byView[view]);
    }
  }

  /** Notes that the delay of an edge into a node has changed. */
  touch(node: number): void {
    const { firstVertex, endVertex } = this.paths.expansion;
    if (firstVertex[node] === endVertex[node]) return;
    this.isDirty().fill(1, firstVertex[node], endVertex[node]);
    this.firstDirty = Math.min(this.firstDirty, firstVertex[node]);
  }

  /** Notes that the paths from a node start at another time. */
  restart(node: number): void {
    const { firstVertex, endVertex } = this.paths.expansion;
    for (let vertex = firstVertex[node]; vertex < endVertex[node]; vertex++) {
      for (const view of VIEWS) {
        const times = (this.startsAt().get(vertex) ?? []).map((start) => this.startTime(start, view));
        this.seeds[view][vertex] = isLate(view) ? Math.max(...times) : Math.min(...times);
      }
    }
    this.touch(node);
  }

  /** Follows the changes as far as they go, and lists the vertices whose arrivals moved. */
  update(): number[] {
    const moved: number[] = [];
    if (this.firstDirty === Infinity) return moved;
    const { firstArc, arcFrom, arcEdge } = this.paths.expansion;
    const { first, arcTo } = this.paths.fanout();
    const isDirty = this.isDirty();
    for (let vertex = this.firstDirty; vertex >= 0; vertex = isDirty.indexOf(1, vertex)) {
      isDirty[vertex] = 0;
      let hasMoved = false;
      for (const view of VIEWS) {
        const [arrival, delay, late] = [this.byView[view], this.delays.byView[view], isLate(view)];
        let worst = this.seeds[view][vertex];
        for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
          const time = arrival[arcFrom[arc]] + delay[arcEdge[arc]];
          if (late ? time > worst : time < worst) worst = time;
        }
        hasMoved ||= Math.fround(worst) !== arrival[vertex];
        arrival[vertex] = worst;
      }
      if (!hasMoved) continue;
      moved.push(vertex);
      for (let at = first[vertex]; at < first[vertex + 1]; at++) isDirty[arcTo[at]] = 1;
    }
    this.firstDirty = Infinity;
    return moved;
  }
}
