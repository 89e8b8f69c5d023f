// What the parameters of an MMCM or a PLL ask for, rounded to what its counters can do.

import { bitsParam, type Cell } from '@weft/ir';
import { badParameter, choice, flag, real } from '../parameters.ts';
import { LONGEST, type Counter } from './counter.ts';
import type { ManagerKind } from './loop.ts';

export interface Output extends Counter {
  /** Whether it follows the dynamic phase shift. */
  readonly finePhase: boolean;
}

export interface Settings {
  readonly kind: ManagerKind;
  /** `DIVCLK_DIVIDE`. */
  readonly inputDivide: number;
  /** By pin: CLKFBOUT, whose divider is the multiplier, and each CLKOUT. */
  readonly outputs: Readonly<Record<string, Output>>;
  /** Whether CLKOUT4's counter counts the cycles of CLKOUT6. */
  readonly cascade: boolean;
  readonly isLowBandwidth: boolean;
  readonly startupWait: boolean;
}

/** A parameter that the counters cannot meet exactly. */
export interface Rounding {
  readonly pin: string;
  readonly name: string;
  readonly asked: number;
  readonly given: number;
}

export const kindOfManager = ({ type }: Cell): ManagerKind =>
  type.startsWith('MMCM') ? 'MMCME2_ADV' : 'PLLE2_ADV';

export const outputPins = (kind: ManagerKind): string[] => [
  'CLKFBOUT',
  ...Array.from({ length: kind === 'MMCME2_ADV' ? 7 : 6 }, (_, n) => `CLKOUT${n}`),
];

export const hasFraction = (kind: ManagerKind, pin: string): boolean =>
  kind === 'MMCME2_ADV' && (pin === 'CLKFBOUT' || pin === 'CLKOUT0');

export const divideParameter = (kind: ManagerKind, pin: string): string =>
  `${pin}_${pin === 'CLKFBOUT' ? 'MULT' : 'DIVIDE'}${hasFraction(kind, pin) ? '_F' : ''}`;

function ranged(
  cell: Cell,
  name: string,
  fallback: number,
  least: number,
  most: number,
  whole = false,
): number {
  const value = real(cell, name, fallback);
  if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
  throw badParameter(
    cell,
    name,
    value,
    `it must be ${whole ? 'a whole number ' : ''}from ${least} to ${most}`,
  );
}

function outputOf(cell: Cell, pin: string, roundings: Rounding[]): Output {
  const kind = kindOfManager(cell);
  // People write three decimals, so a difference that they could not have avoided is none.
  const note = (name: string, asked: number, given: number): void =>
    void (Math.abs(asked - given) > 0.001 && roundings.push({ pin, name, asked, given }));

  const name = divideParameter(kind, pin);
  const isWhole = !hasFraction(kind, pin);
  const asked =
    pin === 'CLKFBOUT' ? ranged(cell, name, 5, 2, 64, isWhole) : ranged(cell, name, 1, 1, 128, isWhole);
  const divide = Math.round(8 * asked) / 8;
  if (divide > 1 && divide < 2)
    throw badParameter(cell, name, asked, 'a counter cannot divide by a fraction below 2');
  note(name, asked, divide);

  const duty = ranged(cell, `${pin}_DUTY_CYCLE`, 0.5, 0.001, 0.999);
  const isFixed = divide === 1 || !Number.isInteger(divide);
  if (isFixed && Math.abs(duty - 0.5) > 0.001)
    throw badParameter(cell, `${pin}_DUTY_CYCLE`, duty, `it must be 0.5 when ${name} is ${divide}`);
  const [shortest, longest] = [Math.max(1, divide - LONGEST), Math.min(divide - 1, LONGEST) + 0.5];
  const high = isFixed ? divide / 2 : Math.round(2 * duty * divide) / 2;
  if (!isFixed && (high < shortest || high > longest)) {
    const [least, most] = [shortest, longest].map((time) => (time / divide).toFixed(3));
    throw badParameter(
      cell,
      `${pin}_DUTY_CYCLE`,
      duty,
      `it must be from ${least} to ${most} when ${name} is ${divide}`,
    );
  }
  note(`${pin}_DUTY_CYCLE`, duty, high / divide);

  const phase = ranged(cell, `${pin}_PHASE`, 0, -360, 360);
  const [steps, cycle] = [Math.round((phase / 45) * divide), 8 * divide];
  const delay = ((steps + cycle) % cycle) / 8;
  if (delay >= LONGEST) {
    const most = ((360 * (LONGEST - 1 / 8)) / divide).toFixed(3);
    throw badParameter(cell, `${pin}_PHASE`, phase, `it must be from 0 to ${most} when ${name} is ${divide}`);
  }
  note(`${pin}_PHASE`, phase, (45 * steps) / divide);

  const finePhase = flag(cell, `${pin}_USE_FINE_PS`);
  if (finePhase && !Number.isInteger(divide))
    throw badParameter(
      cell,
      `${pin}_USE_FINE_PS`,
      'TRUE',
      `${name} has a fraction, which needs the same circuit`,
    );
  return { divide, high, delay, finePhase };
}

