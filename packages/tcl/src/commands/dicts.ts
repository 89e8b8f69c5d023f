import { type Code, type Operand, compileBody, compileReference, compileValues } from '../compile.ts';
import { Dict } from '../containers.ts';
import { type Result, Signal, TclError, fail, wrongArgs } from '../errors.ts';
import { add } from '../expr/operators.ts';
import { globMatch } from '../glob-match.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import type { Implementation } from '../namespace.ts';
import { toBoolean, toInteger } from '../number.ts';
import { Source } from '../source.ts';
import type { Steps } from '../steps.ts';
import { Evaluation, type Label } from '../tasks.ts';
import { type Value, asDict, asList, dictOf, elements, errorCodeOf, newList, toStr } from '../value.ts';
import { VariableRef, refTo } from '../variables.ts';
import { attempt, loopExit, whenFixed } from './control.ts';
import { type Table, choose, ensemble, resumable } from './define.ts';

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

/** A fixed body in a procedure counts as part of it, since tclsh compiles it there. */
function bodyOf(m: Machine, script: Value, label: Label): Evaluation {
  return new Evaluation(script, m.frame.layout && script instanceof Source ? undefined : label);
}

/** Runs `body` for each entry, and hands each result to `collect`. Returns whatever ended the loop early. */
function* iterate(
  m: Machine,
  verb: string,
  [names, dict, script]: readonly Value[],
  collect?: (result: Value, key: Value, value: Value) => void,
): Steps<Result | undefined> {
  const refs = elements(names).map(refTo);
  if (refs.length !== 2) fail('must have exactly two variable names', `TCL SYNTAX dict ${verb}`);
  const body = bodyOf(m, script, `"dict ${verb}" ${verb === 'filter' ? 'script' : 'body'}`);
  for (const { key, value } of asDict(dict).entries.values()) {
    refs[0].set(m, key);
    refs[1].set(m, value);
    const result = yield body;
    const exit = loopExit(result);
    if (exit !== undefined) return exit;
    if (collect && !(result instanceof Signal)) collect(result, key, value);
  }
  return undefined;
}

function compileFor([names, dict, script]: readonly Operand[], m: Machine): Code | undefined {
  const compile = ([list, text]: readonly Value[]): Code => {
    const refs = elements(list).map((name) => new VariableRef(toStr(name)));
    if (refs.length !== 2) fail('must have exactly two variable names');
    const body = compileBody(text);
    return (m) => {
      for (const { key, value } of asDict(dict.read(m)).entries.values()) {
        refs[0].assign(m, key);
        refs[1].assign(m, value);
        const exit = loopExit(attempt(m, body));
        if (exit !== undefined) return exit;
      }
      return '';
    };
  };
  return m.frame.layout && whenFixed(compile)([names, script], m);
}

function* filter(m: Machine, [dict, type, ...rest]: readonly Value[]): Steps {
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
  const exit = yield* iterate(m, 'filter', [rest[0], dict, rest[1]], (result, key, value) => {
    if (toBoolean(result)) kept.push(key, value);
  });
  return exit instanceof Signal ? exit : dictOf(kept);
}

/** Runs `body` with entries held in variables, and writes those back however it ends. */
function* withVariables(
  m: Machine,
  name: Value,
  path: readonly Value[],
  bindings: readonly (readonly [key: Value, variable: Value])[],
  body: Evaluation,
): Steps {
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
    return yield body;
  } finally {
    const outer = ref.peek(m);
    if (outer !== undefined && exists(outer, path)) ref.set(m, editAt(outer, path, false, writeBack));
  }
}

/** A subcommand of the form `name variable key ?value ...?`, which gives the key what `edit` makes. */
function entryEditor(edit: (old: Value | undefined, values: readonly Value[]) => Value): Implementation {
  const update = (m: Machine, ref: VariableRef, key: Value, values: readonly Value[]): Value => {
    const variable = ref.plain(m);
    const dict = asDict(variable?.value ?? ref.peek(m) ?? '');
    const name = toStr(key);
    const edited = dict.with(name, key, edit(edit === replaced ? undefined : dict.get(name), values));
    return variable ? (variable.value = edited) : ref.set(m, edited);
  };
  return {
    run: (m, args) => update(m, refTo(args[0]), args[1], args.slice(2)),
    specialise([name, key, ...rest]) {
      const [ref, index] = compileReference(name) ?? [];
      const values = compileValues(rest);
      return ref && !index ? (m) => update(m, ref, key.read(m), values(m)) : undefined;
    },
  };
}

function replaced(_old: Value | undefined, values: readonly Value[]): Value {
  return values[0];
}

