import type { CellTiming, Library, Primitive, PrimitivePin, TimingModel } from '@weft/device';
import { bitsParam, CONST0, CONST1, paramBits, paramInt } from '@weft/ir';

export const LUT_PINS = ['I0', 'I1', 'I2', 'I3'];
export const RAM_PINS = ['CLK', 'WE', 'A0', 'A1', 'D'];

function primitive(
  type: string,
  category: Primitive['category'],
  inputs: string[],
  output: string,
): Primitive {
  const pad = { IBUF: 'I', OBUF: 'O' }[type];
  const pins = [...inputs, output].map((pin): [string, PrimitivePin] => [
    pin,
    {
      direction: pin === output ? 'out' : 'in',
      clock: /^C(LK)?$/.test(pin),
      pad: pin === pad,
      open: pin === 'E' ? 1 : 0,
    },
  ]);
  return { type, category, pins: Object.fromEntries(pins), sideEffects: category === 'io' };
}

const PRIMITIVES = new Map(
  [
    primitive('TOY_LUT', 'lut', LUT_PINS, 'O'),
    primitive('TOY_FF', 'register', ['C', 'D', 'E', 'R'], 'Q'),
    primitive('TOY_CARRY', 'carry', ['I0', 'I1', 'CI'], 'CO'),
    primitive('TOY_RAM', 'memory', RAM_PINS, 'Q'),
    primitive('IBUF', 'io', ['I'], 'O'),
    primitive('OBUF', 'io', ['I'], 'O'),
  ].map((entry) => [entry.type, entry]),
);

function connected(pins: Record<string, string | undefined>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(pins).flatMap(([pin, net]) => (net === undefined ? [] : [[pin, net]])),
  );
}

/** Four-input LUTs, carries, a RAM of four bits, and a register with either initial value, edge and reset. */
export const toyLibrary: Library = {
  lutSize: LUT_PINS.length,
  primitives: PRIMITIVES,
  direction: (type, pin) => PRIMITIVES.get(type)?.pins[pin]?.direction,
  logic(cell) {
    const nets = (pins: string[]): string[] => pins.map((pin) => cell.pins[pin] ?? CONST0);
    if (cell.type === 'TOY_CARRY')
      return { inputs: nets(['I0', 'I1', 'CI']), table: 0xe8n, output: cell.pins.CO };
    if (cell.type !== 'TOY_LUT') return undefined;
    const inputs = nets(LUT_PINS.slice(0, paramInt(cell, 'WIDTH')));
    return {
      inputs,
      table: BigInt.asUintN(1 << inputs.length, paramBits(cell, 'INIT')),
      output: cell.pins.O,
    };
  },
  lut: ({ inputs, table, output }) => ({
    type: 'TOY_LUT',
    params: { WIDTH: String(inputs.length), INIT: bitsParam(table, 1 << inputs.length) },
    pins: connected({ ...Object.fromEntries(inputs.map((net, k) => [LUT_PINS[k], net])), O: output }),
  }),
  register(cell) {
    if (cell.type !== 'TOY_FF') return undefined;
    const { C: clock = CONST0, D: data = CONST0, E: enable, R: net, Q: output } = cell.pins;
    const bit = (name: string): 0 | 1 => (paramInt(cell, name) ? 1 : 0);
    const reset =
      net === undefined ? net : { net, value: bit('VALUE'), async: !!bit('ASYNC'), needsEnable: false };
    return { clock, data, enable, output, reset, init: bit('INIT'), fallingEdge: !!bit('FALLING') };
  },
  flipFlop({ clock, data, enable, output, reset, init, fallingEdge }) {
    if (reset?.needsEnable && !reset.async && (enable ?? CONST1) !== CONST1) return undefined;
    const flags = { INIT: init, FALLING: fallingEdge, VALUE: reset?.value, ASYNC: reset?.async };
    return {
      type: 'TOY_FF',
      params: Object.fromEntries(
        Object.entries(flags).flatMap(([name, isSet]) => (isSet ? [[name, '1']] : [])),
      ),
      pins: connected({ C: clock, D: data, E: enable, R: reset?.net, Q: output }),
    };
  },
};

const delay = (slow: number): { slow: number; fast: number } => ({ slow, fast: slow / 2 });

export const toyTiming: TimingModel = {
  origin: 'round figures for a toy part',
  clockUncertainty: 0,
  unplacedDelay: () => delay(400),
  cell(cell): CellTiming {
    const names = Object.keys(PRIMITIVES.get(cell.type)?.pins ?? {});
    const [[clock, ...sampled], to] = [names.slice(0, -1), names[names.length - 1]];
    if (to !== 'Q') {
      const sense = cell.type === 'TOY_LUT' ? 'both' : 'positive';
      const arcs = [clock, ...sampled].map((from) => ({ from, to, delay: delay(300), sense }) as const);
      return { arcs, launches: [], checks: [], clocks: [] };
    }
    const edge = paramInt(cell, 'FALLING') ? 'fall' : 'rise';
    return {
      arcs: [],
      launches: [{ clock, edge, to, delay: delay(500) }],
      checks: sampled.map((pin) => ({ clock, edge, pin, setup: delay(100), hold: delay(0) })),
      clocks: [],
    };
  },
};
