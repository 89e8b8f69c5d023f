import { compileScript } from '../compile.ts';
import type { Dict } from '../containers.ts';
import { type Result, Signal, TclError, fail, wrongArgs } from '../errors.ts';
import { add } from '../expr/operators.ts';
import { globMatch } from '../glob-match.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { toBoolean, toInteger } from '../number.ts';
import { type Value, asDict, asList, dictOf, elements, errorCodeOf, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { attempt, loopExit } from './control.ts';
import { type Table, choose, ensemble } from './define.ts';

function lookUp(dict: Value, key: Value): Value {
  const name = toStr(key);
  return (
    asDict(dict).get(name) ??
    fail(`key "${name}" not known in dictionary`, errorCodeOf('TCL', 'LOOKUP', 'DICT', name))
  );
}

function put(dict: Dict, key: Value, value: Value): Dict {
  return dict.with(toStr(key), key, value);
}

/** Replaces the dict that `path` leads to. Missing levels are made only if `create` is set. */
function editAt(outer: Value, path: readonly Value[], create: boolean, edit: (dict: Dict) => Dict): Dict {
  if (path.length === 0) return edit(asDict(outer));
  const dicts = [asDict(outer)];
  for (const key of path) {
    const dict = dicts[dicts.length - 1];
    dicts.push(asDict(create ? (dict.get(toStr(key)) ?? '') : lookUp(dict, key)));
  }
  return path.reduceRight<Dict>((inner, key, i) => put(dicts[i], key, inner), edit(dicts[path.length]));
}

function editVariable(m: Machine, name: Value, edit: (dict: Dict) => Dict): Value {
  const ref = refTo(name);
  return ref.set(m, edit(asDict(ref.peek(m) ?? '')));
}

function editEntry(m: Machine, name: Value, key: Value, edit: (old: Value | undefined) => Value): Value {
  return editVariable(m, name, (dict) => put(dict, key, edit(dict.get(toStr(key)))));
}

function exists(dict: Value, path: readonly Value[]): boolean {
  let value: Value | undefined = dict;
  try {
    for (let i = 0; i < path.length && value !== undefined; i++) value = asDict(value).get(toStr(path[i]));
  } catch (error) {
    if (error instanceof TclError) return false;
    throw error;
  }
  return value !== undefined;
}

/** Runs `body` for each entry, and hands each result to `collect`. Returns whatever ended the loop early. */
function iterate(
  m: Machine,
  [names, dict, body]: readonly Value[],
  collect?: (result: Value, key: Value, value: Value) => void,
): Result | undefined {
  const refs = elements(names).map(refTo);
  if (refs.length !== 2) fail('must have exactly two variable names', 'TCL SYNTAX dict');
  const code = compileScript(body);
  for (const { key, value } of [...asDict(dict).entries.values()]) {
    refs[0].set(m, key);
    refs[1].set(m, value);
    const result = attempt(m, code);
    const exit = loopExit(result);
    if (exit !== undefined) return exit;
    if (!(result instanceof Signal)) collect?.(result, key, value);
  }
  return undefined;
}

function filter(m: Machine, [dict, type, ...rest]: readonly Value[]): Result {
  const kind = choose(type, ['key', 'script', 'value'], 'filterType');
  const kept: Value[] = [];
  if (kind !== 'script') {
    for (const entry of asDict(dict).entries.values()) {
      if (rest.some((pattern) => globMatch(toStr(pattern), toStr(entry[kind]))))
        kept.push(entry.key, entry.value);
    }
    return dictOf(kept);
  }
  if (rest.length !== 2) wrongArgs('dict filter dictionary script {keyVarName valueVarName} filterScript');
  const exit = iterate(m, [rest[0], dict, rest[1]], (result, key, value) => {
    if (toBoolean(result)) kept.push(key, value);
  });
  return exit instanceof Signal ? exit : dictOf(kept);
}

/** Runs `body` with entries held in variables, and writes those back however it ends. */
function withVariables(
  m: Machine,
  name: Value,
  path: readonly Value[],
  bindings: readonly (readonly [key: Value, variable: Value])[],
  body: Value,
): Result {
  const ref = refTo(name);
  const opened = asDict(path.reduce(lookUp, ref.get(m)));
  for (const [key, variable] of bindings) {
    const value = opened.get(toStr(key));
    if (value === undefined) refTo(variable).unset(m, false);
    else refTo(variable).set(m, value);
  }
  const writeBack = (dict: Dict): Dict =>
    bindings.reduce((edited, [key, variable]) => {
      const value = refTo(variable).peek(m);
      return value === undefined ? edited.without(toStr(key)) : put(edited, key, value);
    }, dict);
  try {
    return m.run(body);
  } finally {
    const outer = ref.peek(m);
    if (outer !== undefined && exists(outer, path)) ref.set(m, editAt(outer, path, false, writeBack));
  }
}

function column(part: 'key' | 'value'): Table[string] {
  return (_m, [dict, pattern]) => {
    const items = Array.from(asDict(dict).entries.values(), (entry) => entry[part]);
    return newList(pattern === undefined ? items : items.filter((x) => globMatch(toStr(pattern), toStr(x))));
  };
}

const UPDATE = 'update dictVarName key varName ?key varName ...? script';

export const dictCommands: Table = ensemble('dict', {
  'append dictVarName key ?value ...?': (m, [name, key, ...values]) =>
    editEntry(m, name, key, (old = '') => {
      const text = toStr(old) + values.map(toStr).join('');
      checkStringLength(text.length);
      return text;
    }),
  'create ?key value ...?': (_m, args) =>
    args.length % 2 ? wrongArgs('dict create ?key value ...?') : dictOf(args),
  'exists dictionary key ?key ...?': (_m, args) => +exists(args[0], args.slice(1)),
  'filter dictionary filterType ?arg ...?': filter,
  'for {keyVarName valueVarName} dictionary script': (m, args) => iterate(m, args) ?? '',
  'get dictionary ?key ...?': (_m, args) =>
    args.length === 1 ? asList(asDict(args[0])) : args.reduce(lookUp),
  'incr dictVarName key ?increment?': (m, [name, key, amount = 1]) =>
    editEntry(m, name, key, (old = 0) => add(toInteger(old), toInteger(amount))),
  'info dictionary': (_m, [dict]) => `${asDict(dict).entries.size} entries in table`,
  'keys dictionary ?pattern?': column('key'),
  'lappend dictVarName key ?value ...?': (m, [name, key, ...values]) =>
    editEntry(m, name, key, (old = '') =>
      values.reduce((list, value) => asList(list).with(elements(list).length, value), old),
    ),
  'map {keyVarName valueVarName} dictionary script': (m, args) => {
    const mapped: Value[] = [];
    return (
      iterate(m, args, (result) => mapped.push(refTo(elements(args[0])[0]).get(m), result)) ?? dictOf(mapped)
    );
  },
  'merge ?dictionary ...?': (_m, args) => {
    const dicts = args.map(asDict);
    return args.length === 1 ? args[0] : dictOf(dicts.flatMap(elements));
  },
  'remove dictionary ?key ...?': (_m, [dict, ...keys]) =>
    keys.reduce<Dict>((rest, key) => rest.without(toStr(key)), asDict(dict)),
  'replace dictionary ?key value ...?': (_m, [dict, ...pairs]) =>
    pairs.length % 2
      ? wrongArgs('dict replace dictionary ?key value ...?')
      : dictOf([...elements(asDict(dict)), ...pairs]),
  'set dictVarName key ?key ...? value': (m, args) =>
    editVariable(m, args[0], (outer) =>
      editAt(outer, args.slice(1, -2), true, (dict) =>
        put(dict, args[args.length - 2], args[args.length - 1]),
      ),
    ),
  'size dictionary': (_m, [dict]) => asDict(dict).entries.size,
  'unset dictVarName key ?key ...?': (m, args) =>
    editVariable(m, args[0], (outer) =>
      editAt(outer, args.slice(1, -1), false, (dict) => dict.without(toStr(args[args.length - 1]))),
    ),
  [UPDATE]: (m, args) => {
    if (args.length % 2) wrongArgs(`dict ${UPDATE}`);
    const bindings: [Value, Value][] = [];
    for (let i = 1; i < args.length - 1; i += 2) bindings.push([args[i], args[i + 1]]);
    return withVariables(m, args[0], [], bindings, args[args.length - 1]);
  },
  'values dictionary ?pattern?': column('value'),
  'with dictVarName ?key ...? script': (m, args) => {
    const path = args.slice(1, -1);
    const { entries } = asDict(path.reduce(lookUp, refTo(args[0]).get(m)));
    const bindings = Array.from(entries.values(), ({ key }) => [key, key] as const);
    return withVariables(m, args[0], path, bindings, args[args.length - 1]);
  },
});
