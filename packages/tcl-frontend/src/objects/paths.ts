// Matches a pattern against hierarchical names.

import { lookup, memo } from '@weft/ir';
import type { Session } from '../session.ts';
import { matcherOf, type Matcher, type MatchStyle } from './patterns.ts';
import { localName, pathOf } from './scope.ts';

export interface PathStyle extends MatchStyle {
  readonly hierarchical?: boolean;
  /** With `ucf`, a wildcard passes over separators. */
  readonly matchStyle?: 'sdc' | 'ucf';
  /** The separator in this pattern, if it is not the session's. */
  readonly hsc?: string;
}

/** By instance: a test of the names directly inside it, or nothing if none of them can match. */
export type LevelTests = (level: string) => Matcher | undefined;

/** The name of a pin within its level is that of its cell, the separator and its own. */
export function levelTests(
  session: Session,
  root: string,
  pattern: string,
  style: PathStyle & { readonly hsc: string },
  forPins: boolean,
): LevelTests {
  const { design } = session;
  const { hsc, regexp, hierarchical } = style;
  const parentOf = (level: string): string => lookup(design.netlist.instances, level)?.parent ?? '';
  const depth = memo((level: string): number =>
    level === root ? 0 : level ? 1 + depth(parentOf(level)) : NaN,
  );
  const whole = matcherOf(pattern, style);

  if (regexp || style.matchStyle === 'ucf') {
    // Without -hierarchical, a regular expression goes no deeper than the separators that it spells out.
    const spelt = pattern.replace(/\\.|\[\^?\]?[^\]]*\]/gs, (atom) => (atom[0] === '[' ? '' : atom));
    const limit = hierarchical || !regexp ? Infinity : spelt.split(hsc).length - 1 - Number(forPins);
    return memo((level) => {
      if (level === root) return whole;
      if (!(depth(level) <= limit)) return undefined;
      const path = pathOf(design, { kind: 'cell', name: level }, hsc, root) + hsc;
      return (name) => whole(path + name);
    });
  }
  if (hierarchical) return (level) => (root === '' || depth(level) >= 0 ? whole : undefined);

  // A name may hold the separator, as a flattened one does, so one level can take several pieces of the pattern.
  const pieces = pattern.split(hsc);
  const span = memo((text: string) => matcherOf(text, style));
  const reached = memo((level: string): readonly number[] => {
    if (level === root || level === '') return level === root ? [0] : [];
    const own = localName(level, parentOf(level));
    const most = own.split(hsc).length;
    const next = new Set<number>();
    for (const from of reached(parentOf(level)))
      for (let to = from + 1; to <= from + most && to < pieces.length; to++)
        if (span(pieces.slice(from, to).join(hsc))(own)) next.add(to);
    return [...next];
  });
  return memo((level) => {
    const tests = reached(level)
      .filter((from) => !forPins || from === 0 || from < pieces.length - 1)
      .map((from) => span(pieces.slice(from).join(hsc)));
    return tests.length < 2 ? tests.at(0) : (name) => tests.some((test) => test(name));
  });
}
