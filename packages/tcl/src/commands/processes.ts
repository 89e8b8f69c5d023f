import { endianness, machine, release, type, userInfo } from 'node:os';
import { TclExit, fail, wrongArgs } from '../errors.ts';
import { findEncoding } from '../io/encodings.ts';
import { Job } from '../io/jobs.ts';
import { conclude, findProgram, isSimple, parsePipeline, runProgram } from '../io/pipeline.ts';
import { findChannel } from '../io/registry.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, toInt } from '../number.ts';
import { doubles, newList, toStr } from '../value.ts';
import { Variable, namespaceVariable, refTo } from '../variables.ts';
import { watch } from '../watchers.ts';
import { type Table, readOptions } from './define.ts';
import { kinOf } from './interp-family.ts';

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
    if (pipeline.background) {
      const job = new Job(m, pipeline, 'background');
      job.release();
      return newList(job.pids);
    }
    if (options.has('-ignorestderr')) pipeline.errors ??= { channel: findChannel(m, 'stderr') };
    const ending = isSimple(pipeline) ? runProgram(m, pipeline) : new Job(m, pipeline, 'exec').finish();
    const text = findEncoding(m.world.systemEncoding).decode(ending.output).replace(/\r\n?/g, '\n');
    return conclude(text, ending, options.has('-keepnewline'));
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
    return newList([...(findChannel(m, name).device.pids ?? [])]);
  },
};

/** Ties `tcl_precision` to the printing of doubles, which all interpreters share, as in tclsh. */
function installPrecision(m: Machine): void {
  const variable = namespaceVariable(m.global, 'tcl_precision');
  const native = (operation: string): void => {
    if (operation === 'unset') return installPrecision(m);
    const digits = operation === 'write' ? asNumeric(variable.value!) : doubles.precision;
    if (operation === 'write' && kinOf(m).safe) {
      variable.value = doubles.precision;
      fail("can't modify precision from a safe interpreter");
    }
    const valid = typeof digits === 'number' && Number.isInteger(digits) && digits >= 0 && digits <= 17;
    if (valid) doubles.precision = digits;
    variable.value = doubles.precision;
    if (!valid) fail('improper value for precision');
  };
  variable.value = doubles.precision;
  watch(variable, { operations: ['read', 'write', 'unset'], script: '', native });
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return process.env.USER ?? '';
  }
}

/** Makes the environment that an interpreter and its children start with. */
export function copyEnvironment({ world }: Machine): void {
  for (const [name, value = ''] of Object.entries(process.env))
    world.environment.set(name, new Variable(value));
  doubles.precision = 0;
}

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
    user: userName(),
    wordSize: '8',
  };
  for (const [key, value] of Object.entries(platform)) refTo('tcl_platform').set(m, value, key);
  namespaceVariable(m.global, 'env').elements = m.world.environment;
  refTo('tcl_version').set(m, TCL_VERSION);
  refTo('tcl_patchLevel').set(m, TCL_PATCH_LEVEL);
  installPrecision(m);
  // The library is built in, so its folder holds nothing.
  refTo('tcl_library').set(m, process.env.TCL_LIBRARY ?? `/weft/lib/tcl${TCL_VERSION}`);
  refTo('tcl_interactive').set(m, 0);
  refTo('auto_path').set(m, process.env.TCLLIBPATH ?? '');
}
