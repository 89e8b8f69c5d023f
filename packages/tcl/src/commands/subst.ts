import { cached } from '../cache.ts';
import { BREAK, CONTINUE, Signal, TclError } from '../errors.ts';
import { checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { Parser, type Part, type Substitutions } from '../parser.ts';
import { partSteps } from '../resumable.ts';
import { Source } from '../source.ts';
import type { Steps } from '../steps.ts';
import { addContext, traceCommand } from '../trace.ts';
import { type Value, toStr } from '../value.ts';
import { type Table, choose, resumable } from './define.ts';

const OPTIONS = ['-nobackslashes', '-nocommands', '-novariables'] as const;

/** What comes before a syntax error is still substituted, as in tclsh. */
interface Template {
  parts: Part[];
  fault?: TclError;
}

function parse(source: Source, allowed: Substitutions): Template {
  const parser = new Parser(source);
  const parts: Part[] = [];
  try {
    while (parser.at < source.text.length) {
      const start = parser.at;
      parts.push(...parser.parts(() => parser.at > start && '[$'.includes(source.text[parser.at]), allowed));
    }
    return { parts };
  } catch (fault) {
    if (fault instanceof TclError) return { parts, fault };
    throw fault;
  }
}

const EVERYTHING = { backslashes: true, commands: true, variables: true };
const parseText = cached((text) => parse(new Source(text), EVERYTHING));
const templates = new WeakMap<Source, Template>();

function templateOf(text: Value, flags: readonly Value[]): Template {
  if (flags.length === 0 && !(text instanceof Source)) return parseText(toStr(text));
  const source = text instanceof Source ? text : new Source(toStr(text));
  if (flags.length === 0)
    return templates.get(source) ?? templates.set(source, parse(source, EVERYTHING)).get(source)!;
  const given = flags.map((word) => choose(word, OPTIONS));
  const [backslashes, commands, variables] = OPTIONS.map((name) => !given.includes(name));
  return parse(source, { backslashes, commands, variables });
}

function* substitute(m: Machine, args: readonly Value[]): Steps {
  const { parts, fault } = templateOf(args[args.length - 1], args.slice(0, -1));
  let text = '';
  m.enter(m.frame, 'call');
  try {
    for (const part of parts) {
      try {
        text += typeof part === 'string' ? part : toStr(yield* partSteps(m, part));
      } catch (thrown) {
        if (!(thrown instanceof Signal)) throw addContext(traceCommand(thrown, m.site));
        m.site = undefined;
        if (thrown.code === BREAK) return text;
        if (thrown.code !== CONTINUE) text += toStr(thrown.value);
      }
      checkStringLength(text.length);
    }
  } finally {
    m.leave();
  }
  if (fault) throw new TclError(fault.message, { errorCode: fault.errorCode });
  return text;
}

export const substCommands: Table = {
  'subst ?-nobackslashes? ?-nocommands? ?-novariables? string': resumable(substitute),
};
