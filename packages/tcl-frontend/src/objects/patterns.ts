import { toStr } from '@weft/tcl';
import type { Session } from '../session.ts';

export interface MatchStyle {
  readonly regexp?: boolean;
  readonly nocase?: boolean;
}

export type Matcher = (text: string) => boolean;

export function hasWildcard(pattern: string): boolean {
  return /[*?]/.test(pattern);
}

/** The text around a pattern's wildcards, so one part for a plain name. A regular expression has only that or none. */
export function literalParts(pattern: string, { regexp }: MatchStyle): string[] | undefined {
  if (!regexp) return pattern.replace(/\\([[\]])/g, '$1').split(/[*?]/);
  if (!/^(?:[^\\.*+?^$|()[\]{}]|\\u[\da-f]{4}|\\\W)*$/.test(pattern)) return undefined;
  const letter = (_: string, code?: string, own = ''): string =>
    code ? String.fromCharCode(parseInt(code, 16)) : own;
  return [pattern.replace(/\\(?:u([\da-f]{4})|(\W))/g, letter)];
}

/**
 * Matching for object names: `*` and `?` are wild, and brackets are not, since they index buses.
 * Only the latest `*` is retried, so no pattern takes exponential time.
 */
export function globMatch(pattern: string, text: string): boolean {
  let at = 0;
  let afterStar = -1;
  let retry = 0;
  for (let i = 0; i < text.length;) {
    if (pattern[at] === '*') {
      afterStar = ++at;
      retry = i;
    } else if (pattern[at] === '?' || pattern[at] === text[i]) {
      at++;
      i++;
    } else if (afterStar < 0) return false;
    else {
      at = afterStar;
      i = ++retry;
    }
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}

/** A test of a whole name. */
export function matcher({ interp }: Session, pattern: string, { regexp, nocase }: MatchStyle): Matcher {
  if (regexp) {
    // Tcl's dialect is not JavaScript's, so the interpreter does the matching.
    const words = [...(nocase ? ['-nocase'] : []), '--', `^(?:${pattern})$`];
    return (text) => toStr(interp.invoke('::regexp', [...words, text])) === '1';
  }
  const plain = pattern.replace(/\\([[\]])/g, '$1');
  if (!nocase) return (text) => globMatch(plain, text);
  return (text) => globMatch(plain.toLowerCase(), text.toLowerCase());
}