const setOne = entryEditor(replaced);

function column(part: 'key' | 'value'): Table[string] {
  return (_m, [dict, pattern]) => {
    const items = asDict(dict)
      .entries.values()
      .map((entry) => entry[part]);
    return newList(pattern === undefined ? items : items.filter((x) => globMatch(toStr(pattern), toStr(x))));
  };
}

const UPDATE = 'update dictVarName key varName ?key varName ...? script';

export const dictCommands: Table = ensemble('dict', {
  'append dictVarName key ?value ...?': entryEditor((old = '', values) => {
    const text = toStr(old) + values.map(toStr).join('');
    checkStringLength(text.length);
    return text;
  }),
  'create ?key value ...?': (_m, args) =>
    args.length % 2 ? wrongArgs('dict create ?key value ...?') : dictOf(args),
  'exists dictionary key ?key ...?': (_m, args) =>
    +(args.length === 2 && args[0] instanceof Dict
      ? args[0].entries.has(toStr(args[1]))
      : exists(args[0], args.slice(1))),
  'filter dictionary filterType ?arg ...?': resumable(filter),
  'for {keyVarName valueVarName} dictionary script': resumable(function* (m, args) {
    return (yield* iterate(m, 'for', args)) ?? '';
  }, compileFor),
  'get dictionary ?key ...?': (_m, args) =>
    args.length === 2
      ? lookUp(args[0], args[1])
      : args.length === 1
        ? asList(asDict(args[0]))
        : args.reduce(lookUp),
  'incr dictVarName key ?increment?': entryEditor((old, values) =>
    add(toInteger(old ?? 0), toInteger(values[0] ?? 1)),
  ),
  'info dictionary': (_m, [dict]) => `${asDict(dict).entries.size} entries in table`,
  'keys dictionary ?pattern?': column('key'),
  'lappend dictVarName key ?value ...?': entryEditor((old = '', values) =>
    values.reduce((list, value) => asList(list).with(elements(list).length, value), old),
  ),
  'map {keyVarName valueVarName} dictionary script': resumable(function* (m, args) {
    const mapped: Value[] = [];
    const exit = yield* iterate(m, 'map', args, (result) =>
      mapped.push(refTo(elements(args[0])[0]).get(m), result),
    );
    return exit ?? dictOf(mapped);
  }),
  'merge ?dictionary ...?': (_m, args) => {
    const dicts = args.map(asDict);
    return args.length > 0 && dicts.slice(1).every((dict) => dict.entries.size === 0)
      ? args[0]
      : dictOf(dicts.flatMap(elements));
  },
  'remove dictionary ?key ...?': (_m, [dict, ...keys]) =>
    keys.reduce<Dict>((rest, key) => rest.without(toStr(key)), asDict(dict)),
  'replace dictionary ?key value ...?': (_m, [dict, ...pairs]) =>
    pairs.length % 2
      ? wrongArgs('dict replace dictionary ?key value ...?')
      : dictOf([...elements(asDict(dict)), ...pairs]),
  'set dictVarName key ?key ...? value': {
    run: (m, args) =>
      editVariable(m, args[0], (outer) =>
        editAt(outer, args.slice(1, -2), true, (dict) =>
          put(dict, args[args.length - 2], args[args.length - 1]),
        ),
      ),
    specialise: (args, m) => (args.length === 3 ? setOne.specialise!(args, m) : undefined),
  },
  'size dictionary': (_m, [dict]) => asDict(dict).entries.size,
  'unset dictVarName key ?key ...?': (m, args) =>
    editVariable(m, args[0], (outer) =>
      editAt(outer, args.slice(1, -1), false, (dict) => dict.without(toStr(args[args.length - 1]))),
    ),
  [UPDATE]: resumable((m, args) => {
    if (args.length % 2) wrongArgs(`dict ${UPDATE}`);
    const bindings: [Value, Value][] = [];
    for (let i = 1; i < args.length - 1; i += 2) bindings.push([args[i], args[i + 1]]);
    return withVariables(
      m,
      args[0],
      [],
      bindings,
      bodyOf(m, args[args.length - 1], () => 'body of "dict update"'),
    );
  }),
  'values dictionary ?pattern?': column('value'),
  'with dictVarName ?key ...? script': resumable((m, args) => {
    const path = args.slice(1, -1);
    const { entries } = asDict(path.reduce(lookUp, refTo(args[0]).get(m)));
    const bindings = Array.from(entries.values(), ({ key }) => [key, key] as const);
    return withVariables(
      m,
      args[0],
      path,
      bindings,
      bodyOf(m, args[args.length - 1], () => 'body of "dict with"'),
    );
  }),
});
