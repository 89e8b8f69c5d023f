// BUFGCTRL, and the primitives that are settings of it.

import { bitsParam, isConstant, paramInt, type Cell } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Site } from '../../chip/tiles.ts';
import type { DecodedCell, Reader } from '../../readback/reader.ts';
import {
  controlFields,
  controlOf,
  HIGH,
  LOW,
  needsInverter,
  not,
  readControl,
  type Control,
} from './controls.ts';
import { badParameter, choice, flag } from './parameters.ts';

/** Each control's feature, which is on when its inverter is off. That holds for IGNORE too, whatever its name says. */
const UNINVERTED = {
  CE0: 'ZINV_CE0',
  CE1: 'ZINV_CE1',
  S0: 'ZINV_S0',
  S1: 'ZINV_S1',
  IGNORE0: 'IS_IGNORE0_INVERTED',
  IGNORE1: 'IS_IGNORE1_INVERTED',
} as const;
type ControlPin = keyof typeof UNINVERTED;
const CONTROL_PINS = Object.keys(UNINVERTED) as ControlPin[];

type Controls = Readonly<Record<ControlPin, Control>>;

export interface GlobalBuffer {
  readonly controls: Controls;
  /** The level at which the output rests. */
  readonly initOut: boolean;
  /** Which inputs are selected after configuration. */
  readonly preselect: readonly [boolean, boolean];
}

const PLAIN: Controls = { CE0: HIGH, CE1: LOW, S0: HIGH, S1: LOW, IGNORE0: LOW, IGNORE1: HIGH };

/** The ties are those of UG472, chapter 2. */
export function globalBuffer(cell: Cell): GlobalBuffer {
  const { type } = cell;
  if (type === 'BUFGCTRL') {
    const preselect = [flag(cell, 'PRESELECT_I0'), flag(cell, 'PRESELECT_I1')] as const;
    if (preselect[0] && preselect[1]) throw badParameter(cell, 'PRESELECT_I1', 'TRUE', 'so is PRESELECT_I0');
    const controls = Object.fromEntries(CONTROL_PINS.map((pin) => [pin, controlOf(cell, pin)])) as Controls;
    return { controls, initOut: paramInt(cell, 'INIT_OUT') !== 0, preselect };
  }
  const rest = { initOut: type.endsWith('_1'), preselect: [true, false] as const };
  if (type === 'BUFG') return { controls: PLAIN, ...rest };
  if (type.startsWith('BUFGCE')) {
    const CE0 = controlOf(cell, 'CE');
    const IGNORE0 = choice(cell, 'CE_TYPE', ['SYNC', 'ASYNC']) === 'ASYNC' ? HIGH : LOW;
    return { controls: { ...PLAIN, CE0, IGNORE0 }, ...rest };
  }
  const select = controlOf(cell, 'S');
  if (type === 'BUFGMUX_CTRL')
    return {
      controls: { CE0: HIGH, CE1: HIGH, S0: not(select), S1: select, IGNORE0: LOW, IGNORE1: LOW },
      ...rest,
    };
  if (choice(cell, 'CLK_SEL_TYPE', ['SYNC', 'ASYNC']) === 'ASYNC')
    return {
      controls: { CE0: HIGH, CE1: HIGH, S0: not(select), S1: select, IGNORE0: HIGH, IGNORE1: HIGH },
      ...rest,
    };
  return {
    controls: { CE0: not(select), CE1: select, S0: HIGH, S1: HIGH, IGNORE0: LOW, IGNORE1: LOW },
    ...rest,
  };
}

/** The site pins to which a control pin of a cell must be routed. */
export function controlSitePins(cell: Cell, pin: string): string[] {
  const net = cell.pins[pin];
  if (isConstant(net)) return [];
  if (cell.type === 'BUFGCTRL') return [pin];
  const { controls } = globalBuffer(cell);
  return CONTROL_PINS.filter((name) => controls[name].net === net);
}

const prefixOf = ({ local }: Site): string => `BUFGCTRL.BUFGCTRL_${local}`;

export function encodeGlobalBuffer(cell: Cell, site: Site, features: Features): void {
  const { controls, initOut, preselect } = globalBuffer(cell);
  const set = features.under(site.tile, prefixOf(site));
  set('IN_USE');
  set('INIT_OUT', initOut);
  set('ZPRESELECT_I0', !preselect[0]);
  set('PRESELECT_I1', preselect[1]);
  for (const pin of CONTROL_PINS) set(UNINVERTED[pin], !needsInverter(controls[pin]));
}

export function decodeGlobalBuffer(reader: Reader, site: Site): DecodedCell | undefined {
  const has = (name: string): boolean => reader.frames.has(site.tile, `${prefixOf(site)}.${name}`);
  if (!has('IN_USE')) return undefined;
  const controls = Object.fromEntries(
    CONTROL_PINS.map((pin) => [pin, readControl(reader.input(site, pin), !has(UNINVERTED[pin]))]),
  );
  const [name, I, O] = [site.name, reader.input(site, 'I0'), reader.output(site, 'O')];
  const isPlain = CONTROL_PINS.every((pin) => controls[pin] === PLAIN[pin]);
  if (isPlain && !['ZPRESELECT_I0', 'PRESELECT_I1', 'INIT_OUT'].some(has))
    return { name, type: 'BUFG', params: {}, pins: { I, O } };
  const { pins, params } = controlFields(controls);
  // With its bits clear, I1 shares a wire with I0. That matters only if it can be selected.
  const I1 = controls.S1 === LOW && !has('PRESELECT_I1') ? HIGH.net : reader.input(site, 'I1');
  return {
    name,
    type: 'BUFGCTRL',
    params: {
      ...params,
      INIT_OUT: bitsParam(Number(has('INIT_OUT')), 1),
      PRESELECT_I0: has('ZPRESELECT_I0') ? 'FALSE' : 'TRUE',
      PRESELECT_I1: has('PRESELECT_I1') ? 'TRUE' : 'FALSE',
    },
    pins: { ...pins, I0: I, I1, O },
  };
}
