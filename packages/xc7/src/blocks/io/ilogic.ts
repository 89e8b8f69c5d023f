// The input register or deserialiser of a pad.

import type { Notes } from '@weft/device';
import { bitsParam, WeftError, type Cell } from '@weft/ir';
import { isInverted } from '../../library/library.ts';
import { pinList } from '../../library/spec.ts';
import type { DecodedCell } from '../../readback/reader.ts';
import { count, flag, isSignal, label, refuseParameter, word } from '../hard-cells.ts';
import { refuseInversions, type Setter, type SiteView } from './logic-site.ts';
import { bitOf, bitParams, registerCell, registerOf } from './registers.ts';

/** The widths of a serialiser or a deserialiser, the default first. Those above 8 take two sites. */
export const WIDTHS = { DDR: [4, 6, 8, 10, 14], SDR: [4, 2, 3, 5, 6, 7, 8] } as const;
export const RATES = ['DDR', 'SDR'] as const;
const STAGES = [1, 2, 3, 4];
const INTERFACES = ['MEMORY', 'NETWORKING', 'MEMORY_DDR3', 'MEMORY_QDR', 'OVERSAMPLE'];

export interface Deserialiser {
  readonly rate: (typeof RATES)[number];
  readonly width: number;
  readonly enables: number;
  readonly isSlave: boolean;
  readonly isDelayed: boolean;
  readonly isLoopedBack: boolean;
  /** The pins from which it takes its bits, and the pin that O repeats. */
  readonly sources: readonly string[];
  readonly repeats: string;
}

export function deserialiserOf(cell: Cell): Deserialiser {
  const use = word(cell, 'INTERFACE_TYPE', INTERFACES);
  if (use !== 'NETWORKING')
    refuseParameter(cell, 'INTERFACE_TYPE', use, 'the device data has the clock bits only of NETWORKING');
  for (const name of ['DYN_CLK_INV_EN', 'DYN_CLKDIV_INV_EN'])
    if (flag(cell, name)) refuseParameter(cell, name, 'TRUE', 'NETWORKING cannot invert its clocks');
  refuseInversions(cell, ['D', 'CLKDIV']);
  const rate = word(cell, 'DATA_RATE', RATES);
  const delay = word(cell, 'IOBDELAY', ['NONE', 'IBUF', 'IFD', 'BOTH']);
  const isSlave = word(cell, 'SERDES_MODE', ['MASTER', 'SLAVE']) === 'SLAVE';
  const [isDelayed, isLoopedBack] = [delay === 'IFD' || delay === 'BOTH', flag(cell, 'OFB_USED')];
  return {
    rate,
    width: count(cell, 'DATA_WIDTH', WIDTHS[rate]),
    enables: count(cell, 'NUM_CE', [2, 1]),
    isSlave,
    isDelayed,
    isLoopedBack,
    sources: isSlave ? ['SHIFTIN1', 'SHIFTIN2'] : [isLoopedBack ? 'OFB' : isDelayed ? 'DDLY' : 'D'],
    repeats: delay === 'IBUF' || delay === 'BOTH' ? 'DDLY' : 'D',
  };
}

/**
 * Vivado gives CLKB no bit of its own: the bits are the same whether it is CLK inverted at the pin or has a net
 * of its own. This brings a cell to one of those forms.
 */
export function withSecondClock(cell: Cell, notes: Notes): Cell {
  const { CLK, CLKB } = cell.pins;
  const [isDouble, inverts] = [deserialiserOf(cell).rate === 'DDR', isInverted(cell, 'CLKB')];
  const rule = `CLKB of ${label(cell)} must be the inverse of CLK`;
  if (isDouble && CLKB !== CLK) {
    if (isSignal(CLKB) && !inverts) return cell;
    throw new WeftError(
      'XC7 3-7',
      `${rule}, but it is ${inverts ? 'the inverse of ' : ''}'${CLKB}'.`,
      cell.source,
    );
  }
  if (isDouble && inverts === isInverted(cell, 'CLK'))
    notes.warning('XC7 3-14', `${rule}. It is CLK itself, and is taken to be inverted.`, cell.source);
  const params = { ...cell.params, IS_CLKB_INVERTED: bitsParam(Number(!isInverted(cell, 'CLK')), 1) };
  return { ...cell, params, pins: { ...cell.pins, CLKB: CLK } };
}

export function encodeDeserialiser(cell: Cell, set: Setter): void {
  const { rate, width, enables, isSlave, isDelayed, isLoopedBack, sources } = deserialiserOf(cell);
  set(`ISERDES.NETWORKING.${rate}.W${width}`);
  set('ISERDES.MODE.SLAVE', isSlave);
  set('ISERDES.NUM_CE.N2', enables === 2);
  set('ISERDES.OFB_USED', isLoopedBack);
  set('IFFDELMUXE3.P0', isDelayed);
  set('ZINV_D', sources[0] === 'D');
  set('IFF.ZINV_C', !isInverted(cell, 'CLK'));
  for (const name of STAGES.flatMap((stage) => [`INIT_Q${stage}`, `SRVAL_Q${stage}`]))
    set(`IFF.Z${name}`, !bitOf(cell, name));
}

