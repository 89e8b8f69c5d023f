import { compileBody } from '../compile.ts';
import { complete } from '../completion.ts';
import { ERROR, OK, type Result, Signal, TclError, fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { asNumeric } from '../number.ts';
import type { Steps } from '../steps.ts';
import { Evaluation, type Label } from '../tasks.ts';
import { errorLine, traceCommand, traceOf } from '../trace.ts';
import { type Value, asDict, dictOf, elements, newList, toList, toStr } from '../value.ts';
import { VariableRef, refTo } from '../variables.ts';
import { whenFixed } from './control.ts';
import { type Table, choose, resumable } from './define.ts';

const CODE_NAMES = ['ok', 'error', 'return', 'break', 'continue'];

/** How a script ended. */
export type Outcome = Result | TclError;

function caught(m: Machine, thrown: unknown): Outcome {
  if (thrown instanceof Signal) return thrown;
  const error = traceCommand(thrown, m.site);
  // A script cannot catch its way past a limit.
  m.guard?.();
  // The calls around the `catch` belong to the stack too, as far as they were left by `uplevel`.
  const { stack } = traceOf(error);
  const outer = m.caller?.frame.level ?? 0;
  if (outer > m.frame.level && stack.at(-2) !== 'UP') stack.push('UP', outer - m.frame.level);
  m.publish(error);
  return error;
}

function* capture(m: Machine, script: Value, label?: Label): Steps<Outcome> {
  try {
    return yield new Evaluation(script, label);
  } catch (thrown) {
    if (thrown instanceof TclError) traceOf(thrown).state = 'quoted';
    return caught(m, thrown);
  }
}

function codeOf(outcome: Outcome): number {
  if (typeof outcome !== 'object') return OK;
  return outcome instanceof TclError ? ERROR : outcome instanceof Signal ? outcome.code : OK;
}

export function resultOf(outcome: Outcome): Value {
  return outcome instanceof TclError ? outcome.message : outcome instanceof Signal ? outcome.value : outcome;
}

export function optionsOf(outcome: Outcome, script: Value = ''): Value {
  if (outcome instanceof TclError) {
    const { options = [], stack } = traceOf(outcome);
    const standard = {
      '-code': ERROR,
      '-level': 0,
      '-errorstack': newList(stack.slice()),
      '-errorcode': outcome.errorCode,
      '-errorinfo': outcome.errorInfo,
      '-errorline': errorLine(outcome, script),
    };
    return dictOf([...options, ...Object.entries(standard)].flat());
  }
  if (!(outcome instanceof Signal)) return dictOf(['-code', OK, '-level', 0]);
  const { target, level, options = new Map<string, Value>() } = outcome;
  const implied: Value[] = [];
  if (target === ERROR && !options.has('-errorcode')) implied.push('-errorcode', 'NONE');
  if (target === ERROR && options.has('-errorinfo') && !options.has('-errorline'))
    implied.push('-errorline', 1);
  return dictOf([...[...options].flat(), '-code', target, '-level', level, ...implied]);
}

function store(m: Machine, outcome: Outcome, script: Value, refs: readonly VariableRef[]): number {
  if (refs.length > 0) refs[0].assign(m, resultOf(outcome));
  if (refs.length > 1) refs[1].set(m, optionsOf(outcome, script));
  return codeOf(outcome);
}

function toCode(value: Value): number {
  const named = CODE_NAMES.indexOf(toStr(value));
  const code = named >= 0 ? named : asNumeric(value);
  if (typeof code === 'number' && Number.isInteger(code) && Math.abs(code) < 2 ** 32) return code | 0;
  fail(
    `bad completion code "${toStr(value)}": must be ${CODE_NAMES.join(', ')}, or an integer`,
    'TCL RESULT ILLEGAL_CODE',
  );
}

/** Calls `read`, and words its failure anew. */
export function reworded<T>(read: () => T, message: () => string, errorCode?: string): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof TclError ? new TclError(message(), { errorCode }) : error;
  }
}

function mergeOptions(options: Map<string, Value>, given: Value): void {
  const complaint = (): string => `bad -options value: expected dictionary but got "${toStr(given)}"`;
  const dict = reworded(() => asDict(given), complaint, 'TCL RESULT ILLEGAL_OPTIONS');
  for (const [name, entry] of dict.entries) if (name !== '-options') options.set(name, entry.value);
  const inner = dict.get('-options');
  if (inner !== undefined) mergeOptions(options, inner);
}

function checkList(options: ReadonlyMap<string, Value>, name: string, code: string): number {
  const value = options.get(name) ?? '';
  const complaint = (): string => `bad ${name} value: expected a list but got "${toStr(value)}"`;
  return reworded(() => elements(value), complaint, `TCL RESULT ${code}`).length;
}

export function returnCommand(m: Machine, args: readonly Value[]): Result {
  const value = args.length % 2 ? args[args.length - 1] : '';
  if (args.length < 2) return new Signal(OK, value, 1);
  m.signalSite = m.site;
  const options = new Map<string, Value>();
  for (let i = 0; i + 1 < args.length; i += 2) {
    if (toStr(args[i]) === '-options') mergeOptions(options, args[i + 1]);
    else options.set(toStr(args[i]), args[i + 1]);
  }
  const code = toCode(options.get('-code') ?? OK);
  const given = options.get('-level') ?? 1;
  const level = asNumeric(given);
  if (typeof level !== 'number' || !Number.isSafeInteger(level) || level < 0)
    fail(
      `bad -level value: expected non-negative integer but got "${toStr(given)}"`,
      'TCL RESULT ILLEGAL_LEVEL',
    );
  checkList(options, '-errorcode', 'ILLEGAL_ERRORCODE');
  if (checkList(options, '-errorstack', 'NONLIST_ERRORSTACK') % 2)
    fail(
      `forbidden odd-sized list for -errorstack: "${toStr(options.get('-errorstack')!)}"`,
      'TCL RESULT ODDSIZEDLIST_ERRORSTACK',
    );
  options.delete('-code');
  options.delete('-level');
  try {
    return complete(code, value, level, options, true);
  } catch (error) {
    // An error that is raised again keeps its place and cause.
    const { lastCaught: first } = m;
    if (error instanceof TclError && first?.errorInfo === error.errorInfo && first.message === error.message)
      Object.assign(error, { location: first.location }, 'cause' in first ? { cause: first.cause } : {});
    throw error;
  }
}

