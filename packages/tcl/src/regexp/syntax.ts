import type { CharTest } from '../characters.ts';
import { fail } from '../errors.ts';
import { errorCodeOf } from '../value.ts';

/** Whether a part of a pattern would rather match much or little. A fixed part has no preference. */
export type Preference = 'long' | 'short' | undefined;

export type Anchor = 'textStart' | 'textEnd' | 'start' | 'lineStart' | 'lineEnd' | 'm' | 'M' | 'y' | 'Y';

export type Node =
  | { kind: 'char'; test: CharTest }
  | { kind: 'anchor'; anchor: Anchor }
  | { kind: 'lookahead'; inner: Node; positive: boolean }
  | { kind: 'sequence'; items: Node[] }
  | { kind: 'choice'; items: Node[] }
  | { kind: 'repeat'; inner: Node; min: number; max: number; prefers: Preference }
  | { kind: 'group'; inner: Node; index: number }
  | { kind: 'backref'; group: Node; index: number };

export interface Flags {
  ignoreCase?: boolean;
  /** White space and `#` comments in the pattern are ignored. */
  expanded?: boolean;
  /** `.` and `[^x]` do not match a line end. */
  lineStop?: boolean;
  /** `^` and `$` match at every line. */
  lineAnchor?: boolean;
}

const PROBLEMS = {
  BADBR: 'invalid repetition count(s)',
  BADOPT: 'invalid embedded option',
  BADRPT: 'quantifier operand invalid',
  EBRACE: 'braces {} not balanced',
  EBRACK: 'brackets [] not balanced',
  ECOLLATE: 'invalid collating element',
  ECTYPE: 'invalid character class',
  EESCAPE: 'invalid escape \\ sequence',
  EPAREN: 'parentheses () not balanced',
  ERANGE: 'invalid character range',
  ESUBREG: 'invalid backreference number',
  ETOOBIG: 'regular expression is too complex',
};

export function refusePattern(problem: keyof typeof PROBLEMS): never {
  fail(
    `couldn't compile regular expression pattern: ${PROBLEMS[problem]}`,
    errorCodeOf('REGEXP', `REG_${problem}`, PROBLEMS[problem]),
  );
}
