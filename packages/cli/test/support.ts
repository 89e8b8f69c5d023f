// Runs configs and scripts in this process, on a small netlist, so that no test waits for synthesis.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../../../tests/support/folders.ts';
import { counter, PART } from '../../ice40/test/support.ts';
import { parseCommandLine } from '../src/command-line.ts';
import { runConfig } from '../src/config/run.ts';
import { Output } from '../src/output.ts';
import { plugins } from '../src/plugins.ts';
import { Run } from '../src/run.ts';
import { TclRun } from '../src/tcl-run.ts';

/** A counter with a carry chain, as Yosys would write it. */
function counterJson(): string {
  const ids = new Map<string, number | string>([
    ['<const0>', '0'],
    ['<const1>', '1'],
  ]);
  const bits = (net: string) => [ids.get(net) ?? ids.set(net, ids.size).get(net)];
  const binary = (value: string) => parseInt(value.split('h')[1], 16).toString(2).padStart(16, '0');
  const mapValues = (object, change) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
  const cells = mapValues(counter(6), ({ type, params, pins }) => ({
    type,
    parameters: mapValues(params, binary),
    connections: mapValues(pins, bits),
  }));
  const ports = {
    clk: { direction: 'input', bits: bits('clk') },
    q: { direction: 'output', bits: bits('q') },
  };
  return JSON.stringify({ modules: { top: { ports, cells, netnames: {} } } });
}

export const FILES = {
  'top.json': counterJson(),
  'pins.xdc': `set_property PACKAGE_PIN 21 [get_ports clk]
    set_property PACKAGE_PIN 99 [get_ports q]
    create_clock -period 20 [get_ports clk]`,
};
export const CONFIG = {
  version: 1,
  part: PART,
  top: 'top',
  sources: ['top.json'],
  constraints: ['pins.xdc'],
  bitstream: 'top.bin',
} as const;
export const OPEN = `read_json top.json; read_xdc pins.xdc; link_design -top top -part ${PART}`;
export const IMPLEMENT = 'opt_design; place_design; route_design; write_bitstream -force top.bin';

/** The source of a pass that only says that it ran, unless `fields` gives it a `run`. */
export const passText = (name: string, fields = '') => `{
  name: '${name}', version: '1.2.3', summary: 'Try something', needs: 'netlist', options: z.object({}),
  ...{ run(design, options, { log }) { log.info('Mine 1-1', '${name} ' + JSON.stringify(options)); return design; } },
  ${fields} }`;

/** `fields` stands on line 5. */
export const passModule = (name: string, fields = '') =>
  `import * as weft from 'weft'; const { z } = weft;\nexport default ${passText(name, fields)};`;

export function startRun() {
  const output = new Output(undefined);
  const seen = { text: '', passes: [] as string[] };
  output.out.write = output.err.write = (text) => void (seen.text += text);
  const observers = [{ passFinished: ({ pass }) => void seen.passes.push(pass.name) }];
  return { run: new Run([...plugins, { observers }], output, false), seen };
}

export function project(files: Record<string, string | Uint8Array> = {}) {
  const folder = tempFolder({ ...FILES, ...files });
  const outcome = (status: number, { text, passes }) => ({
    status,
    text: text.replaceAll(`${folder}/`, ''),
    /** The passes that ran after the design was opened. */
    passes: passes
      .filter((name) => !/^(link|io_buffers|clock_buffers|read_constraints)$/.test(name))
      .join(' '),
  });
  return {
    folder,
    read: (name: string) => readFileSync(join(folder, name)),
    config(name = 'weft.json', overrides = {}) {
      const { run, seen } = startRun();
      return outcome(runConfig(run, join(folder, name), false, overrides), seen);
    },
    script(name = 'run.tcl') {
      const { run, seen } = startRun();
      const tcl = new TclRun(
        run,
        parseCommandLine(['-mode', 'batch', '-noinit', '-source', join(folder, name)]),
        '0',
      );
      tcl.shell.interp.invoke('cd', [folder]);
      return outcome(tcl.finish(tcl.start().status), seen);
    },
  };
}

export const configText = (settings: object) => JSON.stringify({ ...CONFIG, ...settings }, null, 1);

export const byConfig = (settings: object, files = {}) =>
  project({ ...files, 'weft.json': configText(settings) }).config();

export const byScript = (script: string, files = {}) => project({ ...files, 'run.tcl': script }).script();
