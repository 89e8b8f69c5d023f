// Finds device objects by pattern, without making the names of those that cannot match.

import type { DeviceClass } from '@weft/device';
import { memo, WeftError } from '@weft/ir';
import type { Session } from '../session.ts';
import { classOf, type PartKind } from './device.ts';
import { hasWildcard, matcherOf, type Matcher, type MatchStyle } from './patterns.ts';

/** The most objects that one query may have to look at. Each costs a few hundred bytes. */
export const MAX_OBJECTS = 2_000_000;

export function checkCount(kind: string, count: number): void {
  if (count <= MAX_OBJECTS) return;
  throw new WeftError(
    'Tcl 1-13',
    `get_${kind}s would have to list more than the limit of ${MAX_OBJECTS} objects. Narrow it with -of_objects or a pattern such as 'OWNER/*'.`,
  );
}

/** A regular expression with its escapes, bracket expressions and groups blanked, so that its top level shows. */
function topLevel(regexp: string): string {
  let text = regexp.replace(/\\.|\[\^?\]?(?:\\.|[^\]])*\]/gs, (atom) => '.'.repeat(atom.length));
  for (let before = ''; before !== text;)
    [before, text] = [text, text.replace(/\([^()]*\)/g, (group) => '.'.repeat(group.length))];
  return text;
}

/** The patterns for an owner and for a member, if each slash of the names is one that the pattern spells out. */
function splitPattern(
  pattern: string,
  slashes: number | undefined,
  { regexp }: MatchStyle,
): string[] | undefined {
  const shape = regexp ? topLevel(pattern) : pattern;
  if (regexp && (/\||\/[*?{+]/.test(shape) || /\\[1-9]|\(\?|^\*/.test(pattern))) return undefined;
  const cut = shape.indexOf('/');
  return cut >= 0 && shape.split('/').length - 1 === slashes
    ? [pattern.slice(0, cut), pattern.slice(cut + 1)]
    : undefined;
}

/** Whether a name that starts with `OWNER/` can match, by the plain text with which the pattern starts. */
function startMatcher(pattern: string, { regexp, nocase }: MatchStyle): Matcher {
  if (regexp && topLevel(pattern).includes('|')) return () => true;
  const fold = (text: string): string => (nocase ? text.toLowerCase() : text);
  const start = fold((regexp ? /^\w*(?![*?{])/ : /^\w*/).exec(pattern)?.[0] ?? '');
  return (owner) => fold(owner).startsWith(start);
}

function searchMembers(
  session: Session,
  kind: PartKind,
  objects: DeviceClass,
  pattern: string,
  style: MatchStyle,
): string[] {
  const levels = splitPattern(pattern, objects.slashes, style)?.map((level) => matcherOf(level, style));
  const matching = memo((members: readonly string[]) => (levels ? members.filter(levels[1]) : members));
  let count = 0;
  const groups = objects
    .owners()
    .filter(levels?.[0] ?? startMatcher(pattern, style))
    .map((owner) => {
      const members = matching(objects.members?.(owner) ?? []);
      checkCount(kind, (count += members.length));
      return { owner, members };
    });
  const whole = levels ? () => true : matcherOf(pattern, style);
  return groups.flatMap(({ owner, members }) => members.map((member) => `${owner}/${member}`).filter(whole));
}

/** In the order of the part's grid. Here a wildcard passes over slashes too. */
export function searchDevice(session: Session, kind: PartKind, pattern: string, style: MatchStyle): string[] {
  const objects = classOf(session, kind);
  if (!style.regexp && !style.nocase && !hasWildcard(pattern)) return [objects.find(pattern) ?? []].flat();
  if (objects.members) return searchMembers(session, kind, objects, pattern, style);
  const matches = matcherOf(pattern, style);
  const byAlias = (objects.aliases?.() ?? []).filter(matches).flatMap((alias) => objects.find(alias) ?? []);
  return [...objects.owners().filter(matches), ...byAlias];
}
