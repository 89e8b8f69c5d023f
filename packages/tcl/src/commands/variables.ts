import { type Code, type Operand, compileReference, constant } from '../compile.ts';
import { fail } from '../errors.ts';
import { add } from '../expr/operators.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { type Implementation, splitName } from '../namespace.ts';
import { toInteger } from '../number.ts';
import { addContext } from '../trace.ts';
import { type Value, asList, errorCodeOf, toStr } from '../value.ts';
import {
  type Variable,
  type VariableRef,
  linkTarget,
  linkVariable,
  namespaceVariable,
  refTo,
} from '../variables.ts';
import type { Table } from './define.ts';

export type Update = (
  m: Machine,
  ref: VariableRef,
  index: string | undefined,
  values: readonly Value[],
) => Value;

/**
 * A command of the form `name variable ?value ...?`. `scalar` makes the code for its commonest call, with a
 * fixed name and one value. Each command has that closure to itself, so that V8 can inline what it calls.
 */
function updater(
  update: Update,
  scalar: (ref: VariableRef, operand: Operand) => Code,
  implied?: Value,
): Implementation {
  return {
    run(m, args) {
      const ref = refTo(args[0]);
      return update(m, ref, ref.index, args.slice(1));
    },
    specialise([name, ...values]) {
      const [ref, index] = compileReference(name) ?? [];
      if (!ref || values.length > 1) return undefined;
      const operand = values.at(0) ?? (implied === undefined ? undefined : constant(implied));
      if (index) return (m) => update(m, ref, toStr(index(m)), operand ? [operand.read(m)] : []);
      return operand ? scalar(ref, operand) : (m) => update(m, ref, ref.index, []);
    },
  };
}

const assign: Update = (m, ref, index, values) =>
  values.length === 0 ? ref.get(m, index) : ref.set(m, values[0], index);

export const increment: Update = (m, ref, index, values) => {
  const element = index === undefined ? undefined : ref.plainElement(m, index);
  const old = toInteger(element?.value ?? ref.peekToUpdate(m, 'read', index) ?? 0);
  let amount: Value;
  try {
    amount = toInteger(values[0] ?? 1);
  } catch (error) {
    throw addContext(error, '(reading increment)');
  }
  return element ? (element.value = add(old, amount)) : ref.set(m, add(old, amount), index);
};

function joined(old: Value, added: Value): string {
  const text = toStr(old) + toStr(added);
  checkStringLength(text.length);
  return text;
}

const append: Update = (m, ref, index, values) => {
  let result = values.length === 0 ? ref.get(m, index) : '';
  for (const value of values)
    result = ref.set(m, joined(ref.obtain(m, 'set', index).value ?? '', value), index);
  return result;
};

export function extended(old: Value, added: Value): Value {
  const list = asList(old);
  return list.with(list.items.length, added);
}

export const appendElements: Update = (m, ref, index, values) => {
  const element = index === undefined ? undefined : ref.plainElement(m, index);
  if (element && values.length === 1) return (element.value = extended(element.value!, values[0]));
  const old = ref.peekToUpdate(m, 'set', index);
  if (old !== undefined && values.length === 0) return asList(old) && old;
  return ref.set(m, values.reduce(extended, old ?? ''), index);
};

export const variableCommands: Table = {
  'set varName ?newValue?': updater(assign, (ref, operand) => (m) => ref.assign(m, operand.read(m))),
  'incr varName ?increment?': updater(
    increment,
    (ref, operand) => (m) => {
      const amount = operand.read(m);
      const variable = ref.plain(m);
      const old = variable?.value;
      if (Number.isSafeInteger(old) && Number.isSafeInteger(amount))
        return (variable!.value = add(old!, amount));
      return increment(m, ref, ref.index, [amount]);
    },
    1,
  ),
  'append varName ?value ...?': updater(append, (ref, operand) => (m) => {
    const value = operand.read(m);
    const variable = ref.plain(m);
    return variable ? (variable.value = joined(variable.value!, value)) : append(m, ref, ref.index, [value]);
  }),
  'lappend varName ?value ...?': updater(appendElements, (ref, operand) => (m) => {
    const value = operand.read(m);
    const variable = ref.plain(m);
    return variable
      ? (variable.value = extended(variable.value!, value))
      : appendElements(m, ref, ref.index, [value]);
  }),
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
    const { frame } = m;
    for (const name of args) {
      let target: Variable;
      m.frame = m.top;
      try {
        target = linkTarget(m, refTo(name));
      } finally {
        m.frame = frame;
      }
      linkVariable(m, splitName(toStr(name))[1], target);
    }
    return '';
  },
  'variable ?name value ...?': (m, args) => {
    for (let i = 0; i < args.length; i += 2) {
      const name = toStr(args[i]);
      if (refTo(name).index !== undefined)
        fail(`can't define "${name}": name refers to an element in an array`, 'TCL UPVAR LOCAL_ELEMENT');
      const [path, tail] = splitName(name);
      const home =
        m.frame.namespace.find(path) ??
        fail(
          `can't ${m.frame.layout ? 'access' : 'define'} "${name}": parent namespace doesn't exist`,
          errorCodeOf('TCL', 'LOOKUP', 'VARNAME', name),
        );
      const { target } = namespaceVariable(home, tail);
      target.declared = true;
      if (m.frame.layout) linkVariable(m, tail, target);
      if (i + 1 === args.length) break;
      refTo(m.frame.layout ? tail : name).set(m, args[i + 1]);
    }
    return '';
  },
};
