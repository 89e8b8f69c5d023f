import { WeftError, type Design } from '@weft/ir';
import {
  createContainer,
  createManager,
  formatMessage,
  type Message,
  type PassManager,
  type Plugin,
} from '@weft/pipeline';
import { Interrupt, interruptible } from './interrupt.ts';
import type { Output } from './output.ts';
import { dataWatcher, progressObserver } from './progress.ts';
import { TimingGate } from './timing-gate.ts';
import { designSections, formatSummary, Ledger } from './summary.ts';

export const FAILED = 1;
export const INTERRUPTED = 130;

/** Any error as a numbered message. One that is not the user's to mend says so. */
export function messageOf(error: unknown): Message {
  if (error instanceof WeftError) {
    return { severity: 'ERROR', id: error.id, text: error.message, location: error.location };
  }
  const detail =
    process.env.WEFT_DEBUG && error instanceof Error ? error.stack : String(error).split('\n')[0];
  const text = `Internal error: ${detail}. This is a fault in Weft. WEFT_DEBUG=1 shows where.`;
  return { severity: 'ERROR', id: 'Common 1-99', text };
}

/** One run of the command: a pass manager, with observers that print and keep count. */
export class Run {
  readonly manager: PassManager;
  /** Whether INFO and WARNING messages are hidden just now. */
  isQuiet = (): boolean => false;
  /** Whether failed timing, or a register with no clock, fails the run. */
  failsOnTiming = (): boolean => false;
  private readonly ledger = new Ledger();
  private readonly gate = new TimingGate(() => this.failsOnTiming());

  constructor(
    plugins: readonly Plugin[],
    readonly output: Output,
    private readonly tracing: boolean,
  ) {
    const observers = [
      { message: (message: Message) => this.print(message) },
      progressObserver(output),
      this.ledger,
      this.gate,
    ];
    this.manager = createManager(createContainer([...plugins, { observers }]));
    for (const { data } of this.manager.families) data?.watch(dataWatcher(output, this.manager.log));
  }

  trace(command: string): void {
    if (this.tracing) this.output.line(`Command: ${command}`);
  }

  /** Prints what stopped the work, and gives the exit status for it. */
  fail(error: unknown): number {
    this.manager.abandon();
    if (error instanceof Interrupt) {
      this.print({ severity: 'ERROR', id: 'Common 1-22', text: 'Interrupted.' });
      return INTERRUPTED;
    }
    this.print(messageOf(error));
    return FAILED;
  }

  /** Prints the summary, and gives the final exit status. */
  finish(status: number, design: Design | undefined): number {
    if (status === INTERRUPTED) return status;
    if (status === 0) status = this.judgeTiming(design);
    if (this.ledger.isEmpty || status === INTERRUPTED) return status;
    let sections = {};
    try {
      if (design) sections = interruptible(() => designSections(design, this.manager));
    } catch (error) {
      // What stopped a failed run may well stop its analysis too, and has been told once.
      status ||= this.fail(error);
    }
    this.output.line(formatSummary({ ...sections, ...this.ledger.sections(process.uptime()) }));
    return status;
  }

  private judgeTiming(design: Design | undefined): number {
    try {
      const faults = interruptible(() => this.gate.faults(design, this.manager));
      for (const text of faults) this.print({ severity: 'ERROR', id: 'Timing 1-3', text });
      return faults.length > 0 ? FAILED : 0;
    } catch (error) {
      return this.fail(error);
    }
  }

  private print(message: Message): void {
    const { severity } = message;
    if (this.isQuiet() && (severity === 'INFO' || severity === 'WARNING')) return;
    this.ledger.count(message);
    this.output.line(formatMessage(message), severity === 'ERROR' ? this.output.err : this.output.out);
  }
}
