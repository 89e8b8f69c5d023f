import { toUpper } from '../characters.ts';
import { toInt } from '../number.ts';
import { type Value, elements, toStr } from '../value.ts';
import { DAY, EPOCH_DAY, civilDate, dayNumber, isoWeek, wallClock, weekdayOf } from './calendar.ts';
import type { Locale } from './locale.ts';
import { type Zone, formatOffset } from './zones.ts';

function pad(number: number, filler = '0', width = 2): string {
  return String(Math.floor(number)).padStart(width, filler);
}

export function formatTime(time: number, format: string, zone: Zone, locale: Locale): string {
  const { changeover } = locale;
  const [number, second] = wallClock(time, zone);
  const date = civilDate(number, changeover);
  const inEra = (year: number): number => (year > 0 ? year : 1 - year);
  const year = inEra(date.year);
  const newYear = (offset: number): number =>
    dayNumber({ year: date.year + offset, month: 1, day: 1 }, number < changeover ? Infinity : -Infinity);
  const weekday = weekdayOf(number);
  const hour = Math.floor(second / 3600);
  const name = (key: string, index: number): string => toStr(locale.list(key)[index] ?? '');

  /** The groups that `%O` can write in the locale's numerals. */
  const count = (letter: string): number | undefined => {
    if ('de'.includes(letter)) return date.day;
    if ('Hk'.includes(letter)) return hour;
    if ('Il'.includes(letter)) return hour % 12 || 12;
    return {
      m: date.month,
      M: Math.floor(second / 60) % 60,
      S: second % 60,
      u: weekday,
      w: weekday % 7,
      y: year % 100,
    }[letter];
  };
  const era = (): [name: string, year: number] => {
    const local = (number - EPOCH_DAY) * DAY + second;
    const row = locale
      .list('LOCALE_ERAS')
      .map(elements)
      .findLast(([start]) => toInt(start) <= local);
    return row ? [toStr(row[1]), year - toInt(row[2])] : [pad(year / 100), year % 100];
  };
  const group = (letters: string): Value | undefined => {
    switch (letters) {
      case 'a':
        return name('DAYS_OF_WEEK_ABBREV', weekday % 7);
      case 'A':
        return name('DAYS_OF_WEEK_FULL', weekday % 7);
      case 'b':
      case 'h':
        return name('MONTHS_ABBREV', date.month - 1);
      case 'B':
        return name('MONTHS_FULL', date.month - 1);
      case 'C':
        return pad(year / 100);
      case 'EC':
        return era()[0];
      case 'EE':
        return locale.text(date.year > 0 ? 'CE' : 'BCE');
      case 'Ey':
        return locale.list('LOCALE_NUMERALS')[era()[1]] ?? era()[1];
      case 'g':
        return pad(inEra(isoWeek(number, changeover).year) % 100);
      case 'G':
        return pad(inEra(isoWeek(number, changeover).year));
      case 'j':
        return pad(number - newYear(0) + 1, '0', 3);
      case 'J':
        return pad(number, '0', 7);
      case 'N':
        return pad(date.month, ' ');
      case 'p':
        return toUpper(locale.text(hour < 12 ? 'AM' : 'PM'));
      case 'P':
        return locale.text(hour < 12 ? 'AM' : 'PM');
      case 'Q': {
        const part = (1000 * (number - newYear(0))) / (newYear(1) - newYear(0));
        return `Stardate ${pad(year - 1946)}${pad(part, '0', 3)}.${Math.floor(second / (DAY / 10))}`;
      }
      case 's':
        return time;
      case 'U':
        return pad((number - newYear(0) + 7 - (weekday % 7)) / 7);
      case 'V':
        return pad(isoWeek(number, changeover).week);
      case 'W':
        return pad((number - newYear(0) + 8 - weekday) / 7);
      case 'Y':
        return pad(year, '0', 4);
      case 'z':
        return formatOffset(zone(time).offset);
      case 'Z':
        return zone(time).name;
    }
    const value = letters[0] === 'E' ? undefined : count(letters[letters.length - 1]);
    if (value === undefined) return { n: '\n', t: '\t', '%': '%' }[letters];
    if (letters[0] === 'O') return name('LOCALE_NUMERALS', value);
    return 'uw'.includes(letters) ? value : pad(value, 'ekl'.includes(letters) ? ' ' : '0');
  };
  return locale
    .expand(format)
    .replace(/%([EO]?.)/gs, (whole, letters: string) => toStr(group(letters) ?? whole));
}
