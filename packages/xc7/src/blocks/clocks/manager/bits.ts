// The features of an MMCM or a PLL.

import type { Cell, FlatNetlist } from '@weft/ir';
import type { Features } from '../../../bits/features.ts';
import type { Site } from '../../../chip/tiles.ts';
import { PRIMITIVES } from '../../../library/primitives.ts';
import type { DecodedCell, Reader } from '../../../readback/reader.ts';
import { controlFields, controlOf, needsInverter, readControl } from '../controls.ts';
import { withoutBrackets } from '../kinds.ts';
import { counterOf, FIELD_NAMES, fieldsOf, type Counter, type FieldName, type Fields } from './counter.ts';
import { filterWord, lockWord, type ManagerKind } from './loop.ts';
import { hasFraction, outputPins, parametersOf, settingsOf, type Settings } from './settings.ts';

/** Each input's inverter. In spite of the Z, Vivado sets the feature to invert. */
const INVERTERS: Readonly<Record<string, string>> = {
  RST: 'ZINV_RST',
  PWRDWN: 'ZINV_PWRDWN',
  CLKINSEL: 'INV_CLKINSEL',
  PSEN: 'ZINV_PSEN',
  PSINCDEC: 'ZINV_PSINCDEC',
};

export const invertiblePins = (kind: ManagerKind): string[] =>
  Object.keys(INVERTERS).filter((pin) => kind === 'MMCME2_ADV' || !pin.startsWith('PS'));

/** The delays in the two inputs of the phase detector. The feedback PIP has the bits that differ with the loop. */
const COMPENSATION = { MMCME2_ADV: 'COMP.Z_ZHOLD', PLLE2_ADV: 'COMPENSATION.Z_ZHOLD_OR_CLKIN_BUF' };

const POWER_WORD = 'POWER_REG_POWER_REG_POWER_REG';
/** The phase interpolators that are on: Vivado's choice without and with fractions, and all of them. */
const POWER = { whole: 0x0100, fraction: 0x9900, all: 0x9999 };
const [FINE_PHASE, CASCADE] = [1, 2];

/** The feature that holds a field of a counter, if it has one. */
function featureOf(kind: ManagerKind, pin: string, field: FieldName | 'MX'): string | undefined {
  if (pin === 'DIVCLK')
    return /^(HIGH_TIME|LOW_TIME|EDGE|NO_COUNT)$/.test(field) ? `DIVCLK_DIVCLK_${field}` : undefined;
  if (/^(HIGH_TIME|LOW_TIME|PHASE_MUX)$/.test(field)) return `${pin}_CLKOUT1_${field}`;
  if (/^FRAC|_F$/.test(field) && !hasFraction(kind, pin)) return undefined;
  // The falling edge of a fractional counter is kept in spare bits of another counter's register.
  if (field.endsWith('_F')) return `CLKOUT${pin === 'CLKOUT0' ? 5 : 6}_CLKOUT2_FRACTIONAL_${field}`;
  return `${pin}_CLKOUT2_${kind === 'MMCME2_ADV' && /[56]$/.test(pin) ? 'FRACTIONAL_' : ''}${field}`;
}

/** The value of each feature that the settings decide. `enabled` has the counters that run. */
export function managerFeatures(
  settings: Settings,
  enabled: ReadonlySet<string>,
): Map<string, bigint | number | boolean> {
  const { kind, outputs, inputDivide, cascade } = settings;
  const multiplier = outputs.CLKFBOUT.divide;
  const values = new Map<string, bigint | number | boolean>([
    ['IN_USE', true],
    [COMPENSATION[kind], true],
    ['STARTUP_WAIT', settings.startupWait],
    ['LKTABLE', lockWord(multiplier)],
    ['TABLE', filterWord(kind, multiplier, settings.isLowBandwidth)],
    // Vivado sets these two in every bitstream.
    ['FILTREG1_RESERVED', 8],
    ['LOCKREG3_RESERVED', 1],
  ]);
  const setCounter = (pin: string, counter: Counter): void => {
    const fields = fieldsOf(counter);
    for (const field of FIELD_NAMES) {
      const feature = featureOf(kind, pin, field);
      if (feature) values.set(feature, fields[field]);
    }
  };
  setCounter('DIVCLK', { divide: inputDivide, high: inputDivide / 2, delay: 0 });
  for (const [pin, output] of Object.entries(outputs)) {
    setCounter(pin, output);
    const runs = enabled.has(pin) || pin === 'CLKFBOUT' || (cascade && pin === 'CLKOUT6');
    values.set(`${pin}_CLKOUT1_OUTPUT_ENABLE`, runs);
    const source = (output.finePhase ? FINE_PHASE : 0) | (cascade && pin === 'CLKOUT4' ? CASCADE : 0);
    values.set(featureOf(kind, pin, 'MX') as string, source);
  }
  const all = Object.values(outputs);
  const power = all.some(({ divide }) => !Number.isInteger(divide)) ? POWER.fraction : POWER.whole;
  if (kind === 'MMCME2_ADV')
    values.set(POWER_WORD, all.some(({ finePhase }) => finePhase) ? POWER.all : power);
  return values;
}

