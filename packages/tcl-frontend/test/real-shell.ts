import { bitgenPlugin } from '@weft/bitgen';
import { encodeCheckpoint } from '@weft/formats';
import { printDesign } from '@weft/ir';
import { optPlugin } from '@weft/opt';
import { formatMessage } from '@weft/pipeline';
import { synthPlugin } from '@weft/synth';
import { toStr } from '@weft/tcl';
import { tempFolder } from '../../../tests/support/folders.ts';
import { buffered, counter, harness, netlist } from '../../ice40/test/support.ts';
import { constraintsPlugin, Shell } from '../src/index.ts';

export const COUNTER = buffered(netlist(counter(4), 'clk:in:21 q:out:99', { clocks: { clk: 10_000 } }));

/** A shell with the real passes, in a folder that holds each design as a checkpoint, and `files`. */
export function realShell(designs = { counter: COUNTER }, files = {}) {
  const log: string[] = [];
  const print = (text: string) => void log.push(text.replaceAll(`${folder}/`, ''));
  const listener = { observers: [{ message: (message) => print(formatMessage(message)) }] };
  const { manager } = harness([synthPlugin, optPlugin, bitgenPlugin, constraintsPlugin, listener]);
  const saved = Object.entries(designs).map(([name, design]) => [
    `${name}.dcp`,
    encodeCheckpoint({ design, passes: [] }, manager),
  ]);
  const folder = tempFolder({ ...Object.fromEntries(saved), ...files });
  const shell = new Shell({ manager, host: { stdout: print, stderr: print }, version: '1.2.3' });
  shell.interp.cwd = folder;
  const tcl = (script: string) => toStr(shell.interp.eval(script)).replaceAll(`${folder}/`, '');
  return { shell, folder, log, tcl, text: () => shell.design && printDesign(shell.design) };
}
