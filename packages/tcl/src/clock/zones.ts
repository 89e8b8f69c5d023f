import { readFileSync } from 'node:fs';
import { cached } from '../cache.ts';
import { fail } from '../errors.ts';
import { errorCodeOf } from '../value.ts';
import { DAY, EPOCH_DAY, civilDate, dayNumber, modulo, weekdayOf } from './calendar.ts';

export interface Period {
  /** Seconds east of Greenwich. */
  offset: number;
  name: string;
}

export type Zone = (time: number) => Period;

export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const digits = [size / 3600, (size / 60) % 60, size % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  );
  return (offset < 0 ? '-' : '+') + digits.join('').replace(/00$/, '');
}

export function fixedZone(offset: number, name = formatOffset(offset)): Zone {
  const period = { offset, name };
  return () => period;
}

function toSeconds(text: string): number {
  const [hours, minutes = 0, seconds = 0] = (text.match(/\d+/g) ?? []).map(Number);
  return (text[0] === '-' ? -1 : 1) * (3600 * hours + 60 * minutes + seconds);
}

function parseOffset(text: string): number | undefined {
  const [, ...parts] = /^([+-]\d\d)(?::?(\d\d)(?::?(\d\d))?)?$/.exec(text) ?? [];
  return parts.length > 0 ? toSeconds(parts.filter(Boolean).join(':')) : undefined;
}

const NAME = '([a-z]+|<[-+a-z\\d]+>)';
const TIME = '([+-]?\\d{1,3}(?::\\d\\d){0,2})';
const RULE = `,(J?\\d+|M\\d+\\.\\d\\.\\d)(?:/${TIME})?`;
const POSIX_ZONE = new RegExp(`^${NAME}${TIME}(?:${NAME}${TIME}?(?:${RULE}${RULE})?)?$`, 'i');

function ruleDay(rule: string, year: number): number {
  const [month, week, weekday] = rule.match(/\d+/g)!.map(Number);
  if (/^\d/.test(rule)) return dayNumber({ year, month: 1, day: month + 1 });
  // `J60` is the first of March in every year.
  if (/^J/i.test(rule))
    return dayNumber(month < 60 ? { year, month: 1, day: month } : { year, month: 3, day: month - 59 });
  const latest = dayNumber(week === 5 ? { year, month: month + 1, day: 0 } : { year, month, day: 7 * week });
  return latest - modulo(weekdayOf(latest) - weekday, 7);
}

/** A zone such as `CET-1CEST,M3.5.0,M10.5.0/3`. Without rules, it follows Europe's or North America's. */
function posixZone(text: string): Zone | undefined {
  const [, name, west, summerName, summerWest, ...rules] = POSIX_ZONE.exec(text) ?? [];
  if (name === undefined) return undefined;
  const winter = { offset: 0 - toSeconds(west), name: name.replace(/[<>]/g, '') };
  if (summerName === undefined) return () => winter;
  const summer = {
    offset: summerWest ? 0 - toSeconds(summerWest) : winter.offset + 3600,
    name: summerName.replace(/[<>]/g, ''),
  };
  const hours = winter.offset / 3600;
  const usual =
    hours >= 0 && hours <= 12
      ? ['M3.5.0', `${hours > 2 ? 2 : hours + 1}`, 'M10.5.0', `${hours > 2 ? 3 : hours + 2}`]
      : ['M3.2.0', '2', 'M11.1.0', '2'];
  const [startDay, startTime = '2', endDay, endTime = '2'] = rules[0] ? rules : usual;
  return (time) => {
    const { year } = civilDate(Math.floor((time + winter.offset) / DAY) + EPOCH_DAY);
    const start = (ruleDay(startDay, year) - EPOCH_DAY) * DAY + toSeconds(startTime) - winter.offset;
    const end = (ruleDay(endDay, year) - EPOCH_DAY) * DAY + toSeconds(endTime) - summer.offset;
    return (start < end ? time >= start && time < end : time >= start || time < end) ? summer : winter;
  };
}

