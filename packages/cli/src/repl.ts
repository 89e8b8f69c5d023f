import readline from 'node:readline';
import tty from 'node:tty';
import { isComplete, toStr } from '@weft/tcl';
import { FAILED, INTERRUPTED } from './run.ts';
import type { TclRun } from './tcl-run.ts';

const PROMPT = 'weft% ';
const CONTINUATION = '> ';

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

function interactive(tcl: TclRun): Promise<number> {
  const { interp } = tcl.shell;
  const completer = (line: string): [string[], string] => {
    const start = /(?:^|[[;{])\s*(\w*)$/.exec(line)?.[1];
    const names = start === undefined ? [] : interp.commandNames().filter((name) => name.startsWith(start));
    return [names.sort(), start ?? ''];
  };
  const terminal = readline.createInterface({ input: process.stdin, output: process.stdout, completer });
  let pending = '';
  let ended = false;
  const prompt = (): void => {
    terminal.setPrompt(pending === '' ? PROMPT : CONTINUATION);
    terminal.prompt();
  };
  interp.setVar('tcl_interactive', 1);
  // A second Ctrl-C may come just after the command has stopped.
  process.on('SIGINT', () => {});
  return new Promise((resolve) => {
    terminal.on('close', () => resolve(0));
    terminal.on('SIGINT', () => {
      pending = '';
      terminal.write(null, { ctrl: true, name: 'e' });
      terminal.write(null, { ctrl: true, name: 'u' });
      tcl.run.output.out.write('\n');
      prompt();
    });
    terminal.on('line', (line) => {
      if (ended) return;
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
