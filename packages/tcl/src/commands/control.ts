// Each command has two forms: steps, for any arguments, and closures, for the usual call with fixed ones.
import { type Code, type Operand, type Script, compileBody, compileValues, placed } from '../compile.ts';
import { BREAK, CONTINUE, type Result, Signal, TclError, fail, valueOf, wrongArgs } from '../errors.ts';
import { type Condition, compileExpression, normalise } from '../expr/compile.ts';
import { compileUnbraced } from '../expr/unbraced.ts';
import { compileHotLoop } from '../hot/commands.ts';
import type { HotCode } from '../hot/writer.ts';
import { HOT_RUNS } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { toBoolean } from '../number.ts';
import type { Steps } from '../steps.ts';
import { Evaluation, Expression, UNNAMED } from '../tasks.ts';
import { addContext } from '../trace.ts';
import { type Value, newList, toList, toStr } from '../value.ts';
import { VariableRef, refTo } from '../variables.ts';
import { type Table, resumable } from './define.ts';

const BREAK_SIGNAL = new Signal(BREAK);
const CONTINUE_SIGNAL = new Signal(CONTINUE);

function jump(signal: Signal): Table[string] {
  const run: Code = (m) => {
    m.signalSite = m.site;
    return signal;
  };
  return { run, specialise: () => run };
}

/** Runs code, and returns a signal that was thrown as if it had been returned. */
export function attempt(m: Machine, script: Script): Result {
  const { site } = m;
  try {
    return script.run(m);
  } catch (thrown) {
    if (!(thrown instanceof Signal)) throw thrown;
    m.site = site;
    return thrown;
  }
}

/** The result of a loop whose body gave `result`, or nothing if the loop goes on. */
export function loopExit(result: Result): Result | undefined {
  if (typeof result !== 'object' || !(result instanceof Signal) || result.code === CONTINUE) return undefined;
  return result.code === BREAK ? '' : result;
}

/** A faulty call gets no closures, and is left to the steps to report. */
function unlessFaulty(compile: () => Code | undefined): Code | undefined {
  try {
    return compile();
  } catch (error) {
    if (error instanceof TclError) return undefined;
    throw error;
  }
}

/** Makes closures for a call whose arguments are all fixed. */
export function whenFixed(
  compile: (args: readonly Value[]) => Code,
): (args: readonly Operand[], m: Machine) => Code | undefined {
  return (operands, m) => {
    const args = operands.flatMap(({ literal }) => (literal === undefined ? [] : [placed(literal, m.site)]));
    return args.length === operands.length ? unlessFaulty(() => compile(args)) : undefined;
  };
}

function* holds(condition: Value): Steps<boolean> {
  return toBoolean(valueOf(yield new Expression(condition)));
}

export interface Clause {
  /** Absent for `else`. */
  condition?: Value;
  body: Value;
}

