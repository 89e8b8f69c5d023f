import type { Library, Part } from '@weft/device';
import { parseDesign, printDesign, reached, verifyDesign, type Design } from '@weft/ir';
import type { Pass } from '@weft/pipeline';
import { checkResult, protectionFaults, type Check } from '@weft/verify';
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

/** Runs a pass by way of `transform` and returns the result, or throws the first law that it breaks. */
export function holdToLaws(
  pass: Pick<Pass, 'alters'>,
  before: Design,
  transform: Transform,
  part: Part,
  except: readonly Law[],
): Design {
  const after = transformLawfully(before, transform, part.library, except);
  for (const { check, fault, comparison } of checkResult(pass, before, after, part, except)) {
    if (fault !== undefined) throw new BrokenLaw(check, fault);
    const [point] = comparison?.unchecked ?? [];
    if (point) throw new BrokenLaw(check, `A block was added or replaced, so ${point} cannot be checked.`);
  }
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
