import { fail } from '../errors.ts';
import { MAX_NESTING } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { type Value, dictOf, newList, toStr } from '../value.ts';
import { declare } from './define.ts';

/** Reads JSON as Tcllib does. `JSON.parse` alone would respell numbers and reorder numeric keys. */
function jsonToDict(text: string): Value {
  try {
    JSON.parse(text);
  } catch (error) {
    fail(`invalid JSON: ${(error as Error).message}`, 'JSON');
  }
  const open: Value[][] = [[]];
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+|[[\]{}]/g)) {
    if (token === '[' || token === '{') {
      if (open.push([]) > MAX_NESTING) fail(`JSON is nested deeper than the limit of ${MAX_NESTING}`, 'JSON');
      continue;
    }
    let value: Value = token[0] === '"' ? (JSON.parse(token) as string) : token;
    if (token === ']' || token === '}') value = (token === ']' ? newList : dictOf)(open.pop()!);
    open[open.length - 1].push(value);
  }
  return open[0][0];
}

export function installJson(m: Machine): void {
  const commands = declare({ 'json::json2dict jsonText': (_m, [text]) => jsonToDict(toStr(text)) });
  for (const [name, implementation] of commands) m.defineGlobal(name, implementation);
  m.global.find('json')!.exports = ['*'];
}
