// The output registers or serialiser of a pad. Its data and its tristate control each have a path.

import { bitsParam, type Cell } from '@weft/ir';
import { isInverted } from '../../library/library.ts';
import { pinList } from '../../library/spec.ts';
import type { DecodedCell } from '../../readback/reader.ts';
import { count, flag, refuseParameter, word } from '../hard-cells.ts';
import { RATES, WIDTHS } from './ilogic.ts';
import { invertsPin, type Setter, type SiteView } from './logic-site.ts';
import { bitOf, bitParams, registerCell, registerOf, type Nets } from './registers.ts';

const DATA_PINS = pinList('D{1..8}');
const TRISTATE_PINS = pinList('T{1..4}');
const TRISTATE_RATES = ['DDR', 'SDR', 'BUF'] as const;
const SAME_EDGE = 'ODDR.DDR_CLK_EDGE.SAME_EDGE';

export interface Serialiser {
  readonly rate: (typeof RATES)[number];
  readonly width: number;
  readonly tristateRate: (typeof TRISTATE_RATES)[number];
  readonly tristateWidth: number;
  readonly isSlave: boolean;
}

export function serialiserOf(cell: Cell): Serialiser {
  for (const name of ['TBYTE_CTL', 'TBYTE_SRC'])
    if (flag(cell, name)) refuseParameter(cell, name, 'TRUE', 'the device data has no bits for that');
  const rate = word(cell, 'DATA_RATE_OQ', RATES);
  const width = count(cell, 'DATA_WIDTH', WIDTHS[rate]);
  const tristateRate = word(cell, 'DATA_RATE_TQ', TRISTATE_RATES);
  const asked = count(cell, 'TRISTATE_WIDTH', [4, 1]);
  const canBeWide = tristateRate === 'DDR' && rate === 'DDR' && width === 4;
  if (asked === 4 && !canBeWide && tristateRate !== 'BUF' && 'TQ' in cell.pins)
    refuseParameter(cell, 'TRISTATE_WIDTH', 4, 'that needs both rates to be DDR, and a DATA_WIDTH of 4');
  const isSlave = word(cell, 'SERDES_MODE', ['MASTER', 'SLAVE']) === 'SLAVE';
  return { rate, width, tristateRate, tristateWidth: canBeWide ? asked : 1, isSlave };
}

/** The bit named for SAME_EDGE is the polarity of the second register's clock, so it turns with the first's. */
function encodeClock(fallingEdge: boolean, sameEdge: boolean, set: Setter): void {
  set('ODDR_TDDR.IN_USE');
  set('ZINV_CLK', !fallingEdge);
  set(SAME_EDGE, sameEdge !== fallingEdge);
}

/** `passesT` says that the buffer's T comes from the fabric, past the serialiser. */
function encodeSerialiser(cell: Cell, passesT: boolean, set: Setter): void {
  const { rate, width, tristateRate, tristateWidth, isSlave } = serialiserOf(cell);
  encodeClock(isInverted(cell, 'CLK'), true, set);
  for (const name of ['OQUSED', 'ODDR.SRUSED', 'OSERDES.SRTYPE.SYNC', 'OSERDES.TSRTYPE.SYNC']) set(name);
  set(`OSERDES.DATA_RATE_OQ.${rate}`);
  set(`OSERDES.DATA_WIDTH.${rate}.W${width}`);
  set('OSERDES.SERDES_MODE.SLAVE', isSlave);
  set('IS_CLKDIV_INVERTED', isInverted(cell, 'CLKDIV'));
  for (const pin of DATA_PINS) set(`IS_${pin}_INVERTED`, invertsPin(cell, pin));
  for (const name of ['INIT_OQ', 'SRVAL_OQ']) set(`Z${name}`, !bitOf(cell, name));
  // The buffer obeys TQ whether or not the design connects it. If it does not, TQ is kept low.
  const floats = 'TQ' in cell.pins;
  set(`OSERDES.DATA_RATE_TQ.${passesT ? 'BUF' : tristateRate}`);
  set('OSERDES.TRISTATE_WIDTH.W4', !passesT && tristateWidth === 4);
  set('TDDR.SRUSED', !passesT && tristateRate !== 'BUF');
  for (const pin of TRISTATE_PINS) set(`ZINV_${pin}`, floats && !invertsPin(cell, pin));
  for (const name of ['INIT_TQ', 'SRVAL_TQ']) set(`Z${name}`, !floats || !bitOf(cell, name));
}

