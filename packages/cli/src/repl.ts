import readline from 'node:readline';
import tty from 'node:tty';
import { isComplete, toStr } from '@weft/tcl';
import { HISTORY_LINES, LineHistory } from './line-history.ts';
import { FAILED, INTERRUPTED } from './run.ts';
import type { TclRun } from './tcl-run.ts';

const PROMPT = 'weft% ';
const CONTINUATION = '> ';
const MOST_SHOWN = 200;

/** Reads commands from a pipe or a file, through the channel that the commands themselves read. */
function piped(tcl: TclRun, sourced: number): number {
  if (sourced === INTERRUPTED) return sourced;
  const { interp } = tcl.shell;
  let failed = sourced !== 0;
  let pending = '';
  for (let ended = false; !ended;) {
    pending += `${toStr(interp.invoke('::gets', ['stdin'])).replace(/^\uFEFF/, '')}\n`;
    ended = toStr(interp.invoke('::eof', ['stdin'])) === '1';
    if (!ended && !isComplete(pending)) continue;
    const { status, exited } = tcl.enter(pending.slice(0, -1));
    if (exited || status === INTERRUPTED) return status;
    failed ||= status !== 0;
    pending = '';
  }
  // Nobody was there to read the errors, so the exit status must tell of them.
  return failed ? FAILED : 0;
}

/** Of too many candidates, the first few and the last, which together have the same common start as all. */
function brief(candidates: readonly string[]): string[] {
  return candidates.length > MOST_SHOWN
    ? [...candidates.slice(0, MOST_SHOWN - 1), ...candidates.slice(-1)]
    : [...candidates];
}

function interactive(tcl: TclRun): Promise<number> {
  const { interp } = tcl.shell;
  const history = new LineHistory();
  let pending = '';
  const terminal = readline.createInterface({
    input: process.stdin,
    output: process.stdout,
    history: history.load(),
    historySize: HISTORY_LINES,
    completer(line: string): [string[], string] {
      const { start, candidates } = tcl.shell.complete(pending + line);
      return [brief(candidates), start];
    },
  });
  let ended = false;
  const prompt = (): void => {
    terminal.setPrompt(pending === '' ? PROMPT : CONTINUATION);
    terminal.prompt();
  };
  interp.setVar('tcl_interactive', 1);
  // A second Ctrl-C may come just after the command has stopped.
  process.on('SIGINT', () => {});
  return new Promise((resolve) => {
    terminal.on('close', () => {
      if (!ended) tcl.run.output.out.write('\n');
      resolve(0);
    });
    terminal.on('SIGINT', () => {
      pending = '';
      terminal.write(null, { ctrl: true, name: 'e' });
      terminal.write(null, { ctrl: true, name: 'u' });
      tcl.run.output.out.write('\n');
      prompt();
    });
    terminal.on('line', (line) => {
      if (ended) return;
      history.add(line);
      pending += `${line}\n`;
      if (!isComplete(pending)) return prompt();
      // In raw mode Ctrl-C is a key, which nothing would read until the command ended.
      process.stdin.setRawMode(false);
      const { status, exited } = tcl.enter(pending.slice(0, -1));
      pending = '';
      ended = exited === true;
      if (ended) return resolve(status);
      process.stdin.setRawMode(terminal.terminal);
      prompt();
    });
    prompt();
  });
}

/**
 * Runs commands from standard input until `exit` or the end of the input, and gives the exit status.
 * `sourced` is the status that the `-source` files left.
 */
export async function repl(tcl: TclRun, sourced: number): Promise<number> {
  return tty.isatty(0) ? interactive(tcl) : piped(tcl, sourced);
}
