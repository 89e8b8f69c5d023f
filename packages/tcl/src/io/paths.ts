import { homedir } from 'node:os';
import { isAbsolute } from 'node:path';
import type { Machine } from '../machine.ts';
import { type Value, toStr } from '../value.ts';

export function expandHome(path: string): string {
  return path === '~' || path.startsWith('~/') ? homedir() + path.slice(1) : path;
}

/** The absolute path for a script's path. `..` is left to the system, which knows about links. */
export function locate(m: Machine, name: Value): string {
  const path = expandHome(toStr(name));
  // An empty name is no file at all, and must not come to mean the current folder.
  return path === '' || isAbsolute(path)
    ? path
    : `${m.cwd === '/' ? '' : m.cwd}/${path.replace(/^(\.\/)+/, '')}`;
}

export function splitPath(path: string): string[] {
  const parts = path.split('/').filter(Boolean);
  return path.startsWith('/') ? ['/', ...parts] : parts;
}

export function joinPath(paths: readonly string[]): string {
  const start = Math.max(
    0,
    paths.findLastIndex((path) => path.startsWith('/')),
  );
  const parts = paths.slice(start).flatMap(splitPath);
  return parts[0] === '/' ? `/${parts.slice(1).join('/')}` : parts.join('/');
}
