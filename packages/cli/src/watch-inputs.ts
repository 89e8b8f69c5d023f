// The side of `--watch` that runs in each build: it tells the watcher what the build looks at.

import fs from 'node:fs';
import path from 'node:path';
import { outside, setOutside } from '@weft/pipeline';
import { globSync } from 'tinyglobby';

/** Names the file to which a build appends its sightings, as lines of JSON. */
export const SIGHTINGS = 'WEFT_WATCH_INPUTS';

/** Something whose change calls for another build, with its state just before the build used it. */
type Sighting = { readonly state: string } & (
  | { readonly look: 'contents' | 'kind'; readonly file: string }
  | { readonly look: 'search'; readonly pattern: string; readonly folder: string }
);

/** A line of the file. */
export type Note = Sighting | { readonly look: 'written'; readonly file: string; readonly state?: undefined };

function search(pattern: string, folder: string): string[] {
  const found = globSync(pattern, { cwd: folder, absolute: true, expandDirectories: false });
  return found.map((file) => path.resolve(file)).sort();
}

function stateOfFile(look: 'contents' | 'kind', file: string): string {
  try {
    const stats = fs.statSync(file, { bigint: true });
    if (stats.isDirectory()) return 'folder';
    // An editor that saves by rename changes the inode, and one that keeps the time changes the ctime.
    return look === 'kind' ? 'file' : `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`;
  } catch {
    return 'absent';
  }
}

/** For each input in `notes`, a function that gives its state if that has changed. A build's own outputs are no change. */
export function probesOf(notes: readonly Note[]): { name: string; change(): string | undefined }[] {
  const written = notes.flatMap((note) => (note.look === 'written' ? note.file : []));
  const isOutput = (file: string): boolean =>
    written.some((output) => output === file || output.startsWith(file + path.sep));
  const inputsIn = (files: readonly string[]): string =>
    files.filter((file) => file && !isOutput(file)).join('\n');
  const differing = (now: string, then: string): string | undefined => (now === then ? undefined : now);
  return notes.flatMap((note) => {
    if (note.look === 'search') {
      const then = inputsIn(note.state.split('\n'));
      return {
        name: note.pattern,
        change: () => differing(inputsIn(search(note.pattern, note.folder)), then),
      };
    }
    if (note.look === 'written' || isOutput(note.file)) return [];
    return { name: note.file, change: () => differing(stateOfFile(note.look, note.file), note.state) };
  });
}

let tell: ((note: Note) => void) | undefined;

export function noteInput(file: string, look: 'contents' | 'kind' = 'contents'): void {
  tell?.({ look, file: path.resolve(file), state: stateOfFile(look, file) });
}

/** The files that match a glob, absolute and sorted. */
export function findFiles(pattern: string, folder: string): string[] {
  const found = search(pattern, folder);
  tell?.({ look: 'search', pattern, folder, state: found.join('\n') });
  return found;
}

/** Does nothing unless a watcher started this process. */
export function reportInputs(): void {
  const log = process.env[SIGHTINGS];
  if (!log || tell) return;
  // A program that a plug-in starts is not this build.
  Reflect.deleteProperty(process.env, SIGHTINGS);
  const told = new Set<string>();
  tell = ({ state, ...what }) => {
    const key = JSON.stringify(what);
    if (!told.has(key)) fs.appendFileSync(log, `${JSON.stringify({ ...what, state })}\n`);
    told.add(key);
  };
  const inner = outside();
  setOutside({
    ...inner,
    written: (file) => tell?.({ look: 'written', file: path.resolve(file) }),
    bytes: (file) => (noteInput(file), inner.bytes(file)),
    kind: (file) => (noteInput(file, 'kind'), inner.kind(file)),
  });
}
