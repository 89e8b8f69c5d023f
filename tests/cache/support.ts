import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { succeeded } from '../support/process.ts';
import { weft } from '../support/weft.ts';

const cell = (type, parameters, connections) => ({ type, parameters, connections, attributes: {} });

/** Two registers and a gate, as Yosys writes them, so that a run needs no synthesis. */
const NETLIST = {
  modules: {
    top: {
      ports: {
        clk: { direction: 'input', bits: [2] },
        a: { direction: 'input', bits: [3] },
        y: { direction: 'output', bits: [4] },
      },
      cells: {
        first: cell('SB_DFF', {}, { C: [2], D: [3], Q: [5] }),
        gate: cell('SB_LUT4', { LUT_INIT: '0110011001100110' }, { I0: [5], I1: [4], O: [6] }),
        second: cell('SB_DFF', {}, { C: [2], D: [6], Q: [4] }),
      },
      netnames: {},
    },
  },
};

export const pins = (y = 99, period = 20): string =>
  Object.entries({ clk: 21, a: 98, y })
    .map(([port, pin]) => `set_property -dict {PACKAGE_PIN ${pin} IOSTANDARD LVCMOS33} [get_ports ${port}]\n`)
    .join('') + `create_clock -period ${period} [get_ports clk]\n`;

export const config = (settings = {}): string =>
  JSON.stringify({
    version: 1,
    part: 'ice40hx1k-tq144',
    top: 'top',
    sources: ['top.json'],
    constraints: ['pins.xdc'],
    bitstream: 'out/top.bin',
    ...settings,
  });

/** A plug-in, in CommonJS since that needs no compiling, whose pass follows `sweep`. */
export const plugin = (run: string): string => `const { z } = require('weft');
const helper = require('./helper.cjs');
const mine = { name: 'mine', version: '1', summary: 'Mine', needs: 'netlist', cacheable: true, options: z.object({}),
  run(design, options, context) { ${run}; return design; } };
module.exports = { passes: [mine], pipeline: [{ insert: 'mine', after: 'sweep' }] };
`;

/** A project with a cache of its own, which is on for each process that the test starts. */
export function project(files = {}) {
  const folder = tempFolder({
    'top.json': JSON.stringify(NETLIST),
    'pins.xdc': pins(),
    'weft.json': config(),
    ...files,
  });
  const cache = join(tempFolder(), 'cache');
  vi.stubEnv('WEFT_PASS_CACHE', 'on');
  vi.stubEnv('WEFT_CACHE', cache);
  onTestFinished(() => void vi.unstubAllEnvs());
  const read = (name) => readFileSync(join(folder, name));
  const record = () => JSON.parse(read('record.json').toString());
  return {
    folder,
    read,
    record,
    write: (name, text) => writeFileSync(join(folder, name), text),
    entries: () => readdirSync(join(cache, 'passes-1')).map((name) => join(cache, 'passes-1', name)),
    /** Runs the config, and names the passes that were computed. */
    async build(...words) {
      const outcome = succeeded(
        await weft(['run', 'weft.json', '--record', 'record.json', ...words], folder),
      );
      const computed = record().passes.flatMap(({ name, cached }) => (cached ? [] : name));
      return { ...outcome, computed, bits: read('out/top.bin') };
    },
  };
}
