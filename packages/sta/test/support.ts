// A part for timing tests. Each cell's parameters give its delays, and the fast corner takes half of each.

import { createDesign, isConstant, tableOf, withFields, type Design } from '@weft/ir';
import { analyse } from '../src/index.ts';

export const LUT_INPUTS = ['I0', 'I1', 'I2', 'I3'];
const TYPES = {
  LUT1: 'lut I0 > O',
  LUT2: 'lut I0 I1 > O',
  LUT3: 'lut I0 I1 I2 > O',
  LUT4: 'lut I0 I1 I2 I3 > O',
  BUF: 'clock I > O',
  MUXF7: 'other I0 I1 S > O',
  DFF: 'register C D E R > Q',
  DFFN: 'register C D E R > Q',
  LD: 'register C D > Q',
  LDN: 'register C D > Q',
  PLL: 'clock I FBIN > O O2 FBOUT',
};

const primitives = new Map(
  Object.entries(TYPES).map(([type, text]) => {
    const [[category, ...inputs], outputs] = text.split(' > ').map((side) => side.split(' '));
    const pins = [
      ...inputs.map((pin) => [pin, { direction: 'in' }]),
      ...outputs.map((pin) => [pin, { direction: 'out' }]),
    ];
    return [type, { type, category, pins: Object.fromEntries(pins) }];
  }),
);

const logic = ({ type, params, pins }) =>
  type.startsWith('LUT')
    ? {
        inputs: LUT_INPUTS.slice(0, Number(type[3])).map((pin) => pins[pin]),
        table: BigInt(`0x${params.INIT.split("'h")[1]}`),
        output: pins.O,
      }
    : undefined;

const corners = (slow) => ({ slow: Number(slow), fast: Math.round(slow / 2) });
const UNTIMED = { arcs: [], launches: [], checks: [], clocks: [] };

function lutArcs(cell, delay) {
  const { inputs, table } = logic(cell);
  const at = (row) => (Number(table) >> row) & 1;
  return inputs.flatMap((_, k) => {
    let mask = 0;
    for (let row = 0; row < 1 << inputs.length; row++)
      if (!((row >> k) & 1) && at(row) !== at(row | (1 << k))) mask |= at(row) ? 2 : 1;
    const [from, sense] = [LUT_INPUTS[k], [undefined, 'positive', 'negative', 'both'][mask]];
    return sense ? { from, to: 'O', sense, delay: delay(from) } : [];
  });
}

function cellTiming(cell) {
  const { type, params } = cell;
  const delay = (from) => corners(params[`DELAY_${from}`] ?? params.DELAY ?? 100);
  const arc = (from, sense = 'positive', blockedBy = []) => ({
    from,
    to: 'O',
    sense,
    delay: delay(from),
    blockedBy,
  });
  if (type.startsWith('LUT')) return { ...UNTIMED, arcs: lutArcs(cell, delay) };
  if (type === 'BUF') return { ...UNTIMED, arcs: [arc('I')] };
  if (type === 'MUXF7') {
    const input = (pin, level) => arc(pin, 'positive', [{ pin: 'S', level }]);
    return { ...UNTIMED, arcs: [input('I0', 1), input('I1', 0), arc('S', 'both')] };
  }
  if (type === 'PLL') {
    const { RATIO = 1, PHASE = 0, JITTER = 0, PHASE_ERROR = 0 } = params;
    const feedback = { from: 'FBOUT', to: 'FBIN' };
    const common = { from: 'I', jitter: Number(JITTER), phaseError: Number(PHASE_ERROR), feedback };
    const clocks = [
      { ...common, to: 'O', periodRatio: Number(RATIO), phase: Number(PHASE) },
      { ...common, to: 'O2', periodRatio: 1, phase: 0 },
    ];
    return { ...UNTIMED, clocks };
  }
  const [edge, other] = type.endsWith('N') ? ['fall', 'rise'] : ['rise', 'fall'];
  const check = (pin) => ({
    clock: 'C',
    edge,
    pin,
    setup: corners(params.SETUP ?? 50),
    hold: corners(params.HOLD ?? 20),
  });
  const launches = [{ clock: 'C', edge, to: 'Q', delay: delay('C') }];
  if (type.startsWith('LD'))
    return {
      ...UNTIMED,
      launches,
      checks: [{ ...check('D'), edge: other, transparent: { to: 'Q', delay: delay('D') } }],
    };
  return {
    ...UNTIMED,
    launches,
    checks: [check('D'), check('E'), { ...check('R'), async: true }],
    resets: [{ from: 'R', to: 'Q', sense: 'negative', delay: delay('R') }],
    periods: params.PULSE
      ? [{ clock: 'C', period: 3 * params.PULSE, high: +params.PULSE, low: +params.PULSE }]
      : [],
  };
}

