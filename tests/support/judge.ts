import { decode, unpack } from './decode.ts';
import type { Design } from './design.ts';
import { simulate, type Trace } from './simulate.ts';
import type { Step } from './stimulus.ts';

export interface JudgeOptions {
  /** Outputs that are meant never to toggle. */
  steady?: readonly string[];
}

/**
 * Throws unless `actual` has each 0, 1 and Z of `expected`. An X there allows anything, so it also throws
 * when a port of `expected` is mostly X or never toggles: such a match would prove nothing.
 */
export function compareTraces(expected: Trace, actual: Trace, { steady = [] }: JudgeOptions = {}): void {
  const ports = Object.keys(expected[0] ?? {});
  if (ports.every((port) => steady.includes(port))) throw new Error('There is no output to compare');
  expected.forEach((step, i) => {
    for (const port of ports) {
      const [want, got] = [step[port], actual[i]?.[port] ?? ''];
      if (want !== got && [...want].some((digit, bit) => digit !== 'x' && digit !== got[bit])) {
        throw new Error(`Mismatch at step ${i} on ${port}: the RTL gives ${want}, the bitstream ${got}`);
      }
    }
  });
  for (const port of ports) {
    const known = expected.map((step) => step[port]).filter((bits) => !bits.includes('x'));
    if (known.length < expected.length / 2) throw new Error(`${port} is mostly X in the RTL`);
    if (new Set(known).size < 2 && !steady.includes(port)) throw new Error(`${port} never toggles`);
  }
}

/**
 * The main judge: IceStorm decodes the bitstream, and Icarus runs the result and the RTL on the same
 * stimulus. Throws on any difference, and gives what the bitstream did. Its files go under `work`.
 */
export async function judge(
  design: Design,
  bitstream: string,
  steps: readonly Step[],
  work: string,
  options: JudgeOptions = {},
): Promise<Trace> {
  const decoded = await decode(await unpack(bitstream, work), design);
  const actual = await simulate(decoded, steps, work);
  compareTraces(await simulate(design, steps, work), actual, options);
  return actual;
}
