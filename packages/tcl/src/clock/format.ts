import { fail } from '../errors.ts';
import { DAY, MONTHS, WEEKDAYS, type Zone, formatOffset, wallClock } from './calendar.ts';

const COMPOSITES: Record<string, string> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%Y',
  r: '%I:%M:%S %P',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%Y',
  X: '%H:%M:%S',
  '+': '%a %b %e %H:%M:%S %Z %Y',
};

/** Spells out the groups that stand for several others. */
export function expandComposites(format: string): string {
  return format.replace(/%(.)/gs, (whole, letter: string) => COMPOSITES[letter] ?? whole);
}

export function refuseGroup(group: string): never {
  fail(`the clock format group "${group}" is not supported`);
}

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 1)) / (1000 * DAY));
}

export function formatTime(time: number, format: string, zone: Zone): string {
  const date = wallClock(time, zone);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
  const [weekday, hour] = [date.getUTCDay(), date.getUTCHours()];
  const sinceMonday = (weekday + 6) % 7;
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(date.getTime() + (3 - sinceMonday) * 1000 * DAY);
  const pad = (number: number, filler = '0', width = 2): string =>
    String(Math.floor(number)).padStart(width, filler);
  const groups: Record<string, () => string | number> = {
    a: () => WEEKDAYS[weekday].slice(0, 3),
    A: () => WEEKDAYS[weekday],
    b: () => MONTHS[month].slice(0, 3),
    B: () => MONTHS[month],
    C: () => pad(year / 100),
    d: () => pad(day),
    e: () => pad(day, ' '),
    g: () => pad(thursday.getUTCFullYear() % 100),
    G: () => thursday.getUTCFullYear(),
    h: () => groups.b(),
    H: () => pad(hour),
    I: () => pad(hour % 12 || 12),
    j: () => pad(dayOfYear(date) + 1, '0', 3),
    J: () => Math.floor(date.getTime() / (1000 * DAY)) + 2440588,
    k: () => pad(hour, ' '),
    l: () => pad(hour % 12 || 12, ' '),
    m: () => pad(month + 1),
    M: () => pad(date.getUTCMinutes()),
    n: () => '\n',
    N: () => pad(month + 1, ' '),
    p: () => (hour < 12 ? 'AM' : 'PM'),
    P: () => (hour < 12 ? 'am' : 'pm'),
    s: () => time,
    S: () => pad(date.getUTCSeconds()),
    t: () => '\t',
    u: () => sinceMonday + 1,
    U: () => pad((dayOfYear(date) + 7 - weekday) / 7),
    V: () => pad(dayOfYear(thursday) / 7 + 1),
    w: () => weekday,
    W: () => pad((dayOfYear(date) + 7 - sinceMonday) / 7),
    y: () => pad(year % 100),
    Y: () => year,
    z: () => formatOffset(zone.offset(time)),
    Z: () => zone.name(time),
    '%': () => '%',
  };
  return expandComposites(format).replace(/%([EO]?.)/gs, (whole, letter: string) =>
    /^[EOQ]/.test(letter) ? refuseGroup(whole) : String(groups[letter]?.() ?? whole),
  );
}