/** Fails on a parameter that is out of range. */
export function settingsOf(cell: Cell, roundings: Rounding[] = []): Settings {
  const kind = kindOfManager(cell);
  if (flag(cell, 'SS_EN'))
    throw badParameter(cell, 'SS_EN', 'TRUE', 'the settings for spread spectrum are not known');
  choice(cell, 'COMPENSATION', ['ZHOLD', 'BUF_IN', 'EXTERNAL', 'INTERNAL']);
  const outputs = Object.fromEntries(outputPins(kind).map((pin) => [pin, outputOf(cell, pin, roundings)]));
  const cascade = kind === 'MMCME2_ADV' && flag(cell, 'CLKOUT4_CASCADE');
  if (cascade && [outputs.CLKOUT4, outputs.CLKOUT6].some(({ delay, finePhase }) => delay > 0 || finePhase))
    throw badParameter(
      cell,
      'CLKOUT4_CASCADE',
      'TRUE',
      'Weft cannot then shift the phase of CLKOUT4 or CLKOUT6',
    );
  return {
    kind,
    inputDivide: ranged(cell, 'DIVCLK_DIVIDE', 1, 1, kind === 'MMCME2_ADV' ? 106 : 56, true),
    outputs,
    cascade,
    isLowBandwidth: choice(cell, 'BANDWIDTH', ['OPTIMIZED', 'HIGH', 'LOW']) === 'LOW',
    startupWait: flag(cell, 'STARTUP_WAIT'),
  };
}

/** The parameters that give these settings. */
export function parametersOf({ kind, outputs, ...settings }: Settings): Record<string, string> {
  const decimal = (value: number): string => value.toFixed(6).replace(/0{1,5}$/, '');
  const params: Record<string, string> = {
    BANDWIDTH: settings.isLowBandwidth ? 'LOW' : 'OPTIMIZED',
    DIVCLK_DIVIDE: bitsParam(settings.inputDivide, 32),
    ...(settings.startupWait && { STARTUP_WAIT: 'TRUE' }),
    ...(settings.cascade && { CLKOUT4_CASCADE: 'TRUE' }),
  };
  for (const [pin, { divide, high, delay, finePhase }] of Object.entries(outputs)) {
    params[divideParameter(kind, pin)] = hasFraction(kind, pin) ? decimal(divide) : bitsParam(divide, 32);
    if (delay > 0) params[`${pin}_PHASE`] = decimal((360 * delay) / divide);
    if (2 * high !== divide && pin !== 'CLKFBOUT') params[`${pin}_DUTY_CYCLE`] = decimal(high / divide);
    if (finePhase) params[`${pin}_USE_FINE_PS`] = 'TRUE';
  }
  return params;
}

/** The period of an output over that of the input. `pin` may be an inverted twin, such as CLKOUT0B. */
export function periodRatio({ outputs, inputDivide, cascade }: Settings, pin: string): number {
  const divide =
    outputs[pin.replace(/B$/, '')].divide * (cascade && pin === 'CLKOUT4' ? outputs.CLKOUT6.divide : 1);
  return (inputDivide * divide) / outputs.CLKFBOUT.divide;
}
