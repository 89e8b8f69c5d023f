import { endianness, machine, release, type } from 'node:os';
import { TclExit, wrongArgs } from '../errors.ts';
import { findChannel } from '../io/devices.ts';
import { conclude, findProgram, parsePipeline, runPipeline, startPipeline } from '../io/pipeline.ts';
import type { Machine } from '../machine.ts';
import { toInt } from '../number.ts';
import { newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Table, readOptions, unsupported } from './define.ts';

export const TCL_VERSION = '8.6';
/** The release whose behaviour the tests compare with. */
export const TCL_PATCH_LEVEL = '8.6.13';

const EXEC = 'exec ?-option ...? arg ?arg ...?';

export const processCommands: Table = {
  [EXEC]: (m, args) => {
    m.permit('exec');
    const [options, words] = readOptions(args, ['-ignorestderr', '-keepnewline', '--']);
    if (words.length === 0) wrongArgs(EXEC);
    const pipeline = parsePipeline(m, words.map(toStr));
    if (pipeline.background) return startPipeline(m, pipeline);
    if (options.has('-ignorestderr')) pipeline.errors ??= { channel: findChannel(m, 'stderr') };
    const outcome = runPipeline(m, pipeline);
    return conclude(outcome.output.toString().replace(/\r\n?/g, '\n'), outcome, options.has('-keepnewline'));
  },
  'auto_execok name': (m, [name]) => {
    const path = findProgram(m, toStr(name));
    return path === undefined ? '' : newList([path]);
  },
  'exit ?returnCode?': (m, [code = 0]) => {
    m.permit('exit');
    throw new TclExit(toInt(code));
  },
  'pid ?channelId?': (m, [name]) => {
    if (name === undefined) return process.pid;
    return findChannel(m, toStr(name)).device.isPipeline ? unsupported('pid', 'on a pipeline') : '';
  },
};

/** Sets `env` and the `tcl_` variables. `env` is a copy, which `exec` hands to the programs that it starts. */
export function installPlatformVariables(m: Machine): void {
  const platform = {
    byteOrder: endianness() === 'LE' ? 'littleEndian' : 'bigEndian',
    engine: 'Tcl',
    machine: machine(),
    os: type(),
    osVersion: release(),
    pathSeparator: ':',
    platform: 'unix',
    pointerSize: '8',
    user: process.env.USER ?? process.env.LOGNAME ?? '',
    wordSize: '8',
  };
  for (const [name, entries] of Object.entries({ env: process.env, tcl_platform: platform })) {
    const ref = refTo(name);
    ref.obtain(m, 'set').elements = new Map();
    for (const [key, value = ''] of Object.entries(entries)) ref.set(m, value, key);
  }
  refTo('tcl_version').set(m, TCL_VERSION);
  refTo('tcl_patchLevel').set(m, TCL_PATCH_LEVEL);
  refTo('tcl_precision').set(m, 0);
  refTo('tcl_interactive').set(m, 0);
  refTo('auto_path').set(m, process.env.TCLLIBPATH ?? '');
}
