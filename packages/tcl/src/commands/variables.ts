import type { Operand } from '../compile.ts';
import { fail } from '../errors.ts';
import { add } from '../expr/operators.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { type Implementation, splitName } from '../namespace.ts';
import { toInteger } from '../number.ts';
import { type Value, asList, toStr } from '../value.ts';
import { VariableRef, linkVariable, namespaceVariable, refTo } from '../variables.ts';
import type { Table } from './define.ts';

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
  if (m.watchesVariables) ref.notify(m, 'read');
  const variable = ref.scalar(m);
  return ref.store(m, variable, add(toInteger(variable.value ?? 0), toInteger(amount)));
}

function append(m: Machine, ref: VariableRef, value: Value): Value {
  const variable = ref.scalar(m);
  const text = toStr(variable.value ?? '') + toStr(value);
  checkStringLength(text.length);
  return ref.store(m, variable, text);
}

function ensureList(m: Machine, ref: VariableRef): Value {
  const value = (ref.scalar(m).value ??= '');
  asList(value);
  return value;
}

function appendElement(m: Machine, ref: VariableRef, value: Value): Value {
  if (m.watchesVariables) ref.notify(m, 'read');
  const variable = ref.scalar(m);
  const list = asList(variable.value ?? '');
  return ref.store(m, variable, list.with(list.items.length, value));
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
      refTo(m.frame.layout ? tail : name).set(m, args[i + 1]);
    }
    return '';
  },
};
