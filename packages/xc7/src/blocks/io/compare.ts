// Holds the electrical settings in a bitstream's pads against those that a design asks for.

import type { Design } from '@weft/ir';
import type { Frames } from '../../bits/frames.ts';
import type { Target } from '../../chip/target.ts';
import { pullOf } from './buffers.ts';
import { modesAt, pullAt } from './pad-modes.ts';
import { planOf } from './plan.ts';
import type { Mode } from './standards.ts';

function describe({ standard, drives, receives, drive, fast, termination, lowPower }: Mode): string {
  const driver = drives && [
    'output',
    drive && `DRIVE ${drive}`,
    fast && standard.signalling !== 'current' && 'SLEW FAST',
  ];
  const receiver = receives && [
    'input',
    termination !== 'NONE' && termination,
    !lowPower && standard.signalling !== 'CMOS' && 'IBUF_LOW_PWR FALSE',
  ];
  return [standard.name, driver, receiver].flat().filter(Boolean).join(' ');
}

/** A sentence for each pad that differs. Bits that stand for several modes are right for each of them. */
export function padFaults(design: Design, target: Target, frames: Frames): string[] {
  const { uses, ports } = planOf(design, target);
  const modes = uses.flatMap(({ bond, pad, mode }) => {
    const found = modesAt(pad, frames).map(describe);
    if (found.includes(describe(mode))) return [];
    const actual = found.find((text) => text.startsWith(`${mode.standard.name} `)) ?? found[0] ?? 'off';
    return `'${bond.ports[0].name}' is ${actual} in the bits, not ${describe(mode)}.`;
  });
  const pulls = [...ports].flatMap(([pad, port]) => {
    const [actual, wanted] = [pullAt(pad, frames), pullOf(port) ?? 'NONE'];
    return actual === wanted ? [] : `PULLTYPE of '${port.name}' is ${actual} in the bits, not ${wanted}.`;
  });
  return [...modes, ...pulls];
}
