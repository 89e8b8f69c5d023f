// `clock scan` without a format: dates, times, zones and intervals in any order.
import { fail } from '../errors.ts';
import {
  type CivilDate,
  addInterval,
  civilDate,
  dayNumber,
  instantOf,
  modulo,
  wallClock,
  weekdayOf,
} from './calendar.ts';
import { MONTHS, WEEKDAYS } from './locale.ts';
import { fromStardate } from './scan.ts';
import { type Zone, abbreviatedOffset, fixedZone } from './zones.ts';

/** The scan always counts as England did. */
const CHANGEOVER = 2361222;

type Interval = [months: number, days: number, seconds: number];
// prettier-ignore
const UNITS: Record<string, Interval> = {
  year: [12, 0, 0], month: [1, 0, 0], fortnight: [0, 14, 0], week: [0, 7, 0], day: [0, 1, 0], hour: [0, 0, 3600],
  minute: [0, 0, 60], min: [0, 0, 60], second: [0, 0, 1], sec: [0, 0, 1], tomorrow: [0, 1, 0], yesterday: [0, -1, 0],
  today: [0, 0, 0], now: [0, 0, 0], this: [0, 0, 0],
};

const names = (all: readonly string[], ...more: string[]): string =>
  `(${[...all, ...more, ...all.map((name) => `${name.slice(0, 3)}\\.?`)].join('|')})(?![a-z])`;
const indexIn = (all: readonly string[], name: string): number =>
  all.findIndex((full) => full.toLowerCase().startsWith(name.slice(0, 3)));

/** The parts that forms are written in. A space in a form stands for any white space, or none. */
const PARTS: Record<string, string> = {
  N: '(\\d+)(?!\\d)',
  COUNT: '([+-]? ?\\d+|last|next)',
  LONG: '(\\d{6,})(?!\\d)',
  MONTH: names(MONTHS, 'sept'),
  DAY: names(WEEKDAYS, 'tues', 'wednes', 'thurs', 'thur'),
  HALF: '(?:([ap])\\.?m\\.?(?![a-z]))',
  UNIT: `(${Object.keys(UNITS).join('|')})s?(?![a-z])`,
};

class Reading {
  date: Partial<CivilDate> | undefined;
  second: number | undefined;
  offset: number | undefined;
  weekday: [ordinal: number, day: number] | undefined;
  month: [ordinal: number, month: number] | undefined;
  interval: Interval | undefined;

  constructor(private readonly text: string) {}

  refuse(problem: string): never {
    fail(`unable to convert date-time string "${this.text}": ${problem}`, 'TCL VALUE DATE PARSE');
  }

  once<K extends 'date' | 'second' | 'offset' | 'weekday' | 'month'>(key: K, value: this[K]): void {
    const what = {
      date: 'date',
      second: 'time of day',
      offset: 'time zone',
      weekday: 'weekday',
      month: 'ordinal month',
    }[key];
    if (this[key] !== undefined) this.refuse(`more than one ${what} in string`);
    this[key] = value;
  }

  setDate(year: string | undefined, month: string, day: string): void {
    const full = year === undefined ? undefined : +year + (+year >= 100 ? 0 : +year >= 39 ? 1900 : 2000);
    this.once('date', {
      ...(full !== undefined && { year: full }),
      month: /\d/.test(month) ? +month : indexIn(MONTHS, month) + 1,
      day: +day,
    });
  }

  setTime(hour: string, minute = '0', second = '0', half?: string): void {
    if (+minute > 59 || +second > 59 || (half ? +hour < 1 || +hour > 12 : +hour > 23))
      this.refuse('no such time of day');
    this.once(
      'second',
      3600 * (half ? (+hour % 12) + (half === 'p' ? 12 : 0) : +hour) + 60 * +minute + +second,
    );
  }
}

const toCount = (word = '1'): number =>
  word === 'last' ? -1 : word === 'next' ? 1 : Number(word.replace(/\s/g, ''));
const inThree = (digits: string): [string, string, string] => [
  digits.slice(0, -4),
  digits.slice(-4, -2),
  digits.slice(-2),
];

function setInstant(reading: Reading, [date, time]: string[]): void {
  reading.setDate(...inThree(date));
  reading.setTime(...inThree(time.replaceAll(':', '')));
}

