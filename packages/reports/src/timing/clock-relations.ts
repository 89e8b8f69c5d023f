import { relationship, type Clock } from '@weft/sta';

export function primaryOf(clock: Clock): Clock {
  return clock.master ? primaryOf(clock.master.clock) : clock;
}

export type Kinship = 'Clean' | 'Virtual Clock' | 'No Common Clock' | 'No Common Period';

/** Only `Clean` clocks, and a virtual one, keep a phase that timing a path between them can rely on. */
export function kinship(from: Clock, to: Clock): Kinship {
  if (from === to) return 'Clean';
  const isVirtual = from.sources.length === 0 || to.sources.length === 0;
  if (!isVirtual && primaryOf(from) !== primaryOf(to)) return 'No Common Clock';
  if (!relationship({ clock: from, edge: 'rise' }, { clock: to, edge: 'rise' }).expandable)
    return 'No Common Period';
  return isVirtual ? 'Virtual Clock' : 'Clean';
}

export const isSynchronous = (kin: Kinship): boolean => kin === 'Clean' || kin === 'Virtual Clock';
