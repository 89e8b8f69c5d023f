import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createBoard, definePass, runFlow, WeftError, z } from '../src/public/index.ts';
import { CONFIG, configText, project } from './support.ts';

const heap = (name: string, then = () => {}) =>
  definePass({
    ...{ name, version: '1', summary: 'Heap the packs', options: z.object({}), needs: 'packed' },
    yields: () => 'placed',
    run(design, _, context) {
      const board = createBoard(design, context);
      then();
      board.placeNear(() => ({ x: context.random.int(12), y: context.random.int(12) }));
      context.log.info('Mine 1-1', 'Heaped.');
      return board.commit();
    },
  });

test('a flow gives what the command gives, with its timing, resources, reports and files', async () => {
  const {
    folder: cwd,
    config,
    read,
  } = project({ 'weft.json': configText({ reports: [{ report: 'report_utilization' }] }) });
  const { text } = config();
  const progress = [];
  const result = await runFlow('weft.json', {
    cwd,
    outputFolder: 'out',
    onProgress: (...args) => progress.push(args.join()),
  });
  expect(result.files).toEqual([join(cwd, 'out', 'top.bin')]);
  expect(read('out/top.bin').equals(read('top.bin'))).toBe(true);
  expect(result.timing).toMatchObject({
    met: true,
    failingEndpoints: 0,
    clocks: [{ name: 'clk', period: 20 }],
  });
  expect(text).toContain(`setup slack ${result.timing.setupSlack.toFixed(3)} ns`);
  expect(result.resources).toContainEqual({ name: 'Registers', used: 6, available: 1280 });
  expect(result.reports).toEqual([
    { report: 'report_utilization', text: expect.stringContaining('Registers') },
  ]);
  expect(progress).toEqual(expect.arrayContaining(['refine,0', 'route,1']));
});

test('timing is met only when the design is routed, constrained and fast enough', async () => {
  const { folder: cwd } = project({ 'fast.xdc': 'create_clock -period 1 [get_ports clk]' });
  const fast = { ...CONFIG, constraints: ['pins.xdc', 'fast.xdc'] };
  const flows = [
    runFlow(CONFIG, { cwd, stop: 'placed' }),
    runFlow({ ...CONFIG, constraints: [], bitstream: undefined }, { cwd }),
    runFlow(fast, { cwd }),
  ];
  expect((await Promise.all(flows)).map(({ timing }) => timing.met)).toEqual([false, false, false]);
  await expect(runFlow({ ...fast, failOnTiming: true }, { cwd })).rejects.toMatchObject({ id: 'Timing 1-3' });
});

test('flows share no pass, seed, message or failure, even when one runs in the middle of another', async () => {
  const { folder: cwd } = project();
  const flow = async (outputFolder: string, seed: number, plugins = []) => {
    const ids = [];
    const { files, passes } = await runFlow(
      { ...CONFIG, plugins },
      { cwd, outputFolder, seed, onMessage: ({ id }) => ids.push(id) },
    );
    return { bits: readFileSync(files[0], 'base64'), passes: passes.map(({ name }) => name), ids };
  };
  const [plain, custom] = [await flow('a', 1), await flow('b', 2, [heap('place_design')])];
  expect(plain.bits).not.toBe(custom.bits);

  const inner = [];
  const failing = heap('place_design', () => {
    throw new WeftError('Mine 1-2', 'No.');
  });
  const outer = flow('c', 2, [
    heap('place_design', () =>
      inner.push(
        flow('d', 1, [failing]).catch(({ id }) => id),
        flow('e', 1),
      ),
    ),
  ]);
  expect(await Promise.all([outer, ...inner])).toEqual([custom, 'Mine 1-2', plain]);
});

test.each([
  [CONFIG, { sead: 1 }, "runFlow has no option 'sead'. Did you mean 'seed'?"],
  [CONFIG, { seed: -1 }, "cannot take this as 'seed'"],
  [CONFIG, { stop: 'done' }, "cannot take this as 'stop'"],
  [{ ...CONFIG, sources: ['gone.v'] }, {}, "See 'sources[0]'"],
  [null, {}, 'A config is a JSON object'],
  ['gone.json', {}, 'gone.json'],
])('a mistake rejects with a numbered error (%#)', async (config, options, message) => {
  const failure = await runFlow(config, { cwd: project().folder, ...options }).catch((error) => error);
  expect(failure).toBeInstanceOf(WeftError);
  expect(failure.message).toContain(message);
});
