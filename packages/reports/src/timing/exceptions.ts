import {
  commandOf,
  formatLocation,
  groupBy,
  objectName,
  type CheckKind,
  type PathPoints,
  type PathSpec,
  type SourceLocation,
  type TimingConstraint,
} from '@weft/ir';
import { flag } from '@weft/pipeline';
import type { Analysis } from '@weft/sta';
import { ruledTable, underlined } from '../layout.ts';
import { objectsText, pointsText } from './constraint-text.ts';
import { defineTimingReport } from './document.ts';
import { exceptionStatuses, type ExceptionRule, type ExceptionStatus } from './exception-status.ts';
import { idleConstraints } from './idle-constraints.ts';
import { pointOptions, specOf } from './path-query.ts';

const TYPES = {
  FP: 'False Path',
  CG: 'Clock Groups',
  MCP: 'Multicycle Path',
  MXD: 'Max Delay',
  DPO: 'Max Delay Datapath Only',
  MND: 'Min Delay',
  GP: 'Group Path',
};

const CODES = {
  false_path: 'FP',
  clock_groups: 'CG',
  multicycle: 'MCP',
  max_delay: 'MXD',
  min_delay: 'MND',
  group_path: 'GP',
} as const;

const codeOf = (rule: ExceptionRule): keyof typeof TYPES =>
  rule.kind === 'max_delay' && rule.datapathOnly ? 'DPO' : CODES[rule.kind];

interface ExceptionRecord extends Record<'from' | 'through' | 'to' | CheckKind, string> {
  readonly position: number;
  readonly command: string;
  readonly type: string;
  readonly source?: SourceLocation;
  /** Whether it decides any path. */
  readonly isEffective: boolean;
  /** Empty where it does all that it says. */
  readonly status: string;
  readonly endpoints: number;
  /** The share of the pins of `-to` that its paths reach, in percent. */
  readonly toCoverage?: number;
  readonly ignoredObjects: readonly { readonly option: string; readonly name: string }[];
}

function effectOn(rule: ExceptionRule, check: CheckKind): string {
  switch (rule.kind) {
    case 'clock_groups':
      return rule.allowPaths ? '-' : 'clock_group';
    case 'group_path':
      return `group=${rule.name ?? 'default'}`;
    case 'false_path':
      return (rule.check ?? check) === check ? 'false' : '-';
    case 'multicycle':
      return rule.check === check ? `cycles=${rule.cycles}(${rule.clock})` : '-';
    case 'max_delay':
      return check === 'setup' ? `max${rule.datapathOnly ? '_dpo' : ''}=${rule.delay / 1000}` : '-';
    case 'min_delay':
      return check === 'hold' ? `min=${rule.delay / 1000}` : '-';
  }
}

function pointColumns(rule: ExceptionRule): Pick<ExceptionRecord, 'from' | 'through' | 'to'> {
  if (rule.kind !== 'clock_groups') {
    const { from, through = [], to } = rule.path;
    return { from: pointsText(from), through: pointsText(...through), to: pointsText(to) };
  }
  const [from = '{}', ...others] = rule.groups.map((group) =>
    objectsText(group.map((name) => ({ kind: 'clock', name }))),
  );
  return { from, through: '*', to: others.join(' ') || '*' };
}

function recordOf(
  { model }: Analysis,
  rule: ExceptionRule,
  { endpoints, isEffective, overriddenBy, invalid, fault }: ExceptionStatus,
  positions: ReadonlyMap<TimingConstraint, number>,
): ExceptionRecord {
  const rivals = overriddenBy
    .map((other) => `${codeOf(other as ExceptionRule)} ${positions.get(other)}`)
    .join(' - ');
  const ignoredObjects = invalid.map(({ option, object }) => ({ option, name: objectName(object) }));
  const notes = [
    ...(rivals ? [`${isEffective ? 'Partially' : 'Totally'} overridden path by ${rivals}`] : []),
    ...(invalid.length > 0 ? [`Invalid objects: ${invalid.length}`] : []),
  ];
  const targets =
    rule.kind === 'clock_groups' ? [] : [...(model.patterns.compile({ to: rule.path.to }).to?.nodes ?? [])];
  return {
    position: positions.get(rule) ?? 0,
    command: commandOf(rule),
    type: TYPES[codeOf(rule)],
    source: rule.source,
    ...pointColumns(rule),
    setup: effectOn(rule, 'setup'),
    hold: effectOn(rule, 'hold'),
    isEffective,
    status: fault ?? notes.join('. '),
    endpoints: endpoints.size,
    toCoverage:
      targets.length > 0
        ? (100 * targets.filter((node) => endpoints.has(node)).length) / targets.length
        : undefined,
    ignoredObjects,
  };
}

