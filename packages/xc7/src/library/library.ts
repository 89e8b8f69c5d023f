import type { CellBody, Library, Logic, Register } from '@weft/device';
import { bitsParam, CONST0, CONST1, paramBits, type Cell } from '@weft/ir';
import { parametersOf, pieceBits } from './parameters.ts';
import { PRIMITIVES } from './primitives.ts';
import { vhdlModel } from './vhdl-models.ts';

export const LUT_INPUTS = ['I0', 'I1', 'I2', 'I3', 'I4', 'I5'] as const;

const LUT_SIZES: ReadonlyMap<string, number> = new Map(LUT_INPUTS.map((_, k) => [`LUT${k + 1}`, k + 1]));

export interface StorageKind {
  readonly latch: boolean;
  /** The set or reset pin, and the value that it gives. */
  readonly reset: string;
  readonly value: 0 | 1;
  readonly async: boolean;
}

/** The four flip-flops and the two latches. */
export const STORAGE: ReadonlyMap<string, StorageKind> = new Map([
  ['FDRE', { latch: false, reset: 'R', value: 0, async: false }],
  ['FDSE', { latch: false, reset: 'S', value: 1, async: false }],
  ['FDCE', { latch: false, reset: 'CLR', value: 0, async: true }],
  ['FDPE', { latch: false, reset: 'PRE', value: 1, async: true }],
  ['LDCE', { latch: true, reset: 'CLR', value: 0, async: true }],
  ['LDPE', { latch: true, reset: 'PRE', value: 1, async: true }],
]);

/** The net that an input pin reads, which is a constant if the pin is open. */
export function inputNet(cell: Cell, pin: string): string {
  return cell.pins[pin] ?? (PRIMITIVES.get(cell.type)?.pins[pin]?.open ? CONST1 : CONST0);
}

/** Whether a cell's `IS_pin_INVERTED` is set. */
export function isInverted(cell: Cell, pin: string): boolean {
  return paramBits(cell, `IS_${pin}_INVERTED`) !== 0n;
}

/** The pins of a body, less those that are open. */
export function connected(pins: Readonly<Record<string, string | undefined>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(pins).filter((pin): pin is [string, string] => pin[1] !== undefined),
  );
}

// A MUXF7 or a CARRY4 is left out: as a LUT it would break the structure that it belongs to.
function logic(cell: Cell): Logic | undefined {
  const size = LUT_SIZES.get(cell.type);
  if (size === undefined) return undefined;
  const inputs = LUT_INPUTS.slice(0, size).map((pin) => cell.pins[pin] ?? CONST0);
  return { inputs, table: BigInt.asUintN(1 << size, paramBits(cell, 'INIT')), output: cell.pins.O };
}

function lut({ inputs, table, output }: Logic): CellBody {
  if (inputs.length === 0) return lut({ inputs: [CONST0], table: table & 1n ? 3n : 0n, output });
  const pins: Record<string, string> = Object.fromEntries(inputs.map((net, k) => [LUT_INPUTS[k], net]));
  if (output !== undefined) pins.O = output;
  return { type: `LUT${inputs.length}`, params: { INIT: bitsParam(table, 1 << inputs.length) }, pins };
}

function register(cell: Cell): Register | undefined {
  const kind = STORAGE.get(cell.type);
  if (!kind || kind.latch || isInverted(cell, 'D') || isInverted(cell, kind.reset)) return undefined;
  const [enable, net] = [inputNet(cell, 'CE'), inputNet(cell, kind.reset)];
  return {
    clock: inputNet(cell, 'C'),
    fallingEdge: isInverted(cell, 'C'),
    data: inputNet(cell, 'D'),
    output: cell.pins.Q,
    enable: enable === CONST1 ? undefined : enable,
    reset: net === CONST0 ? undefined : { net, value: kind.value, async: kind.async, needsEnable: false },
    init: paramBits(cell, 'INIT', BigInt(kind.value)) & 1n ? 1 : 0,
  };
}

function flipFlop({ clock, fallingEdge, data, output, enable, reset, init }: Register): CellBody | undefined {
  // A synchronous reset acts whatever the enable.
  if (reset && !reset.async && reset.needsEnable && enable !== undefined) return undefined;
  const type = reset?.async ? (reset.value ? 'FDPE' : 'FDCE') : reset?.value ? 'FDSE' : 'FDRE';
  const resetPin = STORAGE.get(type)?.reset ?? 'R';
  return {
    type,
    params: { INIT: bitsParam(init, 1), ...(fallingEdge && { IS_C_INVERTED: bitsParam(1, 1) }) },
    pins: connected({ C: clock, CE: enable ?? CONST1, D: data, [resetPin]: reset?.net ?? CONST0, Q: output }),
  };
}

export const library: Library = {
  lutSize: 6,
  primitives: PRIMITIVES,
  direction: (type, pin) => PRIMITIVES.get(type)?.pins[pin]?.direction,
  logic,
  lut,
  register,
  flipFlop,
  parameters: parametersOf,
  vhdlModel,
  pieceBits,
};
