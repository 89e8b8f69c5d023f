import { UNITS, type Zone, addInterval, findZone } from '../clock/calendar.ts';
import { formatTime } from '../clock/format.ts';
import { scanFormatted, scanFree } from '../clock/scan.ts';
import { fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, toBoolean, toInt } from '../number.ts';
import { type Value, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Table, choose, ensemble, unsupported } from './define.ts';

const ZONE_OPTIONS = ['-gmt', '-locale', '-timezone'];
const ZONE_USAGE = '?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?';
const FORMAT = `format clockval ?-format string? ${ZONE_USAGE}`;
const SCAN = `scan string ?-base seconds? ?-format string? ${ZONE_USAGE}`;
const ADD = `add clockval ?number units?... ${ZONE_USAGE}`;

const microseconds = (): number => Math.floor(1000 * (performance.timeOrigin + performance.now()));
const milliseconds = (): number => Math.floor(microseconds() / 1e3);
const seconds = (): number => Math.floor(microseconds() / 1e6);

function readPairs(args: readonly Value[], names: readonly string[], usage: string): Map<string, Value> {
  if (args.length % 2) wrongArgs(`clock ${usage}`);
  const options = new Map<string, Value>();
  for (let i = 0; i < args.length; i += 2) options.set(choose(args[i], names), args[i + 1]);
  return options;
}

function zoneOf(m: Machine, options: ReadonlyMap<string, Value>): Zone {
  const locale = toStr(options.get('-locale') ?? 'c');
  if (!/^c?$/i.test(locale)) unsupported(`clock -locale ${locale}`);
  if (options.has('-gmt') && options.has('-timezone')) fail('cannot use -gmt and -timezone in same call');
  if (toBoolean(options.get('-gmt') ?? 0)) return findZone('GMT');
  const inherited = toStr(refTo('::env(TZ)').peek(m) ?? '');
  // The system reads spellings of TZ that `findZone` does not, such as a path.
  return findZone(toStr(options.get('-timezone') ?? (inherited === process.env.TZ ? '' : inherited)));
}

export const clockCommands: Table = ensemble('clock', {
  [ADD]: (m, [start, ...args]) => {
    if (args.length % 2) wrongArgs(`clock ${ADD}`);
    const isStep = (at: number): boolean => asNumeric(args[at - (at % 2)]) !== undefined;
    const steps = args.filter((_, at) => isStep(at));
    const zone = zoneOf(
      m,
      readPairs(
        args.filter((_, at) => !isStep(at)),
        ZONE_OPTIONS,
        ADD,
      ),
    );
    let time = toInt(start);
    for (let i = 0; i < steps.length; i += 2)
      time = addInterval(time, toInt(steps[i]), choose(steps[i + 1], UNITS, 'unit'), zone);
    return time;
  },
  'clicks ?-switch?': (_m, [unit = '-microseconds']) =>
    choose(unit, ['-milliseconds', '-microseconds']) === '-milliseconds' ? milliseconds() : microseconds(),
  [FORMAT]: (m, [time, ...args]) => {
    const options = readPairs(args, ['-format', ...ZONE_OPTIONS], FORMAT);
    return formatTime(
      toInt(time),
      toStr(options.get('-format') ?? '%a %b %d %H:%M:%S %Z %Y'),
      zoneOf(m, options),
    );
  },
  microseconds,
  milliseconds,
  [SCAN]: (m, [text, ...args]) => {
    const options = readPairs(args, ['-base', '-format', ...ZONE_OPTIONS], SCAN);
    const base = toInt(options.get('-base') ?? seconds());
    const format = options.get('-format');
    const zone = zoneOf(m, options);
    return format === undefined
      ? scanFree(toStr(text), base, zone)
      : scanFormatted(toStr(text), toStr(format), base, zone);
  },
  seconds,
});
