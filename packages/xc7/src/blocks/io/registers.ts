// One view of the registers beside a pad: an IDDR, an ODDR, or a flip-flop that IOB has put there.

import { bitsParam, CONST0, paramBits, WeftError, type Cell } from '@weft/ir';
import { isInverted, STORAGE } from '../../library/library.ts';
import type { DecodedCell } from '../../readback/reader.ts';
import { label, word } from '../hard-cells.ts';

/** The property by which packing marks a flip-flop in the IO logic. Its value is the BEL. */
export const PAD_BEL = 'IOB_BEL';
export type PadBel = 'IFF' | 'OUTFF' | 'TFF';

export const isFlipFlop = ({ type }: Cell): boolean => STORAGE.get(type)?.latch === false;

export const padBelOf = (cell: Cell): PadBel | undefined =>
  isFlipFlop(cell) ? (cell.properties[PAD_BEL]?.value as PadBel | undefined) : undefined;

export const isInputRegister = (cell: Cell): boolean => cell.type === 'IDDR' || padBelOf(cell) === 'IFF';

export const INPUT_EDGES = ['OPPOSITE_EDGE', 'SAME_EDGE', 'SAME_EDGE_PIPELINED'] as const;

export interface PadRegister {
  readonly clock: string | undefined;
  readonly fallingEdge: boolean;
  /** `undefined` for a flip-flop. */
  readonly edges: (typeof INPUT_EDGES)[number] | undefined;
  /** The pin that sets or resets it, which may be open. */
  readonly reset: string;
  readonly resetValue: boolean;
  readonly async: boolean;
  /** Of each output. */
  readonly init: readonly boolean[];
}

export const bitOf = (cell: Cell, name: string, fallback = 0n): boolean =>
  (paramBits(cell, name, fallback) & 1n) === 1n;

export function registerOf(cell: Cell): PadRegister {
  const timing = { clock: cell.pins.C, fallingEdge: isInverted(cell, 'C') };
  const kind = STORAGE.get(cell.type);
  if (kind) {
    const { reset, value, async } = kind;
    const init = [bitOf(cell, 'INIT', BigInt(value))];
    return { ...timing, edges: undefined, reset, resetValue: value === 1, async, init };
  }
  const [sets, resets] = ['S', 'R'].map((pin) => (cell.pins[pin] ?? CONST0) !== CONST0);
  if (sets && resets)
    throw new WeftError(
      'XC7 3-6',
      `${label(cell)} has both S and R, and its site has one pin for them.`,
      cell.source,
    );
  const isInput = cell.type === 'IDDR';
  const resetValue = sets || ('S' in cell.pins && !('R' in cell.pins));
  return {
    ...timing,
    edges: word(cell, 'DDR_CLK_EDGE', isInput ? INPUT_EDGES : INPUT_EDGES.slice(0, 2)),
    reset: resetValue ? 'S' : 'R',
    resetValue,
    async: word(cell, 'SRTYPE', ['SYNC', 'ASYNC']) === 'ASYNC',
    init: (isInput ? ['INIT_Q1', 'INIT_Q2'] : ['INIT']).map((name) => bitOf(cell, name)),
  };
}

/** The data and the tristate register of a pad have one clock, one choice of edges and one reset pin. */
export function canShareSite(a: Cell, b: Cell): boolean {
  const [first, second] = [registerOf(a), registerOf(b)];
  const resets = [a.pins[first.reset], b.pins[second.reset]];
  return (
    first.clock === second.clock &&
    first.fallingEdge === second.fallingEdge &&
    (first.edges ?? 'SAME_EDGE') === (second.edges ?? 'SAME_EDGE') &&
    (!resets[0] || !resets[1] || resets[0] === resets[1])
  );
}

/** Parameters of one bit. Inversions are left out where they are off. */
export const bitParams = (values: Readonly<Record<string, boolean>>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value || !name.startsWith('IS_') ? [[name, bitsParam(Number(value), 1)]] : [],
    ),
  );

export type Nets = DecodedCell['pins'];

/** The cell that a decoded register stands for. `pins` lacks its clock and its reset. */
export function registerCell(
  name: string,
  bel: PadBel,
  { clock, fallingEdge, edges, resetValue, async, init }: Omit<PadRegister, 'reset'>,
  reset: string | undefined,
  pins: Nets,
): DecodedCell {
  const inversion = bitParams({ IS_C_INVERTED: fallingEdge });
  if (edges) {
    const inits = bitParams(bel === 'IFF' ? { INIT_Q1: init[0], INIT_Q2: init[1] } : { INIT: init[0] });
    return {
      name,
      type: bel === 'IFF' ? 'IDDR' : 'ODDR',
      params: { DDR_CLK_EDGE: edges, SRTYPE: async ? 'ASYNC' : 'SYNC', ...inits, ...inversion },
      pins: { ...pins, C: clock, [resetValue ? 'S' : 'R']: reset },
    };
  }
  const type = async ? (resetValue ? 'FDPE' : 'FDCE') : resetValue ? 'FDSE' : 'FDRE';
  return {
    name,
    type,
    params: { ...bitParams({ INIT: init[0] }), ...inversion },
    pins: { ...pins, C: clock, [STORAGE.get(type)?.reset ?? 'R']: reset },
    properties: { IOB: { value: 'TRUE' }, [PAD_BEL]: { value: bel } },
  };
}
