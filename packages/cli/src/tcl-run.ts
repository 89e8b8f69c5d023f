import { formatList, listOf, TclError, TclExit, toStr, type Value } from '@weft/tcl';
import { FAIL_ON_TIMING, Shell } from '@weft/tcl-frontend';
import type { Invocation } from './command-line.ts';
import { interruptible } from './interrupt.ts';
import { FAILED, type Run } from './run.ts';
import type { Sink } from './sink.ts';

/** How a command ended. `exited` means that the script called `exit`. */
export interface Outcome {
  readonly status: number;
  readonly exited?: boolean;
}

/** The Tcl side of a run: its shell and its journal. */
export class TclRun {
  readonly shell: Shell;

  constructor(
    readonly run: Run,
    { files, tclargs, failOnTiming = false }: Invocation,
    version: string,
    private readonly journal?: Sink,
  ) {
    const { manager, output } = run;
    const host = {
      stdout: (text: string) => output.write(text),
      stderr: (text: string) => output.write(text, output.err),
    };
    const params = { [FAIL_ON_TIMING]: Number(failOnTiming) };
    this.shell = new Shell({ manager, host, version, params, trace: (command) => run.trace(command) });
    run.isQuiet = () => this.shell.quiet;
    run.failsOnTiming = () => this.shell.param(FAIL_ON_TIMING) === 1;
    const variables = { argv0: files[0] ?? 'weft', argc: tclargs.length, argv: listOf(tclargs) };
    for (const [name, value] of Object.entries(variables)) this.shell.interp.setVar(name, value);
  }

  /** Runs scripts in order, as far as the first that fails or exits. */
  source(files: readonly string[]): Outcome {
    for (const file of files) {
      this.journal?.write(`${formatList(['source', file])}\n`);
      const outcome = this.attempt(() => this.shell.interp.source(file));
      if (outcome.exited || outcome.status !== 0) return outcome;
    }
    return { status: 0 };
  }

  /** Runs what was typed at the prompt, and prints its result. */
  enter(script: string): Outcome {
    if (script.trim() === '') return { status: 0 };
    this.journal?.write(`${script}\n`);
    this.run.output.log?.write(`${script}\n`);
    return this.attempt(() => {
      const result = toStr(this.shell.interp.eval(script));
      if (result !== '') this.run.output.line(result);
    });
  }

  /** Closes the script's channels, prints the summary, and gives the final exit status. */
  finish(status: number): number {
    const closing = this.attempt(() => this.shell.interp.close());
    return this.run.finish(status || closing.status, this.shell.lastDesign);
  }

  private attempt(body: () => Value | void): Outcome {
    try {
      interruptible(body);
      return { status: 0 };
    } catch (error) {
      if (error instanceof TclExit) return { status: error.code, exited: true };
      this.shell.recover();
      if (!(error instanceof TclError)) return { status: this.run.fail(error) };
      this.shell.report(error);
      return { status: FAILED };
    }
  }
}
