import type { CellBody, Library, Logic, Register } from '@weft/device';
import { bitsParam, CONST0, CONST1, isConstant, paramBits, type Cell } from '@weft/ir';
import { parametersOf } from './parameters.ts';
import { FLIP_FLOPS, PRIMITIVES } from './primitives.ts';
import { vhdlModel } from './vhdl-models.ts';

export const LUT_INPUTS = ['I0', 'I1', 'I2', 'I3'] as const;
const MAJORITY = 0xe8n;

/** The net that an input pin reads, which is a constant if the pin is open. */
export function inputNet(cell: Cell, pin: string): string {
  return cell.pins[pin] ?? (PRIMITIVES.get(cell.type)?.pins[pin]?.open ? CONST1 : CONST0);
}

/** For each LUT input, the rows of the truth table in which it is 1. */
export const INPUT_ROWS = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

const tables = new WeakMap<Cell, number>();

/** A LUT's truth table, with its constant and open inputs folded in. */
export function lutTable(cell: Cell): number {
  let table = tables.get(cell);
  if (table !== undefined) return table;
  table = Number(paramBits(cell, 'LUT_INIT') & 0xffffn);
  for (let k = 0; k < 4; k++) {
    const net = cell.pins[LUT_INPUTS[k]] ?? CONST0;
    if (!isConstant(net)) continue;
    const half: number = net === CONST1 ? (table & INPUT_ROWS[k]) >> (1 << k) : table & ~INPUT_ROWS[k];
    table = half | (half << (1 << k));
  }
  tables.set(cell, table);
  return table;
}

/** For each LUT input: 1 if its rise can raise the output, plus 2 if it can lower it. 0 means that it is ignored. */
export function lutSenses(cell: Cell): number[] {
  const table = lutTable(cell);
  return INPUT_ROWS.map((rows, k) => {
    const [high, low] = [(table & rows) >> (1 << k), table & ~rows];
    return (high & ~low ? 1 : 0) | (low & ~high ? 2 : 0);
  });
}

/** The nets that a LUT's output depends on, each once. */
export function lutNets(cell: Cell): string[] {
  const nets: string[] = [];
  lutSenses(cell).forEach((sense, k) => {
    if (sense !== 0 && !nets.includes(cell.pins[LUT_INPUTS[k]])) nets.push(cell.pins[LUT_INPUTS[k]]);
  });
  return nets;
}

function logic(cell: Cell): Logic | undefined {
  if (cell.type === 'SB_LUT4') {
    const inputs = LUT_INPUTS.map((pin) => cell.pins[pin] ?? CONST0);
    return { inputs, table: paramBits(cell, 'LUT_INIT') & 0xffffn, output: cell.pins.O };
  }
  if (cell.type !== 'SB_CARRY') return undefined;
  return {
    inputs: ['I0', 'I1', 'CI'].map((pin) => inputNet(cell, pin)),
    table: MAJORITY,
    output: cell.pins.CO,
  };
}

function lut({ inputs, table, output }: Logic): CellBody {
  let init = 0;
  for (let row = 0; row < 16; row++)
    init |= Number((table >> BigInt(row % (1 << inputs.length))) & 1n) << row;
  const pins: Record<string, string> = Object.fromEntries(inputs.map((net, k) => [LUT_INPUTS[k], net]));
  if (output !== undefined) pins.O = output;
  return { type: 'SB_LUT4', params: { LUT_INIT: bitsParam(init, 16) }, pins };
}

function register(cell: Cell): Register | undefined {
  const kind = FLIP_FLOPS.get(cell.type);
  if (!kind) return undefined;
  const { reset } = kind;
  return {
    clock: inputNet(cell, 'C'),
    fallingEdge: kind.fallingEdge,
    data: inputNet(cell, 'D'),
    output: cell.pins.Q,
    enable: kind.enable ? inputNet(cell, 'E') : undefined,
    reset: reset && {
      net: inputNet(cell, reset.pin),
      value: reset.pin === 'S' ? 1 : 0,
      async: reset.async,
      needsEnable: !reset.async,
    },
    init: 0,
  };
}

function flipFlop({ clock, fallingEdge, data, output, enable, reset, init }: Register): CellBody | undefined {
  // Every flip-flop wakes at zero, and its enable gates a synchronous reset.
  if (init !== 0 || (reset && !reset.async && !reset.needsEnable && enable !== undefined)) return undefined;
  const pins: Record<string, string> = { C: clock, D: data };
  if (output !== undefined) pins.Q = output;
  if (enable !== undefined) pins.E = enable;
  const resetPin = reset?.value ? 'S' : 'R';
  if (reset) pins[resetPin] = reset.net;
  const suffix = reset ? `${reset.async ? '' : 'S'}${resetPin}` : '';
  return {
    type: `SB_DFF${fallingEdge ? 'N' : ''}${enable === undefined ? '' : 'E'}${suffix}`,
    params: {},
    pins,
  };
}

export const library: Library = {
  lutSize: 4,
  primitives: PRIMITIVES,
  direction: (type, pin) => PRIMITIVES.get(type)?.pins[pin]?.direction,
  logic,
  lut,
  register,
  flipFlop,
  parameters: parametersOf,
  vhdlModel,
};
