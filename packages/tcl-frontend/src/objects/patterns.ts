import { WeftError } from '@weft/ir';
import { compilePattern, TclError } from '@weft/tcl';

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

/** Text that every match holds, as far as the start of a pattern shows it. Most names fail on that alone. */
function requiredText(pattern: string): string {
  if (pattern.includes('|')) return '';
  const atoms = pattern.match(/\\.|./gs) ?? [];
  let [longest, run] = ['', ''];
  for (const [at, atom] of atoms.entries()) {
    if (/^([([{]|\\[^\WdswDSW])$/.test(atom)) break;
    // A comment, `(?#...)`, may stand between a letter and its quantifier.
    const isCertain = /^(\\[!-/:-@[-^]|[\w/])$/.test(atom) && !/^[*?{(]$/.test(atoms[at + 1] ?? '');
    run = isCertain ? run + atom.slice(-1) : '';
    if (run.length > longest.length) longest = run;
  }
  return longest;
}

/** Tcl's dialect is not JavaScript's. Its options, such as `(?i)`, must stay in front. */
function regexpMatcher(pattern: string, ignoreCase = false): Matcher {
  const [options = ''] = /^\(\?[a-z]+\)/.exec(pattern) ?? [];
  try {
    // Alone first, since `a)(b` is well formed once it is in brackets.
    compilePattern(pattern);
    const whole = compilePattern(`${options}^(?:${pattern.slice(options.length)})$`, { ignoreCase });
    const required = ignoreCase ? '' : requiredText(pattern);
    return (text) => text.includes(required) && whole.test(text);
  } catch (error) {
    if (!(error instanceof TclError)) throw error;
    const reason = error.message.replace(/^.*?: /, '');
    throw new WeftError('Object 1-9', `'${pattern.slice(0, 200)}' is no regular expression: ${reason}.`);
  }
}

/** The common patterns need no loop of ours. */
function globMatcher(pattern: string): Matcher {
  const parts = pattern.split('*');
  if (pattern.includes('?')) return (text) => globMatch(pattern, text);
  if (parts.length === 1) return (text) => text === pattern;
  const [first, last, middle] = [parts[0], parts[parts.length - 1], parts.slice(1, -1).filter(Boolean)];
  return (text) => {
    if (!text.startsWith(first)) return false;
    let at = first.length;
    for (const part of middle) {
      at = text.indexOf(part, at);
      if (at < 0) return false;
      at += part.length;
    }
    return text.length - last.length >= at && text.endsWith(last);
  };
}

/** A test of a whole name. */
export function matcherOf(pattern: string, { regexp, nocase }: MatchStyle): Matcher {
  if (regexp) return regexpMatcher(pattern, nocase);
  const plain = pattern.replace(/\\([[\]])/g, '$1');
  const test = globMatcher(nocase ? plain.toLowerCase() : plain);
  return nocase ? (text) => test(text.toLowerCase()) : test;
}