export function readClauses(args: readonly Value[]): Clause[] {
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

function* ifSteps(_m: Machine, args: readonly Value[]): Steps {
  for (const { condition, body } of readClauses(args)) {
    if (condition === undefined || (yield* holds(condition))) return yield new Evaluation(body, UNNAMED);
  }
  return '';
}

function compileIf(args: readonly Value[]): Code {
  const clauses = readClauses(args);
  const tests: Condition[] = clauses.flatMap(({ condition }) =>
    condition === undefined ? [] : compileExpression(condition).holds,
  );
  // A body is compiled when it is first reached, so a dead branch costs nothing.
  const bodies: (Script | undefined)[] = clauses.map(() => undefined);
  return (m) => {
    let i = 0;
    while (i < tests.length && !tests[i](m)) i++;
    return i < bodies.length ? (bodies[i] ??= compileBody(clauses[i].body)).run(m) : '';
  };
}

/** The end of a loop whose step gave `result`. A `continue` there belongs to the loop around it. */
function stepExit(result: Result): Result | undefined {
  if (typeof result !== 'object' || !(result instanceof Signal)) return undefined;
  return result.code === BREAK ? '' : result;
}

function* loopSteps(name: string, condition: Value, body: Value, step?: Value): Steps {
  const round = new Evaluation(body, `"${name}" body`);
  const next = step === undefined ? undefined : new Evaluation(step, () => '"for" loop-end command');
  while (yield* holds(condition)) {
    const exit = loopExit(yield round) ?? (next && stepExit(yield next));
    if (exit !== undefined) return exit;
  }
  return '';
}

function compileLoop(condition: Value, body: Value, start: Value = '', step: Value = ''): Code {
  const test = compileExpression(condition).holds;
  const [first, round, next] = [start, body, step].map(compileBody);
  /** Commands count and not rounds, so that a loop around a hot one soon takes it in. */
  let work = 0;
  let hot: HotCode | undefined;
  return (m) => {
    const started = first.run(m);
    if (started instanceof Signal) return started;
    for (;;) {
      if (work > 2 * HOT_RUNS) hot ??= compileHotLoop(m, condition, body, step);
      if (hot?.fits(m)) return hot.run(m);
      const before = m.commandCount;
      if (!test(m)) return '';
      m.guard?.();
      const exit = loopExit(attempt(m, round)) ?? stepExit(attempt(m, next));
      if (exit !== undefined) return exit;
      work += 1 + m.commandCount - before;
    }
  };
}

/** The variables of a `foreach` or `lmap`, and the lists that they run through. */
class Rounds {
  count = 0;
  private readonly lists: (readonly Value[])[] = [];

  constructor(
    private readonly command: string,
    private readonly groups: readonly (readonly VariableRef[])[],
    lists: readonly Value[],
  ) {
    for (let i = 0; i < groups.length; i++) {
      this.lists.push(toList(lists[i]));
      this.count = Math.max(this.count, Math.ceil(this.lists[i].length / groups[i].length));
    }
  }

  assign(m: Machine, round: number): void {
    for (let group = 0; group < this.groups.length; group++) {
      const refs = this.groups[group];
      for (let i = 0; i < refs.length; i++) {
        const value = this.lists[group][round * refs.length + i] ?? '';
        try {
          refs[i].assign(m, value);
        } catch (error) {
          throw addContext(error, `(setting ${this.command} loop variable "${refs[i].base}")`);
        }
      }
    }
  }
}

function iteration(command: 'foreach' | 'lmap'): Table {
  const usage = `${command} varList list ?varList list ...? command`;
  const everyOther = <T>(args: readonly T[], first: number): T[] =>
    args.slice(0, -1).filter((_, i) => i % 2 === first);
  const variables = (names: Value): readonly Value[] =>
    toList(names).length > 0
      ? toList(names)
      : fail(`${command} varlist is empty`, `TCL OPERATION ${command.toUpperCase()} NEEDVARS`);
  const collects = command === 'lmap';

  function* steps(m: Machine, args: readonly Value[]): Steps {
    if (args.length % 2 === 0) wrongArgs(usage);
    const groups = everyOther(args, 0).map((names) => variables(names).map(refTo));
    const rounds = new Rounds(command, groups, everyOther(args, 1));
    const body = new Evaluation(args[args.length - 1], `"${command}" body`);
    const results: Value[] = [];
    for (let round = 0; round < rounds.count; round++) {
      rounds.assign(m, round);
      const result = yield body;
      if (!(result instanceof Signal)) results.push(result);
      else if (result.code === BREAK) break;
      else if (result.code !== CONTINUE) return result;
    }
    return collects ? newList(results) : '';
  }

  function specialise(operands: readonly Operand[], m: Machine): Code | undefined {
    if (operands.length % 2 === 0) return undefined;
    const lists = compileValues(everyOther(operands, 1));
    const compile = ([script, ...names]: readonly Value[]): Code => {
      const groups = names.map((list) => variables(list).map((name) => new VariableRef(toStr(name))));
      const body = compileBody(script);
      return (m) => {
        const rounds = new Rounds(command, groups, lists(m));
        const results: Value[] = [];
        for (let round = 0; round < rounds.count; round++) {
          rounds.assign(m, round);
          const result = attempt(m, body);
          if (typeof result !== 'object' || !(result instanceof Signal)) {
            if (collects) results.push(result);
          } else if (result.code === BREAK) break;
          else if (result.code !== CONTINUE) return result;
        }
        return collects ? newList(results) : '';
      };
    };
    return whenFixed(compile)([operands[operands.length - 1], ...everyOther(operands, 0)], m);
  }

  return { [usage]: resumable(steps, specialise) };
}

function expressionOf(args: readonly Value[]): Expression {
  return new Expression(args.length === 1 ? args[0] : args.map(toStr).join(' '));
}

function compileExpr(operands: readonly Operand[], m: Machine): Code | undefined {
  const [{ literal }] = operands;
  const value =
    operands.length === 1 && literal !== undefined
      ? compileExpression(placed(literal, m.site)).value
      : compileUnbraced(operands, (text) => (m) => valueOf(new Expression(text).run(m)));
  return value && ((m) => normalise(value(m)));
}

export const controlCommands: Table = {
  'if ?arg ...?': resumable(ifSteps, whenFixed(compileIf)),
  'while test command': resumable(
    (_m, [condition, body]) => loopSteps('while', condition, body),
    whenFixed(([condition, body]) => compileLoop(condition, body)),
  ),
  'for start test next command': resumable(
    function* (_m, [start, condition, step, body]) {
      const result = yield new Evaluation(start, () => '"for" initial command');
      return result instanceof Signal ? result : yield* loopSteps('for', condition, body, step);
    },
    whenFixed(([start, condition, step, body]) => compileLoop(condition, body, start, step)),
  ),
  ...iteration('foreach'),
  ...iteration('lmap'),
  break: jump(BREAK_SIGNAL),
  continue: jump(CONTINUE_SIGNAL),
  'expr arg ?arg ...?': {
    run: (m, args) => normalise(valueOf(expressionOf(args).run(m))),
    *steps(_m, args) {
      return normalise(valueOf(yield expressionOf(args)));
    },
    specialise: (operands, m) => unlessFaulty(() => compileExpr(operands, m)),
  },
};
