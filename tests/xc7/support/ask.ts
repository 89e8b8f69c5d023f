import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { succeeded } from '../../support/process.ts';
import { runScript, tclWord } from '../../support/weft.ts';

/** Runs `setup` and then each question in one process. An answer is the result, or the error's text. */
export async function ask(
  folder: string,
  setup: string,
  questions: readonly string[],
): Promise<Record<string, string>> {
  const script = `${setup}
    set answers [open answers.txt w]
    foreach question [list ${questions.map(tclWord).join(' ')}] {
      catch $question answer
      puts -nonewline $answers "$answer\\f"
    }
    close $answers`;
  writeFileSync(join(folder, 'ask.tcl'), script);
  succeeded(await runScript('ask.tcl', folder), 'weft');
  const answers = readFileSync(join(folder, 'answers.txt'), 'utf8').split('\f');
  return Object.fromEntries(questions.map((question, at) => [question, answers[at]]));
}

/** The names in an answer, sorted. None may hold a space. */
export const namesIn = (answer: string): string[] => (answer.match(/[^\s{}]+/g) ?? []).sort();
