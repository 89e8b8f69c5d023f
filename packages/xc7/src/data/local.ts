import fs from 'node:fs';
import path, { posix } from 'node:path';
import { WeftError } from '@weft/ir';
import type { Database, Source } from './database.ts';
import { idOf, PINNED, sha1 } from './manifest.ts';
import { asBuffer, transfer } from './transfer.ts';

const digest = (text: string): string => sha1().update(text).digest('hex').slice(0, 16);

function refuse(place: string, problem: string): never {
  const advice = "It must name a checkout of Project X-Ray's database, or a .tar.gz or .zip of one";
  throw new WeftError('Device 1-6', `Cannot use WEFT_XRAY_DB '${place}': ${problem}. ${advice}.`);
}

function stampOf(file: string): string {
  try {
    const { size, mtimeMs } = fs.statSync(file);
    return `${size} ${mtimeMs}`;
  } catch {
    return 'absent';
  }
}

function openFolder(root: string): Database {
  return {
    expect() {},
    read(name) {
      try {
        return fs.readFileSync(path.join(root, name));
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        return code === 'ENOENT'
          ? undefined
          : refuse(root, `${name} cannot be read (${message.split(',')[0]})`);
      }
    },
  };
}

/** A compressed tar can only be read from its start, so each pass takes whole folders. */
function openArchive(archive: string): Database {
  const files = new Map<string, Buffer>();
  const taken = new Set<string>();
  const expect = (paths: readonly string[]): void => {
    const folders = [...new Set(paths.map(posix.dirname))].filter((folder) => !taken.has(folder));
    if (folders.length === 0) return;
    const failure = transfer({ kind: 'extract', archive, folders }, (report) => {
      if (report.kind === 'file') files.set(report.path, asBuffer(report.bytes));
    });
    if (failure !== undefined) refuse(archive, `it cannot be unpacked (${failure})`);
    for (const folder of folders) taken.add(folder);
  };
  return {
    expect,
    read(name) {
      expect([name]);
      return files.get(name);
    },
  };
}

/** A tile type may have no bits at all, so a table that is merely missing would give wrong bitstreams. */
function whole(database: Database, place: string): Database {
  return {
    expect: database.expect,
    read(name) {
      const bytes = database.read(name);
      if (bytes || idOf(PINNED, name) === undefined) return bytes;
      throw new WeftError(
        'Device 1-6',
        `WEFT_XRAY_DB '${place}' lacks ${name}. Name a whole database, or unset it for Weft to download one.`,
      );
    },
  };
}

/** A checkout or an archive. */
export function localSource(given: string): Source {
  let place: string;
  try {
    place = fs.realpathSync(given);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    refuse(given, code === 'ENOENT' ? 'there is no such file or folder' : message.split(',')[0]);
  }
  const isFolder = fs.statSync(place).isDirectory();
  return {
    key: `local-${digest(place)}`,
    description: `${given} (WEFT_XRAY_DB)`,
    open: () => whole(isFolder ? openFolder(place) : openArchive(place), given),
    fingerprint: (paths) =>
      digest((isFolder ? paths.map((name) => path.join(place, name)) : [place]).map(stampOf).join()),
  };
}
