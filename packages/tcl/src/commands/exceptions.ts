import { complete } from '../completion.ts';
import { ERROR, OK, type Result, Signal, TclError, fail } from '../errors.ts';
import { translateExhaustion } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { asNumeric } from '../number.ts';
import { errorLine, traceOf } from '../trace.ts';
import { type Value, asDict, dictOf, elements, toList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Table, choose } from './define.ts';

const CODE_NAMES = ['ok', 'error', 'return', 'break', 'continue'];

/** Each interpreter's latest caught error, so that raising it again keeps its place and cause. */
const lastCaught = new WeakMap<Machine, TclError>();

/** How a script ended. */
type Outcome = Result | TclError;

function capture(m: Machine, script: Value): Outcome {
  try {
    return m.run(script);
  } catch (thrown) {
    const error = translateExhaustion(thrown);
    if (error instanceof Signal) return error;
    if (!(error instanceof TclError)) throw error;
    m.publish(error);
    lastCaught.set(m, error);
    return error;
  }
}

function codeOf(outcome: Outcome): number {
  return outcome instanceof TclError ? ERROR : outcome instanceof Signal ? outcome.code : OK;
}

function optionsOf(outcome: Outcome, script: Value): Value {
  if (outcome instanceof TclError) {
    const standard = {
      '-code': ERROR,
      '-level': 0,
      '-errorcode': outcome.errorCode,
      '-errorinfo': outcome.errorInfo,
      '-errorline': errorLine(outcome, script),
    };
    return dictOf([...(traceOf(outcome).options ?? []), ...Object.entries(standard)].flat());
  }
  if (!(outcome instanceof Signal)) return dictOf(['-code', OK, '-level', 0]);
  const { target, level, options = new Map<string, Value>() } = outcome;
  const errorCode = target === ERROR && !options.has('-errorcode') ? ['-errorcode', 'NONE'] : [];
  return dictOf([...[...options].flat(), '-code', target, '-level', level, ...errorCode]);
}

function store(
  m: Machine,
  outcome: Outcome,
  script: Value,
  [resultName, optionsName]: readonly Value[],
): void {
  const value =
    outcome instanceof TclError ? outcome.message : outcome instanceof Signal ? outcome.value : outcome;
  if (resultName !== undefined) refTo(resultName).set(m, value);
  if (optionsName !== undefined) refTo(optionsName).set(m, optionsOf(outcome, script));
}

function toCode(value: Value): number {
  const named = CODE_NAMES.indexOf(toStr(value));
  const code = named >= 0 ? named : asNumeric(value);
  if (Number.isSafeInteger(code)) return code as number;
  fail(`bad completion code "${toStr(value)}": must be ${CODE_NAMES.join(', ')}, or an integer`);
}

function returnCommand(m: Machine, args: readonly Value[]): Result {
  const value = args.length % 2 ? args[args.length - 1] : '';
  if (args.length < 2) return new Signal(OK, value, 1);
  m.signalSite = m.site;
  const options = new Map<string, Value>();
  for (let i = 0; i + 1 < args.length; i += 2) {
    if (toStr(args[i]) !== '-options') options.set(toStr(args[i]), args[i + 1]);
    else for (const [name, entry] of asDict(args[i + 1]).entries) options.set(name, entry.value);
  }
  const code = toCode(options.get('-code') ?? OK);
  const given = options.get('-level') ?? 1;
  const level = asNumeric(given);
  if (typeof level !== 'number' || !Number.isSafeInteger(level) || level < 0) {
    fail(`bad -level value: expected non-negative integer but got "${toStr(given)}"`);
  }
  options.delete('-code');
  options.delete('-level');
  const caught = lastCaught.get(m);
  if (code === ERROR && level === 0 && caught && options.get('-errorinfo') === caught.errorInfo) {
    if (toStr(value) === caught.message && options.get('-errorcode') === caught.errorCode) throw caught;
  }
  return complete(code, value, level, options);
}

interface Handler {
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
    if (kind === 'finally') {
      if (at + 2 < args.length) fail('finally clause must be last');
      cleanup = args[at + 1] ?? fail('wrong # args to finally clause: must be "... finally script"');
      break;
    }
    if (at + 3 >= args.length) {
      const selector = kind === 'on' ? 'code' : 'pattern';
      fail(`wrong # args to ${kind} clause: must be "... ${kind} ${selector} variableList script"`);
    }
    handlers.push({
      code: kind === 'on' ? toCode(args[at + 1]) : ERROR,
      prefix: kind === 'on' ? [] : elements(args[at + 1]).map(toStr),
      names: toList(args[at + 2]),
      body: args[at + 3],
    });
  }
  if (toStr(handlers.at(-1)?.body ?? '') === '-') fail('last non-finally clause must not have a body of "-"');
  return [handlers, cleanup];
}

function tryCommand(m: Machine, [body, ...clauses]: readonly Value[]): Result {
  const [handlers, cleanup] = readHandlers(clauses);
  let outcome = capture(m, body);
  const errorCode = outcome instanceof TclError ? outcome.errorCode : '';
  const first = handlers.findIndex(
    ({ code, prefix }) =>
      code === codeOf(outcome) && prefix.every((word, i) => word === elements(errorCode)[i]),
  );
  if (first >= 0) {
    const handler = handlers.slice(first).find((candidate) => toStr(candidate.body) !== '-')!;
    store(m, outcome, body, handler.names);
    outcome = capture(m, handler.body);
  }
  const last = cleanup === undefined ? '' : m.run(cleanup);
  if (last instanceof Signal) return last;
  if (outcome instanceof TclError) throw outcome;
  return outcome;
}

export const exceptionCommands: Table = {
  'catch script ?resultVarName? ?optionVarName?': (m, [script, ...names]) => {
    const outcome = capture(m, script);
    store(m, outcome, script, names);
    return codeOf(outcome);
  },
  'error message ?errorInfo? ?errorCode?': (_m, [message, info = '', errorCode]) => {
    const error = new TclError(toStr(message), { errorCode: toStr(errorCode ?? 'NONE') });
    if (toStr(info) !== '') {
      error.errorInfo = toStr(info);
      Object.assign(traceOf(error), { started: true, quoted: true });
    }
    throw error;
  },
  'throw type message': (_m, [type, message]) => {
    if (elements(type).length === 0) fail('type must be non-empty list');
    fail(toStr(message), toStr(type));
  },
  'return ?-option value ...? ?result?': {
    run: returnCommand,
    specialise: (args) => (args.length === 1 ? (m) => new Signal(OK, args[0].get(m), 1) : undefined),
  },
  'try body ?handler ...? ?finally script?': tryCommand,
};
