import { type Code, type Script, compileBody, constant, placed } from '../compile.ts';
import { fail, wrongArgs } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import type { Machine } from '../machine.ts';
import { compilePattern } from '../regexp/pattern.ts';
import type { Steps } from '../steps.ts';
import { Evaluation } from '../tasks.ts';
import { abridge } from '../trace.ts';
import { type Value, elements, locatedElements, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { whenFixed } from './control.ts';
import { type Table, readOptions, resumable } from './define.ts';
import { matcher } from './matching.ts';
import { groupIndices, groupText } from './regexps.ts';

const USAGE = 'switch ?-option ...? string ?pattern body ...? ?default body?';
const MODES = ['-exact', '-glob', '-regexp'] as const;
const VARIABLES = ['-indexvar', '-matchvar'] as const;

function readArms(words: readonly Value[]): readonly Value[] {
  const braced = words.length === 1;
  const arms = braced ? locatedElements(words[0]) : words;
  if (arms.length === 0)
    wrongArgs(braced ? 'switch ?-option ...? string {?pattern body ...? ?default body?}' : USAGE);
  if (arms.length % 2) {
    const commented = braced && arms.some((arm, i) => i % 2 === 0 && toStr(arm).startsWith('#'));
    const hint = '; a comment cannot stand between the arms of a switch, only inside a body';
    fail(`extra switch pattern with no body${commented ? hint : ''}`, 'TCL OPERATION SWITCH BADARM');
  }
  if (toStr(arms[arms.length - 1]) === '-')
    fail(`no body specified for pattern "${toStr(arms[arms.length - 2])}"`, 'TCL OPERATION SWITCH BADARM');
  return arms;
}

interface Selector {
  arms: readonly Value[];
  /** The index in `arms` of the pattern that matches, or -1. */
  select(m: Machine, subject: Value): number;
  subjectAt: number;
}

function bodyOf(arms: readonly Value[], at: number): Value {
  while (toStr(arms[at + 1]) === '-') at += 2;
  return arms[at + 1];
}

/** Does all that does not depend on the subject. */
function compileSwitch(args: readonly Value[]): Selector {
  const [options, [, ...words]] = readOptions(
    args,
    ['-exact', '-glob', '-indexvar', '-matchvar', '-nocase', '-regexp', '--'],
    { valued: VARIABLES, reserved: 2 },
  );
  const [mode = '-exact', second] = [...options.keys()].filter((name): name is (typeof MODES)[number] =>
    MODES.some((known) => known === name),
  );
  if (second) fail(`bad option "${second}": ${mode} option already found`);
  const variables = VARIABLES.filter((name) => options.has(name));
  if (variables.length > 0 && mode !== '-regexp') fail(`${variables[0]} option requires -regexp option`);
  const arms = readArms(words);
  const ignoreCase = options.has('-nocase');
  const fallback = toStr(arms[arms.length - 2]) === 'default' ? arms.length - 2 : -1;
  // A faulty pattern is an error only once it is reached.
  const tests: ((text: string) => boolean)[] = [];
  const select = (m: Machine, subject: Value): number => {
    const text = toStr(subject);
    for (let at = 0; at < arms.length; at += 2) {
      if (at !== fallback && !(tests[at >> 1] ??= matcher(mode, toStr(arms[at]), ignoreCase))(text)) continue;
      for (const name of variables) {
        const spans = at === fallback ? [] : compilePattern(toStr(arms[at]), { ignoreCase }).match(text)!;
        const groups = Array.from({ length: spans.length / 2 }, (_, group) =>
          name === '-matchvar' ? groupText(text, spans, group) : groupIndices(spans, group),
        );
        refTo(options.get(name)!).set(m, newList(groups));
      }
      return at;
    }
    return -1;
  };
  return { arms, select, subjectAt: args.length - words.length - 1 };
}

/** The forerunner of `switch`. Each arm has a list of glob patterns. */
function* caseSteps(_m: Machine, [subject, ...rest]: readonly Value[]): Steps {
  const words = toStr(rest[0]) === 'in' ? rest.slice(1) : rest;
  const arms = words.length === 1 ? locatedElements(words[0]) : words;
  let chosen = -1;
  for (let at = 0; at < arms.length; at += 2) {
    if (at + 1 === arms.length) fail('extra case pattern with no body');
    const text = toStr(arms[at]);
    const matches = (/[\s\\]/.test(text) ? elements(text) : [text]).some((pattern) =>
      globMatch(toStr(pattern), toStr(subject)),
    );
    if (matches || text === 'default') chosen = at;
    if (matches) break;
  }
  return chosen < 0
    ? ''
    : yield new Evaluation(arms[chosen + 1], `"${abridge(toStr(arms[chosen]), 50)}" arm`);
}

export const switchCommands: Table = {
  'case ?arg ...?': resumable((m, args) =>
    args.length < 2 ? wrongArgs('case string ?in? ?pattern body ...? ?default body?') : caseSteps(m, args),
  ),
  [USAGE]: resumable(
    function* (m, args) {
      if (args.length < 2) wrongArgs(USAGE);
      const { arms, select, subjectAt } = compileSwitch(args);
      const at = select(m, args[subjectAt]);
      return at < 0 ? '' : yield new Evaluation(bodyOf(arms, at), `"${abridge(toStr(arms[at]), 50)}" arm`);
    },
    // For the usual form: fixed options, a subject, and one braced list of arms.
    (operands, m) => {
      const subjectAt = operands.length - 2;
      if (subjectAt < 0) return undefined;
      const subject = operands[subjectAt];
      const compile = (words: readonly Value[]): Code => {
        const { arms, select } = compileSwitch(words);
        const bodies = new Array<Script | undefined>(arms.length).fill(undefined);
        return (m) => {
          const at = select(m, subject.read(m));
          return at < 0 ? '' : (bodies[at] ??= compileBody(placed(bodyOf(arms, at), m.site))).run(m);
        };
      };
      const flags = operands.slice(0, subjectAt).map(({ literal }) => toStr(literal ?? ''));
      if (!flags.every((flag, i) => (flag === '--' ? i === subjectAt - 1 : /^-[egnr]/.test(flag))))
        return undefined;
      return whenFixed(compile)(operands.with(subjectAt, constant('')), m);
    },
  ),
};
