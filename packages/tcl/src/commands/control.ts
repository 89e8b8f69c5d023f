import { type Code, type Getter, compileScript } from '../compile.ts';
import { BREAK, CONTINUE, type Result, Signal, fail, wrongArgs } from '../errors.ts';
import { compileExpression, evaluate } from '../expr/compile.ts';
import type { Machine } from '../machine.ts';
import { toBoolean } from '../number.ts';
import { type Value, concat, newList, toList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import type { Table } from './define.ts';

const BREAK_SIGNAL = new Signal(BREAK);
const CONTINUE_SIGNAL = new Signal(CONTINUE);

function jump(m: Machine, signal: Signal): Signal {
  m.signalSite = m.site;
  return signal;
}

/** Runs code, and returns a signal that was thrown as if it had been returned. */
export function attempt(m: Machine, code: Code): Result {
  try {
    return code(m);
  } catch (thrown) {
    if (thrown instanceof Signal) return thrown;
    throw thrown;
  }
}

/** The result of a loop whose body gave `result`, or nothing if the loop goes on. */
export function loopExit(result: Result): Result | undefined {
  if (typeof result !== 'object' || !(result instanceof Signal) || result.code === CONTINUE) return undefined;
  return result.code === BREAK ? '' : result;
}

interface Clause {
  /** Absent for `else`. */
  condition?: Value;
  body: Value;
}

function readClauses(args: readonly Value[]): Clause[] {
  const clauses: Clause[] = [];
  let at = 0;
  const take = (what: string): Value =>
    args[at++] ?? fail(`wrong # args: no ${what} "${toStr(args[at - 2] ?? 'if')}" argument`, 'TCL WRONGARGS');
  const skip = (word: string): boolean => at < args.length && toStr(args[at]) === word && ++at > 0;
  do {
    const condition = take('expression after');
    skip('then');
    clauses.push({ condition, body: take('script following') });
  } while (skip('elseif'));
  if (skip('else') || at < args.length) clauses.push({ body: take('script following') });
  if (at < args.length)
    fail('wrong # args: extra words after "else" clause in "if" command', 'TCL WRONGARGS');
  return clauses;
}

function compileIf(clauses: readonly Clause[]): Code {
  // Each part is compiled when it is first reached, so a syntax error in a dead branch does no harm.
  const tests: (Getter | undefined)[] = clauses.map(() => undefined);
  const bodies: (Code | undefined)[] = clauses.map(() => undefined);
  return (m) => {
    for (let i = 0; i < clauses.length; i++) {
      const { condition, body } = clauses[i];
      if (condition === undefined || toBoolean((tests[i] ??= compileExpression(condition))(m)))
        return (bodies[i] ??= compileScript(body))(m);
    }
    return '';
  };
}

function loop(m: Machine, condition: Value, body: Value, step?: Value): Result {
  const test = compileExpression(condition);
  const code = compileScript(body);
  const next = step === undefined ? undefined : compileScript(step);
  while (toBoolean(test(m))) {
    const exit = loopExit(attempt(m, code)) ?? (next && loopExit(attempt(m, next)));
    if (exit !== undefined) return exit;
  }
  return '';
}

/** `foreach`, or `lmap` if there is an array to collect results in. */
function iterate(m: Machine, name: string, args: readonly Value[], results?: Value[]): Result {
  if (args.length % 2 === 0) wrongArgs(`${name} varList list ?varList list ...? command`);
  const groups = [];
  let rounds = 0;
  for (let i = 0; i + 1 < args.length; i += 2) {
    const refs = toList(args[i]).map(refTo);
    if (refs.length === 0) fail(`${name} varlist is empty`);
    const items = toList(args[i + 1]);
    rounds = Math.max(rounds, Math.ceil(items.length / refs.length));
    groups.push({ refs, items });
  }
  const code = compileScript(args[args.length - 1]);
  for (let round = 0; round < rounds; round++) {
    for (const { refs, items } of groups) {
      for (let i = 0; i < refs.length; i++) refs[i].set(m, items[round * refs.length + i] ?? '');
    }
    const result = attempt(m, code);
    const exit = loopExit(result);
    if (exit === '') break;
    if (exit !== undefined) return exit;
    if (results && !(result instanceof Signal)) results.push(result);
  }
  return results ? newList(results) : '';
}

export const controlCommands: Table = {
  'if ?arg ...?': {
    run: (m, args) => compileIf(readClauses(args))(m),
    specialise(args) {
      const words = args.flatMap(({ literal }) => (literal === undefined ? [] : [literal]));
      return words.length === args.length ? compileIf(readClauses(words)) : undefined;
    },
  },
  'while test command': (m, [condition, body]) => loop(m, condition, body),
  'for start test next command': (m, [start, condition, step, body]) => {
    const result = m.run(start);
    return result instanceof Signal ? result : loop(m, condition, body, step);
  },
  'foreach varList list ?varList list ...? command': (m, args) => iterate(m, 'foreach', args),
  'lmap varList list ?varList list ...? command': (m, args) => iterate(m, 'lmap', args, []),
  break: (m) => jump(m, BREAK_SIGNAL),
  continue: (m) => jump(m, CONTINUE_SIGNAL),
  'expr arg ?arg ...?': {
    run: (m, args) => evaluate(m, args.length === 1 ? args[0] : concat(args.map(toStr))),
    specialise: ([{ get }, extra]) => (extra ? undefined : (m) => evaluate(m, get(m))),
  },
};
