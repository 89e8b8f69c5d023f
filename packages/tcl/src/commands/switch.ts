import { type Result, fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { compilePattern } from '../regexp/pattern.ts';
import { type Value, locatedElements, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Table, readOptions } from './define.ts';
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

type Selector = (m: Machine, subject: Value) => Result;

/** Does all that does not depend on the subject, which stands in `args` at the index that is returned. */
function compileSwitch(args: readonly Value[]): [select: Selector, subjectAt: number] {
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
  const select: Selector = (m, subject) => {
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
      while (toStr(arms[at + 1]) === '-') at += 2;
      return m.run(arms[at + 1]);
    }
    return '';
  };
  return [select, args.length - words.length - 1];
}

export const switchCommands: Table = {
  [USAGE]: {
    run(m, args) {
      if (args.length < 2) wrongArgs(USAGE);
      const [select, subjectAt] = compileSwitch(args);
      return select(m, args[subjectAt]);
    },
    // For the usual form: fixed options, a subject, and one braced list of arms.
    specialise(operands) {
      const at = operands.length - 2;
      const words = operands.map(({ literal }, i) => (i === at ? '' : literal));
      if (at < 0 || !words.every((word) => word !== undefined)) return undefined;
      const flags = words.slice(0, at).map(toStr);
      if (!flags.every((flag, i) => (flag === '--' ? i === at - 1 : /^-[egnr]/.test(flag)))) return undefined;
      const [select] = compileSwitch(words);
      const { get } = operands[at];
      return (m) => select(m, get(m));
    },
  },
};
