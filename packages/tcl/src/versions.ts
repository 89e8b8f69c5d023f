import { fail } from './errors.ts';

/** The parts of a version. `a` and `b` count as parts that sort before every number. */
function partsOf(version: string): number[] {
  if (!/^\d+(\.\d+)*([ab]\d+(\.\d+)*)?$/.test(version))
    fail(`expected version number but got "${version}"`, 'TCL VALUE VERSION');
  return version.replace('a', '.-2.').replace('b', '.-1.').split('.').map(Number);
}

function compareParts(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < a.length || i < b.length; i++) {
    const order = Math.sign((a[i] ?? 0) - (b[i] ?? 0));
    if (order) return order;
  }
  return 0;
}

export function checkVersion(version: string): string {
  partsOf(version);
  return version;
}

export function compareVersions(a: string, b: string): number {
  return compareParts(partsOf(a), partsOf(b));
}

/** The test for `min` (within its major version), `min-` or `min-max`. */
export function requirement(text: string): (version: string) => boolean {
  const [min, max, extra] = text.split('-');
  if (extra !== undefined) fail(`expected versionMin-versionMax but got "${text}"`, 'TCL VALUE VERSIONRANGE');
  const low = partsOf(min);
  const high = max === undefined ? [low[0] + 1] : max === '' ? [Infinity] : partsOf(max);
  if (compareParts(low, high) === 0) return (version) => compareParts(partsOf(version), low) === 0;
  // The alphas and betas of a bound belong with it.
  return (version) =>
    compareParts(partsOf(version), [...low, -2]) >= 0 && compareParts(partsOf(version), [...high, -2]) < 0;
}