/** The names of a register's features and pins on each path. */
const PATHS = {
  data: { out: 'OQ', reset: 'ODDR.SRUSED', sync: 'OSERDES.SRTYPE.SYNC', enable: 'OCE', in: 'D' },
  tristate: { out: 'TQ', reset: 'TDDR.SRUSED', sync: 'OSERDES.TSRTYPE.SYNC', enable: 'TCE', in: 'T' },
} as const;
export type Path = keyof typeof PATHS;

/** The pins of the site that an input of a register reaches. A flip-flop's D goes to both edges. */
export function registerPins(pin: string, path: Path): string[] {
  const { enable, in: data } = PATHS[path];
  if (pin === 'D') return [`${data}1`, `${data}2`];
  return [pin === 'C' ? 'CLK' : pin === 'CE' ? enable : /^D\d$/.test(pin) ? data + pin[1] : 'SR'];
}

/** A flip-flop becomes an ODDR that sends one bit twice, since the data lacks a bit of the single-rate mode. */
function encodeRegister(cell: Cell, path: Path, set: Setter): void {
  const { fallingEdge, edges = 'SAME_EDGE', reset, resetValue, async, init } = registerOf(cell);
  const names = PATHS[path];
  encodeClock(fallingEdge, edges === 'SAME_EDGE', set);
  set(`OSERDES.DATA_RATE_${names.out}.DDR`);
  set(`ZINIT_${names.out}`, !init[0]);
  set(`ZSRVAL_${names.out}`, !resetValue);
  set(names.reset, reset in cell.pins);
  set(names.sync, !async);
  for (const edge of [1, 2]) {
    const inverts = invertsPin(cell, cell.type === 'ODDR' ? `D${edge}` : 'D');
    if (path === 'data') set(`IS_D${edge}_INVERTED`, inverts);
    else set(`ZINV_T${edge}`, !inverts);
  }
}

/** `passes` says on which paths a route goes straight through the site. */
export function encodeOutputLogic(
  { data, tristate }: Readonly<Partial<Record<Path, Cell>>>,
  passes: Readonly<Record<Path, boolean>>,
  set: Setter,
): void {
  set('OMUX.D1', passes.data);
  set('ZINV_T1', passes.tristate);
  if (data?.type === 'OSERDESE2') return encodeSerialiser(data, passes.tristate, set);
  if (!data && !passes.data) return;
  set('OQUSED');
  if (data) encodeRegister(data, 'data', set);
  if (tristate) encodeRegister(tristate, 'tristate', set);
  else set('OSERDES.DATA_RATE_TQ.BUF');
}

/** By pin of the cell, given that of the site. */
function invertibles(
  view: SiteView,
  pins: Readonly<Record<string, string>>,
): Pick<DecodedCell, 'pins' | 'params'> {
  const found = Object.entries(pins).map(([pin, own]) => {
    const inverted = own.startsWith('T') ? !view.has(`ZINV_${own}`) : view.has(`IS_${own}_INVERTED`);
    return [pin, ...view.invertible(own, inverted)] as const;
  });
  return {
    pins: Object.fromEntries(found.map(([pin, net]) => [pin, net])),
    params: bitParams(Object.fromEntries(found.map(([pin, , inverted]) => [`IS_${pin}_INVERTED`, inverted]))),
  };
}

