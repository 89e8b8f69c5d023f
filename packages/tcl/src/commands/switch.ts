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

function switchCommand(m: Machine, args: readonly Value[]): Result {
  const [options, [subject, ...words]] = readOptions(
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
  const text = toStr(subject);
  const ignoreCase = options.has('-nocase');
  for (let at = 0; at < arms.length; at += 2) {
    const pattern = toStr(arms[at]);
    const isDefault = at === arms.length - 2 && pattern === 'default';
    if (!isDefault && !matcher(mode, pattern, ignoreCase)(text)) continue;
    for (const name of variables) {
      const spans = isDefault ? [] : compilePattern(pattern, { ignoreCase }).match(text)!;
      const groups = Array.from({ length: spans.length / 2 }, (_, group) =>
        name === '-matchvar' ? groupText(text, spans, group) : groupIndices(spans, group),
      );
      refTo(options.get(name)!).set(m, newList(groups));
    }
    while (toStr(arms[at + 1]) === '-') at += 2;
    return m.run(arms[at + 1]);
  }
  return '';
}

export const switchCommands: Table = { [USAGE]: switchCommand };
