import { fail } from '../errors.ts';
import {
  MONTHS,
  UNITS,
  WEEKDAYS,
  type Zone,
  addInterval,
  findZone,
  instantOf,
  wallClock,
} from './calendar.ts';
import { expandComposites, refuseGroup } from './format.ts';

/** What was read, by the letter of its format group. */
type Fields = Partial<Record<string, string>>;

const names = (all: readonly string[]): string => all.flatMap((name) => [name, name.slice(0, 3)]).join('|');
const SYNONYMS: Record<string, string> = {
  A: 'a',
  B: 'b',
  h: 'b',
  e: 'd',
  k: 'H',
  l: 'I',
  N: 'm',
  P: 'p',
  Z: 'z',
};

function groupSyntax(letter: string): string | undefined {
  if ('dmHIMSy'.includes(letter)) return '\\d\\d?';
  const zone = '[+-]\\d\\d(?::?\\d\\d){0,2}|[a-z]{1,4}';
  return {
    a: names(WEEKDAYS),
    b: names(MONTHS),
    j: '\\d\\d?\\d?',
    p: 'am|pm',
    s: '[+-]?\\d+',
    Y: '\\d{4}',
    z: zone,
  }[letter];
}

/** Reads the start of `text`, and returns the rest. */
function readFields(text: string, format: string, fields: Fields, ending: string): string | undefined {
  const letters: string[] = [];
  const source = expandComposites(format).replace(/%(.)|\s+|\W/gs, (whole, given?: string) => {
    if (given === undefined) return whole.trim() === '' ? '\\s+' : `\\${whole}`;
    if ('%nt'.includes(given)) return given === '%' ? '%' : '\\s';
    const letter = SYNONYMS[given] ?? given;
    letters.push(letter);
    return `${'abpz'.includes(letter) ? '' : ' *'}(${groupSyntax(letter) ?? refuseGroup(whole)})`;
  });
  const match = new RegExp(`^\\s*${source}${ending}`, 'i').exec(text);
  if (!match) return undefined;
  letters.forEach((letter, i) => (fields[letter] = match[i + 1]));
  return text.slice(match[0].length);
}

/** What is missing from the date comes from `base`, and a missing time of day is midnight. */
function assemble(fields: Fields, base: number, zone: Zone): number {
  const { s, Y, y, b, m, d, j, a, H, I, M = 0, S = 0, p, z } = fields;
  if (s !== undefined) return Number(s);
  if (a !== undefined && (d ?? j) === undefined) fail('a weekday without a date is not supported');
  const wall = wallClock(base, zone);
  const year = Number(Y ?? (y === undefined ? wall.getUTCFullYear() : +y + (+y < 38 ? 2000 : 1900)));
  const named = MONTHS.findIndex((name) => name.slice(0, 3).toLowerCase() === b?.slice(0, 3).toLowerCase());
  const month = m !== undefined ? +m - 1 : named;
  if (j !== undefined) wall.setUTCFullYear(year, 0, +j);
  else if (d !== undefined && month >= 0) wall.setUTCFullYear(year, month, +d);
  else if (d !== undefined) wall.setUTCDate(+d);
  const hour = I !== undefined && p !== undefined ? (+I % 12) + (p.toLowerCase() === 'pm' ? 12 : 0) : H;
  if (hour === undefined) wall.setUTCHours(0, 0, 0);
  else wall.setUTCHours(+hour, +M, +S);
  return instantOf(wall, z === undefined ? zone : abbreviatedZone(z));
}

// prettier-ignore
const ABBREVIATIONS: Fields = {
  EST: '-05', EDT: '-04', CST: '-06', CDT: '-05', MST: '-07', MDT: '-06', PST: '-08', PDT: '-07', BST: '+01',
  CET: '+01', CEST: '+02', EET: '+02', EEST: '+03', IST: '+0530', JST: '+09',
};

function abbreviatedZone(name: string): Zone {
  const offset = ABBREVIATIONS[name.toUpperCase()] ?? name;
  if (!/^([+-]|(UTC|GMT|Z)$)/i.test(offset)) fail(`the time zone abbreviation "${name}" is not supported`);
  return findZone(offset);
}

export function scanFormatted(text: string, format: string, base: number, zone: Zone): number {
  const fields: Fields = {};
  if (readFields(text, format.trim(), fields, '\\s*$') === undefined)
    fail('input string does not match supplied format', 'CLOCK badInputString');
  return assemble(fields, base, zone);
}

// prettier-ignore
const FREE_FORMS = [
  '%a %b %d %T %Z %Y', '%a %b %d %T %Y', '%a, %d %b %Y', '%Y-%m-%dT%T', '%Y%m%dT%H%M%S', '%Y%m%dT%T', '%Y-%m-%d',
  '%m/%d/%Y', '%m/%d/%y', '%b %d, %Y', '%b %d %Y', '%d %b %Y', '%d-%b-%Y', '%I:%M:%S %p', '%I:%M %p', '%I %p', '%T', '%R',
];
const RELATIVE =
  /^\s*(?:([+-]?\s*\d+)|(next)|(last))\s*(year|month|week|day|hour|min|sec)(?:ute|ond)?s?\b(\s+ago\b)?/i;
const WORDS: Fields = { now: '0 sec', today: '0 sec', tomorrow: '1 day', yesterday: '-1 day' };

/** Reads the usual spellings of a date, a time of day, and intervals such as `2 days ago`. */
export function scanFree(text: string, base: number, zone: Zone): number {
  const fields: Fields = {};
  const intervals: [count: number, unit: (typeof UNITS)[number]][] = [];
  let rest = text
    .replace(/^\s*(\d{4})(\d\d)(\d\d)(?!\S)/, '$1-$2-$3')
    .replace(/\b(now|today|tomorrow|yesterday)\b/gi, (word) => WORDS[word.toLowerCase()]!);
  while (rest.trim() !== '') {
    const [relative, number, next, , unit, ago] = RELATIVE.exec(rest) ?? [];
    const [named, name] = /^\s*(UTC|GMT|[CEMP][SD]T|[CE]ES?T|[BIJ]ST|[+-]\d{4})(?!\S)/i.exec(rest) ?? [];
    if (relative) {
      const count = number ? Number(number.replace(/\s/g, '')) : next ? 1 : -1;
      intervals.push([count, UNITS.find((full) => full.startsWith(unit.toLowerCase()))!]);
      if (ago) for (const interval of intervals) interval[0] *= -1;
    } else if (named) fields.z = name;
    const known = relative ?? named;
    rest =
      (known ? rest.slice(known.length) : undefined) ??
      FREE_FORMS.reduce<string | undefined>(
        (found, form) => found ?? readFields(rest, form, fields, '(?!\\S)'),
        undefined,
      ) ??
      fail(`unable to convert date-time string "${text}": this form is not supported without -format`);
  }
  const withinDay = intervals.every(([, unit]) => UNITS.indexOf(unit) >= UNITS.indexOf('hours'));
  const keepsTime = withinDay && (fields.d ?? fields.H ?? fields.I) === undefined;
  const start = keepsTime ? base : assemble(fields, base, zone);
  return intervals.reduce(
    (time, [count, unit]) => (count ? addInterval(time, count, unit, zone) : time),
    start,
  );
}
