import { groupBy, isOpenPortNet } from '@weft/ir';
import { without, type Draft } from './draft.ts';
import { isBoundary, otherSide, type End } from './ends.ts';
import { isKeptLevel, isKeptNet } from './protection.ts';
import type { Segment, Segments } from './segments.ts';

/** Deletes pins of instances, and ports, that are on no net any more. */
export function deleteEnds(draft: Draft, ends: readonly End[]): void {
  const ports = ends.flatMap(({ kind, name }) => (kind === 'port' && draft.port(name)) || []);
  draft.put(
    'ports',
    [],
    ports.map(({ name }) => name),
  );
  draft.put('nets', [], ports.map(({ net }) => net).filter(isOpenPortNet));
  for (const [cell, own] of groupBy(ends.filter(isBoundary), (end) => end.cell)) {
    const [{ pinProperties, ...instance }, pins] = [draft.instance(cell)!, own.map(({ pin }) => pin)];
    const left = pinProperties && { pinProperties: without(pinProperties, pins) };
    draft.put('instances', [{ ...instance, pins: without(instance.pins, pins), ...left }]);
    draft.shrunk = true;
  }
}

/** Commits an edit, less the segments, pins and ports that it has left leading nowhere. */
export function prune(
  draft: Draft,
  segments: Segments,
  touched: readonly Segment[],
  opened: readonly End[],
): void {
  const gone: End[] = [];
  const isKept = ({ kind, cell }: End): boolean => kind === 'leaf' || isKeptLevel(draft, cell);
  /** Removes a segment that joins nothing to anything, and then what that leaves loose. */
  const trim = (segment: Segment | undefined): void => {
    if (!segment || !segments.all.has(segment) || segment.ends.size > 1 || segments.isAnchor(segment)) return;
    const ends = [...segment.ends];
    if (
      ends.some(isKept) ||
      isKeptLevel(draft, segment.level) ||
      segment.names.some((name) => isKeptNet(draft, name))
    )
      return;
    segments.remove(segment);
    for (const end of ends) drop(end);
  };
  const drop = (end: End): void => {
    const beyond = segments.beyond(end);
    gone.push(end);
    if (beyond && isBoundary(end)) segments.detach(otherSide(draft, end));
    trim(beyond);
  };
  // A pin that still serves something on its other side stays.
  for (const end of opened) if (!isKept(end) && (segments.beyond(end)?.ends.size ?? 1) === 1) drop(end);
  touched.forEach(trim);
  segments.commit();
  deleteEnds(draft, gone);
}
