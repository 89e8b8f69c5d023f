// One design and one seed give one bitstream, however they are built.

import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { succeeded } from './support/process.ts';
import { sample } from './support/seeds.ts';
import { BATCH, ROOT, weft } from './support/weft.ts';
import { needDatabase } from './xc7/support/database.ts';

const BOARDS = [
  { config: 'weft.json', script: 'build.tcl' },
  { config: 'basys3.json', script: 'basys3.tcl' },
];
const CASES = ['blinky', 'uart', 'riscv'].flatMap((example) =>
  BOARDS.map((board) => ({ example, ...board })),
);
const STAGES = sample(['netlist', 'optimised', 'packed', 'spread', 'placed', 'routed'], 4);

test.for(sample(CASES, 0, 1))(
  '$example, $config: a script, another folder, other threads, a warm cache and a checkpoint change no bit',
  async ({ example, config, script }, context) => {
    const work = tempFolder();
    if (config === 'weft.json') vi.stubEnv('WEFT_CACHE', join(work, 'cache'));
    else needDatabase(context);
    vi.stubEnv('WEFT_PASS_CACHE', 'on');
    vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000');
    onTestFinished(() => void vi.unstubAllEnvs());
    const [here, elsewhere] = [join(work, 'a'), join(work, 'far', 'dépôt 2')];
    for (const folder of [here, elsewhere])
      cpSync(join(ROOT, 'examples', example), folder, {
        recursive: true,
        filter: (file) => basename(file) !== 'build',
      });
    const settings = JSON.parse(readFileSync(join(here, config), 'utf8'));
    const checkpoints = Object.fromEntries(STAGES.map((stage) => [stage, `build/${stage}.dcp`]));
    writeFileSync(join(here, 'staged.json'), JSON.stringify({ ...settings, checkpoints }));

    const build = async (folder: string, ...words: string[]) => {
      const file = join(folder, settings.bitstream);
      rmSync(file, { force: true });
      const { stdout } = succeeded(await weft(words, folder));
      return { stdout, bits: readFileSync(file) };
    };
    const cold = await build(here, 'run', config);
    expect(cold.stdout).not.toContain('(cached)');
    if (settings.bitstream.endsWith('.bit'))
      expect(cold.bits.toString('latin1', 0, 200)).toMatch(/2023\/11\/14.*22:13:20/s);
    const expectSame = ({ bits }, how: string) => expect(bits.equals(cold.bits), how).toBe(true);

    const warm = await build(here, 'run', config);
    expect(warm.stdout).toMatch(/route .*\(cached\)/);
    expectSame(warm, 'from a warm cache');

    for (const threads of sample([1, 3, 8], 2)) {
      writeFileSync(join(elsewhere, 'threads.tcl'), `set_param general.maxThreads ${threads}`);
      const scripted = await build(elsewhere, '-no_cache', ...BATCH, 'threads.tcl', '-source', script);
      expectSame(scripted, `by script, in another folder, with ${threads} threads`);
    }

    for (const stage of STAGES) {
      succeeded(await weft(['run', 'staged.json', '--stop', stage], here));
      const resumed = await build(here, 'run', 'staged.json', '--start', stage, '--no-cache');
      expect(resumed.stdout).not.toMatch(/synth|CRITICAL WARNING: .Config/);
      expectSame(resumed, `after a stop at ${stage}`);
    }
  },
);
