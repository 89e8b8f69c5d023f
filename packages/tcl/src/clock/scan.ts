// `clock scan -format`.
import { toLower } from '../characters.ts';
import { fail } from '../errors.ts';
import { toInt } from '../number.ts';
import { elements, toStr } from '../value.ts';
import { civilDate, dayNumber, instantOf, isoWeek, wallClock, weekDayNumber } from './calendar.ts';
import type { Locale } from './locale.ts';
import { type Zone, findZone } from './zones.ts';

/** What was read, by the letter of its format group, in the order in which each was last read. */
type Fields = Map<string, number>;

// prettier-ignore
const SYNONYMS: Record<string, string> = { A: 'a', B: 'b', h: 'b', e: 'd', k: 'H', l: 'I', N: 'm', P: 'p', w: 'u', W: 'U', Z: 'z' };
const DIGITS: Record<string, string> = { j: '\\d\\d?\\d?', J: '\\d+', s: '[+-]?\\d+', u: '\\d', g: '\\d\\d' };

const escape = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Each name, and each start of a name that has only one meaning. */
function spellings(names: readonly (readonly [string, number])[]): Map<string, number> {
  const meanings = new Map<string, number>();
  for (const [name, value] of names) {
    for (let length = 1; length <= name.length; length++) {
      const start = toLower(name.slice(0, length));
      meanings.set(start, (meanings.get(start) ?? value) === value ? value : NaN);
    }
  }
  for (const [name, value] of names) meanings.set(toLower(name), value);
  return new Map([...meanings].filter(([, value]) => !Number.isNaN(value)));
}

function namesFor(group: string, locale: Locale): [field: string, names: [string, number][]] | undefined {
  const listed = (key: string, first: number): [string, number][] =>
    locale.list(key).map((name, i) => [toStr(name), first + i]);
  const pair = (one: string, other: string): [string, number][] => [
    [locale.text(one), 0],
    [locale.text(other), 1],
  ];
  if (group === 'a') return ['u', [...listed('DAYS_OF_WEEK_ABBREV', 0), ...listed('DAYS_OF_WEEK_FULL', 0)]];
  if (group === 'b') return ['m', [...listed('MONTHS_ABBREV', 1), ...listed('MONTHS_FULL', 1)]];
  if (group === 'p') return ['p', pair('AM', 'PM')];
  if (group === 'EE')
    return ['E', [...pair('CE', 'BCE'), ['c.e.', 0], ['a.d.', 0], ['b.c.e.', 1], ['b.c.', 1]]];
  if (group === 'EC')
    return [
      'C',
      locale
        .list('LOCALE_ERAS')
        .map(elements)
        .map(([, name, year]) => [toStr(name), Math.floor(toInt(year) / 100)]),
    ];
  return /^(Ey|O[dHImMSuy])$/.test(group) ? [group[1], listed('LOCALE_NUMERALS', 0)] : undefined;
}

function readFields(text: string, format: string, locale: Locale): [Fields, zone: string | undefined] {
  const fields: Fields = new Map();
  let zone: string | undefined;
  const readers: ((text: string) => void)[] = [];
  const capture = (syntax: string, field: string, read: (text: string) => number = Number): string => {
    readers.push((found) => {
      fields.delete(field);
      fields.set(field, read(found));
    });
    return `(${syntax})`;
  };
  const source = locale
    .expand(format.trim())
    .replace(/%([EO]?)(.)|\s+|[^]/gs, (whole, modifier = '', given?: string) => {
      if (given === undefined) return whole.trim() === '' ? '\\s+' : escape(whole);
      const group = modifier + (SYNONYMS[given] ?? given);
      const [field, names] = namesFor(group, locale) ?? [];
      if (field !== undefined) {
        const known = spellings(names!);
        return capture(
          [...known.keys()]
            .sort((a, b) => b.length - a.length)
            .map(escape)
            .join('|'),
          field,
          (name) => known.get(toLower(name))!,
        );
      }
      if (group === 'z') {
        readers.push((name) => (zone = name));
        return '([+-]\\d\\d(?::?\\d\\d){0,2}|[a-z\\d]{1,4})';
      }
      if (group === 'Q') return `Stardate\\s+${capture('[+-]?\\d+\\d{3}\\.\\d', 'Q')}`;
      if (group === 'Y' || group === 'G')
        return `\\s*${capture('\\d\\d', group === 'Y' ? 'C' : 'G')}${capture('\\d\\d', group === 'Y' ? 'y' : 'g')}`;
      if (/^[CdHImMSUVyjJsug]$/.test(group)) return `\\s*${capture(DIGITS[group] ?? '\\d\\d?', group)}`;
      return { n: '\\n', t: '\\t', '%': '%' }[group] ?? escape(whole);
    });
  const match =
    new RegExp(`^\\s*${source}\\s*$`, 'i').exec(text) ??
    fail('input string does not match supplied format', 'CLOCK badInputString');
  readers.forEach((read, i) => read(match[i + 1]));
  if (fields.get('u')! > 7) fail('day of week is greater than 7', 'CLOCK badDayOfWeek');
  return [fields, zone];
}

