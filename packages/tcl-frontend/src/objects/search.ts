import { lookup, type Design } from '@weft/ir';
import type { Session } from '../session.ts';
import { asPort, boundaryPins } from './boundary.ts';
import { clockNames, isDeclared } from './clocks.ts';
import { classOf, findPlain, isPartKind } from './device.ts';
import { findNet, findPin, scopeOf, type DesignObject, type Kind } from './model.ts';
import { namesFrom, type Candidate, type NetlistKind } from './names.ts';
import { literalParts, matcher, type MatchStyle } from './patterns.ts';

export interface SearchStyle extends MatchStyle {
  readonly hierarchical?: boolean;
  /** The pattern is the whole name of an object that a query gave. */
  readonly isName?: boolean;
}

/** The rules that wildcards find. Any other can be asked for by its full name. */
const COMMON_RULES = ['LUTLP-1', 'NSTD-1', 'UCIO-1'];

const inNetlist = (kind: Kind): kind is NetlistKind => ['port', 'cell', 'net', 'pin'].includes(kind);

function otherNames(session: Session, kind: Kind): readonly string[] {
  if (kind === 'drc_check') return [...COMMON_RULES, ...Object.keys(session.state.severities)];
  return kind === 'design' ? [designName(session.design)] : kind === 'clock' ? clockNames(session) : [];
}

export function designName(design: Design): string {
  return design.name || design.top;
}

export function exists(session: Session, { kind, name }: DesignObject): boolean {
  if (isPartKind(kind)) return classOf(session, kind).find(name) === name;
  if (kind === 'drc_check') return /^[A-Z][A-Z0-9]*-\d+$/.test(name);
  const { design } = session;
  const { ports, cells, instances } = design.netlist;
  if (kind === 'port') return lookup(ports, name) !== undefined;
  if (kind === 'cell') return (lookup(cells, name) ?? lookup(instances, name)) !== undefined;
  if (kind === 'net') return findNet(design, name) !== undefined;
  if (kind === 'pin') return findPin(design, session.part.library, name) !== undefined;
  if (kind === 'clock' && isDeclared(design, name)) return true;
  return otherNames(session, kind).includes(name);
}

/** A test of a name within its scope. Outside a regular expression, a wildcard stays in one level. */
function pathMatcher(
  session: Session,
  pattern: string,
  style: SearchStyle,
): (name: string, scope?: string) => boolean {
  const whole = matcher(session, pattern, style);
  const levels = pattern.split('/').map((level) => matcher(session, level, style));
  return (name, scope) => {
    if (!scope || (style.regexp && style.hierarchical)) return whole(name);
    if (style.hierarchical) return whole(name.slice(scope.length + 1));
    const path = name.split('/');
    if (path.length !== levels.length) return false;
    return style.regexp ? whole(name) : levels.every((level, i) => level(path[i]));
  };
}

/** The names that match inside `root`, which is an instance or '' for the whole design. */
function namesIn(session: Session, root: string, kind: Kind, pattern: string, style: SearchStyle): string[] {
  const prefix = root && `${root}/`;
  const parts = style.nocase ? undefined : literalParts(pattern, style);
  const whole = parts?.length === 1 && !style.hierarchical ? prefix + parts[0] : undefined;
  if (
    whole !== undefined &&
    exists(session, { kind, name: whole }) &&
    !(root && scopeOf(whole) === root && kind === 'pin')
  )
    return [whole];
  const start = prefix + (style.hierarchical ? '' : (parts?.[0] ?? ''));
  const candidates: readonly Candidate[] = inNetlist(kind)
    ? namesFrom(session.design, session.part.library, kind, start)
    : otherNames(session, kind).map((name) => ({ name }));
  if (style.hierarchical && !root && pattern === (style.regexp ? '.*' : '*'))
    return candidates.map(({ name }) => name);
  // Most names fail this cheap test.
  const longest = parts?.reduce((a, b) => (b.length > a.length ? b : a)) ?? '';
  const matches = pathMatcher(session, pattern, style);
  const hasBuses = kind === 'port' || kind === 'net' || kind === 'pin';
  const found = candidates.filter(({ name: full, scope: holder = '' }) => {
    if (!full.includes(longest) || holder.length < root.length) return false;
    const [name, scope] = [full.slice(prefix.length), holder.slice(prefix.length)];
    return matches(name, scope) || (hasBuses && name.endsWith(']') && matches(busOf(name), scope));
  });
  return [...new Set(found.map(({ name }) => name))].sort();
}

const busOf = (name: string): string => name.replace(/\[-?\d+\]$/, '');

/** The ports of a scoped file, some of which are pins. */
export function searchBoundary(
  session: Session,
  pattern: string,
  style: SearchStyle,
): DesignObject<'port' | 'pin'>[] {
  const matches = matcher(session, pattern, style);
  return boundaryPins(session)
    .filter(({ pin }) => matches(pin) || matches(busOf(pin)))
    .flatMap((pin) => asPort(session, pin));
}

/** The objects that a pattern names, in name order. The name of a bus stands for all its bits. */
export function search<K extends Kind>(
  session: Session,
  kind: K,
  pattern: string,
  style: SearchStyle = {},
): DesignObject<K>[] {
  if (isPartKind(kind))
    return [findPlain(session, kind, pattern) ?? []].flat().map((name) => ({ kind, name }));
  if (style.isName && exists(session, { kind, name: pattern })) return [{ kind, name: pattern }];
  const root = inNetlist(kind) ? session.scope : '';
  let names = root && kind === 'port' ? [] : namesIn(session, root, kind, pattern, style);
  // A scoped script builds names from those that queries gave it, and those are whole paths.
  if (root && names.length === 0 && pattern.startsWith(`${root}/`))
    names = namesIn(session, '', kind, pattern, style);
  return names.map((name) => ({ kind, name }));
}
