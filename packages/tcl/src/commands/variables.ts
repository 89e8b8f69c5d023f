import type { Operand } from '../compile.ts';
import { fail } from '../errors.ts';
import { add } from '../expr/operators.ts';
import { globMatch } from '../glob-match.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { type Implementation, splitName } from '../namespace.ts';
import { toInteger } from '../number.ts';
import { type Value, asList, elements, newList, toStr } from '../value.ts';
import { VariableRef, linkVariable, namespaceVariable, refTo } from '../variables.ts';
import { type Table, choose, ensemble } from './define.ts';
import { matcher } from './matching.ts';

/** A command of the form `name variable ?value ...?`, whose usual case has one value and a fixed name. */
function updater(
  bare: (m: Machine, ref: VariableRef) => Value,
  update: (m: Machine, ref: VariableRef, value: Value) => Value,
): Implementation {
  return {
    run(m, args) {
      const ref = refTo(args[0]);
      let result = args.length === 1 ? bare(m, ref) : '';
      for (let i = 1; i < args.length; i++) result = update(m, ref, args[i]);
      return result;
    },
    specialise([{ literal }, ...values]: readonly Operand[]) {
      if (literal === undefined || values.length > 1) return undefined;
      const ref = new VariableRef(toStr(literal));
      if (values.length === 0) return (m) => bare(m, ref);
      const [{ get }] = values;
      return (m) => update(m, ref, get(m));
    },
  };
}

function read(m: Machine, ref: VariableRef): Value {
  return ref.get(m);
}

function increment(m: Machine, ref: VariableRef, amount: Value = 1): Value {
  const variable = ref.scalar(m);
  return (variable.value = add(toInteger(variable.value ?? 0), toInteger(amount)));
}

function append(m: Machine, ref: VariableRef, value: Value): Value {
  const variable = ref.scalar(m);
  const text = toStr(variable.value ?? '') + toStr(value);
  checkStringLength(text.length);
  return (variable.value = text);
}

function ensureList(m: Machine, ref: VariableRef): Value {
  const value = (ref.scalar(m).value ??= '');
  asList(value);
  return value;
}

function appendElement(m: Machine, ref: VariableRef, value: Value): Value {
  const variable = ref.scalar(m);
  const list = asList(variable.value ?? '');
  return (variable.value = list.with(list.items.length, value));
}

/** The elements of an array whose names pass `test`. Anything but an array has none. */
export function arrayEntries(m: Machine, name: Value, test?: (key: string) => boolean): [string, Value][] {
  const entries: [string, Value][] = [];
  for (const [key, { value }] of refTo(name).find(m)?.elements ?? []) {
    if (value !== undefined && (!test || test(key))) entries.push([key, value]);
  }
  return entries;
}

function matchingEntries(m: Machine, name: Value, pattern: Value = '*'): [string, Value][] {
  return arrayEntries(m, name, (key) => globMatch(toStr(pattern), key));
}

export const variableCommands: Table = {
  'set varName ?newValue?': updater(read, (m, ref, value) => ref.set(m, value)),
  'incr varName ?increment?': updater(increment, increment),
  'append varName ?value ...?': updater(read, append),
  'lappend varName ?value ...?': updater(ensureList, appendElement),
  'unset ?-nocomplain? ?--? ?name ...?': (m, args) => {
    const names = args.map(toStr);
    const complain = names[0] !== '-nocomplain';
    if (!complain) names.shift();
    if (names[0] === '--') names.shift();
    for (const name of names) refTo(name).unset(m, complain);
    return '';
  },
  'global ?varName ...?': (m, args) => {
    if (!m.frame.layout) return '';
    for (const name of args.map(toStr)) {
      linkVariable(
        m,
        splitName(name)[1],
        refTo(name.startsWith('::') ? name : `::${name}`).obtain(m, 'access'),
      );
    }
    return '';
  },
  'variable ?name value ...?': (m, args) => {
    for (let i = 0; i < args.length; i += 2) {
      const name = toStr(args[i]);
      if (refTo(name).index !== undefined)
        fail(`can't define "${name}": name refers to an element in an array`);
      const [path, tail] = splitName(name);
      const home =
        m.frame.namespace.find(path) ?? fail(`can't define "${name}": parent namespace doesn't exist`);
      const { target } = namespaceVariable(home, tail);
      target.kept = true;
      if (m.frame.layout) linkVariable(m, tail, target);
      if (i + 1 === args.length) break;
      if (target.elements) fail(`can't set "${name}": variable is array`);
      target.value = args[i + 1];
    }
    return '';
  },
  'parray a ?pattern?': (m, [name, pattern]) => {
    if (!refTo(name).find(m)?.elements) fail(`"${toStr(name)}" isn't an array`);
    const rows = matchingEntries(m, name, pattern).sort(([a], [b]) => (a < b ? -1 : 1));
    const width = rows.reduce((widest, [key]) => Math.max(widest, key.length), 0);
    for (const [key, value] of rows) {
      m.invoke('::puts', [`${toStr(name)}(${`${key})`.padEnd(width + 1)} = ${toStr(value)}`]);
    }
    return '';
  },
  ...ensemble('array', {
    'exists arrayName': (m, [name]) => +(refTo(name).find(m)?.elements !== undefined),
    'get arrayName ?pattern?': (m, [name, pattern]) => newList(matchingEntries(m, name, pattern).flat()),
    'names arrayName ?mode? ?pattern?': (m, [name, ...rest]) => {
      const mode = rest.length === 2 ? choose(rest[0], ['-exact', '-glob', '-regexp']) : '-glob';
      return newList(arrayEntries(m, name, matcher(mode, toStr(rest.at(-1) ?? '*'))).map(([key]) => key));
    },
    'set arrayName list': (m, [name, list]) => {
      const items = elements(list);
      if (items.length % 2) fail('list must have an even number of elements');
      const ref = refTo(name);
      if (ref.index !== undefined) fail(`can't set "${toStr(name)}": variable isn't array`);
      for (let i = 0; i < items.length; i += 2) ref.set(m, items[i + 1], toStr(items[i]));
      const variable = ref.obtain(m, 'set');
      if (variable.value !== undefined) fail(`can't array set "${toStr(name)}": variable isn't array`);
      variable.elements ??= new Map();
      return '';
    },
    'size arrayName': (m, [name]) => arrayEntries(m, name).length,
    'unset arrayName ?pattern?': (m, [name, pattern]) => {
      const ref = refTo(name);
      if (pattern !== undefined)
        for (const [key] of matchingEntries(m, name, pattern)) ref.unset(m, false, key);
      else if (ref.find(m)?.elements) ref.unset(m, false);
      return '';
    },
  }),
};
