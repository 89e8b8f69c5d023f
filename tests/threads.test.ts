// general.maxThreads is capped at the machine's cores, so these give the passes their threads directly.

import { printDesign } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { createHarness } from '@weft/testing';
import { expect, test } from 'vitest';
import { plugins } from '../packages/cli/src/plugins.ts';
import { netlist } from '../packages/ice40/test/support.ts';
import { THOROUGH } from './support/seeds.ts';
import { needDatabase } from './xc7/support/database.ts';

const { manager, run } = createHarness(plugins);

/** Enough cells for six regions, with mostly short nets and a few wide ones. */
function mesh(part: string, count = 3700) {
  const [random, { library }, cells] = [new Random(1), manager.part(part), {}];
  const near = (at: number) => `s${(at + count - 1 - random.int(40)) % count}`;
  for (let at = 0; at < count; at++) {
    const inputs = [...new Set([`s${(at + count - 1) % count}`, near(at), at % 9 ? near(at) : 'a'])];
    const [output, isRegister] = [`s${at}`, at % 2 === 0];
    const table = BigInt(0x96 & (2 ** (1 << inputs.length) - 1));
    cells[`l${at}`] = library.lut({ inputs, table, output: isRegister ? `d${at}` : output });
    if (isRegister)
      cells[`r${at}`] = library.flipFlop({
        clock: 'clk',
        fallingEdge: false,
        data: `d${at}`,
        output,
        init: 0,
      });
  }
  const design = netlist(cells, 'clk:in a:in s0:out', { clocks: { clk: 2000 }, part });
  return ['io_buffers', 'clock_buffers'].reduce((now, pass) => run(now, pass), design);
}

const PARTS = ['ice40hx8k-ct256', ...(THOROUGH ? ['xc7a35tcpg236-1'] : [])];

test.for(PARTS)('any number of threads gives one placement and one routing on %s', (part, context) => {
  if (part.startsWith('xc7')) needDatabase(context);
  const design = mesh(part);
  const [first, ...others] = [1, 2, 3, 8].map((threads) => {
    const step = (now, name) => manager.runStep(now, name, {}, { seed: 1, cwd: '.', threads });
    return printDesign(['place_design', 'route_design'].reduce(step, design));
  });
  expect(others.map((text) => text === first)).toEqual([true, true, true]);
});
