import { nameList } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { randomWord, wordOf } from '../logic/aig.ts';
import { AFTER, BEFORE, type Frame, type Member } from './frame.ts';
import type { Probe } from './probes.ts';

/** The gate evaluations that one comparison may spend, and the bounds on its steps. */
const EFFORT = 2e8;
const [FEWEST_STEPS, MOST_STEPS] = [400, 2000];
/** A loop may oscillate, and a clock may ripple. */
const SETTLING_ROUNDS = 64;
export const LANES = 32;
const MOST_SHOWN = 64;

export function stepsFor({ aig }: Frame): number {
  return Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, Math.round(EFFORT / (3 * aig.size))));
}

/** Each input's value at each step, of which a message has room for only so many. */
function stimulusText(waves: readonly (readonly [string, readonly number[]])[], steps: number): string {
  const shown = waves.map(([port, wave]) => `${port}=${wave.slice(-MOST_SHOWN).join('')}`);
  const which = steps > MOST_SHOWN ? `in the last ${MOST_SHOWN} steps` : 'step by step';
  const inputs =
    shown.length > 0 ? `, where the inputs ${which} are ${nameList(shown.sort(), MOST_SHOWN)}` : '';
  return `at step ${steps} from power-up${inputs}`;
}

/**
 * Runs both designs from power-up, 32 times at once, and describes the first difference at a probe. In each run,
 * an input that is no clock is fair, mostly low or mostly high, so that some runs get past a reset of either
 * sense. Blocks of one class give the same random outputs. `frame` must not be reduced.
 */
export function simulate(frame: Frame, probes: readonly Probe[]): string | undefined {
  const { aig, variables } = frame;
  const random = new Random(1, 'simulation');
  const held = new Int32Array(aig.size);
  const bits: { node: number; inputs: number[] }[] = [];
  const sources = new Map<string, { nodes: number[]; low: number; high: number; port?: string }>();
  const keyOf = ({ group }: Member, output: string): string => `${group} ${output}`;
  for (const [node, variable] of variables) {
    if ('member' in variable && variable.member.state.noun !== 'block') {
      bits.push({ node, inputs: frame.inputsOf(variable.member) });
      continue;
    }
    const port = 'port' in variable ? variable.port : undefined;
    const key = 'port' in variable ? `port ${port}` : keyOf(variable.member, variable.output);
    const [leans, up] = [randomWord(random) | randomWord(random), randomWord(random)];
    if (!sources.has(key)) sources.set(key, { nodes: [], low: leans & ~up, high: leans & up, port });
    sources.get(key)?.nodes.push(node);
  }
  const clocks = new Set(bits.map(({ inputs }) => inputs[0] >> 1));
  const evaluate = (): Int32Array => aig.evaluate((node) => held[node]);

  const ports = [...sources.values()].flatMap(({ port, nodes }) =>
    port === undefined ? [] : { port, node: nodes[0] },
  );
  const history: Int32Array[] = [];
  let past: Int32Array | undefined;
  for (let step = 0; step < stepsFor(frame); step++) {
    for (const { nodes, low, high } of sources.values()) {
      const [fair, rare] = [
        randomWord(random),
        randomWord(random, -1) & randomWord(random) & randomWord(random),
      ];
      const isFair = nodes.some((node) => clocks.has(node));
      const word = isFair ? fair : (fair & ~(low | high)) | (rare & low) | (~rare & high);
      for (const node of nodes) held[node] = word;
    }
    history.push(Int32Array.from(ports, ({ node }) => held[node]));
    for (let round = 0, isMoving = true; isMoving && round < SETTLING_ROUNDS; round++) {
      const now = evaluate();
      // A register samples what was there just before its edge, and power-up is no edge.
      const earlier = past ?? now;
      isMoving = false;
      for (const { node, inputs } of bits) {
        const [clock, next, away, back] = inputs;
        const edge =
          wordOf(now, clock) & ~wordOf(earlier, clock) & ~wordOf(earlier, away) & ~wordOf(earlier, back);
        const clocked = (held[node] & ~edge) | (wordOf(earlier, next) & edge);
        const value = (clocked | wordOf(now, away)) & ~wordOf(now, back);
        isMoving ||= value !== held[node];
        held[node] = value;
      }
      past = now;
    }

    const values = past as Int32Array;
    for (const { what, signals } of probes) {
      const [old, now] = [BEFORE, AFTER].map((side) =>
        wordOf(values, frame.literal(side as 0 | 1, signals[side])),
      );
      if (old === now) continue;
      const lane = 31 - Math.clz32(old ^ now);
      const [is, was] = [now, old].map((word) => (word >>> lane) & 1);
      const waves = ports.map(
        ({ port }, k) => [port, history.map((words) => (words[k] >>> lane) & 1)] as const,
      );
      return `${what} is ${is}, not ${was}, ${stimulusText(waves, step + 1)}.`;
    }
  }
  return undefined;
}
