import { UNITS, addInterval } from '../clock/calendar.ts';
import { formatTime } from '../clock/format.ts';
import { scanFree } from '../clock/free-scan.ts';
import { Locale } from '../clock/locale.ts';
import { scanFormatted } from '../clock/scan.ts';
import { type Zone, findZone } from '../clock/zones.ts';
import { fail } from '../errors.ts';
import { currentLocale, findMessage } from '../library/msgcat.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, toBoolean, toInt } from '../number.ts';
import { type Value, errorCodeOf, toStr } from '../value.ts';
import { type Table, alternatives, candidates, choose, ensemble } from './define.ts';

const ZONE_OPTIONS = ['-gmt', '-locale', '-timezone'];
const ZONE_USAGE = '?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?';
const FORMAT = `format clockval ?-format string? ${ZONE_USAGE}`;
const SCAN = `scan string ?-base seconds? ?-format string? ${ZONE_USAGE}`;
const ADD = `add clockval ?number units?... ${ZONE_USAGE}`;

const microseconds = (): number => Math.floor(1000 * (performance.timeOrigin + performance.now()));
const milliseconds = (): number => Math.floor(microseconds() / 1e3);
const seconds = (): number => Math.floor(microseconds() / 1e6);

/** Reads the options that follow the first argument. */
function readPairs(args: readonly Value[], names: readonly string[], usage: string): Map<string, Value> {
  if (args.length % 2 === 0) fail(`wrong # args: should be "clock ${usage}"`, 'CLOCK wrongNumArgs');
  const options = new Map<string, Value>();
  for (let i = 1; i < args.length; i += 2) {
    const word = toStr(args[i]);
    const advice =
      usage === FORMAT ? `: must be ${alternatives(names)}` : `, must be ${alternatives(names, false)}`;
    const found = candidates(word, names);
    if (found.length !== 1) fail(`bad option "${word}"${advice}`, errorCodeOf('CLOCK', 'badOption', word));
    options.set(found[0], args[i + 1]);
  }
  return options;
}

function zoneOf(m: Machine, options: ReadonlyMap<string, Value>): Zone {
  if (options.has('-gmt') && options.has('-timezone'))
    fail('cannot use -gmt and -timezone in same call', 'CLOCK gmtWithTimezone');
  if (toBoolean(options.get('-gmt') ?? 0)) return findZone('GMT');
  const inherited = (name: string): string => toStr(m.world.environment.get(name)?.value ?? '');
  const given = toStr(options.get('-timezone') ?? '') || inherited('TCL_TZ');
  return findZone((given === ':localtime' ? '' : given) || inherited('TZ') || ':localtime');
}

function localeOf(m: Machine, options: ReadonlyMap<string, Value>): Locale {
  const given = toStr(options.get('-locale') ?? 'c').toLowerCase();
  const name = given === 'current' || given === 'system' ? currentLocale(m) : given;
  return new Locale(name, (key) => findMessage(m, '::tcl::clock', name, key));
}

export const clockCommands: Table = ensemble('clock', {
  'add ?arg ...?': (m, args) => {
    const isStep = (at: number): boolean =>
      at > 0 && args.length % 2 === 1 && asNumeric(args[at - 1 + (at % 2)]) !== undefined;
    const steps = args.filter((_, at) => isStep(at));
    const options = readPairs(
      args.filter((_, at) => !isStep(at)),
      ZONE_OPTIONS,
      ADD,
    );
    const [zone, { changeover }] = [zoneOf(m, options), localeOf(m, options)];
    let time = toInt(args[0]);
    for (let i = 0; i < steps.length; i += 2)
      time = addInterval(time, toInt(steps[i]), choose(steps[i + 1], UNITS, 'unit'), zone, changeover);
    return time;
  },
  'clicks ?-switch?': (_m, [unit = '-microseconds']) =>
    choose(unit, ['-milliseconds', '-microseconds']) === '-milliseconds' ? milliseconds() : microseconds(),
  'format ?arg ...?': (m, args) => {
    const options = readPairs(args, ['-format', ...ZONE_OPTIONS], FORMAT);
    const format = toStr(options.get('-format') ?? '%a %b %d %H:%M:%S %Z %Y');
    return formatTime(toInt(args[0]), format, zoneOf(m, options), localeOf(m, options));
  },
  microseconds,
  milliseconds,
  'scan ?arg ...?': (m, args) => {
    const options = readPairs(args, ['-base', '-format', ...ZONE_OPTIONS], SCAN);
    const base = toInt(options.get('-base') ?? seconds());
    const format = options.get('-format');
    const zone = zoneOf(m, options);
    if (format !== undefined)
      return scanFormatted(toStr(args[0]), toStr(format), base, zone, localeOf(m, options));
    if (options.has('-locale'))
      fail('legacy [clock scan] does not support -locale', 'CLOCK flagWithLegacyFormat');
    return scanFree(toStr(args[0]), base, zone);
  },
  seconds,
});
