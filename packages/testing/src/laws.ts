import type { Library, Part } from '@weft/device';
import { parseDesign, printDesign, reached, verifyDesign, type Design } from '@weft/ir';
import type { FileWrite, Pass } from '@weft/pipeline';
import { checkFile, checkResult, protectionFaults, type Check, type Outcome } from '@weft/verify';
import { findDifference, type EquivalenceOptions } from './equivalence.ts';

/** The first three are laws of any transform. `--verify` checks the others too. */
export type Law = 'input untouched' | 'well formed' | 'deterministic' | Check;

export const LAWS: readonly Law[] = [
  'input untouched',
  'well formed',
  'deterministic',
  'protection kept',
  'constraints kept',
  'function preserved',
  'packing legal',
  'placement legal',
  'routing sound',
  'bitstream faithful',
];

export class BrokenLaw extends Error {
  constructor(
    readonly law: string,
    fault: string,
  ) {
    super(`Law '${law}' is broken. ${fault}`);
  }
}

type Transform = (design: Design) => Design;

function firstChange(expected: string, actual: string): string | undefined {
  if (expected === actual) return undefined;
  const [left, right] = [expected.split('\n'), actual.split('\n')];
  const at = left.findIndex((line, index) => line !== right[index]);
  return `Expected\n  ${left[at]}\nbut found\n  ${right[at]}`;
}

function enforce(laws: Record<string, () => string | undefined>, except: readonly string[]): void {
  for (const [law, check] of Object.entries(laws)) {
    const fault = except.includes(law) ? undefined : check();
    if (fault !== undefined) throw new BrokenLaw(law, fault);
  }
}

function transformLawfully(
  before: Design,
  transform: Transform,
  library: Library,
  except: readonly string[],
): Design {
  const original = printDesign(before);
  const after = transform(before);
  enforce(
    {
      'input untouched': () => firstChange(original, printDesign(before)),
      'well formed': () => verifyDesign(after, library)[0],
      // A copy read from text shares no caches with the design, and has its keys in another order.
      deterministic: () => firstChange(printDesign(after), printDesign(transform(parseDesign(original)))),
    },
    except,
  );
  return after;
}

function enforceOutcome(outcome: Outcome | undefined): void {
  if (!outcome) return;
  const { check, fault, comparison } = outcome;
  if (fault !== undefined) throw new BrokenLaw(check, fault);
  const [point] = comparison?.unchecked ?? [];
  if (point) throw new BrokenLaw(check, `A block was added or replaced, so ${point} cannot be checked.`);
}

/** One run of a pass: its result, and the files that it wrote. */
export type Attempt = (design: Design) => { after: Design; writes: readonly FileWrite[] };

function fileChange(first: readonly FileWrite[], second: readonly FileWrite[]): string | undefined {
  const isIn = (others: readonly FileWrite[], { file, data }: FileWrite): boolean =>
    others.some((other) => other.file === file && Buffer.from(other.data).equals(Buffer.from(data)));
  const odd = first.find((write) => !isIn(second, write)) ?? second.find((write) => !isIn(first, write));
  return odd && `A second run does not write the same '${odd.file}'.`;
}

/** Runs a pass by way of `attempt` and returns the result, or throws the first law that it breaks. */
export function holdToLaws(
  pass: Pick<Pass, 'alters'>,
  before: Design,
  attempt: Attempt,
  part: Part,
  except: readonly Law[],
): Design {
  const runs: (readonly FileWrite[])[] = [];
  const transform = (design: Design): Design => {
    const { after, writes } = attempt(design);
    runs.push(writes);
    return after;
  };
  const after = transformLawfully(before, transform, part.library, except);
  const [writes, ofCopy] = runs;
  // Text may list a record's fields in their order, which the copy does not keep. Bits may not depend on it.
  const hasText = writes.some(({ data }) => typeof data === 'string');
  enforce({ deterministic: () => fileChange(writes, hasText ? attempt(before).writes : ofCopy) }, except);
  for (const outcome of checkResult(pass, before, after, part, except)) enforceOutcome(outcome);
  for (const write of except.includes('bitstream faithful') ? [] : writes)
    enforceOutcome(checkFile(write, part));
  return after;
}

export interface LawOptions extends EquivalenceOptions {
  /** Laws that this transform does not promise. */
  readonly except?: readonly (Law | 'behaviour kept' | 'idempotent')[];
}

/**
 * The laws for a transform of one design, where there may be only a library. Its behaviour is simulated, which
 * shares nothing with the proof, and a second run must change nothing.
 */
export function checkLaws(
  before: Design,
  transform: Transform,
  library: Library,
  options: LawOptions = {},
): Design {
  const { except = [] } = options;
  const after = transformLawfully(before, transform, library, except);
  const result = printDesign(after);
  enforce(
    {
      'protection kept': () => [...protectionFaults(before, after, reached(after, 'packed'))][0],
      'behaviour kept': () => findDifference(before, after, library, options),
      idempotent: () => firstChange(result, printDesign(transform(parseDesign(result)))),
    },
    except,
  );
  return after;
}
