import { lookup, rows, type Design } from '@weft/ir';
import type { Session } from '../session.ts';
import { clockNames, isDeclared } from './clocks.ts';
import { classOf, findPlain, isPartKind, type PartKind } from './device.ts';
import { allPins, findNet, findPin, netScope, parentOf, type DesignObject, type Kind } from './model.ts';
import { hasWildcard, matcher, type MatchStyle } from './patterns.ts';

export interface SearchStyle extends MatchStyle {
  readonly hierarchical?: boolean;
}

interface Candidate {
  readonly name: string;
  /** The instance that holds it. Empty or absent at the top level. */
  readonly scope?: string;
}

/** The rules that wildcards find. Any other can be asked for by its full name. */
const COMMON_RULES = ['LUTLP-1', 'NSTD-1', 'UCIO-1'];

function netCandidates(design: Design): Candidate[] {
  const names = rows(design.netlist.nets).flatMap((net) => [net.name, ...net.aliases]);
  return names.map((name) => ({ name, scope: netScope(design, name) }));
}

function candidates(session: Session, kind: Exclude<Kind, PartKind>): readonly Candidate[] {
  if (kind === 'drc_check') {
    return [...COMMON_RULES, ...Object.keys(session.state.severities)].map((name) => ({ name }));
  }
  const { design } = session;
  const { ports, cells, instances } = design.netlist;
  switch (kind) {
    case 'design':
      return [{ name: designName(design) }];
    case 'port':
      return rows(ports);
    case 'cell':
      return [...rows(cells), ...rows(instances)].map(({ name, parent }) => ({ name, scope: parent }));
    case 'net':
      return netCandidates(design);
    case 'pin':
      return allPins(design, session.part.library).map((pin) => ({
        ...pin,
        scope: parentOf(design, pin.cell),
      }));
    case 'clock':
      return clockNames(session).map((name) => ({ name }));
  }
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
  return candidates(session, kind).some((candidate) => candidate.name === name);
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

/** The objects that a pattern names, in name order. The name of a bus stands for all its bits. */
export function search<K extends Kind>(
  session: Session,
  kind: K,
  pattern: string,
  style: SearchStyle = {},
): DesignObject<K>[] {
  if (isPartKind(kind))
    return [findPlain(session, kind, pattern) ?? []].flat().map((name) => ({ kind, name }));
  const isLiteral = !style.regexp && !style.nocase && !style.hierarchical && !hasWildcard(pattern);
  if (isLiteral && exists(session, { kind, name: pattern })) return [{ kind, name: pattern }];
  const matches = pathMatcher(session, pattern, style);
  const hasBuses = kind === 'port' || kind === 'net' || kind === 'pin';
  const found = candidates(session, kind as Exclude<Kind, PartKind>).filter(
    ({ name, scope }) =>
      matches(name, scope) ||
      (hasBuses && name.endsWith(']') && matches(name.replace(/\[-?\d+\]$/, ''), scope)),
  );
  return [...new Set(found.map(({ name }) => name))].sort().map((name) => ({ kind, name }));
}
