// The json and json::write packages, with the commands of Tcllib's.
import { type Table, ensemble } from '../commands/define.ts';
import { install } from '../commands/install.ts';
import { TclError, fail, wrongArgs } from '../errors.ts';
import { MAX_NESTING } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { toBoolean, toInt } from '../number.ts';
import { type Value, dictOf, elements, newList, toStr } from '../value.ts';

/** Reads JSON as Tcllib does. `JSON.parse` alone would respell numbers and reorder numeric keys. */
function readValues(text: string, most: number): Value[] {
  const open: Value[][] = [[]];
  let start = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+|[[\]{}]/g)) {
    if (token === '[' || token === '{') {
      if (open.push([]) > MAX_NESTING) fail(`JSON is nested deeper than the limit of ${MAX_NESTING}`, 'JSON');
      continue;
    }
    let value: Value = token[0] === '"' ? (parse(token) as string) : token;
    if (token === ']' || token === '}')
      value = (token === ']' ? newList : dictOf)(open.length > 1 ? open.pop()! : []);
    open[open.length - 1].push(value);
    if (open.length > 1) continue;
    parse(text.slice(start, (start = index + token.length)));
    if (open[0].length === most) return open[0];
  }
  if (text.slice(start).trim() !== '' || most === 1) parse(text.slice(start));
  return open[0];
}

/** Line ends and tabs may stand in a string as they are, as Tcllib allows. */
function parse(text: string): unknown {
  try {
    return JSON.parse(
      text[0] === '"'
        ? text.replace(/[\t\n\r]/g, (char) => JSON.stringify(char).slice(1, -1))
        : text.replace(/[\t\n\r]/g, ' '),
    );
  } catch (error) {
    fail(`invalid JSON: ${(error as Error).message}`, 'JSON');
  }
}

function pairsOf(items: readonly Value[]): [string, string][] {
  return items.flatMap((key, i) =>
    i % 2 ? [] : [[toStr(key), toStr(items[i + 1] ?? '')] as [string, string]],
  );
}

export function installJson(m: Machine): void {
  const commands: Table = {
    'json2dict jsonText': (_m, [text]) => readValues(toStr(text), 1)[0],
    'many-json2dict jsonText ?max?': (_m, [text, most = -1]) =>
      toInt(most) === 0
        ? fail('Bad limit 0 of json entities to extract.', 'JSON BAD-LIMIT')
        : newList(readValues(toStr(text), toInt(most))),
    'validate jsonText': (_m, [text]) => {
      try {
        readValues(toStr(text), -1);
        return 1;
      } catch (error) {
        if (error instanceof TclError) return 0;
        throw error;
      }
    },
    'dict2json dictVal': (_m, [dict]) =>
      `{${pairsOf(elements(dict))
        .map(([key, value]) => `"${key}": ${value}\n`)
        .join()}}`,
    'list2json listVal': (_m, [list]) => `[${elements(list).map(toStr).join()}]`,
    'string2json str': (_m, [text]) => `"${toStr(text)}"`,
  };
  install(m, commands, '::json::');
  m.global.find('json')!.exports = ['*'];
}

export function installJsonWriter(m: Machine): void {
  const layout = { indented: true, aligned: true };
  const quote = (text: Value): string => JSON.stringify(toStr(text));
  const object = (args: readonly Value[], spell: (text: string) => string): string => {
    if (args.length % 2) wrongArgs('json::write object ?key value ...?');
    const members = [...new Map(pairsOf(args))].map(([key, value]) => [quote(key), spell(value)]);
    if (!layout.indented) return `{${members.map((member) => member.join(':')).join()}}`;
    const width = layout.aligned ? members.reduce((most, [key]) => Math.max(most, key.length), 0) : 0;
    const lines = members.map(([key, value]) => `${key.padEnd(width)} : ${value.replaceAll('\n', '\n    ')}`);
    return `{\n    ${lines.join(',\n    ')}\n}`;
  };
  const subcommands: Table = {
    'aligned ?bool?': (_m, [flag = +layout.aligned]) => {
      layout.aligned = toBoolean(flag);
      layout.indented ||= layout.aligned;
      return +layout.aligned;
    },
    'indented ?bool?': (_m, [flag = +layout.indented]) => {
      layout.indented = toBoolean(flag);
      layout.aligned &&= layout.indented;
      return +layout.indented;
    },
    'array ?arg ...?': (_m, args) => `[${args.map(toStr).join()}]`,
    'array-strings ?arg ...?': (_m, args) => `[${args.map(quote).join()}]`,
    'object ?key value ...?': (_m, args) => object(args, (text) => text),
    'object-strings ?key value ...?': (_m, args) => object(args, quote),
    'string s': (_m, [text]) => quote(text),
  };
  install(m, ensemble('write', subcommands), '::json::', 'json::');
}
