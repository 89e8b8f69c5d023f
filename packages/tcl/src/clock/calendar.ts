import { cached } from '../cache.ts';
import { fail } from '../errors.ts';

export const DAY = 86400;
// prettier-ignore
export const MONTHS = [
  'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November',
  'December',
];
export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
// prettier-ignore
export const UNITS = [
  'years', 'months', 'weeks', 'days', 'hours', 'minutes', 'seconds',
] as const;

export interface Zone {
  /** Seconds east of Greenwich at an instant. */
  offset(time: number): number;
  name(time: number): string;
}

/** Tcl counts in the Julian calendar before 1752, and JavaScript never does. */
export function checkTime(time: number): number {
  if (time >= -6847804800 && time < 253402300800) return time;
  fail('dates before 1753 or after 9999 are not supported', 'CLOCK dateTooLarge');
}

export function formatOffset(offset: number): string {
  const digits = new Date(1000 * Math.abs(offset)).toISOString().slice(11, 19).replaceAll(':', '');
  return (offset < 0 ? '-' : '+') + digits.replace(/00$/, '');
}

function namedZone(timeZone: string | undefined): Zone {
  const formatters = new Map<string, Intl.DateTimeFormat>();
  const label = (time: number, locale: string, timeZoneName: 'short' | 'longOffset'): string => {
    const key = locale + timeZoneName;
    if (!formatters.has(key))
      formatters.set(key, new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }));
    const parts = formatters.get(key)!.formatToParts(1000 * time);
    return parts.find((part) => part.type === 'timeZoneName')!.value;
  };
  const offset = (time: number): number =>
    timeZone === undefined
      ? -Math.round(60 * new Date(1000 * time).getTimezoneOffset())
      : (parseOffset(label(time, 'en-US', 'longOffset').slice(3)) ?? 0);
  // Each locale knows the abbreviations of its own part of the world only.
  const name = (time: number): string =>
    ['en-US', 'en-GB', 'en-IN', 'en-AU', 'ja-JP']
      .map((locale) => label(time, locale, 'short'))
      .find((text) => /^[A-Z]+$/.test(text)) ?? formatOffset(offset(time));
  return { offset, name };
}

function parseOffset(text: string): number | undefined {
  const [, sign, hours, minutes = 0, seconds = 0] =
    /^([+-])(\d\d)(?::?(\d\d))?(?::?(\d\d))?$/.exec(text) ?? [];
  return sign ? (sign === '-' ? -1 : 1) * (+hours * 3600 + +minutes * 60 + +seconds) : undefined;
}

/** The zone for `+0530`, `UTC` or `:Europe/Paris`. An empty name is the system's. */
export const findZone = cached((given): Zone => {
  const name = given.replace(/^:/, '');
  const offset = /^(UTC|GMT|Z)$/i.test(name) ? 0 : parseOffset(name);
  if (offset !== undefined) return { offset: () => offset, name: () => name };
  if (name === '' || name === 'localtime') return namedZone(undefined);
  const zone = namedZone(name);
  try {
    zone.offset(0);
  } catch {
    fail(`time zone "${given}" not found`, 'CLOCK badTimeZone');
  }
  return zone;
});

/** A date whose UTC fields read as the zone's wall clock. */
export function wallClock(time: number, zone: Zone): Date {
  return new Date(1000 * (checkTime(time) + zone.offset(time)));
}

/** The instant of a wall clock reading. One that occurs twice is the earlier, and a skipped one runs on. */
export function instantOf(wall: Date, zone: Zone): number {
  const local = checkTime(wall.getTime() / 1000);
  const [before, after] = [local - DAY, local + DAY].map((time) => zone.offset(time));
  return (
    local - (zone.offset(local - before) !== before && zone.offset(local - after) === after ? after : before)
  );
}

export function addInterval(time: number, count: number, unit: (typeof UNITS)[number], zone: Zone): number {
  if (unit === 'hours' || unit === 'minutes' || unit === 'seconds')
    return time + count * { hours: 3600, minutes: 60, seconds: 1 }[unit];
  const wall = wallClock(time, zone);
  const day = wall.getUTCDate();
  if (unit === 'days' || unit === 'weeks') wall.setUTCDate(day + count * (unit === 'days' ? 1 : 7));
  else {
    // Day 0 of the month after is the last day of the month wanted.
    wall.setUTCMonth(wall.getUTCMonth() + count * (unit === 'months' ? 1 : 12) + 1, 0);
    wall.setUTCDate(Math.min(day, wall.getUTCDate()));
  }
  return instantOf(wall, zone);
}
