// The delay lines of a pad: an IDELAYE2, and in an HP bank an ODELAYE2.

import { bitsParam, CONST0, paramInt, paramText, type Cell } from '@weft/ir';
import { isInverted } from '../../library/library.ts';
import { pinList } from '../../library/spec.ts';
import type { DecodedCell } from '../../readback/reader.ts';
import { flag, refuseParameter, word } from '../hard-cells.ts';
import { invertsPin, refuseInversions, type Setter, type SiteView } from './logic-site.ts';
import { bitParams } from './registers.ts';

const TAPS = 32;
const TYPES = ['FIXED', 'VARIABLE', 'VAR_LOAD', 'VAR_LOAD_PIPE'] as const;
const FLAGS = ['CINVCTRL_SEL', 'HIGH_PERFORMANCE_MODE', 'PIPE_SEL'];
/** The frequencies in MHz that a reference clock may have, give or take 10. */
const REFERENCE_CLOCKS = [200, 300, 400];

export const isDelay = ({ type }: Cell): boolean => type === 'IDELAYE2' || type === 'ODELAYE2';

export interface DelayLine {
  /** `IDELAY` or `ODELAY`, with which its parameters and features start. */
  readonly side: string;
  readonly type: (typeof TYPES)[number];
  /** The pin that it delays. */
  readonly source: string;
  readonly taps: number;
  /** In picoseconds. */
  readonly tapDelay: number;
}

export function delayLineOf(cell: Cell): DelayLine {
  const side = cell.type.slice(0, 6);
  const name = `${side}_VALUE`;
  const taps = Number(cell.properties[name]?.value ?? paramInt(cell, name));
  if (!(taps >= 0 && taps < TAPS)) refuseParameter(cell, name, taps, `it must be from 0 to ${TAPS - 1}`);
  const written = cell.params.REFCLK_FREQUENCY ?? '200';
  const frequency = /'h/.test(written)
    ? paramInt(cell, 'REFCLK_FREQUENCY')
    : Number(paramText(cell, 'REFCLK_FREQUENCY', written));
  if (!REFERENCE_CLOCKS.some((centre) => Math.abs(frequency - centre) <= 10))
    refuseParameter(
      cell,
      'REFCLK_FREQUENCY',
      frequency,
      `it must be within 10 of ${REFERENCE_CLOCKS.join(', ')}`,
    );
  return {
    side,
    type: word(cell, `${side}_TYPE`, TYPES),
    source: word(cell, 'DELAY_SRC', side === 'IDELAY' ? ['IDATAIN', 'DATAIN'] : ['ODATAIN', 'CLKIN']),
    taps,
    tapDelay: 1e6 / (2 * TAPS * frequency),
  };
}

export function checkDelayLine(cell: Cell): void {
  const { side, type, source } = delayLineOf(cell);
  const noBits = 'the device data has no bits for that';
  if (type === 'VAR_LOAD_PIPE') refuseParameter(cell, `${side}_TYPE`, type, noBits);
  if (source === 'CLKIN') refuseParameter(cell, 'DELAY_SRC', source, noBits);
  if (side === 'IDELAY') refuseInversions(cell, ['C']);
  else if (flag(cell, 'PIPE_SEL')) refuseParameter(cell, 'PIPE_SEL', 'TRUE', noBits);
  for (const name of FLAGS) flag(cell, name);
}

export function encodeDelayLine(cell: Cell, set: Setter): void {
  const { side, type, source, taps } = delayLineOf(cell);
  set('IN_USE');
  if (type !== 'FIXED') set(`${side}_TYPE_${type}`);
  for (const name of FLAGS) if (flag(cell, name)) set(name);
  set(`${side}_VALUE`, taps);
  set(`Z${side}_VALUE`, TAPS - 1 - taps);
  if (side === 'IDELAY') {
    set(`DELAY_SRC_${source}`);
    set('IS_IDATAIN_INVERTED', isInverted(cell, 'IDATAIN'));
    set('IS_DATAIN_INVERTED', 'DATAIN' in cell.pins && invertsPin(cell, 'DATAIN'));
  } else {
    set('ZINV_ODATAIN', !isInverted(cell, 'ODATAIN'));
    set('IS_C_INVERTED', isInverted(cell, 'C'));
  }
}

function decodeSource(view: SiteView, side: string): Pick<DecodedCell, 'pins' | 'params'> {
  if (side === 'ODELAY') {
    const inversions = {
      IS_ODATAIN_INVERTED: !view.has('ZINV_ODATAIN'),
      IS_C_INVERTED: view.has('IS_C_INVERTED'),
    };
    return { pins: view.inputs(['ODATAIN']), params: bitParams(inversions) };
  }
  const [DATAIN, IS_DATAIN_INVERTED] = view.invertible('DATAIN', view.has('IS_DATAIN_INVERTED'));
  if (view.has('DELAY_SRC_DATAIN'))
    return { pins: { DATAIN }, params: { DELAY_SRC: 'DATAIN', ...bitParams({ IS_DATAIN_INVERTED }) } };
  return {
    pins: { ...view.inputs(['IDATAIN']), ...(DATAIN === CONST0 && { DATAIN }) },
    params: bitParams({ IS_IDATAIN_INVERTED: view.has('IS_IDATAIN_INVERTED') }),
  };
}

/** Says whether the site is in use. */
export function decodeDelayLine(view: SiteView): boolean {
  if (!view.has('IN_USE')) return false;
  const side = view.site.name.slice(0, 6);
  const source = decodeSource(view, side);
  const cell: DecodedCell = {
    name: `${view.site.name}_${side}E2`,
    type: `${side}E2`,
    params: {
      [`${side}_TYPE`]: ['VAR_LOAD', 'VARIABLE'].find((type) => view.has(`${side}_TYPE_${type}`)) ?? 'FIXED',
      [`${side}_VALUE`]: bitsParam(view.value(`${side}_VALUE`), 32),
      ...Object.fromEntries(FLAGS.map((name) => [name, view.has(name) ? 'TRUE' : 'FALSE'])),
      ...source.params,
    },
    pins: {
      ...view.inputs(pinList('C CE CINVCTRL CNTVALUEIN[5] INC LD LDPIPEEN REGRST')),
      ...view.outputs(pinList('DATAOUT CNTVALUEOUT[5]')),
      ...source.pins,
    },
  };
  view.reader.addPack(view.site.name, side, { data: cell });
  return true;
}
