import { expect, test } from 'vitest';
import { ice40 } from '../src/index.ts';
import { cell, lut } from './support.ts';

const timingOf = (body) =>
  ice40.findPart('ice40up5k-sg48').timing.cell({ name: 'x', properties: {}, ...body });

test('a LUT has arcs only from the inputs that it depends on', () => {
  // a & !b, whatever c is.
  const { arcs } = timingOf(lut(0b00100010, ['a', 'b', 'c'], 'y'));
  expect(arcs.map(({ from, sense }) => `${from} ${sense}`)).toEqual(['I0 positive', 'I1 negative']);
});

// icepll gives the first two for 12 MHz in and 100.5 or 48 MHz out.
test.each([
  ['CORE', { DIVF: 66, DIVQ: 3 }, [100.5]],
  ['CORE', { FEEDBACK_PATH: 'DELAY', DIVF: 3, DIVQ: 4 }, [48]],
  ['CORE', { FEEDBACK_PATH: 'PHASE_AND_DELAY', DIVF: 1, DIVQ: 3, PLLOUT_SELECT: 'SHIFTREG_0deg' }, [24]],
  ['2F_CORE', { DIVR: 1, DIVF: 63, DIVQ: 2, PLLOUT_SELECT_PORTB: 'GENCLK_HALF' }, [96, 48]],
  ['2_PAD', { DIVF: 63, DIVQ: 4 }, [12, 48]],
])('SB_PLL40_%s with %j makes %j MHz of 12', (variant, params, megahertz) => {
  const { clocks } = timingOf(cell(`SB_PLL40_${variant}`, {}, params));
  const made = clocks.filter(({ to }) => to.includes('GLOBAL')).map(({ periodRatio }) => 12 / periodRatio);
  expect(made).toEqual(megahertz.map((value) => expect.closeTo(value)));
});

test('a DSP is timed through the stages that its settings leave unregistered', () => {
  const product = { TOPOUTPUT_SELECT: 3, BOTOUTPUT_SELECT: 3 };
  const arc = ({ arcs }, from, to) =>
    arcs.find((found) => found.from === from && found.to === to)?.delay.slow;

  const open = timingOf(cell('SB_MAC16', {}, product));
  expect(arc(open, 'B[0]', 'O[31]')).toBeGreaterThan(8000);
  expect(arc(open, 'C[0]', 'O[31]')).toBeUndefined();
  expect(open.checks).toEqual([]);

  const piped = timingOf(cell('SB_MAC16', {}, { ...product, PIPELINE_16x16_MULT_REG2: 1 }));
  expect(arc(piped, 'B[0]', 'O[31]')).toBeUndefined();
  expect(piped.checks.find(({ pin }) => pin === 'B[0]').setup.slow).toBe(6504);
  expect(piped.launches.find(({ to }) => to === 'O[31]').delay.slow).toBe(2120);

  const inputsHeld = timingOf(cell('SB_MAC16', {}, { ...product, A_REG: 1, B_REG: 1 }));
  expect(inputsHeld.launches.find(({ to }) => to === 'O[31]').delay.slow).toBeGreaterThan(
    arc(open, 'B[0]', 'O[31]'),
  );
  expect(inputsHeld.gap).toMatch(/own registers/);
});