/** The sets of fields that give a date, and a time, from the most trusted to the least. */
const DATE_SETS = [
  ['J'],
  ['ECymd', 'ECyj'],
  ['Cymd', 'Cyj', 'GgVu'],
  ['ymd', 'yj', 'gVu'],
  ['md', 'j', 'Vu'],
  ['d'],
  ['u'],
];
const TIME_SETS = [
  ['IMSp', 'HMS'],
  ['IMp', 'HM'],
  ['Ip', 'H'],
];

/** Of sets that are trusted alike, the one whose fields stand furthest to the right wins. */
function bestSet(fields: Fields, ranks: readonly string[][]): string {
  const order = [...fields.keys()];
  const weight = (set: string): number => [...set].reduce((sum, field) => sum + 2 ** order.indexOf(field), 0);
  const complete = ranks.map((sets) => sets.filter((set) => [...set].every((field) => fields.has(field))));
  return complete.find((sets) => sets.length > 0)?.sort((a, b) => weight(b) - weight(a))[0] ?? '';
}

/** The day number and second of the day for a stardate, such as `54321.0`. */
export function fromStardate(stardate: number, changeover: number): [dayNumber: number, secondOfDay: number] {
  const tenths = Math.round(10 * Math.abs(stardate));
  const year = 1946 + Math.trunc(stardate / 1000);
  const [first, next] = [year, year + 1].map((each) =>
    dayNumber({ year: each, month: 1, day: 1 }, changeover),
  );
  return [
    first + Math.floor(((Math.floor(tenths / 10) % 1000) * (next - first)) / 1000),
    8640 * (tenths % 10),
  ];
}

function dayOf(fields: Fields, today: number, changeover: number): number {
  const set = bestSet(fields, DATE_SETS);
  const field = (letter: string): number | undefined =>
    set.includes(letter) ? fields.get(letter) : undefined;
  const yearFrom = (century: number | undefined, rest: number | undefined): number | undefined =>
    rest === undefined ? undefined : rest + 100 * (century ?? (rest < 38 ? 20 : 19));
  if (set === '' || set === 'J') return field('J') ?? today;
  if (set.endsWith('u')) {
    const { year, week } = isoWeek(today, changeover);
    return weekDayNumber(
      yearFrom(field('G'), field('g')) ?? year,
      field('V') ?? week,
      field('u') || 7,
      changeover,
    );
  }
  const base = civilDate(today, changeover);
  const inEra = yearFrom(field('C'), field('y')) ?? base.year;
  const year = field('E') === 1 ? 1 - inEra : inEra;
  if (set.endsWith('j')) return dayNumber({ year, month: 1, day: field('j')! }, changeover);
  return dayNumber({ year, month: field('m') ?? base.month, day: field('d')! }, changeover);
}

/** What is missing from the date comes from `base`, and a missing time of day is midnight. */
export function scanFormatted(
  text: string,
  format: string,
  base: number,
  given: Zone,
  locale: Locale,
): number {
  const [fields, name] = readFields(text, format, locale);
  const zone = name === undefined ? given : findZone(name);
  if (fields.has('s'))
    return Number.isSafeInteger(fields.get('s'))
      ? fields.get('s')!
      : fail('integer value too large to represent', 'CLOCK dateTooLarge');
  if (fields.has('Q')) return instantOf(...fromStardate(fields.get('Q')!, locale.changeover), zone);
  const set = bestSet(fields, TIME_SETS);
  const field = (letter: string): number => (set.includes(letter) ? fields.get(letter)! : 0);
  const hour = field('H') + (field('I') === 12 ? 0 : field('I')) + 12 * field('p');
  const day = dayOf(fields, wallClock(base, zone)[0], locale.changeover);
  if (day > 5373484) fail('requested date too large to represent', 'CLOCK dateTooLarge');
  return instantOf(day, 3600 * hour + 60 * field('M') + field('S'), zone);
}
