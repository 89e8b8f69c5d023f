import { fail } from '../errors.ts';
import { globMatch } from '../glob-match.ts';

export type MatchMode = '-exact' | '-glob' | '-regexp';

/** A test for one of the three kinds of pattern that many commands take. */
export function matcher(mode: MatchMode, pattern: string, ignoreCase = false): (text: string) => boolean {
  if (mode === '-glob') return (text) => globMatch(pattern, text, ignoreCase);
  if (mode === '-regexp') fail('"-regexp" is not supported');
  return ignoreCase ? (text) => text.toLowerCase() === pattern.toLowerCase() : (text) => text === pattern;
}
