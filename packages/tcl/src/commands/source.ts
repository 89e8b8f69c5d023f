import { readFileSync, statSync } from 'node:fs';
import { atSignalSite, leaveLevel } from '../completion.ts';
import { type Result, Signal, wrongArgs } from '../errors.ts';
import { decode } from '../io/encodings.ts';
import { locate } from '../io/paths.ts';
import { system } from '../io/system-errors.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { Source } from '../source.ts';
import { toStr } from '../value.ts';
import { attempt } from './control.ts';
import { type Table, choose } from './define.ts';

function readScript(m: Machine, path: string, encoding: string | undefined): string {
  if (m.host.readScript) return m.host.readScript(path, encoding);
  checkStringLength(statSync(path).size);
  return decode(readFileSync(path), encoding ?? 'utf-8');
}

export function sourceFile(m: Machine, name: string, encoding?: string): Result {
  const path = locate(m, name);
  const raw = system(`couldn't read file "${name}"`, () => readScript(m, path, encoding));
  // Ctrl-Z ends a script, as it does in tclsh.
  const text = raw
    .split('\x1a', 1)[0]
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n');
  const outer = m.scriptFile;
  m.scriptFile = name;
  try {
    const result = attempt(m, () => m.runIn(m.frame, new Source(text, path), `file "${name}"`));
    return result instanceof Signal ? atSignalSite(m, () => leaveLevel(result)) : result;
  } finally {
    m.scriptFile = outer;
  }
}

export const sourceCommands: Table = {
  'source ?-encoding name? fileName': (m, args) => {
    if (args.length === 1) return sourceFile(m, toStr(args[0]));
    if (args.length === 2) wrongArgs('source ?-encoding name? fileName');
    choose(args[0], ['-encoding']);
    return sourceFile(m, toStr(args[2]), toStr(args[1]));
  },
};
