import type { Corner, Delay, TimingModel } from '@weft/device';
import type { ClockNetwork } from './clocks/network.ts';
import type { TimingGraph } from './netlist/graph.ts';
import type { WireDelays } from './netlist/wires.ts';

export const CORNERS: readonly Corner[] = ['slow', 'fast'];

/** One end of one corner: slow and early, slow and late, fast and early, or fast and late. */
export type View = 0 | 1 | 2 | 3;
export const VIEWS: readonly View[] = [0, 1, 2, 3];

export const viewOf = (corner: Corner, late: boolean): View =>
  ((corner === 'slow' ? 0 : 2) + Number(late)) as View;
export const cornerOf = (view: View): Corner => (view < 2 ? 'slow' : 'fast');
export const isLate = (view: View): boolean => (view & 1) === 1;
/** The other end of the same corner. */
export const opposite = (view: View): View => (view ^ 1) as View;

/**
 * The delay of every edge in each view. A wire that carries a clock has one delay in a corner: most of it is
 * shared by the registers on its net, which a graph of pins cannot see, and so could not give back as pessimism.
 */
export class Delays {
  readonly byView: readonly Float32Array[];
  private readonly scales: readonly number[];

  constructor(
    private readonly graph: TimingGraph,
    private readonly network: ClockNetwork,
    { variation }: TimingModel,
    wires: WireDelays,
  ) {
    this.scales = [variation?.slowEarly ?? 1, 1, 1, variation?.fastLate ?? 1];
    const { isWire, to } = graph;
    const [slow, fast] = CORNERS.map((corner) => {
      const [delays, byLoad] = [graph[corner].slice(), wires[corner]];
      for (let edge = 0; edge < delays.length; edge++) if (isWire[edge]) delays[edge] = byLoad[to[edge]];
      return delays;
    });
    this.byView = variation ? [slow.slice(), slow, fast, fast.slice()] : [slow, slow, fast, fast];
    if (variation) for (let edge = 0; edge < slow.length; edge++) this.vary(edge);
  }

  /** A cell's figure in a view. */
  of(delay: Delay, view: View): number {
    const figure = delay[cornerOf(view)];
    return this.scales[view] === 1 ? figure : Math.round(figure * this.scales[view]);
  }

  /** The figure of the wire to a load in a view. */
  ofWire(load: number, delay: Delay, view: View): number {
    return this.network.at(load).length > 0 ? delay[cornerOf(view)] : this.of(delay, view);
  }

  set(edge: number, { slow, fast }: Delay): void {
    const { byView } = this;
    byView[0][edge] = byView[1][edge] = slow;
    byView[2][edge] = byView[3][edge] = fast;
    if (byView[0] !== byView[1]) this.vary(edge);
  }

  private vary(edge: number): void {
    const { byView, scales, graph } = this;
    if (graph.isWire[edge] && this.network.at(graph.to[edge]).length > 0) return;
    byView[0][edge] = Math.round(byView[1][edge] * scales[0]);
    byView[3][edge] = Math.round(byView[2][edge] * scales[3]);
  }
}
