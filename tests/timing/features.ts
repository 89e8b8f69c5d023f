// Which features decide some slack of a mix. A constraint or an option does if the slacks change without it.

import { analyse, worstPaths } from '@weft/sta';
import { constrained } from '../../packages/sta/test/support.ts';
import { weftSlacks } from './compare.ts';

const omit = (object, key) => Object.fromEntries(Object.entries(object).filter(([name]) => name !== key));

const OPTIONS = {
  generated_clock: ['divideBy', 'multiplyBy', 'dutyCycle', 'edges', 'edgeShift', 'invert', 'combinational'],
  input_delay: ['clockFall', 'edge', 'bound', 'add', 'referencePin', 'sourceIncluded', 'networkIncluded'],
  output_delay: ['clockFall', 'edge', 'bound', 'add', 'sourceIncluded', 'networkIncluded'],
  clock_latency: ['edge', 'bound', 'arrival'],
  clock_uncertainty: ['check'],
  false_path: ['check'],
  max_delay: ['datapathOnly'],
  disable_timing: ['from'],
  data_check: ['check'],
};

const FORMS = {
  clock_latency: [({ part }) => part, 'source', 'network'],
  clock_uncertainty: [({ objects }) => objects?.[0].kind ?? 'pair', 'clock', 'pin', 'pair'],
  clock_sense: [({ sense }) => sense, 'positive', 'negative', 'stop'],
  clock_groups: [({ groups }) => groups.length, 1, 2],
  multicycle: [
    ({ check, clock }) => `${check} ${clock}`,
    'setup start',
    'setup end',
    'hold start',
    'hold end',
  ],
  case_analysis: [({ value }) => value, 0, 1, 'rise', 'fall'],
  ...Object.fromEntries(
    ['false_path', 'max_delay', 'min_delay', 'disable_timing', 'data_check', 'borrow_limit'].map((kind) => [
      kind,
      [() => 'itself', 'itself'],
    ]),
  ),
};

const PATH_PARTS = {
  through: (path) => path.through && (path.from || path.to) && omit(path, 'through'),
  'two throughs': (path) => path.through?.length === 2 && { ...path, through: path.through.slice(1) },
  'end edge': (path) => path.endEdge && omit(path, 'endEdge'),
  'from edge': (path) => path.from?.edge && { ...path, from: omit(path.from, 'edge') },
  'to edge': (path) => path.to?.edge && { ...path, to: omit(path.to, 'edge') },
  'through edge': (path) =>
    path.through?.some(({ edge }) => edge) && {
      ...path,
      through: path.through.map((step) => omit(step, 'edge')),
    },
};

/** Each feature of the constraints, with the constraints as they would be without it. */
function* ablations({ clocks, timing, settings }) {
  for (const [at, rule] of timing.entries()) {
    const { kind, path } = rule;
    if (FORMS[kind]) yield [`${kind} ${FORMS[kind][0](rule)}`, { timing: timing.toSpliced(at, 1) }];
    for (const option of OPTIONS[kind] ?? [])
      if (option in rule) yield [`${kind} ${option}`, { timing: timing.with(at, omit(rule, option)) }];
    for (const [name, change] of path ? Object.entries(PATH_PARTS) : [])
      if (change(path)) yield [`path ${name}`, { timing: timing.with(at, { ...rule, path: change(path) }) }];
  }
  for (const [at, clock] of clocks.entries()) {
    yield ['waveform', { clocks: clocks.with(at, { ...clock, rise: 0, fall: clock.period / 2 }) }];
    if (/added|virtual/.test(clock.name))
      yield [clock.targets.length ? 'added' : 'virtual', { clocks: clocks.toSpliced(at, 1) }];
  }
  if (settings.presetClearArcs) yield ['preset and clear arcs', { settings: {} }];
}

const CELLS = ['inverter', 'gate', 'xor', 'join', 'mux', 'divider'];

/** What can be seen in the check that gives an endpoint its slack. */
const TRAITS = {
  pessimism: ({ pessimism }) => pessimism > 0,
  'falling edge': ({ requirement }) =>
    requirement.launch?.edge === 'fall' && requirement.capture?.edge === 'rise',
  recovery: ({ requirement, mode }) => requirement.kind === 'async' && mode === 'setup',
  removal: ({ requirement, mode }) => requirement.kind === 'async' && mode === 'hold',
  borrowing: ({ borrowed, slack }) => borrowed > 0 && slack === 0,
  'too much borrowing': ({ borrowed, slack }) => borrowed > 0 && slack < 0,
  'data through a latch': (end, analysis) => worstPaths(analysis, end, 1)[0].start.passed !== undefined,
  'clock as data': (end, analysis) => {
    const { launch, port, reach } = worstPaths(analysis, end, 1)[0].start;
    return reach && !launch && !port;
  },
  ...Object.fromEntries(
    CELLS.map((role) => [
      `clock through ${role}`,
      ({ end: { reach }, requirement: { capture } }, { latencies, graph }) =>
        reach &&
        latencies
          .way(reach, capture.edge, 0)
          .some((step) => step.reach.node >= 0 && graph.name(step.reach.node).includes(role)),
    ]),
  ),
};

export const FEATURES = [
  ...Object.entries(OPTIONS).flatMap(([kind, options]) => options.map((option) => `${kind} ${option}`)),
  ...Object.entries(FORMS).flatMap(([kind, [, ...forms]]) => forms.map((form) => `${kind} ${form}`)),
  ...Object.keys(PATH_PARTS).map((name) => `path ${name}`),
  ...['waveform', 'added', 'virtual', 'preset and clear arcs'],
  ...Object.keys(TRAITS),
];

/** Takes from `open` the features that decide one of `slacks`. */
export function strikeDeciding(open: Set<string>, design, part, slacks): void {
  const analysis = analyse(design, part);
  const deciding = ['setup', 'hold']
    .flatMap((mode) => analysis.all(mode))
    .filter(
      ({ corner, mode, node, slack }) =>
        slack !== undefined && slack === slacks[`${corner} ${mode} ${analysis.graph.name(node)}`],
    );
  for (const [name, holds] of Object.entries(TRAITS))
    if (open.has(name) && deciding.some((end) => holds(end, analysis))) open.delete(name);
  for (const [name, without] of ablations(design.constraints)) {
    if (!open.has(name)) continue;
    const other = weftSlacks(constrained(design, without), part);
    if (Object.keys({ ...slacks, ...other }).some((key) => slacks[key] !== other[key])) open.delete(name);
  }
}