/** Reads a file of the system's time zone database (RFC 8536). */
function parseZoneFile(bytes: Buffer, at = 0, size = 4): Zone {
  if (bytes.toString('latin1', at, at + 4) !== 'TZif') throw new RangeError('not a zone file');
  const [utCount, standardCount, leapCount, timeCount, typeCount, nameSize] = [0, 1, 2, 3, 4, 5].map((i) =>
    bytes.readUInt32BE(at + 20 + 4 * i),
  );
  const timesAt = at + 44;
  const typesAt = timesAt + timeCount * (size + 1);
  const namesAt = typesAt + 6 * typeCount;
  const end = namesAt + nameSize + leapCount * (size + 4) + standardCount + utCount;
  if (end > bytes.length) throw new RangeError('the zone file is cut short');
  if (size === 4 && bytes[4] !== 0) return parseZoneFile(bytes, end, 8);
  const periods = Array.from({ length: typeCount }, (_, i): Period => {
    const name = namesAt + bytes[typesAt + 6 * i + 5];
    return {
      offset: bytes.readInt32BE(typesAt + 6 * i),
      name: bytes.toString('latin1', name, bytes.indexOf(0, name)),
    };
  });
  const times = Array.from({ length: timeCount }, (_, i) =>
    size === 4 ? bytes.readInt32BE(timesAt + 4 * i) : Number(bytes.readBigInt64BE(timesAt + 8 * i)),
  );
  const later = posixZone(bytes.toString('latin1', end).trim());
  return (time) => {
    const last = times.findLastIndex((start) => start <= time);
    if (later && last === timeCount - 1) return later(time);
    return periods[last < 0 ? 0 : bytes[timesAt + timeCount * size + last]];
  };
}

function readZoneFile(path: string): Zone | undefined {
  try {
    return parseZoneFile(readFileSync(path));
  } catch {
    return undefined;
  }
}

/** For a system with no database of its own. Node's knows few abbreviations. */
function builtInZone(timeZone: string | undefined): Zone | undefined {
  try {
    const [offsets, names] = (['longOffset', 'short'] as const).map(
      (timeZoneName) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName }),
    );
    return (time) => {
      const [label, name] = [offsets, names].map(
        (format) => format.formatToParts(1000 * Math.max(-8e12, Math.min(time, 8e12))).at(-1)!.value,
      );
      const offset = parseOffset(label.slice(3)) ?? 0;
      return { offset, name: /^[A-Z]+$/.test(name) ? name : formatOffset(offset) };
    };
  } catch {
    return undefined;
  }
}

// prettier-ignore
const HOURS_EAST: Record<string, number> = {
  gmt: 0, ut: 0, utc: 0, uct: 0, wet: 0, bst: 1, wat: -1, at: -2, nft: -3.5, nst: -3.5, ndt: -2.5, ast: -4, adt: -3,
  est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, yst: -9, ydt: -8, akst: -9, akdt: -8, hst: -10, hdt: -9,
  cat: -10, ahst: -10, nt: -11, idlw: -12, cet: 1, cest: 2, met: 1, mewt: 1, mest: 2, swt: 1, sst: 2, fwt: 1, fst: 2,
  eet: 2, eest: 3, bt: 3, it: 3.5, ist: 5.5, wast: 7, wadt: 8, jt: 7.5, cct: 8, jst: 9, jdt: 10, kst: 9, kdt: 10, cast: 9.5,
  cadt: 10.5, east: 10, eadt: 11, gst: 10, nzt: 12, nzst: 12, nzdt: 13, idle: 12,
};

/** The offset that an abbreviation or a military letter stands for. */
export function abbreviatedOffset(given: string): number | undefined {
  const name = given.toLowerCase();
  if (name.length > 1) return Object.hasOwn(HOURS_EAST, name) ? 3600 * HOURS_EAST[name] : undefined;
  const at = 'yxwvutsrqponzabcdefghiklm'.indexOf(name);
  return at < 0 ? undefined : 3600 * (at - 12);
}

const ZONE_FOLDERS = ['/usr/share/zoneinfo', '/usr/share/lib/zoneinfo', '/usr/lib/zoneinfo'];

/** The zone for `+0530`, `EST5EDT`, `cet` or `:Europe/Paris`. */
export const findZone = cached((given): Zone => {
  const name = given.replace(/^:/, '');
  if (name === 'localtime') return readZoneFile('/etc/localtime') ?? builtInZone(undefined)!;
  if (name === 'UTC' || name === 'GMT') return fixedZone(0, name);
  const offset = parseOffset(given);
  if (offset !== undefined) return fixedZone(offset, given);
  const paths = name.startsWith('/')
    ? [name]
    : name.includes('..')
      ? []
      : ZONE_FOLDERS.map((folder) => `${folder}/${name}`);
  const zone = paths.reduce((found, path) => found ?? readZoneFile(path), posixZone(given));
  const abbreviated = name === given ? abbreviatedOffset(name) : undefined;
  if (!zone && abbreviated !== undefined) return fixedZone(abbreviated);
  return (
    zone ??
    builtInZone(name) ??
    fail(
      `time zone "${name === given ? ':' : ''}${given}" not found`,
      errorCodeOf('CLOCK', 'badTimeZone', given),
    )
  );
});
