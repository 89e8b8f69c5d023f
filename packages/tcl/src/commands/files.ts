import * as fs from 'node:fs';
import { posix } from 'node:path';
import { TclError, fail } from '../errors.ts';
import { accessible, statOf, typeOf } from '../io/file-status.ts';
import { expandHome, joinPath, locate, splitPath } from '../io/paths.ts';
import { system } from '../io/system-errors.ts';
import type { Machine } from '../machine.ts';
import { toInt } from '../number.ts';
import { type Value, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { channelNames } from './channels.ts';
import { type Table, ensemble } from './define.ts';
import { fileChanges } from './file-changes.ts';

function stat(m: Machine, name: Value, read: (path: string) => fs.Stats = fs.statSync): fs.Stats {
  return system(`could not read "${toStr(name)}"`, () => read(locate(m, name)));
}

const seconds = (milliseconds: number): number => Math.floor(milliseconds / 1000);

function storeStatus(m: Machine, variable: Value, status: fs.Stats): Value {
  const ref = refTo(variable);
  for (const key of ['dev', 'ino', 'nlink', 'uid', 'gid', 'size', 'blocks', 'blksize', 'mode'] as const)
    ref.set(m, BigInt(status[key]).toString(), key);
  for (const key of ['atime', 'mtime', 'ctime'] as const) ref.set(m, seconds(status[`${key}Ms`]), key);
  ref.set(m, typeOf(status), 'type');
  return '';
}

function timeStamp(key: 'atime' | 'mtime'): Table[string] {
  return (m, [name, time]) => {
    if (time !== undefined) {
      m.permit(`file ${key}`);
      const { atime, mtime } = stat(m, name);
      const times = { atime, mtime, [key]: new Date(1000 * toInt(time)) };
      system(`could not set the time of "${toStr(name)}"`, () =>
        fs.utimesSync(locate(m, name), times.atime, times.mtime),
      );
    }
    return seconds(stat(m, name)[`${key}Ms`]);
  };
}

/** For a question about a file, to which an unknown user's folder gets the answer "no". */
function tryLocate(m: Machine, name: Value): string {
  try {
    return locate(m, name);
  } catch (error) {
    if (error instanceof TclError) return '';
    throw error;
  }
}

function isAbsolute(path: string): boolean {
  return /^[/~]/.test(path);
}

function extension(path: string): string {
  const dot = path.lastIndexOf('.');
  return dot > path.lastIndexOf('/') ? path.slice(dot) : '';
}

/** The parts of a path, with a lone `~` standing for the home folder. */
function partsOf(m: Machine, name: Value): string[] {
  const parts = splitPath(toStr(name));
  return parts.length === 1 ? splitPath(expandHome(m, parts[0])) : parts;
}

/** An absolute path with links resolved in all parts but the last. */
function normalize(m: Machine, name: Value): string {
  if (toStr(name) === '') return '';
  const resolved = (path: string): string => (statOf(path) ? fs.realpathSync.native(path) : path);
  return locate(m, name)
    .split('/')
    .filter((part) => part !== '.' && part !== '')
    .reduce((path, part) => posix.join(resolved(path), part), '/');
}

export const fileCommands: Table = {
  ...ensemble('file', {
    ...fileChanges,
    'atime name ?time?': timeStamp('atime'),
    'channels ?pattern?': channelNames,
    'dirname name': (m, [name]) => {
      const parts = partsOf(m, name);
      return parts.length > 1 ? joinPath(parts.slice(0, -1)) : parts[0] === '/' ? '/' : '.';
    },
    'executable name': (m, [name]) => +accessible(tryLocate(m, name), fs.constants.X_OK),
    'exists name': (m, [name]) => +accessible(tryLocate(m, name), fs.constants.F_OK),
    'extension name': (_m, [name]) => extension(toStr(name)),
    'isdirectory name': (m, [name]) => +(statOf(tryLocate(m, name))?.isDirectory() ?? false),
    'isfile name': (m, [name]) => +(statOf(tryLocate(m, name))?.isFile() ?? false),
    'join name ?name ...?': (_m, args) => joinPath(args.map(toStr)),
    'lstat name varName': (m, [name, variable]) => storeStatus(m, variable, stat(m, name, fs.lstatSync)),
    'mtime name ?time?': timeStamp('mtime'),
    'nativename name': (m, [name]) => joinPath([expandHome(m, toStr(name))]),
    'normalize name': (m, [name]) => normalize(m, name),
    'owned name': (m, [name]) => +(statOf(tryLocate(m, name))?.uid === (process.geteuid?.() ?? -1)),
    'pathtype name': (_m, [name]) => (isAbsolute(toStr(name)) ? 'absolute' : 'relative'),
    'readable name': (m, [name]) => +accessible(tryLocate(m, name), fs.constants.R_OK),
    'readlink name': (m, [name]) =>
      system(`could not read link "${toStr(name)}"`, () => fs.readlinkSync(locate(m, name))),
    'rootname name': (_m, [name]) => toStr(name).slice(0, toStr(name).length - extension(toStr(name)).length),
    'separator ?name?': (_m, [name = '/']) =>
      toStr(name) === '' ? fail('unrecognised path', 'TCL LOOKUP FILESYSTEM {}') : '/',
    'size name': (m, [name]) => stat(m, name).size,
    'split name': (_m, [name]) => newList(splitPath(toStr(name))),
    'stat name varName': (m, [name, variable]) => storeStatus(m, variable, stat(m, name)),
    'system name': (_m, [name]) =>
      toStr(name) === '' ? fail('unrecognised path', 'TCL LOOKUP FILESYSTEM {}') : 'native',
    'tail name': (m, [name]) => (partsOf(m, name).at(-1) ?? '').replace(/^\/$/, ''),
    'type name': (m, [name]) => typeOf(stat(m, name, fs.lstatSync)),
    volumes: () => '/',
    'writable name': (m, [name]) => +accessible(tryLocate(m, name), fs.constants.W_OK),
  }),
  'cd ?dirName?': (m, [name = '~']) => {
    m.permit('cd');
    const context = `couldn't change working directory to "${toStr(name)}"`;
    m.world.cwd = system(context, () => {
      const path = locate(m, name);
      // The suffix makes the system refuse a plain file, and a folder that cannot be entered.
      if (path !== '') fs.accessSync(`${path}/.`);
      return fs.realpathSync.native(path);
    });
    return '';
  },
  pwd: (m) => m.world.cwd,
};
