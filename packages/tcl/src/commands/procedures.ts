import { List } from '../containers.ts';
import { OK, Signal, fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { type Procedure, splitName } from '../namespace.ts';
import { asNumeric } from '../number.ts';
import { type Task } from '../steps.ts';
import { Evaluation } from '../tasks.ts';
import { addContext, inContext } from '../trace.ts';
import {
  Handle,
  type Value,
  concat,
  elements,
  errorCodeOf,
  locatedElements,
  newList,
  toStr,
} from '../value.ts';
import { Frame, Variable, linkTarget, linkVariable, refTo } from '../variables.ts';
import { announce } from '../watchers.ts';
import { Call, makeProcedure } from './call.ts';
import { type Table, resumable } from './define.ts';
import { checkAliasLoop } from './interp-family.ts';

const lambdas = new WeakMap<object, Procedure>();

function toLambda(m: Machine, term: Value): Procedure {
  const parts = locatedElements(term);
  if (parts.length < 2 || parts.length > 3)
    fail(`can't interpret "${toStr(term)}" as a lambda expression`, 'TCL VALUE LAMBDA');
  const path = toStr(parts[2] ?? '');
  const full = (): string => path.replace(/^(::)?/, '::');
  const namespace =
    m.global.find(path) ??
    fail(`namespace "${full()}" not found`, errorCodeOf('TCL', 'LOOKUP', 'NAMESPACE', full()));
  let procedure = lambdas.get(parts);
  if (procedure?.namespace === namespace) return procedure;
  try {
    procedure = makeProcedure(parts[0], parts[1], namespace);
  } catch (error) {
    throw addContext(error, `(parsing lambda expression "${toStr(term)}")`);
  }
  lambdas.set(parts, procedure);
  return procedure;
}

export function frameAtLevel(m: Machine, level: number): Frame | undefined {
  let frame: Frame | undefined = m.frame;
  while (frame && frame.level !== level) frame = frame.caller;
  return frame;
}

function findFrame(m: Machine, spec: Value): Frame {
  const absolute = typeof spec !== 'number' && toStr(spec)[0] === '#';
  const number = asNumeric(absolute ? toStr(spec).slice(1) : spec);
  const frame = typeof number === 'number' && frameAtLevel(m, absolute ? number : m.frame.level - number);
  return frame || fail(`bad level "${toStr(spec)}"`, errorCodeOf('TCL', 'LOOKUP', 'LEVEL', spec));
}

function isLevel(word: Value): boolean {
  if (word instanceof List && word.items.length > 1) return false;
  const text = toStr(word);
  return /^[#\d]/.test(text) || (/^[\s+-]/.test(text) && Number(asNumeric(text)) >= 0);
}

/** Joins the arguments of `eval` and its kin. Lists among plain words stay lists, and keep their handles. */
export function joinScript(args: readonly Value[]): Value {
  if (args.length === 1) return args[0];
  const isWords = (arg: Value): boolean =>
    arg instanceof List ? arg.style !== 'verbatim' : arg instanceof Handle || /^[\w :.-]*$/.test(toStr(arg));
  if (!args.every(isWords)) return concat(args);
  const words: Value[] = [];
  for (const arg of args) for (const word of elements(arg)) words.push(word);
  return newList(words);
}

function rename(m: Machine, args: readonly Value[]): Value {
  const [from, to] = args.map(toStr);
  const command =
    m.findCommand(from) ??
    fail(
      `can't ${to === '' ? 'delete' : 'rename'} "${from}": command doesn't exist`,
      errorCodeOf('TCL', 'LOOKUP', 'COMMAND', from),
    );
  if (to === '') {
    m.remove(command);
    return '';
  }
  const [path, name] = splitName(to);
  const namespace = m.frame.namespace.find(path, true)!;
  if (namespace.commands.has(name))
    fail(`can't rename to "${to}": command already exists`, 'TCL OPERATION RENAME TARGET_EXISTS');
  const [oldHome, oldName] = [command.namespace, command.name];
  namespace.commands.set(name, Object.assign(command, { name, namespace }));
  try {
    checkAliasLoop(command);
  } catch (error) {
    namespace.commands.delete(name);
    Object.assign(command, { name: oldName, namespace: oldHome });
    throw error;
  }
  if (command.procedure) command.procedure.namespace = namespace;
  m.epoch++;
  // The watchers see the command under both names.
  try {
    if (!command.notifying && command.watchers) {
      command.notifying = true;
      announce(m, command, 'rename', [oldHome.qualify(oldName), namespace.qualify(name)]);
      command.notifying = false;
    }
  } finally {
    if (oldHome.commands.get(oldName) === command) oldHome.commands.delete(oldName);
    m.epoch++;
  }
  return '';
}

function upvar(m: Machine, args: readonly Value[]): Value {
  const here = m.frame;
  const there = findFrame(m, args.length % 2 ? args[0] : 1);
  for (let i = args.length % 2; i < args.length; i += 2) {
    const [other, name] = [refTo(args[i]), toStr(args[i + 1])];
    let target: Variable;
    m.frame = there;
    try {
      target = linkTarget(m, other);
      if ((!here.layout || name.includes('::')) && there.slots.includes(other.holder(m, false)?.target)) {
        const problem = "can't create namespace variable that refers to procedure variable";
        fail(`bad variable name "${name}": ${problem}`, 'TCL UPVAR INVERTED');
      }
    } finally {
      m.frame = here;
    }
    linkVariable(m, name, target);
  }
  return '';
}

/** A command that is one task. */
export function delegating(task: (m: Machine, args: readonly Value[], name: string) => Task): Table[string] {
  return {
    run: (m, args, name) => task(m, args, name).run(m),
    *steps(m, args, name) {
      return yield task(m, args, name);
    },
  };
}

export const procedureCommands: Table = {
  'proc name args body': (m, [name, specs, body]) => {
    const [path, tail] = splitName(toStr(name));
    const namespace =
      m.frame.namespace.find(path) ??
      fail(`can't create procedure "${toStr(name)}": unknown namespace`, 'TCL VALUE COMMAND');
    const procedure = inContext(`(creating proc "${tail}")`, () => makeProcedure(specs, body, namespace));
    m.define(namespace, tail, {
      procedure,
      run: (m, args, called) => new Call(procedure, args, called).run(m),
      *steps(_m, args, called) {
        return yield new Call(procedure, args, called);
      },
    });
    return '';
  },
  'apply lambdaExpr ?arg ...?': delegating(
    (m, args, name) => new Call(toLambda(m, args[0]), args.slice(1), name, args[0]),
  ),
  'unknown cmdName ?arg ...?': resumable((m, [name, ...args]) => m.lastResort(toStr(name), args)),
  'tailcall ?command? ?arg ...?': (m, args) => {
    if (!m.frame.layout)
      fail('tailcall can only be called from a proc, lambda or method', 'TCL TAILCALL ILLEGAL');
    m.frame.successor = args.length > 0 ? args : undefined;
    return new Signal(OK, '', 1);
  },
  'rename oldName newName': rename,
  'eval arg ?arg ...?': delegating((m, args) => new Evaluation(joinScript(args), '"eval" body', m.frame)),
  'uplevel ?level? command ?arg ...?': delegating((m, args) => {
    const hasLevel = typeof args[0] === 'number' ? args[0] >= 0 : isLevel(args[0]);
    const frame = findFrame(m, hasLevel ? args[0] : 1);
    if (hasLevel && args.length === 1) wrongArgs('uplevel ?level? command ?arg ...?');
    return new Evaluation(joinScript(args.slice(+hasLevel)), '"uplevel" body', frame);
  }),
  'upvar ?level? otherVar localVar ?otherVar localVar ...?': upvar,
};