interface Handler {
  kind: string;
  code: number;
  prefix: string[];
  names: readonly Value[];
  body: Value;
}

function readHandlers(args: readonly Value[]): [handlers: Handler[], cleanup: Value | undefined] {
  const handlers: Handler[] = [];
  let cleanup: Value | undefined;
  for (let at = 0; at < args.length; at += 4) {
    const kind = choose(args[at], ['finally', 'on', 'trap'], 'handler type');
    const code = `TCL OPERATION TRY ${kind.toUpperCase()}`;
    if (kind === 'finally') {
      if (at + 2 < args.length) fail('finally clause must be last', `${code} NONTERMINAL`);
      cleanup =
        args[at + 1] ??
        fail('wrong # args to finally clause: must be "... finally script"', `${code} ARGUMENT`);
      break;
    }
    if (at + 3 >= args.length) {
      const selector = kind === 'on' ? 'code' : 'pattern';
      fail(
        `wrong # args to ${kind} clause: must be "... ${kind} ${selector} variableList script"`,
        `${code} ARGUMENT`,
      );
    }
    const selector = args[at + 1];
    const complaint = (): string => `bad prefix '${toStr(selector)}': must be a list`;
    handlers.push({
      kind,
      code: kind === 'on' ? toCode(selector) : ERROR,
      prefix:
        kind === 'on' ? [] : reworded(() => elements(selector), complaint, `${code} EXNFORMAT`).map(toStr),
      names: toList(args[at + 2]),
      body: args[at + 3],
    });
  }
  if (toStr(handlers.at(-1)?.body ?? '') === '-')
    fail('last non-finally clause must not have a body of "-"', 'TCL OPERATION TRY BADFALLTHROUGH');
  return [handlers, cleanup];
}

/** Lets an error that arose in a handler tell what was being handled. */
function chain(later: Outcome, earlier: Outcome, body: Value): Outcome {
  if (!(later instanceof TclError)) return later;
  const trace = traceOf(later);
  trace.options = new Map([...(trace.options ?? []), ['-during', optionsOf(earlier, body)]]);
  return later;
}

function* trySteps(m: Machine, body: Value, handlers: readonly Handler[], cleanup: Value | undefined): Steps {
  let outcome = yield* capture(m, body);
  const code = codeOf(outcome);
  const errorCode = outcome instanceof TclError ? outcome.errorCode : '';
  const first = handlers.findIndex(
    (handler) =>
      handler.code === code &&
      handler.prefix.every((word, i) => word === toStr(elements(errorCode)[i] ?? '\0')),
  );
  if (first >= 0) {
    const handler = handlers.slice(first).find((candidate) => toStr(candidate.body) !== '-')!;
    let handled: Outcome;
    try {
      store(m, outcome, body, handlers[first].names.map(refTo));
      if (handler !== handlers[first]) store(m, outcome, body, handler.names.map(refTo));
      handled = yield* capture(m, handler.body);
    } catch (thrown) {
      handled = caught(m, thrown);
    }
    outcome = chain(handled, outcome, body);
  }
  if (cleanup !== undefined) {
    const last = yield* capture(m, cleanup);
    if (codeOf(last) !== OK) outcome = chain(last, outcome, body);
  }
  if (outcome instanceof TclError) throw outcome;
  return outcome;
}

export const exceptionCommands: Table = {
  'catch script ?resultVarName? ?optionVarName?': resumable(
    function* (m, [script, ...names]) {
      return store(m, yield* capture(m, script), script, names.map(refTo));
    },
    whenFixed(([script, ...names]) => {
      const code = compileBody(script);
      const refs = names.map((name) => new VariableRef(toStr(name)));
      return (m) => {
        const { site } = m;
        let outcome: Outcome;
        try {
          outcome = code.run(m);
        } catch (thrown) {
          outcome = caught(m, thrown);
          m.site = site;
        }
        return store(m, outcome, script, refs);
      };
    }),
  ),
  'error message ?errorInfo? ?errorCode?': (_m, [message, info = '', errorCode]) => {
    const error = new TclError(toStr(message), { errorCode: toStr(errorCode ?? 'NONE') });
    if (toStr(info) !== '') {
      error.errorInfo = toStr(info);
      Object.assign(traceOf(error), { started: true, state: 'given' });
    }
    throw error;
  },
  'throw type message': (_m, [type, message]) => {
    if (elements(type).length === 0) fail('type must be non-empty list', 'TCL OPERATION THROW BADEXCEPTION');
    fail(toStr(message), toStr(type));
  },
  'return ?-option value ...? ?result?': {
    run: returnCommand,
    specialise(args) {
      const [value] = args;
      return args.length === 1 ? (m) => new Signal(OK, value.read(m), 1) : undefined;
    },
  },
  'try body ?handler ...? ?finally script?': resumable((m, args) =>
    trySteps(m, args[0], ...readHandlers(args.slice(1))),
  ),
};
