import { groupBy } from '@weft/ir';
import { flag, objectList, type ObjectName } from '@weft/pipeline';
import { z } from 'zod';
import { underlined } from '../layout.ts';
import { CHECKS, type Finding } from './coverage.ts';
import { defineTimingReport, type Subject } from './document.ts';

type CheckName = keyof typeof CHECKS;

const NAMES = Object.keys(CHECKS) as [CheckName, ...CheckName[]];
/** The one that is left out only repeats two others. */
export const DEFAULT_CHECKS = NAMES.filter((name) => name !== 'unconstrained_endpoints');
/** A count alone would not say what is wrong with these. */
const ALWAYS_LISTED: readonly CheckName[] = ['generated_clocks', 'missing_data'];
const MAX_ALIKE = 3;

export interface CheckResult {
  readonly name: CheckName;
  readonly count: number;
  readonly findings: readonly Finding[];
}

export function runChecks(
  subject: Subject,
  names: readonly CheckName[],
  cells?: readonly ObjectName[],
): CheckResult[] {
  const isInside = (object: string): boolean =>
    cells?.some(({ name }) => object.startsWith(`${name}/`) || object.startsWith(`${name} (`)) ?? true;
  return names.map((name) => {
    const findings = CHECKS[name](subject).map((found): Finding => ({
      ...found,
      objects: found.objects.filter(isInside),
    }));
    const count = findings.reduce((sum, { objects, isNote }) => sum + (isNote ? 0 : objects.length), 0);
    return { name, count, findings };
  });
}

function sentence(count: number, text: string): string {
  if (count !== 1) return ` There are ${count} ${text}`;
  return ` There is 1 ${text.replace(/\b(pin|port|clock|loop|cell|pair)s\b/, '$1').replace('that are', 'that is')}`;
}

/** Of the objects that have the same remark after their name, the first few. */
function abridged(objects: readonly string[]): string[] {
  return [...groupBy(objects, (object) => object.slice(object.indexOf(' '))).values()].flatMap((alike) =>
    alike.length > MAX_ALIKE + 1
      ? [...alike.slice(0, MAX_ALIKE), `  and ${alike.length - MAX_ALIKE} more like it`]
      : alike,
  );
}

export function checkLines(results: readonly CheckResult[], verbose: boolean): string[] {
  const titles = results.map(({ name, count }, at) => `${at + 1}. checking ${name} (${count})`);
  const section = ({ name, findings }: CheckResult, at: number): string[] => [
    ...underlined(titles[at]).slice(0, 2),
    ...findings.flatMap(({ text, objects }) => [
      sentence(objects.length, text),
      '',
      ...(objects.length > 0 && (verbose || ALWAYS_LISTED.includes(name))
        ? [...(verbose ? objects : abridged(objects)), '']
        : []),
    ]),
    '',
  ];
  return [...underlined('Table of Contents').slice(0, 2), ...titles, '', ...results.flatMap(section)];
}

const checkList = (description: string): z.ZodOptional<z.ZodType<CheckName[]>> =>
  z.array(z.enum(NAMES)).optional().describe(description);

export const checkTiming = defineTimingReport({
  name: 'check_timing',
  summary: 'Reports what the constraints and the device data leave untimed.',
  title: 'check_timing report',
  options: {
    overrideDefaults: checkList('Run only these checks.'),
    include: checkList('Run these checks too.'),
    exclude: checkList('Leave out these checks.'),
    cells: objectList('Count only the pins and cells inside these cells.', ['cell']),
    verbose: flag('Name each object.'),
  },
  gather(subject, { overrideDefaults = DEFAULT_CHECKS, include = [], exclude = [], cells }) {
    const asked: readonly CheckName[] = [...overrideDefaults, ...include];
    return {
      checks: runChecks(
        subject,
        NAMES.filter((name) => asked.includes(name) && !exclude.includes(name)),
        cells,
      ),
    };
  },
  write: ({ checks }, { verbose }) => checkLines(checks, verbose),
});
