import { nameList, type SourceLocation } from '@weft/ir';
import { wordOf, type Assignment } from '../logic/aig.ts';
import type { NetNode, Signal } from '../models/network.ts';
import { fanIn } from './circuit.ts';
import { AFTER, BEFORE, type Frame, type Variable } from './frame.ts';
import type { Probe } from './probes.ts';

const MOST_VALUES = 64;

function valueText(variable: Variable, value: number): string {
  if ('port' in variable) return `${variable.port}=${value}`;
  const { name, init } = variable.member.state;
  return `${name}${variable.output && `/${variable.output}`}=${value ^ init}`;
}

/** The net nearest to the inputs, behind `signal`, that both designs have and that they disagree on. */
function firstWrongNet(frame: Frame, signal: Signal, values: Int32Array): NetNode | undefined {
  const { network, order } = frame.circuits[AFTER];
  const cone = new Set([signal >> 1]);
  for (const at of cone) for (const input of fanIn(network.nodes[at])) cone.add(input >> 1);
  for (const at of order) {
    const node = network.nodes[at];
    if (node.kind !== 'net' || !cone.has(at)) continue;
    const old = frame.earlyNet(node.name);
    if (old !== undefined && wordOf(values, old) !== wordOf(values, frame.literal(AFTER, 2 * at)))
      return node;
  }
  return undefined;
}

export function explain(
  frame: Frame,
  { what, signals }: Probe,
  assignment: Assignment,
): { text: string; location?: SourceLocation } {
  const values = frame.aig.evaluate((node) => -(assignment.get(node) ?? 0));
  const was = wordOf(values, frame.literal(BEFORE, signals[BEFORE])) & 1;
  const given = [...assignment].map(([node, value]) =>
    valueText(frame.variables.get(node) as Variable, value),
  );
  const when = given.length > 0 ? `when ${nameList(given.sort(), MOST_VALUES)}` : 'whatever the inputs';
  const net = firstWrongNet(frame, signals[AFTER], values);
  const start = net ? ` The first net to differ is '${net.name}', from ${net.origin ?? 'no cell'}.` : '';
  return { text: `${what} is ${1 - was}, not ${was}, ${when}.${start}`, location: net?.source };
}
