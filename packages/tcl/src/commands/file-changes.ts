import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { posix } from 'node:path';
import { fail, wrongArgs } from '../errors.ts';
import { statOf } from '../io/file-status.ts';
import { accounts, expandHome, joinPath, locate, splitPath } from '../io/paths.ts';
import { childProcess } from '../io/pipeline.ts';
import { posixFailure, system } from '../io/system-errors.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, toInt } from '../number.ts';
import { type Value, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { open } from './channels.ts';
import { type Table, choose, readOptions, unsupported } from './define.ts';

function remove(m: Machine, args: readonly Value[]): Value {
  m.permit('file delete');
  const [options, names] = readOptions(args, ['-force', '--']);
  for (const name of names) {
    // With a final slash, a link would stand for the folder that it points to.
    const path = joinPath([locate(m, name)]);
    const status = statOf(path, false);
    if (!status) continue;
    system(`error deleting "${toStr(name)}"`, () => {
      if (!status.isDirectory()) fs.unlinkSync(path);
      else if (options.has('-force')) fs.rmSync(path, { recursive: true });
      else fs.rmdirSync(path);
    });
  }
  return '';
}

function copyTree(from: string, to: string): void {
  const status = fs.lstatSync(from);
  if (status.isDirectory()) {
    fs.mkdirSync(to);
    for (const name of fs.readdirSync(from)) copyTree(`${from}/${name}`, `${to}/${name}`);
    fs.chmodSync(to, status.mode);
  } else if (status.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from), to);
  else if (status.isFile()) fs.copyFileSync(from, to);
  else if (!status.isFIFO() || childProcess().spawnSync('mkfifo', ['--', to]).status !== 0)
    unsupported('file copy', `for the special file "${from}"`);
  fs.lutimesSync(to, status.atime, status.mtime);
}

/** Copies beside the target and then renames, so that a failure leaves the old target whole. */
function copy(from: string, to: string): void {
  const staging = `${to}.${process.pid}.tmp`;
  try {
    copyTree(from, staging);
    fs.renameSync(staging, to);
  } finally {
    if (statOf(staging, false)) fs.rmSync(staging, { recursive: true });
  }
}

