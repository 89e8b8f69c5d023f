import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { asCsv, tabulate } from '../../packages/cli/src/compare-table.ts';
import { weft } from '../support/weft.ts';
import { config, pins, plugin, project } from './support.ts';

describe('weft compare', () => {
  it('runs both configs on each design, shows failures, and touches neither outputs nor cache', async () => {
    const { folder, read, entries, build, record } = project({
      'b.json': config({ plugins: ['./mine.cjs'] }),
      'mine.cjs': plugin("if (design.constraints.clocks[0].period < 20000) throw new Error('too fast')"),
      'helper.cjs': '',
      'fast.json': config({ constraints: ['fast.xdc'] }),
      'fast.xdc': pins(97, 10),
    });
    const words = 'compare weft.json b.json --design weft.json --design fast.json --seeds 5-5';
    const { status, stdout, stderr } = await weft(`${words} --json c.json --csv c.csv`.split(' '), folder);
    expect([status, fs.existsSync(join(folder, 'out'))]).toEqual([1, false]);
    expect(entries).toThrow('ENOENT');
    expect(stderr).toMatch(/Compare 1-2\] B on fast\.json, seed 5 failed: .*too fast/);
    expect(stdout).toMatch(/^fast\.json +failed runs +0 +1 /m);

    await build('--seed', '5');
    const { wirelength, timing } = record().results;
    const { rows } = JSON.parse(read('c.json').toString());
    const row = (design, measure) => rows.find((each) => each.design === design && each.measure === measure);
    expect(row('weft.json', 'wirelength')).toMatchObject({ a: wirelength, b: wirelength, ratio: 1 });
    expect(row('weft.json', 'setup slack (ns)')).toMatchObject({ a: timing.wns, difference: 0 });
    expect(Object.keys(row('fast.json', 'wirelength'))).toEqual(['design', 'measure', 'a']);
    expect(read('c.csv').toString()).toContain(
      `"weft.json","wirelength",${wirelength},${wirelength},1.000,0`,
    );
  });

  it.each([
    ['weft.json weft.json --seeds 3-1', /--seeds takes/],
    ['weft.json weft.json --sead 1', /no option '--sead'/],
    ['weft.json weft.json --json weft.json', /would replace/],
  ])('refuses %s', async (words, text) => {
    const outcome = await weft(['compare', ...words.split(' ')], project().folder);
    expect(outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(text) });
  });

  const trial = (design, side, seed, time) =>
    time === undefined
      ? { design, side, seed, failure: 'no', measures: {} }
      : { design, side, seed, measures: { time } };
  const pair = (design, seed, a, b) => [trial(design, 'A', seed, a), trial(design, 'B', seed, b)];
  const times = (trials) => tabulate(trials.flat()).filter(({ measure }) => measure === 'time');

  it('takes means over seeds, and the geometric mean of ratios over designs', () => {
    expect(times([pair('x', 1, 1, 2), pair('x', 2, 3, 6), pair('y', 1, 1, 8)])).toMatchObject([
      { design: 'x', a: 2, b: 4, ratio: 2, difference: 2 },
      { design: 'y', ratio: 8 },
      { design: 'geometric mean', ratio: expect.closeTo(4) },
    ]);
  });

  it('gives no ratio that a failed run would bias', () => {
    const rows = times([pair('x', 1, 1, 2), pair('x', 2, 9, undefined), pair('y', 1, 1, 8)]);
    expect(rows.map(({ ratio }) => ratio)).toEqual([undefined, 8]);
  });

  it("keeps a design's name as text in CSV", () => {
    const csv = asCsv([{ design: '=1+1,"x"', measure: 'slack', a: -1 }]);
    expect(csv.split('\r\n')[1]).toBe('"\'=1+1,""x""","slack",-1,,,');
  });
});
