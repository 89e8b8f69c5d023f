import { compileScript } from '../compile.ts';
import { leaveLevel, refuseStray } from '../completion.ts';
import { List } from '../containers.ts';
import { BREAK, CONTINUE, OK, type Result, Signal, fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { type Namespace, type Procedure, splitName } from '../namespace.ts';
import { asNumeric } from '../number.ts';
import { traceBody } from '../trace.ts';
import { Handle, type Value, concat, elements, locatedElements, newList, toStr } from '../value.ts';
import { Frame, Variable, discard, linkVariable, refTo } from '../variables.ts';
import { announce } from '../watchers.ts';
import type { Table } from './define.ts';

function makeProcedure(specs: Value, body: Value, namespace: Namespace): Procedure {
  const parameters = elements(specs).map((spec) => {
    const [first = '', fallback, extra] = elements(spec);
    const name = toStr(first);
    if (extra !== undefined) fail(`too many fields in argument specifier "${toStr(spec)}"`);
    if (name === '') fail('argument with no name');
    if (name.includes('::')) fail(`formal parameter "${name}" is not a simple name`);
    if (refTo(name).index !== undefined) fail(`formal parameter "${name}" is an array element`);
    return { name, fallback };
  });
  // A repeated name keeps its slot, under a key that no variable can have.
  const layout = new Map<string, number>();
  parameters.forEach(({ name }, slot) => layout.set(layout.has(name) ? `::${slot}` : name, slot));
  return { parameters, body, layout, namespace };
}

function bindArguments({ parameters }: Procedure, args: readonly Value[], name: string): Variable[] {
  const variadic = parameters.length > 0 && parameters[parameters.length - 1].name === 'args';
  const fixed = parameters.length - +variadic;
  const slots: Variable[] = [];
  for (let i = 0; i < fixed; i++) {
    const value = i < args.length ? args[i] : parameters[i].fallback;
    if (value !== undefined) slots.push(new Variable(value));
  }
  if (slots.length < fixed || (!variadic && args.length > fixed)) {
    const words = parameters.map((p, i) =>
      i === fixed ? '?arg ...?' : p.fallback === undefined ? p.name : `?${p.name}?`,
    );
    wrongArgs([name, ...words].join(' '));
  }
  if (variadic) slots.push(new Variable(newList(args.slice(fixed))));
  return slots;
}

/** Runs a procedure's body in its new frame. */
function runBody(m: Machine, frame: Frame, { body }: Procedure, lambda: Value | undefined): Result {
  m.descend();
  m.frame = frame;
  try {
    return compileScript(body)(m);
  } catch (thrown) {
    if (thrown instanceof Signal) return thrown;
    throw traceBody(
      thrown,
      lambda === undefined ? `procedure "${frame.name}"` : `lambda term "${toStr(lambda)}"`,
      body,
    );
  } finally {
    m.frame = frame.caller!;
    m.depth--;
    if (m.watchesVariables) discardLocals(m, frame);
  }
}

function discardLocals(m: Machine, { layout, slots }: Frame): void {
  for (const [name, slot] of layout!) if (slots[slot]) discard(m, slots[slot], name);
}

/** `lambda` is the term that `apply` was given. The loop lets tail calls go on without limit. */
function call(
  m: Machine,
  procedure: Procedure,
  args: readonly Value[],
  name: string,
  lambda?: Value,
): Result {
  for (;;) {
    const slots = bindArguments(procedure, args, lambda === undefined ? name : 'apply lambdaExpr');
    const words = lambda === undefined ? args : [lambda, ...args];
    const frame = new Frame(procedure.namespace, m.frame, name, words, procedure.layout, slots);
    const result = runBody(m, frame, procedure, lambda);
    if (frame.successor === undefined) {
      if (typeof result !== 'object' || !(result instanceof Signal)) return result;
      return result.code === BREAK || result.code === CONTINUE ? refuseStray(result) : leaveLevel(result);
    }
    [name, args, lambda] = [toStr(frame.successor[0]), frame.successor.slice(1), undefined];
    const next = m.findCommand(name, procedure.namespace);
    if (!next?.procedure || next.watchers)
      return m.nested(() => (next ? next.run(m, args, name) : m.invoke(name, args)));
    procedure = next.procedure;
  }
}

const lambdas = new WeakMap<object, Procedure>();

function toLambda(m: Machine, term: Value): Procedure {
  const parts = locatedElements(term);
  if (parts.length < 2 || parts.length > 3) fail(`can't interpret "${toStr(term)}" as a lambda expression`);
  const path = toStr(parts[2] ?? '');
  const namespace = m.global.find(path) ?? fail(`namespace "${path.replace(/^(::)?/, '::')}" not found`);
  let procedure = lambdas.get(parts);
  if (procedure?.namespace !== namespace)
    lambdas.set(parts, (procedure = makeProcedure(parts[0], parts[1], namespace)));
  return procedure;
}

export function frameAtLevel(m: Machine, level: number): Frame | undefined {
  let frame: Frame | undefined = m.frame;
  while (frame && frame.level !== level) frame = frame.caller;
  return frame;
}

function findFrame(m: Machine, spec: string): Frame {
  const number = asNumeric(spec.replace(/^#/, ''));
  const frame =
    typeof number === 'number' && frameAtLevel(m, spec[0] === '#' ? number : m.frame.level - number);
  return frame || fail(`bad level "${spec}"`, 'TCL LOOKUP LEVEL');
}

/** Joins the arguments of `eval` and its kin. Lists among plain words stay lists, and keep their handles. */
export function joinScript(args: readonly Value[]): Value {
  if (args.length === 1) return args[0];
  const isWords = (arg: Value): boolean =>
    arg instanceof List ? arg.style !== 'verbatim' : arg instanceof Handle || /^[\w :.-]*$/.test(toStr(arg));
  return args.every(isWords) ? newList(args.flatMap(elements)) : concat(args);
}

export const procedureCommands: Table = {
  'proc name args body': (m, [name, specs, body]) => {
    const [path, tail] = splitName(toStr(name));
    const namespace =
      m.frame.namespace.find(path) ?? fail(`can't create procedure "${toStr(name)}": unknown namespace`);
    const procedure = makeProcedure(specs, body, namespace);
    m.define(namespace, tail, { procedure, run: (m, args, called) => call(m, procedure, args, called) });
    return '';
  },
  'apply lambdaExpr ?arg ...?': (m, [term, ...args]) => call(m, toLambda(m, term), args, 'apply', term),
  'unknown cmdName ?arg ...?': (m, [name, ...args]) => m.lastResort(toStr(name), args),
  'tailcall ?command? ?arg ...?': (m, args) => {
    if (!m.frame.layout)
      fail('tailcall can only be called from a proc, lambda or method', 'TCL TAILCALL ILLEGAL');
    m.frame.successor = args.length > 0 ? args : undefined;
    return new Signal(OK, '', 1);
  },
  'rename oldName newName': (m, args) => {
    const [from, to] = args.map(toStr);
    const command =
      m.findCommand(from) ??
      fail(`can't ${to === '' ? 'delete' : 'rename'} "${from}": command doesn't exist`);
    if (to === '') {
      m.remove(command);
      return '';
    }
    const [path, name] = splitName(to);
    const namespace = m.frame.namespace.find(path, true)!;
    if (namespace.commands.has(name)) fail(`can't rename to "${to}": command already exists`);
    const before = command.namespace.qualify(command.name);
    command.namespace.commands.delete(command.name);
    namespace.commands.set(name, Object.assign(command, { name, namespace }));
    if (command.procedure) command.procedure.namespace = namespace;
    m.epoch++;
    announce(m, command, 'rename', [before, namespace.qualify(name)]);
    return '';
  },
  'eval arg ?arg ...?': (m, args) => m.runIn(m.frame, joinScript(args), '"eval" body'),
  'uplevel ?level? command ?arg ...?': (m, args) => {
    const hasLevel = !(args[0] instanceof List) && /^[#\d]/.test(toStr(args[0]));
    const frame = findFrame(m, hasLevel ? toStr(args[0]) : '1');
    if (hasLevel && args.length === 1) wrongArgs('uplevel ?level? command ?arg ...?');
    return m.runIn(frame, joinScript(args.slice(+hasLevel)), '"uplevel" body');
  },
  'upvar ?level? otherVar localVar ?otherVar localVar ...?': (m, args) => {
    const here = m.frame;
    const there = findFrame(m, args.length % 2 ? toStr(args[0]) : '1');
    for (let i = args.length % 2; i < args.length; i += 2) {
      let target: Variable;
      m.frame = there;
      try {
        target = refTo(args[i]).obtain(m, 'access');
      } finally {
        m.frame = here;
      }
      linkVariable(m, toStr(args[i + 1]), target);
    }
    return '';
  },
};
