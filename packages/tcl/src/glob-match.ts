import { toLower } from './characters.ts';

const STAR = 42;
const QUESTION_MARK = 63;
const BRACKET = 91;
const BACKSLASH = 92;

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
    const code = at < pattern.length ? pattern.charCodeAt(at) : -1;
    if (code === STAR) {
      if ((afterStar = ++at) === pattern.length) return true;
      retry = i;
      continue;
    }
    if (code === QUESTION_MARK) at++;
    else if (code === BRACKET) at = matchSet(pattern, at, text[i]);
    else if (code === BACKSLASH) at = pattern[at + 1] === text[i] ? at + 2 : -1;
    else at = code === text.charCodeAt(i) ? at + 1 : -1;
    if (at >= 0) i++;
    else if (afterStar < 0) return false;
    else {
      at = afterStar;
      i = ++retry;
    }
  }
  while (at < pattern.length && pattern.charCodeAt(at) === STAR) at++;
  return at === pattern.length;
}