// The first form that fits is taken.
const FORMS: [form: string, read: (reading: Reading, parts: string[]) => void][] = [
  [
    '(?:next )??COUNT? UNIT( ago)?',
    (reading, [count, unit, ago]) => {
      const sum = UNITS[unit].map(
        (size, i) => (ago ? -1 : 1) * ((reading.interval?.[i] ?? 0) + toCount(count) * size),
      );
      reading.interval = sum as Interval;
    },
  ],
  ['LONG t? (\\d{6}|\\d\\d:\\d\\d:\\d\\d)(?!\\d)', setInstant],
  [
    'N-N-NtN:N:N',
    (reading, [year, month, day, hour, minute, second]) => {
      reading.setDate(year, month, day);
      reading.setTime(hour, minute, second);
    },
  ],
  [
    'N : N(?: : N)? HALF?',
    (reading, [hour, minute, second, half]) => reading.setTime(hour, minute, second, half),
  ],
  ['N HALF', (reading, [hour, half]) => reading.setTime(hour, '0', '0', half)],
  ['N / N(?: / N)?', (reading, [month, day, year]) => reading.setDate(year, month, day)],
  ['N - N - N', (reading, [year, month, day]) => reading.setDate(year, month, day)],
  ['N - MONTH - N', (reading, [day, month, year]) => reading.setDate(year, month, day)],
  ['LONG', (reading, [date]) => reading.setDate(...inThree(date))],
  [
    'next N? MONTH',
    (reading, [count, month]) => reading.once('month', [toCount(count), indexIn(MONTHS, month) + 1]),
  ],
  ['MONTH N(?: , N)?', (reading, [month, day, year]) => reading.setDate(year, month, day)],
  ['N MONTH(?: N(?! :))?', (reading, [day, month, year]) => reading.setDate(year, month, day)],
  [
    'COUNT? DAY ,?',
    (reading, [count, day]) =>
      reading.once('weekday', [count === 'next' ? 2 : toCount(count), indexIn(WEEKDAYS, day)]),
  ],
  ['epoch', (reading) => reading.setDate('1970', '1', '1')],
  [
    'stardate (\\d+\\.\\d)',
    (reading, [stardate]) => {
      const [day, second] = fromStardate(+stardate, CHANGEOVER);
      reading.once('date', civilDate(day, CHANGEOVER));
      reading.once('second', second);
    },
  ],
  [
    '([+-]) N',
    (reading, [sign, digits]) =>
      reading.once('offset', (sign === '-' ? -60 : 60) * (60 * Math.floor(+digits / 100) + (+digits % 100))),
  ],
  [
    '([a-z]+)( dst)?',
    (reading, [name, summer]) =>
      reading.once(
        'offset',
        (abbreviatedOffset(name) ?? reading.refuse('syntax error')) + (summer ? 3600 : 0),
      ),
  ],
  [
    'N',
    (reading, [digits]) => {
      if (reading.second !== undefined && reading.date && !reading.interval) reading.date.year = +digits;
      else if (digits.length <= 2) reading.setTime(digits);
      else reading.setTime(digits.slice(0, -2), digits.slice(-2));
    },
  ],
];

let patterns: RegExp[] | undefined;

function read(text: string): Reading {
  patterns ??= FORMS.map(([form]) => {
    const source = form.replace(/COUNT|LONG|MONTH|DAY|HALF|UNIT|N/g, (part) => `(?:${PARTS[part]})`);
    return new RegExp(`^${source.replace(/ \??/g, '\\s*')}`, 'i');
  });
  const reading = new Reading(text);
  for (
    let rest = text
      .toLowerCase()
      .replace(/\([^()]*\)/g, ' ')
      .trim();
    rest !== '';
  ) {
    const at = patterns.findIndex((pattern) => pattern.test(rest));
    const [whole, ...parts] = patterns[at]?.exec(rest) ?? reading.refuse('syntax error');
    FORMS[at][1](reading, parts);
    rest = rest.slice(whole.length).trimStart();
  }
  return reading;
}

export function scanFree(text: string, base: number, given: Zone): number {
  const { date, second, offset, weekday, month, interval: [months, days, seconds] = [0, 0, 0] } = read(text);
  const zone = offset === undefined ? given : fixedZone(offset);
  const [today, now] = wallClock(base, given);
  const start = { ...civilDate(today, CHANGEOVER), ...date };
  const atMidnight = date ?? weekday ?? month ?? (months !== 0 || days !== 0);
  let time = instantOf(dayNumber(start, CHANGEOVER), second ?? (atMidnight ? 0 : now), zone);
  const add = (count: number, unit: 'months' | 'days'): number =>
    (time = count === 0 ? time : addInterval(time, count, unit, zone, CHANGEOVER));
  add(months, 'months');
  add(days, 'days');
  time += seconds;
  if (weekday && !date) {
    const [ordinal, day] = weekday;
    add(
      modulo(day - weekdayOf(wallClock(time, zone)[0]), 7) + 7 * (ordinal > 0 ? ordinal - 1 : ordinal),
      'days',
    );
  }
  if (month) add(12 * (month[0] - 1) + (modulo(month[1] - start.month, 12) || 12), 'months');
  return time;
}