export function encodeInputRegister(cell: Cell, isDelayed: boolean, set: Setter): void {
  const { fallingEdge, edges = 'OPPOSITE_EDGE', resetValue, async, init } = registerOf(cell);
  set('IDDR.IN_USE');
  set('ZINV_D');
  set('IFFDELMUXE3.P0', isDelayed);
  set('IFF.ZINV_C', !fallingEdge);
  set('IFF.SRTYPE.SYNC', !async);
  // The pipelined mode is what clear bits select.
  if (edges !== 'SAME_EDGE_PIPELINED') set(`IFF.DDR_CLK_EDGE.${edges}`);
  // The third and fourth registers of an IDDR follow its first and second.
  for (const stage of init.length > 1 ? STAGES : [1]) {
    set(`IFF.ZINIT_Q${stage}`, !init[(stage - 1) % 2]);
    set(`IFF.ZSRVAL_Q${stage}`, !resetValue);
  }
}

function decodeDeserialiser(view: SiteView): DecodedCell | undefined {
  const modes = RATES.flatMap((rate) => WIDTHS[rate].map((width) => [rate, width] as const));
  const mode = modes.find(([rate, width]) => view.has(`ISERDES.NETWORKING.${rate}.W${width}`));
  if (!mode) {
    view.reader.lose(view.site, 'an ISERDESE2 whose INTERFACE_TYPE is not NETWORKING');
    return undefined;
  }
  const features = ['ISERDES.MODE.SLAVE', 'ISERDES.OFB_USED', 'IFFDELMUXE3.P0', 'IFF.ZINV_C'];
  const [isSlave, isLoopedBack, isDelayed, rises] = features.map((name) => view.has(name));
  const hasOneClock = view.input('CLK') === view.input('CLKB');
  const source = isSlave ? 'SHIFTIN{1,2}' : isLoopedBack ? 'OFB' : isDelayed ? 'DDLY' : 'D';
  const values = pinList('{INIT,SRVAL}_Q{1..4}').map((name) => [name, !view.has(`IFF.Z${name}`)] as const);
  return {
    name: `${view.site.name}_ISERDESE2`,
    type: 'ISERDESE2',
    params: {
      INTERFACE_TYPE: 'NETWORKING',
      DATA_RATE: mode[0],
      DATA_WIDTH: bitsParam(mode[1], 32),
      NUM_CE: bitsParam(view.has('ISERDES.NUM_CE.N2') ? 2 : 1, 32),
      SERDES_MODE: isSlave ? 'SLAVE' : 'MASTER',
      IOBDELAY: isDelayed ? 'IFD' : 'NONE',
      OFB_USED: isLoopedBack ? 'TRUE' : 'FALSE',
      ...bitParams({
        ...Object.fromEntries(values),
        IS_CLK_INVERTED: !rises,
        IS_CLKB_INVERTED: rises && hasOneClock,
      }),
    },
    pins: {
      ...view.inputs(pinList(`CLK CLKB CLKDIV CE1 CE2 BITSLIP DYNCLKSEL DYNCLKDIVSEL ${source}`)),
      RST: view.input('SR'),
      ...view.outputs(pinList('Q{1..8} SHIFTOUT{1,2}')),
    },
  };
}

function decodeRegister(view: SiteView): DecodedCell {
  const edges = (['OPPOSITE_EDGE', 'SAME_EDGE'] as const).find((name) =>
    view.has(`IFF.DDR_CLK_EDGE.${name}`),
  );
  const isDouble =
    edges !== 'OPPOSITE_EDGE' ||
    view.reader.isRead(view.site, 'Q2') ||
    pinList('IFF.Z{INIT,SRVAL}_Q{2..4}').some((name) => view.has(name));
  const register = {
    clock: view.input('CLK'),
    fallingEdge: !view.has('IFF.ZINV_C'),
    edges: isDouble ? (edges ?? ('SAME_EDGE_PIPELINED' as const)) : undefined,
    resetValue: !view.has('IFF.ZSRVAL_Q1'),
    async: !view.has('IFF.SRTYPE.SYNC'),
    init: [1, 2].map((stage) => !view.has(`IFF.ZINIT_Q${stage}`)),
  };
  return registerCell(`${view.site.name}_IFF`, 'IFF', register, view.input('SR'), {
    CE: view.input('CE1'),
    D: view.input(view.has('IFFDELMUXE3.P0') ? 'DDLY' : 'D'),
    ...(isDouble ? view.outputs(['Q1', 'Q2']) : { Q: view.output('Q1') }),
  });
}

export function decodeInputLogic(view: SiteView): void {
  const { reader, site } = view;
  if (reader.isRead(site, 'O')) {
    reader.passThrough(site, view.has('IDELMUXE3.P0') ? 'DDLY' : 'D', 'O');
    if (!view.has('ZINV_D') && !view.has('IDELMUXE3.P0')) reader.lose(site, 'an inverted input');
  }
  if (!view.has('IDDR_OR_ISERDES.IN_USE')) return;
  const cell = view.has('ISERDES.IN_USE') ? decodeDeserialiser(view) : decodeRegister(view);
  if (cell) reader.addPack(site.name, 'ILOGIC', { data: cell });
}
