import { NONE } from '@weft/device';
import { groupBy, memo, type Edge } from '@weft/ir';
import type { ClockMaker, TimingGraph } from '../netlist/graph.ts';
import { sourceEdge, type Clock, type ClockFeed, type ClockReach, type MakerDelay } from './clock.ts';

export interface SourcePath {
  readonly feeds: ClockFeed[];
  /** The master's edges on which registers change the target. Empty if there is a way with no register. */
  readonly triggers: ReadonlySet<Edge>;
}

/** What a tracer needs of the clock network. */
export interface Reaches {
  at(node: number): readonly ClockReach[];
  isDefined(node: number): boolean;
  /** A reach that serves only to carry a delay. */
  detached(clock: Clock, node: number, feeds: ClockFeed[]): ClockReach;
  delayOf(maker: ClockMaker): MakerDelay;
}

/** Finds the ways from a master clock to the pin of a generated one, through logic, registers and PLLs. */
export function sourceTracer(
  graph: TimingGraph,
  reaches: Reaches,
): (master: Clock, target: number, combinational: boolean) => SourcePath {
  const launches = groupBy(graph.launches, ({ node }) => node);
  const makers = groupBy(graph.makers, ({ node }) => node);
  return (master, target, combinational) => {
    const triggers = new Set<Edge>();
    const open = new Set<number>();
    const own = (node: number): ClockReach[] => reaches.at(node).filter(({ clock }) => clock === master);
    const feedsOf = (node: number): ClockFeed[] => {
      open.add(node);
      const feeds: ClockFeed[] = [];
      for (let edge = graph.firstIn[node]; edge < graph.endIn[node]; edge++)
        for (const from of arrivals(graph.from[edge])) feeds.push({ from, edge });
      for (const { clock, arc } of combinational ? [] : (launches.get(node) ?? [])) {
        for (const from of own(clock)) triggers.add(sourceEdge(from, arc.edge));
        for (const from of arrivals(clock)) feeds.push({ from, edge: NONE, launch: arc.delay });
      }
      for (const maker of makers.get(node) ?? [])
        for (const from of maker.from === NONE ? [] : arrivals(maker.from))
          feeds.push({ from, edge: NONE, maker: reaches.delayOf(maker) });
      open.delete(node);
      return feeds;
    };
    const traced = memo((node: number): ClockReach[] => {
      const feeds = reaches.isDefined(node) ? [] : feedsOf(node);
      return feeds.length > 0 ? [reaches.detached(master, node, feeds)] : [];
    });
    const arrivals = (node: number): ClockReach[] => {
      const direct = own(node);
      return direct.length > 0 || open.has(node) ? direct : traced(node);
    };
    const feeds = feedsOf(target);
    const isDirect = feeds.some(({ from, edge }) => edge !== NONE && own(from.node).length > 0);
    return { feeds, triggers: isDirect ? new Set() : triggers };
  };
}
