import { isDeepStrictEqual } from 'node:util';
import type { Library } from '@weft/device';
import {
  lookup,
  parseDesign,
  printDesign,
  rows,
  verifyDesign,
  type Cell,
  type Design,
  type Instance,
} from '@weft/ir';
import { findDifference, isKept, type EquivalenceOptions } from './equivalence.ts';

export type Law =
  'input untouched' | 'well formed' | 'deterministic' | 'protection kept' | 'behaviour kept' | 'idempotent';

export interface LawOptions extends EquivalenceOptions {
  /** Laws that this pass does not promise. */
  readonly except?: readonly Law[];
}

/** Runs `transform` on a design and returns the result, or throws an error that names the law it broke. */
export function checkLaws(
  before: Design,
  transform: (design: Design) => Design,
  library: Library,
  options: LawOptions = {},
): Design {
  const original = printDesign(before);
  const after = transform(before);
  const result = printDesign(after);
  const laws: Record<Law, () => string | undefined> = {
    'input untouched': () => firstChange(original, printDesign(before)),
    'well formed': () => verifyDesign(after, library)[0],
    // A copy read from text shares no caches with the design, and has its keys in another order.
    deterministic: () => firstChange(result, printDesign(transform(parseDesign(original)))),
    'protection kept': () => lostProtection(before, after),
    'behaviour kept': () => findDifference(before, after, library, options),
    idempotent: () => firstChange(result, printDesign(transform(parseDesign(result)))),
  };
  for (const [law, check] of Object.entries(laws)) {
    const fault = options.except?.includes(law as Law) ? undefined : check();
    if (fault !== undefined) throw new Error(`Law '${law}' is broken. ${fault}`);
  }
  return after;
}

function firstChange(expected: string, actual: string): string | undefined {
  if (expected === actual) return undefined;
  const [left, right] = [expected.split('\n'), actual.split('\n')];
  const at = left.findIndex((line, index) => line !== right[index]);
  return `Expected\n  ${left[at]}\nbut found\n  ${right[at]}`;
}

/** A protected cell keeps all but the names of its nets, and a protected instance keeps its cells and pins. */
function lostProtection({ netlist: old }: Design, { netlist: next }: Design): string | undefined {
  const isProtected = (item: Cell | Instance | undefined): boolean =>
    item !== undefined &&
    (isKept(item) || (item.parent !== undefined && isProtected(lookup(old.instances, item.parent))));
  const outline = (item: Cell | Instance | undefined): unknown =>
    item && { ...item, pins: Object.keys(item.pins).sort() };
  const changed = [...rows(old.cells), ...rows(old.instances)].filter(isProtected).find((item) => {
    const survivor = lookup(next.cells, item.name) ?? lookup(next.instances, item.name);
    return !isDeepStrictEqual(outline(item), outline(survivor));
  });
  if (changed) return `'${changed.name}' was changed or removed.`;
  const lost = rows(old.nets).find((net) => isKept(net) && !lookup(next.nets, net.name));
  return lost && `Net '${lost.name}' was removed.`;
}
