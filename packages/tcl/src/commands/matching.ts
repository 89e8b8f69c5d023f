import { toLower } from '../characters.ts';
import { globMatch } from '../glob-match.ts';
import { compilePattern } from '../regexp/pattern.ts';

export type MatchMode = '-exact' | '-glob' | '-regexp';

/** A test for one of the three kinds of pattern that many commands take. */
export function matcher(mode: MatchMode, pattern: string, ignoreCase = false): (text: string) => boolean {
  if (mode === '-glob') return (text) => globMatch(pattern, text, ignoreCase);
  if (mode === '-exact')
    return ignoreCase ? (text) => toLower(text) === toLower(pattern) : (text) => text === pattern;
  const compiled = compilePattern(pattern, { ignoreCase });
  return (text) => compiled.test(text);
}
