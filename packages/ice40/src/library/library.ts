import type { CellBody, Library, Logic, Register } from '@weft/device';
import { bitsParam, CONST0, CONST1, paramBits, type Cell } from '@weft/ir';
import { FLIP_FLOPS, PRIMITIVES } from './primitives.ts';

export const LUT_INPUTS = ['I0', 'I1', 'I2', 'I3'] as const;
const MAJORITY = 0xe8n;

/** The net that an input pin reads, which is a constant if the pin is open. */
export function inputNet(cell: Cell, pin: string): string {
  return cell.pins[pin] ?? (PRIMITIVES.get(cell.type)?.pins[pin]?.open ? CONST1 : CONST0);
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
};