/** Whether an exception names one object of each list in `asked`, in the same option. */
function names(rule: ExceptionRule, asked: PathSpec): boolean {
  const shares = (own: readonly (PathPoints | undefined)[], { objects, edge }: PathPoints): boolean => {
    const wanted = new Set(objects.map((object) => `${object.kind} ${objectName(object)}`));
    return own.some(
      (points) =>
        (edge ?? points?.edge) === points?.edge &&
        points?.objects.some((object) => wanted.has(`${object.kind} ${objectName(object)}`)),
    );
  };
  const clocks = rule.kind === 'clock_groups' && {
    objects: rule.groups.flat().map((name) => ({ kind: 'clock', name }) as const),
  };
  const {
    from,
    through = [],
    to,
  }: PathSpec = 'path' in rule ? rule.path : { from: clocks || undefined, to: clocks || undefined };
  return (
    (!asked.from || shares([from], asked.from)) &&
    (!asked.to || shares([to], asked.to)) &&
    (asked.through ?? []).every((points) => shares(through, points))
  );
}

const place = (source?: SourceLocation): string => (source ? formatLocation(source) : '');

function textTable(titles: string[], rows: (string | number)[][]): string[] {
  return ruledTable(
    titles,
    rows.map((row) => row.map(String)),
  );
}

export const reportExceptions = defineTimingReport({
  name: 'report_exceptions',
  summary:
    'Reports the timing exceptions, and each constraint that matches nothing, is invalid or is overridden.',
  title: 'Exceptions Report',
  options: {
    ...pointOptions,
    ignored: flag('Only the exceptions that decide no path.'),
    summary: flag('Count the exceptions of each type.'),
    coverage: flag('Show how many endpoints each exception reaches.'),
    ignoredObjects: flag('Name the objects that cannot start, pass or end a path.'),
  },
  gather(subject, options) {
    const { analysis } = subject;
    const statuses = exceptionStatuses(analysis);
    const positions = new Map(analysis.model.rules.map((rule, at) => [rule, at + 1]));
    const asked = specOf(options);
    const isWhole = !asked.from && !asked.to && !asked.through?.length;
    const chosen = [...statuses].filter(
      ([rule, { isEffective }]) => names(rule, asked) && !(options.ignored && isEffective),
    );
    return {
      exceptions: chosen.map(([rule, status]) => recordOf(analysis, rule, status, positions)),
      otherConstraints: isWhole ? idleConstraints(subject, new Set(statuses.keys())) : [],
    };
  },
  write({ exceptions, otherConstraints }, { summary, coverage, ignoredObjects }) {
    const byType = groupBy(exceptions, ({ type }) => type);
    const counts = Object.values(TYPES).map((type) => {
      const own = byType.get(type) ?? [];
      const valid = own.filter(({ isEffective }) => isEffective);
      return [
        type,
        valid.length,
        own.length - valid.length,
        valid.reduce((sum, { endpoints }) => sum + endpoints, 0),
      ];
    });
    const tables = [
      ...(summary
        ? textTable(['Exception', 'Valid Constraints', 'Ignored Constraints', 'Valid Endpoints'], counts)
        : []),
      ...(coverage
        ? textTable(
            ['Position', 'Type', 'Setup', 'Hold', 'From', 'Through', 'To', 'Endpoints', 'To (%)', 'Source'],
            exceptions.map((e) => [
              e.position,
              e.type,
              e.setup,
              e.hold,
              e.from,
              e.through,
              e.to,
              e.endpoints,
              e.toCoverage?.toFixed(2) ?? '',
              place(e.source),
            ]),
          )
        : []),
      ...(ignoredObjects
        ? textTable(
            ['Position', 'Option', 'Object', 'Source'],
            exceptions.flatMap((e) =>
              e.ignoredObjects.map(({ option, name }) => [e.position, `-${option}`, name, place(e.source)]),
            ),
          )
        : []),
    ];
    const usual = (): string[] =>
      textTable(
        ['Position', 'From', 'Through', 'To', 'Setup', 'Hold', 'Status', 'Command', 'Source'],
        exceptions.map((e) => [
          e.position,
          e.from,
          e.through,
          e.to,
          e.setup,
          e.hold,
          e.status,
          e.command,
          place(e.source),
        ]),
      );
    const others = otherConstraints.map(({ position = '', command, source, status }) => [
      position,
      command,
      status,
      place(source),
    ]);
    return [
      ...(tables.length > 0 ? tables : usual()),
      ...(others.length > 0
        ? [
            ...underlined('Other Constraints That Do Not Fully Apply'),
            ...textTable(['Position', 'Command', 'Status', 'Source'], others),
          ]
        : []),
    ];
  },
});
