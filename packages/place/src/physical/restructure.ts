// The passes that change the logic of failing paths.

import type { Part } from '@weft/device';
import { rows, type Design } from '@weft/ir';
import type { Log } from '@weft/pipeline';
import { retimed } from './retimer.ts';
import { rewired } from './rewirer.ts';
import { placeEdits, trialPass, type Attempt } from './trials.ts';

/** A trial may add this share of the cells, and this many in any design. Both halve after each trial that fails. */
const [GROWTH, LEAST_GROWTH] = [0.04, 16];
/** In LUT delays, by the number of trials that have failed. */
const REACHES = [1, 0.5, 2];

export const allowance = ({ netlist }: Design, misses: number): number =>
  Math.ceil((LEAST_GROWTH + GROWTH * rows(netlist.cells).length) / 2 ** misses);

const editing =
  (edit: (design: Design, part: Part, misses: number) => Design): Attempt =>
  (best, misses, context) =>
    placeEdits(best, edit(best, context.part(best.part), misses), true, context);

export const tryRewiring = editing((design, part, misses) =>
  rewired(design, part, allowance(design, misses), REACHES[misses % REACHES.length]),
);

export const tryRetiming = editing((design, part, misses) =>
  retimed(design, part, allowance(design, misses)),
);

const tell =
  (name: string) =>
  (log: Log, change: string): void =>
    log.info('Physopt 1-6', `After the pass ${name}, the estimated ${change}.`);

export const rewirePass = trialPass(
  {
    name: 'rewire',
    version: '1.0.0',
    summary:
      'Rebuilds the LUTs of failing paths so that late signals pass fewer, where that improves setup slack.',
  },
  tryRewiring,
  tell('rewire'),
);

export const retimePass = trialPass(
  {
    name: 'retime',
    version: '1.0.0',
    summary: 'Moves registers across the LUTs of failing paths, where that improves setup slack.',
  },
  tryRetiming,
  tell('retime'),
);