function decodeSerialiser(view: SiteView, outputs: Nets): DecodedCell | undefined {
  const rate = RATES.find((name) => view.has(`OSERDES.DATA_RATE_OQ.${name}`)) ?? 'DDR';
  const width = WIDTHS[rate].find((bits) => view.has(`OSERDES.DATA_WIDTH.${rate}.W${bits}`));
  const tristateRate = TRISTATE_RATES.find((name) => view.has(`OSERDES.DATA_RATE_TQ.${name}`));
  if (!width || !tristateRate) {
    view.reader.lose(view.site, 'an OSERDESE2 of an unknown width or rate');
    return undefined;
  }
  const isSlave = view.has('OSERDES.SERDES_MODE.SLAVE');
  const data = invertibles(
    view,
    Object.fromEntries([...DATA_PINS, ...TRISTATE_PINS].map((pin) => [pin, pin])),
  );
  const values = pinList('{INIT,SRVAL}_{O,T}Q').map((name) => [name, !view.has(`Z${name}`)] as const);
  return {
    name: `${view.site.name}_OSERDESE2`,
    type: 'OSERDESE2',
    params: {
      DATA_RATE_OQ: rate,
      DATA_RATE_TQ: tristateRate,
      DATA_WIDTH: bitsParam(width, 32),
      TRISTATE_WIDTH: bitsParam(view.has('OSERDES.TRISTATE_WIDTH.W4') ? 4 : 1, 32),
      SERDES_MODE: isSlave ? 'SLAVE' : 'MASTER',
      ...data.params,
      ...bitParams({
        ...Object.fromEntries(values),
        IS_CLK_INVERTED: !view.has('ZINV_CLK'),
        IS_CLKDIV_INVERTED: view.has('IS_CLKDIV_INVERTED'),
      }),
    },
    pins: {
      ...data.pins,
      ...view.inputs(pinList(`CLK CLKDIV OCE TCE ${width > 8 && !isSlave ? 'SHIFTIN{1,2}' : ''}`)),
      RST: view.input('SR'),
      ...view.outputs(isSlave ? ['SHIFTOUT1', 'SHIFTOUT2'] : ['OFB']),
      ...outputs,
    },
  };
}

function decodeRegister(view: SiteView, path: Path): DecodedCell {
  const names = PATHS[path];
  const bel = path === 'data' ? 'OUTFF' : 'TFF';
  const fallingEdge = !view.has('ZINV_CLK');
  const isDouble = !view.has(`OSERDES.DATA_RATE_${names.out}.SDR`);
  const edges = view.has(SAME_EDGE) === fallingEdge ? 'OPPOSITE_EDGE' : 'SAME_EDGE';
  const data = invertibles(
    view,
    isDouble ? { D1: `${names.in}1`, D2: `${names.in}2` } : { D: `${names.in}1` },
  );
  const cell = registerCell(
    `${view.site.name}_${bel}`,
    bel,
    {
      clock: view.input('CLK'),
      fallingEdge,
      edges: isDouble ? edges : undefined,
      resetValue: !view.has(`ZSRVAL_${names.out}`),
      async: !view.has(names.sync),
      init: [!view.has(`ZINIT_${names.out}`)],
    },
    view.has(names.reset) ? view.input('SR') : undefined,
    { ...data.pins, CE: view.input(names.enable), Q: view.output(names.out) },
  );
  return { ...cell, params: { ...cell.params, ...data.params } };
}

/** Adds the cells of a site, and says whether its TQ can be high. `drives` says that a buffer reads it. */
export function decodeOutputLogic(view: SiteView, drives: boolean): boolean {
  const { reader, site } = view;
  const isBuffered = view.has('OSERDES.DATA_RATE_TQ.BUF');
  const floats =
    drives &&
    (TRISTATE_PINS.some((pin) => view.has(`ZINV_${pin}`) || reader.isRouted(site, pin)) ||
      (!isBuffered && !(view.has('ZINIT_TQ') && view.has('ZSRVAL_TQ'))));
  if (view.has('OSERDES.IN_USE')) {
    const cell = decodeSerialiser(view, view.outputs(floats ? ['OQ', 'TQ'] : ['OQ']));
    if (cell) reader.addPack(site.name, 'OLOGIC', { data: cell });
    return floats;
  }
  const cells: Partial<Record<Path, DecodedCell>> = {};
  const isClocked = view.has('ODDR_TDDR.IN_USE');
  if (isClocked && view.has('OQUSED') && !view.has('OMUX.D1')) cells.data = decodeRegister(view, 'data');
  else if (drives) reader.passThrough(site, 'D1', 'OQ');
  if (drives && isClocked && !isBuffered) cells.tristate = decodeRegister(view, 'tristate');
  else if (floats) reader.passThrough(site, 'T1', 'TQ');
  if (drives && !cells.data && view.has('IS_D1_INVERTED')) reader.lose(site, 'an inverted output');
  if (floats && !cells.tristate && !view.has('ZINV_T1')) reader.lose(site, 'an inverted tristate control');
  if (cells.data ?? cells.tristate) reader.addPack(site.name, 'OLOGIC', cells);
  return floats || cells.tristate !== undefined;
}
