import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { unpack } from './support/decode.ts';
import { copyExample, type ExampleName, EXAMPLES } from './support/examples.ts';
import { tempFolder } from './support/folders.ts';
import { judge } from './support/judge.ts';
import { succeeded } from './support/process.ts';
import { THOROUGH } from './support/seeds.ts';
import { serialBytes, serialLevels } from './support/serial.ts';
import { perCycle } from './support/simulate.ts';
import { randomStimulus, type StimulusOptions } from './support/stimulus.ts';
import { icetimeDelay, parseWns } from './support/timing.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { runConfig, runScript } from './support/weft.ts';

interface Scenario extends Pick<StimulusOptions, 'cycles' | 'drive'> {
  /** Parameters that shorten the simulation. */
  generics: Record<string, number>;
  /** Checks what the decoded bitstream did, given the value of a port in each cycle. */
  check(port: (name: string) => string[]): void;
}

const BIT_CYCLES = 4;
const BAUD = 12_000_000 / BIT_CYCLES;
const MESSAGE = Buffer.from('Every byte comes back: \x00\xff\x55\xaa\x80\x01', 'latin1');
const LINE = [1, 1, 1, 1, ...serialLevels(MESSAGE, BIT_CYCLES)];
const changes = (values: string[]) => values.filter((value, i) => value !== values[i - 1]);

const SCENARIOS: Record<ExampleName, Scenario> = {
  blinky: {
    generics: { CLOCK_HZ: 300, STEP_HZ: 3 },
    cycles: 850,
    check(port) {
      expect(changes(port('red')).slice(0, 5)).toEqual(['0001', '0010', '0100', '1000', '0001']);
      expect(port('green').filter((level) => level === '1')).toHaveLength(400);
    },
  },
  uart: {
    generics: { BAUD },
    cycles: LINE.length + 2000,
    // Noise follows the message.
    drive: { rx: (cycle, random) => LINE[cycle] ?? random.int(0, 1) },
    check(port) {
      expect(serialBytes(port('tx'), BIT_CYCLES).subarray(0, MESSAGE.length)).toEqual(MESSAGE);
    },
  },
  riscv: {
    generics: { BAUD, RESET_CYCLES: 16 },
    cycles: 2000,
    check(port) {
      expect(serialBytes(port('tx'), BIT_CYCLES).toString()).toBe('Hello from RISC-V, woven by Weft!\r\n');
      expect(changes(port('led'))).toEqual(['00000000', '00000001']);
    },
  },
};

describe.each(EXAMPLES)('the %s example', (name) => {
  test('gives one bitstream by script and by config, which does what the RTL does', async (context) => {
    needTools(context, JUDGE_TOOLS);
    const { generics, check, ...stimulus } = SCENARIOS[name];
    const work = tempFolder();

    const scripted = copyExample(name, join(work, 'by script'));
    const settings = Object.entries(generics).map((setting) => setting.join('='));
    succeeded(await runScript(join('by script', 'build.tcl'), work, settings));

    const bytes = readFileSync(scripted.bitstream);
    expect(bytes.subarray(0, 8).toString('hex')).toBe('ff0000ff7eaa997e');
    // same-bits.test.ts compares the two on a small example.
    if (name === 'riscv' || THOROUGH) {
      const configured = copyExample(name, join(work, 'config'));
      const config = join(configured.folder, 'weft.json');
      writeFileSync(config, JSON.stringify({ ...JSON.parse(readFileSync(config, 'utf8')), generics }));
      succeeded(await runConfig(config, work));
      expect(bytes.equals(readFileSync(configured.bitstream)), 'the two bitstreams are equal').toBe(true);
    }

    const steps = randomStimulus(scripted.ports, { clocks: ['clk'], ...stimulus });
    const trace = await judge({ ...scripted, generics }, scripted.bitstream, steps, work);
    check((port) => perCycle(trace, steps, 'clk', port));
  });

  test('meets its clock as shipped, with a critical path within 3% of icetime', async (context) => {
    needTools(context, ['icepack', 'iceunpack', 'icetime']);
    const work = tempFolder();
    const example = copyExample(name, join(work, name));
    const wns = parseWns(succeeded(await runScript('build.tcl', example.folder)).stdout);
    const reference = await icetimeDelay(await unpack(example.bitstream, work), example.part);

    expect(wns).toBeGreaterThan(0);
    const ours = example.period - wns;
    expect(Math.abs(ours / reference - 1), `Weft ${ours} ns, icetime ${reference} ns`).toBeLessThan(0.03);
  });
});