export function encodeManager(cell: Cell, site: Site, features: Features, flat: FlatNetlist): void {
  const settings = settingsOf(cell);
  const set = features.under(site.tile, settings.kind);
  const read = flat
    .pinsOf(cell.name)
    .filter(({ direction, net }) => direction === 'out' && net.loads.length > 0);
  for (const [name, value] of managerFeatures(
    settings,
    new Set(read.map((pin) => pin.name.replace(/B$/, ''))),
  ))
    set(name, value);
  for (const pin of invertiblePins(settings.kind)) set(INVERTERS[pin], needsInverter(controlOf(cell, pin)));
}

/** The settings that a site's features stand for, and the counters that run. */
export function readSettings(kind: ManagerKind, value: (feature: string) => bigint): [Settings, Set<string>] {
  const field = (pin: string, name: FieldName | 'MX'): number =>
    Number(value(featureOf(kind, pin, name) ?? ''));
  const counter = (pin: string): Counter =>
    counterOf(Object.fromEntries(FIELD_NAMES.map((name) => [name, field(pin, name)])) as Fields);
  const pins = outputPins(kind);
  const outputs = Object.fromEntries(
    pins.map((pin) => [pin, { ...counter(pin), finePhase: (field(pin, 'MX') & FINE_PHASE) !== 0 }]),
  );
  const settings = {
    kind,
    inputDivide: counter('DIVCLK').divide,
    outputs,
    cascade: (field('CLKOUT4', 'MX') & CASCADE) !== 0,
    isLowBandwidth: Number(value('TABLE')) !== filterWord(kind, outputs.CLKFBOUT.divide, false),
    startupWait: value('STARTUP_WAIT') !== 0n,
  };
  return [settings, new Set(pins.filter((pin) => value(`${pin}_CLKOUT1_OUTPUT_ENABLE`)))];
}

/** In ZHOLD mode the feedback PIP lacks one of the bits that the database gives it. */
function selectZeroHoldFeedback(reader: Reader, site: Site): void {
  const chip = reader.target.chip();
  const pips = chip.pipsInto(chip.pinNode(site, 'CLKFBIN'));
  reader.select(pips.find((pip) => chip.pip(pip).source.endsWith('_HCLK')) as number);
}

export function decodeManager(reader: Reader, site: Site): DecodedCell | undefined {
  const kind = site.type as ManagerKind;
  const value = (name: string): bigint => reader.frames.value(site.tile, `${kind}.${name}`);
  if (!value('IN_USE')) return undefined;
  const isZeroHold = value('ZHOLD_FEEDBACK_FROM_ROW') !== 0n;
  if (isZeroHold) selectZeroHoldFeedback(reader, site);
  const [settings, enabled] = readSettings(kind, value);
  const odd = [...managerFeatures(settings, enabled)].filter(
    ([name, own]) => value(name) !== BigInt(own ?? 0),
  );
  if (value('SS_EN')) odd.push(['SS_EN', true]);
  for (const [name] of odd) reader.lose(site, name === COMPENSATION[kind] ? 'ZHOLD compensation' : name);

  const controls = controlFields(
    Object.fromEntries(
      invertiblePins(kind).map((pin) => [
        pin,
        readControl(reader.input(site, pin), value(INVERTERS[pin]) !== 0n),
      ]),
    ),
  );
  const pins: Record<string, string | undefined> = {};
  for (const [pin, { direction }] of Object.entries(PRIMITIVES.get(kind)?.pins ?? {})) {
    const name = withoutBrackets(pin);
    const isStopped = /^CLKOUT/.test(pin) && !enabled.has(pin.replace(/B$/, ''));
    if (direction === 'in') pins[pin] = reader.input(site, name);
    else if (!isStopped && reader.isRead(site, name)) pins[pin] = reader.output(site, name);
  }
  const isInternal = pins.CLKFBIN === reader.output(site, 'CLKFBOUT');
  const mode = isZeroHold ? 'ZHOLD' : isInternal ? 'INTERNAL' : 'BUF_IN';
  return {
    name: site.name,
    type: kind,
    params: { ...parametersOf(settings), ...controls.params, COMPENSATION: mode },
    pins: { ...pins, ...controls.pins },
  };
}
