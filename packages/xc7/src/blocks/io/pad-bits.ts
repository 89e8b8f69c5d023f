// The features of pads and banks.

import type { Properties } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Supply } from './banks.ts';
import { pullOf } from './buffers.ts';
import { isReferencePin, type Pad } from './pins.ts';
import type { Plan } from './plan.ts';
import { UNUSED_PIN } from './properties.ts';
import { cmosReceiver, INPUT_ONLY, LOW_SUPPLY, modeFeatures, STEPDOWN } from './standards.ts';

/** The pin that says whether pads are pulled up during configuration. Vivado keeps it from floating. */
export const isPullControl = (pad: Pad): boolean => pad.function.includes('_PUDC_B_');

export const referenceFeature = (level: number): string => `VREF.V_${level}_MV`;

function idleFeatures(pad: Pad, { vcco = Infinity, hasExternalReference }: Supply, pull: string): string[] {
  const off = INPUT_ONLY[pad.bank.kind];
  if (hasExternalReference && isReferencePin(pad)) return [off, 'PULLTYPE.NONE', 'ANALOG'];
  return isPullControl(pad) ? [off, 'PULLTYPE.PULLUP', cmosReceiver(vcco)] : [`PULLTYPE.${pull}`];
}

export function encodePads(
  { uses, ports, supplies }: Plan,
  properties: Properties,
  features: Features,
): void {
  for (const { pad, mode } of uses) {
    const { standard, drives } = mode;
    for (const name of modeFeatures(mode, pad.bank.kind, pad.half)) features.set(pad.site.tile, name);
    if (standard.signalling !== 'current' || !drives) continue;
    features.set(pad.bank.tile, 'ONLY_DIFF_IN_USE');
    if (pad.bank.kind === 'HR') features.set(pad.bank.tile, `${standard.name}_IN_USE`);
  }
  const buffered = new Set(uses.flatMap(({ bond }) => bond.ports));
  const unused = (properties[UNUSED_PIN]?.value ?? 'PULLDOWN').toUpperCase().replace('PULLNONE', 'NONE');
  for (const [bank, supply] of supplies) {
    const stepsDown = bank.kind === 'HR' && (supply.vcco ?? Infinity) <= LOW_SUPPLY;
    if (stepsDown) features.set(bank.tile, 'STEPDOWN');
    if (supply.internalReference) features.set(bank.tile, referenceFeature(supply.internalReference));
    for (const pad of bank.pads) {
      const port = ports.get(pad);
      const names = port ? [`PULLTYPE.${pullOf(port) ?? 'NONE'}`] : idleFeatures(pad, supply, unused);
      if (port && !buffered.has(port)) names.push(INPUT_ONLY[bank.kind]);
      if (stepsDown) names.push(STEPDOWN);
      // A pull-down is what clear bits give.
      for (const name of names)
        if (name !== 'PULLTYPE.PULLDOWN') features.set(pad.site.tile, `IOB_${pad.half}.${name}`);
    }
  }
}