function move(from: string, to: string): void {
  try {
    fs.renameSync(from, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    copy(from, to);
    fs.rmSync(from, { recursive: true });
  }
}

function transferOne(m: Machine, verb: string, source: string, target: string, force: boolean): void {
  const [from, to] = [source, target].map((name) => joinPath([locate(m, name)]));
  const status = system(`error ${verb} "${source}"`, () => fs.lstatSync(from));
  const context = `error ${verb} "${source}" to "${target}"`;
  const existing = statOf(to, false);
  if (existing) {
    if (!force) posixFailure(context, 'EEXIST');
    if (existing.ino === status.ino && existing.dev === status.dev) return;
    if (status.isDirectory() && !existing.isDirectory())
      fail(`can't overwrite file "${target}" with directory "${source}"`);
    if (!status.isDirectory() && existing.isDirectory())
      fail(`can't overwrite directory "${target}" with file "${source}"`);
    if (status.isDirectory() && (verb === 'copying' || fs.readdirSync(to).length > 0))
      posixFailure(context, 'EEXIST');
  }
  system(context, () => {
    const folder = `${fs.realpathSync.native(posix.dirname(to))}/`;
    if (status.isDirectory() && folder.startsWith(`${fs.realpathSync.native(from)}/`))
      fail(`${context}: trying to rename a volume or move a directory into itself`);
    (verb === 'copying' ? copy : move)(from, to);
  });
}

function transfer(name: string, verb: string): Table {
  const usage = `${name} ?-option value ...? source ?source ...? target`;
  return {
    [usage]: (m, args) => {
      m.permit(`file ${name}`);
      const [options, rest] = readOptions(args, ['-force', '--']);
      if (rest.length < 2) wrongArgs(`file ${usage}`);
      const sources = rest.map(toStr);
      const target = sources.pop()!;
      const intoFolder = statOf(locate(m, target))?.isDirectory();
      if (!intoFolder && sources.length > 1) fail(`error ${verb}: target "${target}" is not a directory`);
      for (const source of sources) {
        const to = intoFolder
          ? joinPath([target, splitPath(expandHome(m, source)).at(-1)?.replace(/^~/, './~') ?? ''])
          : target;
        transferOne(m, verb, source, to, options.has('-force'));
      }
      return '';
    },
  };
}

function link(m: Machine, args: readonly Value[]): Value {
  const names = args.map(toStr);
  if (names.length === 1)
    return system(`could not read link "${names[0]}"`, () => fs.readlinkSync(locate(m, names[0])));
  m.permit('file link');
  const hard = names.length === 3 && choose(names.shift()!, ['-symbolic', '-hard']) === '-hard';
  const [name, target] = names;
  const path = locate(m, name);
  const context = `could not create new link "${name}"`;
  if (statOf(path, false)) fail(`${context}: that path already exists`);
  const pointee = hard ? locate(m, target) : posix.resolve(posix.dirname(path), target);
  if (!statOf(posix.dirname(path))) posixFailure(context, 'ENOENT');
  if (!statOf(pointee)) fail(`${context}: target "${target}" doesn't exist`);
  system(context, () => (hard ? fs.linkSync(pointee, path) : fs.symlinkSync(target, path)));
  return target;
}

/** Reads permissions written as a number, as `rwxr-xr-x` or as `u+x,go-w`. */
function toMode(value: Value, current: () => number): number {
  const number = asNumeric(value);
  if (Number.isSafeInteger(number)) return number as number;
  const text = toStr(value);
  if (/^([r-][w-][xsS-]){2}[r-][w-][xtT-]$/.test(text)) {
    const special = [2, 5, 8].map((at) => +/[st]/i.test(text[at])).join('');
    return parseInt(special + text.replace(/[a-z]/g, '1').replace(/[-ST]/g, '0'), 2);
  }
  let mode = current();
  const bits = (letters: string, table: Record<string, number>): number =>
    [...letters].reduce((sum, letter) => sum | table[letter], 0);
  for (const clause of text.split(',')) {
    const [, who, operator, what] =
      /^([ugoa]*)([-+=])([rwxst]*)$/.exec(clause) ?? fail(`unknown permission string format "${text}"`);
    const scope = bits(who || 'a', { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 });
    const mask = scope & bits(what, { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 });
    mode = operator === '-' ? mode & ~mask : (operator === '=' ? mode & ~scope : mode) | mask;
  }
  return mode;
}

const OWNERS = { '-group': ['group', 'gid'], '-owner': ['passwd', 'uid'] } as const;
const ATTRIBUTES = ['-group', '-owner', '-permissions'] as const;

function attributes(m: Machine, [name, ...args]: readonly Value[]): Value {
  const path = locate(m, name);
  const status = (): fs.Stats => system(`could not read "${toStr(name)}"`, () => fs.statSync(path));
  const get = (option: (typeof ATTRIBUTES)[number]): Value => {
    if (option === '-permissions') return (status().mode & 0o7777).toString(8).padStart(5, '0');
    const id = status()[OWNERS[option][1]];
    return accounts(OWNERS[option][0]).find((fields) => fields[2] === String(id))?.[0] ?? id;
  };
  if (args.length === 0) return newList(ATTRIBUTES.flatMap((option) => [option, get(option)]));
  if (args.length === 1) return get(choose(args[0], ATTRIBUTES));
  m.permit('file attributes');
  for (let i = 0; i < args.length; i += 2) {
    const option = choose(args[i], ATTRIBUTES);
    const value = args[i + 1] ?? fail(`value for "${option}" missing`, 'TCL OPERATION FATTR NOVALUE');
    const context = `could not set ${option.slice(1)} for file "${toStr(name)}"`;
    if (option === '-permissions') {
      system(context, () =>
        fs.chmodSync(
          path,
          toMode(value, () => status().mode & 0o7777),
        ),
      );
      continue;
    }
    const known =
      asNumeric(value) ?? accounts(OWNERS[option][0]).find(([account]) => account === toStr(value))?.[2];
    const id = toInt(
      known ?? fail(`${context}: ${option === '-group' ? 'group' : 'user'} "${toStr(value)}" does not exist`),
    );
    system(context, () => (option === '-owner' ? fs.chownSync(path, id, -1) : fs.chownSync(path, -1, id)));
  }
  return '';
}

/** The subcommands of `file` that can change the disk. */
export const fileChanges: Table = {
  ...transfer('copy', 'copying'),
  ...transfer('rename', 'renaming'),
  'attributes name ?-option value ...?': attributes,
  'delete ?-option value ...? ?name ...?': remove,
  'link ?-linktype? linkname ?target?': link,
  'mkdir ?dir ...?': (m, names) => {
    m.permit('file mkdir');
    for (const name of names) {
      const parts = splitPath(toStr(name));
      for (let depth = Math.min(1, parts.length); depth <= parts.length; depth++) {
        const folder = joinPath(parts.slice(0, depth));
        const path = locate(m, folder);
        if (!statOf(path)?.isDirectory())
          system(`can't create directory "${folder}"`, () => fs.mkdirSync(path));
      }
    }
    return '';
  },
  'tempfile ?nameVar? ?template?': (m, [variable, given = '']) => {
    m.permit('file tempfile');
    const template = toStr(given);
    const folder = template.includes('/') ? locate(m, template.replace(/[^/]*$/, '')) : tmpdir();
    const { name, ext } = posix.parse(template.replace(/.*\//s, '') || 'tcl');
    const path = posix.join(folder, `${name}_${crypto.randomUUID().slice(0, 8)}${ext}`);
    const channel = open(m, [path, 'RDWR CREAT EXCL', 0o600]);
    if (variable === undefined) fs.unlinkSync(path);
    else refTo(variable).set(m, path);
    return channel;
  },
};
