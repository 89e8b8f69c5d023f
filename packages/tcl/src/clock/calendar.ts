// Dates by Julian day number. Before a locale's `changeover` day the calendar is the Julian one.
import { fail } from '../errors.ts';
import type { Zone } from './zones.ts';

export const DAY = 86400;
export const EPOCH_DAY = 2440588;

export interface CivilDate {
  /** 0 is 1 BCE. */
  year: number;
  month: number;
  day: number;
}

export function modulo(a: number, b: number): number {
  return ((a % b) + b) % b;
}

/** The day number of a date. Months and days past their range run on. */
export function dayNumber({ year, month, day }: CivilDate, changeover = -Infinity): number {
  // Years that start in March have their leap day last.
  const months = 12 * (year + 4800) + month - 3;
  const years = Math.floor(months / 12);
  const julian =
    day + Math.floor((153 * modulo(months, 12) + 2) / 5) + 365 * years + Math.floor(years / 4) - 32083;
  const gregorian = julian - Math.floor(years / 100) + Math.floor(years / 400) + 38;
  return gregorian >= changeover ? gregorian : julian;
}

export function civilDate(number: number, changeover = -Infinity): CivilDate {
  const gregorian = number >= changeover;
  const centuries = gregorian ? Math.floor((4 * (number + 32044) + 3) / 146097) : 0;
  const days = gregorian ? number + 32044 - Math.floor((146097 * centuries) / 4) : number + 32082;
  const years = Math.floor((4 * days + 3) / 1461);
  const sinceMarch = days - Math.floor((1461 * years) / 4);
  const months = Math.floor((5 * sinceMarch + 2) / 153);
  return {
    year: 100 * centuries + years - 4800 + Math.floor(months / 10),
    month: ((months + 2) % 12) + 1,
    day: sinceMarch - Math.floor((153 * months + 2) / 5) + 1,
  };
}

/** From 1 for Monday to 7. */
export function weekdayOf(number: number): number {
  return modulo(number, 7) + 1;
}

/** The day number of an ISO week date. Week 1 holds the fourth of January. */
export function weekDayNumber(year: number, week: number, weekday: number, changeover: number): number {
  const fourth = dayNumber({ year, month: 1, day: 4 }, changeover);
  return fourth - weekdayOf(fourth) + 7 * (week - 1) + weekday;
}

export function isoWeek(number: number, changeover: number): { year: number; week: number } {
  let year = civilDate(number, changeover).year + 1;
  while (weekDayNumber(year, 1, 1, changeover) > number) year--;
  return { year, week: Math.floor((number - weekDayNumber(year, 1, 1, changeover)) / 7) + 1 };
}

export function checkTime(time: number): number {
  return Math.abs(time) < 2 ** 52
    ? time
    : fail('requested date too large to represent', 'CLOCK dateTooLarge');
}

export function wallClock(time: number, zone: Zone): [dayNumber: number, secondOfDay: number] {
  const local = checkTime(time) + zone(time).offset;
  return [Math.floor(local / DAY) + EPOCH_DAY, modulo(local, DAY)];
}

/** The instant of a wall clock reading. One that occurs twice is the earlier, and a skipped one runs on. */
export function instantOf(number: number, secondOfDay: number, zone: Zone): number {
  const local = checkTime((number - EPOCH_DAY) * DAY + secondOfDay);
  // As tclsh does: try offsets until one comes round again.
  const tried = [zone(local).offset];
  for (;;) {
    const { offset } = zone(local - tried[tried.length - 1]);
    if (tried.includes(offset)) return local - offset;
    tried.push(offset);
  }
}

export const UNITS = ['years', 'months', 'weeks', 'days', 'hours', 'minutes', 'seconds'] as const;

export function addInterval(
  time: number,
  count: number,
  unit: (typeof UNITS)[number],
  zone: Zone,
  changeover: number,
): number {
  if (unit === 'hours' || unit === 'minutes' || unit === 'seconds')
    return checkTime(time + count * { hours: 3600, minutes: 60, seconds: 1 }[unit]);
  const [number, second] = wallClock(time, zone);
  if (unit === 'days' || unit === 'weeks')
    return instantOf(number + count * (unit === 'days' ? 1 : 7), second, zone);
  const date = civilDate(number, changeover);
  const month = date.month + count * (unit === 'months' ? 1 : 12);
  const last = dayNumber({ ...date, month: month + 1, day: 0 }, changeover);
  return instantOf(Math.min(dayNumber({ ...date, month }, changeover), last), second, zone);
}
