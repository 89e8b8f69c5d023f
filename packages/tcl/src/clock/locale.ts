import { cached } from '../cache.ts';
import { fail } from '../errors.ts';
import { toInt } from '../number.ts';
import { type Value, elements, newList, toStr } from '../value.ts';

export const MONTHS =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** By the keys that a script can set in the message catalogue of `::tcl::clock`. */
const DEFAULTS: Record<string, Value> = {
  AM: 'am',
  PM: 'pm',
  BCE: 'B.C.E.',
  CE: 'C.E.',
  DATE_FORMAT: '%m/%d/%Y',
  DATE_TIME_FORMAT: '%a %b %e %H:%M:%S %Y',
  TIME_FORMAT: '%H:%M:%S',
  TIME_FORMAT_12: '%I:%M:%S %P',
  TIME_FORMAT_24: '%H:%M',
  TIME_FORMAT_24_SECS: '%H:%M:%S',
  LOCALE_DATE_FORMAT: '%m/%d/%Y',
  LOCALE_DATE_TIME_FORMAT: '%a %b %e %H:%M:%S %Y',
  LOCALE_TIME_FORMAT: '%H:%M:%S',
  LOCALE_YEAR_FORMAT: '%EC%Ey',
  LOCALE_ERAS: '',
  LOCALE_NUMERALS: Array.from({ length: 100 }, (_, i) => String(i).padStart(2, '0')).join(' '),
  MONTHS_FULL: MONTHS.join(' '),
  MONTHS_ABBREV: MONTHS.map((name) => name.slice(0, 3)).join(' '),
  DAYS_OF_WEEK_FULL: WEEKDAYS.join(' '),
  DAYS_OF_WEEK_ABBREV: WEEKDAYS.map((name) => name.slice(0, 3)).join(' '),
};

// prettier-ignore
const COMPOSITES: Record<string, string> = {
  c: 'DATE_TIME_FORMAT', x: 'DATE_FORMAT', X: 'TIME_FORMAT', r: 'TIME_FORMAT_12', R: 'TIME_FORMAT_24', T: 'TIME_FORMAT_24_SECS',
  Ec: 'LOCALE_DATE_TIME_FORMAT', Ex: 'LOCALE_DATE_FORMAT', EX: 'LOCALE_TIME_FORMAT', EY: 'LOCALE_YEAR_FORMAT',
};
const FIXED_COMPOSITES: Record<string, string> = { D: '%m/%d/%Y', '+': '%a %b %e %H:%M:%S %Z %Y' };
const MAX_COMPOSITE_DEPTH = 4;

/** The first day of the Gregorian calendar, for the languages whose lands were late to take it up. */
// prettier-ignore
const CHANGEOVERS: Record<string, number> = {
  en: 2361222, fr: 2299227, nl: 2299238, de: 2342032, da: 2342032, nb: 2342032, nn: 2342032, no: 2342032, sv: 2361390,
  hu: 2301004, ru: 2421639, ro: 2422063, el: 2423480,
};

/** The names of months and days in a language other than English, from Node's own data. */
const namesIn = cached((language): Record<string, Value> => {
  if (!/^(?!en$)[a-z]{2,3}$/.test(language) || Intl.DateTimeFormat.supportedLocalesOf(language).length === 0)
    return {};
  const names = (options: Intl.DateTimeFormatOptions, dates: number[]): Value =>
    newList(
      dates.map(
        new Intl.DateTimeFormat(language, { ...options, timeZone: 'UTC', calendar: 'gregory' }).format,
      ),
    );
  const months = MONTHS.map((_, i) => Date.UTC(2023, i, 1));
  const days = WEEKDAYS.map((_, i) => Date.UTC(2023, 0, 1 + i));
  return {
    MONTHS_FULL: names({ month: 'long' }, months),
    MONTHS_ABBREV: names({ month: 'short' }, months),
    DAYS_OF_WEEK_FULL: names({ weekday: 'long' }, days),
    DAYS_OF_WEEK_ABBREV: names({ weekday: 'short' }, days),
  };
});

export class Locale {
  readonly changeover: number;
  private readonly names: Record<string, Value>;

  constructor(
    private readonly name: string,
    private readonly catalogue: (key: string) => Value | undefined,
  ) {
    const [language] = name.split('_');
    this.names = namesIn(language);
    const usual = Object.hasOwn(CHANGEOVERS, language) ? CHANGEOVERS[language] : 2299161;
    this.changeover = toInt(catalogue('GREGORIAN_CHANGE_DATE') ?? usual);
  }

  text(key: string): string {
    return toStr(this.entry(key));
  }

  list(key: string): readonly Value[] {
    return elements(this.entry(key));
  }

  /** Spells out the groups that stand for several others. */
  expand(format: string, depth = 0): string {
    return format.replace(/%(E[cxXY]|.)/gs, (whole, group: string) => {
      const key = COMPOSITES[group];
      if (!key || depth === MAX_COMPOSITE_DEPTH) return FIXED_COMPOSITES[group] ?? whole;
      const isForeign = 'MONTHS_FULL' in this.names || /^en_(?!us)[a-z]{2}(_|$)/.test(this.name);
      if (isForeign && /^E?[cxX]$/.test(group) && this.catalogue(key) === undefined)
        fail(
          `the clock format group "${whole}" is not supported with "-locale ${this.name}"`,
          'TCL UNSUPPORTED',
        );
      return this.expand(this.text(key), depth + 1);
    });
  }

  private entry(key: string): Value {
    return this.catalogue(key) ?? this.names[key] ?? DEFAULTS[key];
  }
}
