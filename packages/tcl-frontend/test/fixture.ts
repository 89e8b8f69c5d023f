import type { Part } from '@weft/device';
import { ice40 } from '@weft/ice40';
import { createDesign, tableOf, WeftError, withFields, type Cell, type Design } from '@weft/ir';
import {
  createContainer,
  createManager,
  definePass,
  defineReport,
  defineStep,
  flag,
  formatMessage,
  objectList,
  type Plugin,
} from '@weft/pipeline';
import { TclError, toStr } from '@weft/tcl';
import { z } from 'zod';
import { tempFolder } from '../../../tests/support/folders.ts';
import { constraintsPlugin, Shell } from '../src/index.ts';

export const PART = 'ice40hx1k-tq144';

/** A real part with a judge of our own, so that these tests do not follow a family's list of properties. */
const part: Part = Object.assign(Object.create(ice40.findPart(PART)!), {
  judgeProperty(_owner: string, name: string, value: string) {
    if (name === 'SLEW') return { verdict: 'no effect', reason: 'the pads have one speed' };
    if (name === 'IOSTANDARD' && value === 'TMDS_33') return { verdict: 'refused', reason: 'no bank has it' };
    const known = ['PACKAGE_PIN', 'IOSTANDARD', 'PULLUP', 'PULLTYPE', 'DONT_TOUCH', 'WARM_BOOT'];
    return known.includes(name) ? { verdict: 'honoured' } : undefined;
  },
});

const flipFlop = (name: string, D: string, Q: string, more: Partial<Cell> = {}): Cell => ({
  name,
  type: 'SB_DFF',
  params: {},
  pins: { C: 'clk', D, Q },
  properties: {},
  ...more,
});

/** `d[0]` → `a_reg` → `u0/x_reg[0]` → `u0/in/y_reg` → `led[0]`, and `u0/x_reg[1]` → `led[1]`. */
export function sampleDesign(): Design {
  const port = (name: string, direction: 'in' | 'out' | 'inout', bus?: string) =>
    ({ name, direction, net: name, bus, properties: {} }) as const;
  const ports = [
    port('clk', 'in'),
    port('d[0]', 'in', 'd'),
    port('led[0]', 'out', 'led'),
    port('led[1]', 'out', 'led'),
    port('sda', 'inout'),
  ];
  const aliases: Record<string, string[]> = { clk: ['u0/ck', 'u0/in/ck'], a: ['u0/i'], 'led[1]': ['u0/o'] };
  const nets = [...ports.map(({ name }) => name), 'a', 'u0/x[0]'];
  const pin = (direction: 'in' | 'out', net: string) => ({ direction, net });
  return createDesign({
    stage: 'netlist',
    top: 'top',
    part: PART,
    netlist: {
      ports: tableOf(ports),
      nets: tableOf(nets.map((name) => ({ name, aliases: aliases[name] ?? [], properties: {} }))),
      cells: tableOf([
        flipFlop('a_reg', 'd[0]', 'a', { properties: { MR_FF: { value: 'true' } } }),
        flipFlop('u0/x_reg[0]', 'a', 'u0/x[0]', { parent: 'u0' }),
        flipFlop('u0/x_reg[1]', 'a', 'led[1]', { parent: 'u0' }),
        flipFlop('u0/in/y_reg', 'u0/x[0]', 'led[0]', { parent: 'u0/in' }),
      ]),
      instances: tableOf([
        {
          name: 'u0',
          module: 'outer',
          pins: { ck: pin('in', 'clk'), i: pin('in', 'a'), o: pin('out', 'led[1]') },
          properties: {},
        },
        { name: 'u0/in', module: 'inner', parent: 'u0', pins: { ck: pin('in', 'clk') }, properties: {} },
      ]),
    },
  });
}

const openOptions = z.object({
  part: z.string().optional().describe('The part'),
  generic: z.array(z.string()).default([]).meta({ description: 'A parameter', repeat: true }),
  includeDirs: z.array(z.string()).default([]).describe('Folders'),
  directive: z.enum(['Default', 'Quick']).default('Default').describe('How'),
  maxDsp: z.int().min(-1).optional().describe('A limit'),
  maxBram: z.int().optional().describe('A limit'),
  sfcu: flag('A knob', { noEffect: 'it tunes another tool' }),
  fail: flag('Fail'),
});

function fakeFlow(calls: unknown[], design?: Design, own: Part = part): Plugin {
  const open = definePass({
    name: 'open',
    version: '1',
    summary: '',
    needs: 'sources',
    yields: () => design?.stage ?? 'netlist',
    options: openOptions,
    run({ sources }, options, { log, random }) {
      calls.push({ ...options, sources, draw: random.int(1e6) });
      log.info('Test 1-1', 'Opened.');
      if (options.fail) throw new WeftError('Test 1-2', 'It failed.', { file: 'top.v', line: 3 });
      return design ?? sampleDesign();
    },
  });
  const place = definePass({
    name: 'place',
    version: '1',
    summary: '',
    needs: 'netlist',
    yields: () => 'placed',
    options: z.object({}),
    run(design) {
      const names = design.netlist.cells.flat().map(({ name }) => name);
      return withFields(design, {
        stage: 'placed',
        packs: tableOf(names.map((name) => ({ name, kind: 'lc', cells: { ff: name } }))),
        placement: tableOf(names.map((name) => ({ name, slot: name }))),
      });
    },
  });
  return {
    families: [
      {
        name: 'test',
        partNames: () => [own.name],
        findPart: (name) => (name === own.name ? own : undefined),
      },
    ],
    passes: [open, place],
    steps: [
      defineStep({ ...open, name: 'synth_design', plan: (options) => [{ pass: 'open', options }] }),
      defineStep({ ...place, name: 'place_design', plan: () => [{ pass: 'place' }] }),
    ],
    reports: [
      defineReport({
        name: 'report_it',
        summary: 'Tell',
        needs: 'netlist',
        options: z.object({ from: objectList('Starts', ['port', 'net']) }),
        render: (_design, { from = [] }) => `from ${from.map(({ kind, name }) => `${kind}:${name}`).join()}`,
      }),
    ],
  };
}

/** A shell over a fake flow that opens `design`, in a folder that holds `files`. */
export function startShell(files: Record<string, string | Uint8Array> = {}, design?: Design, own?: Part) {
  const folder = tempFolder(files);
  const calls: Record<string, unknown>[] = [];
  const log: string[] = [];
  const print = (text: string) => void log.push(text.replaceAll(`${folder}/`, ''));
  const listener: Plugin = { observers: [{ message: (message) => print(formatMessage(message)) }] };
  const manager = createManager(createContainer([fakeFlow(calls, design, own), constraintsPlugin, listener]));
  const shell = new Shell({ manager, host: { stdout: print, stderr: print }, version: '1.2.3' });
  shell.interp.cwd = folder;
  const tcl = (script: string) => toStr(shell.interp.eval(script));
  /** Runs a script that must fail, and gives the error as the user sees it. */
  const failure = (script: string) => {
    try {
      tcl(script);
    } catch (error) {
      if (!(error instanceof TclError)) throw error;
      shell.report(error);
      return log.at(-1);
    }
    throw new Error(`'${script}' did not fail`);
  };
  return { shell, manager, folder, calls, log, tcl, failure };
}

/** As `startShell`, with the sample design open and the log empty. */
export function openShell(...given: Parameters<typeof startShell>) {
  const started = startShell(...given);
  started.tcl('synth_design -quiet');
  started.log.length = 0;
  return started;
}
