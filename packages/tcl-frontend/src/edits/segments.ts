// The IR keeps whole nets, and scripts edit segments. This takes the nets that an edit touches apart, and
// afterwards makes a net of each set of segments that hierarchical pins still join.

import { findNet, groupBy, levelOfNet, lookup, type Net, type Properties } from '@weft/ir';
import type { Draft } from './draft.ts';
import {
  assign,
  drives,
  endsOn,
  isBoundary,
  keyOf,
  netAt,
  otherSide,
  type Assignment,
  type End,
} from './ends.ts';
import { freeNetName, inLevel } from './names.ts';

/** The part of a net in one level. It has no name where optimisation took the net past the pins. */
export interface Segment {
  readonly level: string;
  readonly names: string[];
  readonly ends: Set<End>;
  /** The net that it was part of. */
  readonly origin?: Net;
  /** Where no pin joins it to the rest of its net: the segment that it gets the signal from. */
  anchor?: Segment;
}

export class Segments {
  readonly all = new Set<Segment>();
  private readonly opened = new Map<string, Net>();
  private readonly byName = new Map<string, Segment>();
  /** Each end that was or is on one of the nets. */
  private readonly places = new Map<string, { end: End; segment?: Segment }>();

  constructor(private readonly draft: Draft) {}

  /** Takes in the net with this main name. */
  open(main: string | undefined): void {
    const { netlist } = this.draft;
    const origin = main === undefined || this.opened.has(main) ? undefined : lookup(netlist.nets, main);
    if (!origin) return;
    this.opened.set(origin.name, origin);
    const [own, usual, listed] = [[] as Segment[], new Map<string, Segment>(), new Map<string, Segment>()];
    const start = (level: string): Segment =>
      own[own.push(this.add({ level, names: [], ends: new Set(), origin })) - 1];
    const usualIn = (level: string): Segment =>
      usual.get(level) ?? usual.set(level, start(level)).get(level)!;
    const apart = new Map(Object.entries(origin.segments ?? {}));
    for (const name of [origin.name, ...origin.aliases]) {
      const level = levelOfNet(netlist, name);
      const segment = apart.has(name) ? start(level) : usualIn(level);
      segment.names.push(name);
      this.byName.set(name, segment);
      for (const end of apart.get(name) ?? []) listed.set(`${level}\n${end}`, segment);
    }
    for (const end of endsOn(this.draft, origin.name))
      this.attach(listed.get(`${end.level}\n${end.name}`) ?? usualIn(end.level), end);
    this.anchorStrays(own);
    // Synthesis does not say which side of a pin is open, but such a side has no name and nothing else on it.
    const anchors = new Set(own.map(({ anchor }) => anchor));
    for (const segment of own) {
      const [first] = segment.ends;
      if (segment.names.length > 0 || segment.ends.size > 1 || !isBoundary(first)) continue;
      if (!segment.anchor && !anchors.has(segment)) this.remove(segment);
    }
  }

  named(name: string): Segment {
    if (!this.byName.has(name)) this.open(findNet(this.draft.netlist, name)?.name);
    return this.byName.get(name)!;
  }

  at(end: End): Segment | undefined {
    if (!this.places.has(keyOf(end))) this.open(netAt(this.draft, end));
    return this.places.get(keyOf(end))?.segment;
  }

  /** The segment on the other side of an instance's pin. */
  beyond(end: End): Segment | undefined {
    return isBoundary(end) ? this.at(otherSide(this.draft, end)) : undefined;
  }

  add(segment: Segment): Segment {
    this.all.add(segment);
    for (const name of segment.names) this.byName.set(name, segment);
    return segment;
  }

  attach(segment: Segment, end: End): void {
    this.places.set(keyOf(end), { end, segment });
    segment.ends.add(end);
  }

  detach(end: End): void {
    const place = this.places.get(keyOf(end));
    place?.segment?.ends.delete(place.end);
    this.places.set(keyOf(end), { end });
  }

  remove(segment: Segment): void {
    for (const end of [...segment.ends]) this.detach(end);
    this.all.delete(segment);
    this.draft.shrunk ||= segment.names.length > 0;
  }

  isAnchor(segment: Segment): boolean {
    return [...this.all].some(({ anchor }) => anchor === segment);
  }

  /** The segments that carry the same signal as `start`, with itself first. */
  joinedTo(start: Segment): Segment[] {
    return this.groups([start, ...this.all])[0];
  }

