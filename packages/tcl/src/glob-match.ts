import { toLower } from './characters.ts';

/** Where the bracket set that opens at `at` ends if it holds `char`, and otherwise -1. */
function matchSet(pattern: string, at: number, char: string): number {
  for (at++; at < pattern.length && pattern[at] !== ']';) {
    const from = pattern[at++];
    let to = from;
    if (pattern[at] === '-') {
      if (at + 1 >= pattern.length) return -1;
      to = pattern[at + 1];
      at += 2;
    }
    if ((from <= char && char <= to) || (to <= char && char <= from)) {
      const close = pattern.indexOf(']', at);
      return close < 0 ? pattern.length : close + 1;
    }
  }
  return -1;
}

/** The matching of `string match`. Only the latest `*` is ever retried, so no pattern is exponential. */
export function globMatch(pattern: string, text: string, ignoreCase = false): boolean {
  if (ignoreCase) return globMatch(toLower(pattern), toLower(text));
  let at = 0;
  let afterStar = -1;
  let retry = 0;
  for (let i = 0; i < text.length;) {
    const char = pattern[at];
    if (char === '*') {
      afterStar = ++at;
      retry = i;
      continue;
    }
    if (char === '?') at++;
    else if (char === '[') at = matchSet(pattern, at, text[i]);
    else if (char === '\\') at = pattern[at + 1] === text[i] ? at + 2 : -1;
    else at = char === text[i] ? at + 1 : -1;
    if (at >= 0) i++;
    else if (afterStar < 0) return false;
    else [at, i] = [afterStar, ++retry];
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}