/** `model` adds to its `TimingModel`. */
export const toyPart = (model = {}) => ({
  name: 'toy',
  family: 'toy',
  library: {
    lutSize: 4,
    primitives,
    direction: (type, pin) => primitives.get(type)?.pins[pin]?.direction,
    logic,
  },
  timing: {
    cell: cellTiming,
    unplacedDelay: (_driver, _from, load, pin) => corners(load.params[`WIRE_${pin}`] ?? 0),
    clockUncertainty: 0,
    origin: "the cells' parameters",
    ...model,
  },
});

export const toy = toyPart();
/** Its slow corner can be 20% early, and its fast one 20% late. */
export const varied = toyPart({ variation: { slowEarly: 0.8, fastLate: 1.2 } });

export const cell = (type, pins, params = {}) => ({
  type,
  pins,
  params: Object.fromEntries(Object.entries(params).map(([name, value]) => [name, String(value)])),
});
export const lut = (table, inputs, O, params = {}) =>
  cell(
    `LUT${inputs.length}`,
    { ...Object.fromEntries(inputs.map((net, k) => [LUT_INPUTS[k], net])), O },
    { ...params, INIT: `${1 << inputs.length}'h${table.toString(16)}` },
  );
export const buf = (I, O, DELAY = 100) => cell('BUF', { I, O }, { DELAY });
export const dff = (C, D, Q, params = {}) => cell('DFF', { C, D, Q }, params);

export const port = (name) => ({ kind: 'port', name });
export const clockNamed = (name) => ({ kind: 'clock', name });
export const cellNamed = (name) => ({ kind: 'cell', name });
export function pin(path) {
  const cut = path.lastIndexOf('/');
  return { kind: 'pin', cell: path.slice(0, cut), pin: path.slice(cut + 1) };
}
export const points = (...objects) => ({ objects });

/** On the port of its name. */
export const clock = (name, period, fields = {}) => ({
  name,
  period,
  rise: 0,
  fall: period / 2,
  targets: [port(name)],
  ...fields,
});

/** `ports` lists `name:direction`, or `name:direction:net`. */
export function circuit(cells, ports, { instances = [], aliases = {}, ...constraints } = {}): Design {
  const parentOf = (name) => (name.includes('/') ? name.slice(0, name.lastIndexOf('/')) : undefined);
  const allCells = Object.entries(cells).map(([name, body]) => ({
    name,
    parent: instances.length > 0 ? parentOf(name) : undefined,
    properties: {},
    ...body,
  }));
  const allPorts = ports.split(' ').map((spec) => {
    const [name, direction, net = name] = spec.split(':');
    return { name, net, direction, properties: {} };
  });
  const nets = new Set([
    ...allCells.flatMap(({ pins }) => Object.values(pins)),
    ...allPorts.map(({ net }) => net),
  ]);
  return createDesign({
    stage: 'netlist',
    top: 'top',
    part: 'toy',
    netlist: {
      cells: tableOf(allCells),
      ports: tableOf(allPorts),
      nets: tableOf(
        [...nets]
          .filter((net) => !isConstant(net))
          .map((name) => ({ name, aliases: aliases[name] ?? [], properties: {} })),
      ),
      instances: tableOf(instances.map((instance) => ({ properties: {}, ...instance }))),
    },
    constraints: { clocks: [], timing: [], settings: {}, severities: {}, ...constraints },
  });
}

export const constrained = (design, constraints) =>
  withFields(design, { constraints: { ...design.constraints, ...constraints } });

/** By endpoint: the least slack among `ends`. */
export function worstSlacks({ graph }, ends) {
  const slacks = {};
  for (const { node, slack, requirement } of ends) {
    if (!requirement.constrained) continue;
    const name = graph.name(node);
    slacks[name] = Math.min(slack, slacks[name] ?? Infinity);
  }
  return slacks;
}

export function slacks(design, mode = 'setup', part = toy) {
  const analysis = analyse(design, part);
  return worstSlacks(analysis, analysis.all(mode));
}