  /** Writes the nets as they now are. */
  commit(): void {
    const mains = new Map<Segment, string>();
    const taken = new Set(this.byName.keys());
    const nets = this.groups([...this.all]).flatMap((group) => {
      const net = this.netOf(group, taken);
      if (net) for (const segment of group) mains.set(segment, net.name);
      return net ?? [];
    });
    const kept = new Set(mains.values());
    this.draft.put(
      'nets',
      nets,
      [...this.opened.keys()].filter((name) => !kept.has(name)),
    );
    const changes = [...this.places.values()].map(({ end, segment }): Assignment => [
      end,
      segment && mains.get(segment),
    ]);
    assign(this.draft, changes);
  }

  /** Those of `segments` that carry one signal, and all that are joined to them. */
  groups(segments: readonly Segment[]): Segment[][] {
    // What hung on a segment that is gone still hangs together.
    const hanging = groupBy(segments, ({ anchor }) => anchor);
    const seen = new Set<Segment>();
    return segments.flatMap((start) => {
      const group: Segment[] = [];
      const visit = (segment: Segment | undefined): void => {
        if (!segment || !this.all.has(segment) || seen.has(segment)) return;
        group.push(segment);
        seen.add(segment);
      };
      visit(start);
      for (const segment of group) {
        const { anchor, ends } = segment;
        visit(anchor);
        if (anchor && !this.all.has(anchor)) hanging.get(anchor)?.forEach(visit);
        hanging.get(segment)?.forEach(visit);
        for (const end of ends)
          if (isBoundary(end)) visit(this.places.get(keyOf(otherSide(this.draft, end)))?.segment);
      }
      return group.length > 0 ? [group] : [];
    });
  }

  /** Hangs each part that no pin leads to on the nearest segment around it, or else on the first part. */
  private anchorStrays(own: readonly Segment[]): void {
    if (own.length < 2) return;
    const depth = (segment: Segment): number => this.draft.lineage(segment.level).length;
    const tops = this.groups(own)
      .map((group) => group.reduce((a, b) => (depth(b) < depth(a) ? b : a)))
      .sort((a, b) => depth(a) - depth(b));
    const byLevel = groupBy(own, ({ level }) => level);
    for (const top of tops.slice(1)) {
      const around = this.draft.lineage(top.level).flatMap(({ parent = '' }) => byLevel.get(parent) ?? []);
      top.anchor = around.at(0) ?? tops[0];
    }
  }

  private netOf(group: readonly Segment[], taken: Set<string>): Net | undefined {
    if (!group.some(({ names }) => names.length > 0)) {
      const home = group.find(({ ends }) => [...ends].some((end) => !isBoundary(end)));
      if (!home) return undefined;
      const [{ name }] = home.ends;
      const base = inLevel(
        home.level,
        name.slice(home.level === '' ? 0 : home.level.length + 1).replace(/\W+/g, '_'),
      );
      taken.add(home.names[home.names.push(freeNetName(this.draft, base, taken)) - 1]);
    }
    const names = group.flatMap((segment) => segment.names);
    const driven = group.filter(({ ends }) => [...ends].some(drives));
    const origins = [...new Set([...driven, ...group].flatMap(({ origin }) => origin ?? []))];
    const highest = (): string => names.reduce((a, b) => (b.split('/').length < a.split('/').length ? b : a));
    const name = origins.map((origin) => origin.name).find((old) => names.includes(old)) ?? highest();
    const segments = apartIn(group);
    const ascending = origins
      .flatMap((origin) => origin.ascending ?? [])
      .filter((bit) => names.includes(bit));
    return {
      name,
      aliases: names.filter((alias) => alias !== name).sort(),
      ...(segments.length > 0 && { segments: Object.fromEntries(segments) }),
      ...(ascending.length > 0 && { ascending: ascending.sort() }),
      properties: propertiesOf(origins, group),
    };
  }
}

/** In a level with several segments, all but the chief one list their ends. */
function apartIn(group: readonly Segment[]): [string, string[]][] {
  const named = group.filter(({ names }) => names.length > 0);
  return [...groupBy(named, ({ level }) => level).values()].flatMap((segments) =>
    segments
      .sort((a, b) => b.names.length - a.names.length || b.ends.size - a.ends.size)
      .slice(1)
      .map(({ names, ends }): [string, string[]] => [names[0], [...ends].map(({ name }) => name).sort()]),
  );
}

function propertiesOf(origins: readonly Net[], group: readonly Segment[]): Properties {
  const entries = origins.toReversed().flatMap(({ properties }) => Object.entries(properties));
  return Object.fromEntries(
    entries.filter(([, { levels }]) => !levels || group.some(({ level }) => Object.hasOwn(levels, level))),
  );
}
