import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type Design, parsePorts, pinsOfXdc } from '../support/design.ts';
import { copyExample, type ExampleName, EXAMPLES } from '../support/examples.ts';
import { tempFolder } from '../support/folders.ts';
import { succeeded } from '../support/process.ts';
import { THOROUGH } from '../support/seeds.ts';
import { serialBytes, serialLevels } from '../support/serial.ts';
import { perCycle } from '../support/simulate.ts';
import { randomStimulus, type StimulusOptions } from '../support/stimulus.ts';
import { parseWns } from '../support/timing.ts';
import { runConfig, runScript } from '../support/weft.ts';
import { compareBehaviour, needJudge } from './support/judge.ts';
import { readBack } from './support/read-back.ts';
import { xc7check } from './support/xc7check.ts';

type Board = 'arty' | 'basys3';

interface Scenario extends Pick<StimulusOptions, 'cycles' | 'drive'> {
  /** The board that is simulated. The other is built as shipped. */
  board: Board;
  ports: string;
  /** Parameters that shorten the simulation. */
  generics: Record<string, number>;
  /** Checks what the bitstream did, given the value of a port in each cycle of the board's clock. */
  check(port: (name: string) => string[]): void;
}

const BIT_CYCLES = 4;
const BAUD = 100_000_000 / BIT_CYCLES;
const MESSAGE = Buffer.from('Every byte comes back: \x00\xff\x55\xaa\x80\x01', 'latin1');
const LINE = [1, 1, 1, 1, ...serialLevels(MESSAGE, BIT_CYCLES)];
const changes = (values: string[]) => values.filter((value, i) => value !== values[i - 1]);

const SCENARIOS: Record<ExampleName, Scenario> = {
  blinky: {
    board: 'basys3',
    ports: 'input clk, output [3:0] red, output green',
    generics: { CLOCK_HZ: 300, STEP_HZ: 3 },
    cycles: 850,
    check(port) {
      expect(changes(port('red')).slice(0, 5)).toEqual(['0001', '0010', '0100', '1000', '0001']);
      expect(port('green').filter((level) => level === '1')).toHaveLength(400);
    },
  },
  uart: {
    board: 'arty',
    ports: 'input clk, input rx, output tx, output [1:0] led',
    generics: { BAUD },
    cycles: LINE.length + 500,
    // Noise follows the message.
    drive: { rx: (cycle, random) => LINE[cycle] ?? random.int(0, 1) },
    check(port) {
      expect(serialBytes(port('tx'), BIT_CYCLES).subarray(0, MESSAGE.length)).toEqual(MESSAGE);
    },
  },
  riscv: {
    board: 'basys3',
    ports: 'input clk, output tx, output [7:0] led',
    // The MMCM halves the clock.
    generics: { BAUD: BAUD / 2, RESET_CYCLES: 16 },
    cycles: 4000,
    check(port) {
      expect(serialBytes(port('tx'), 2 * BIT_CYCLES).toString()).toBe(
        'Hello from RISC-V, woven by Weft!\r\n',
      );
      expect(changes(port('led'))).toEqual(['00000000', '00000001']);
    },
  },
};

/** A copy of an example, described by the files of one board. */
function onBoard(name: ExampleName, board: Board) {
  const { folder, sources } = copyExample(name, join(tempFolder(), name));
  const file = join(folder, `${board}.json`);
  const config = JSON.parse(readFileSync(file, 'utf8'));
  const wrappers: string[] = config.sources.filter((source: string) => !source.startsWith('rtl/'));
  const design: Design = {
    part: config.part,
    top: config.top,
    sources: [...sources, ...wrappers.map((source) => join(folder, source))],
    ports: parsePorts(SCENARIOS[name].ports),
    pins: pinsOfXdc(readFileSync(join(folder, `${board}.xdc`), 'utf8')),
  };
  return { folder, file, config, design, bitstream: join(folder, config.bitstream) };
}

describe.each(EXAMPLES)('the %s example', (name) => {
  const { board, generics, check, cycles, drive } = SCENARIOS[name];
  const other = board === 'arty' ? 'basys3' : 'arty';

  test(`does what its RTL does on the ${board}, built from its config`, async (context) => {
    needJudge(context);
    const { folder, file, config, design, bitstream } = onBoard(name, board);
    writeFileSync(file, JSON.stringify({ ...config, generics }));
    succeeded(await runConfig(file, folder));
    await xc7check(bitstream, design.part, folder);

    const read = await readBack(bitstream, design, folder);
    expect(read.losses).toEqual([]);
    const steps = randomStimulus(design.ports, { clocks: ['clk'], cycles, drive });
    const trace = await compareBehaviour({ design: { ...design, generics }, readBack: read, folder }, steps);
    check((port) => perCycle(trace, steps, 'clk', port));
  });

  test.for(name === 'blinky' || THOROUGH ? [other] : [])(
    'meets its clock on the %s, built from its script',
    async (_, context) => {
      needJudge(context);
      const { folder, design, bitstream } = onBoard(name, other);
      const { stdout } = succeeded(await runScript(`${other}.tcl`, folder));
      expect(parseWns(stdout)).toBeGreaterThan(0);
      expect(stdout).not.toMatch(/^(CRITICAL )?WARNING/m);
      await xc7check(bitstream, design.part, folder);
    },
  );

  // With the tests above, this covers the scripts and the configs that they do not run.
  test.for(['tcl', 'json'])('has one .%s for both boards, but for their names and parts', (extension) => {
    const neutral = (each: Board): string => {
      const { folder, design } = onBoard(name, each);
      const text = readFileSync(join(folder, `${each}.${extension}`), 'utf8');
      expect(text).toContain(design.part);
      return text.replace(/^#.*/gm, '').replace(design.part, 'PART').replaceAll(each, 'BOARD');
    };
    expect(neutral('arty')).toBe(neutral('basys3'));
  });
});
