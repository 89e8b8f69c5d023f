import type { ExternalDelay } from '@weft/ir';
import type { ClockMaker, TimingGraph } from '../netlist/graph.ts';
import type { Clock, MakerDelay } from './clock.ts';

/** The edges of a way from one node to another, if there is one. */
function wayBetween(
  { firstIn, endIn, from }: TimingGraph,
  start?: number,
  end?: number,
): number[] | undefined {
  const ways = new Map<number, number[]>(end === undefined ? [] : [[end, []]]);
  for (const [node, way] of ways) {
    if (node === start) return way;
    for (let edge = firstIn[node]; edge < endIn[node]; edge++)
      if (!ways.has(from[edge])) ways.set(from[edge], [edge, ...way]);
  }
  return undefined;
}

/** `used` gains the external delays that close the cell's loop. */
export function makerDelay(
  graph: TimingGraph,
  { node, output }: ClockMaker,
  externals: readonly ExternalDelay[],
  used: Set<object>,
): MakerDelay {
  const external = { min: 0, max: 0 };
  if ('period' in output) return { loop: [], external };
  const { cell } = graph.flat.pins[node];
  const [out, back] = [output.feedback?.from, output.feedback?.to].map(
    (pin) => graph.flat.pin(cell.name, pin ?? '')?.index,
  );
  let loop = wayBetween(graph, out, back);
  for (const rule of loop ? [] : externals) {
    const [from, to] = [rule.from, rule.to].map((name) =>
      graph.nodesOf(graph.locator.passed({ kind: 'port', name })),
    );
    const [leaving, returning] = [wayBetween(graph, out, from.at(-1)), wayBetween(graph, to.at(0), back)];
    if (!leaving || !returning) continue;
    loop = [...leaving, ...returning];
    for (const bound of rule.bound ? [rule.bound] : (['min', 'max'] as const)) external[bound] = rule.delay;
    used.add(rule);
  }
  return { delay: output.delay, loop: loop ?? [], external };
}

export function pllOf({ output }: ClockMaker): Clock['pll'] {
  return 'period' in output || output.jitter === undefined
    ? undefined
    : { jitter: output.jitter, phaseError: output.phaseError ?? 0 };
}
