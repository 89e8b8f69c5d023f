import { Sink } from './sink.ts';

const ERASE_LINE = '\r\x1b[K';

/** Standard output, standard error and the log, with a status line that a terminal redraws in place. */
export class Output {
  readonly out = new Sink(1);
  readonly err = new Sink(2);
  log?: Sink;
  private hasStatus = false;
  private atLineStart = true;

  /** `columns` is the width of the terminal, if standard output is one. */
  constructor(readonly columns?: number) {}

  write(text: string, sink = this.out): void {
    if (text === '') return;
    this.clearStatus();
    sink.write(text);
    this.log?.write(text);
    this.atLineStart = text.endsWith('\n');
  }

  /** Writes whole lines, even after a script's `puts -nonewline`. */
  line(text: string, sink = this.out): void {
    this.write(`${this.atLineStart ? '' : '\n'}${text}\n`, sink);
  }

  /** Shows text that the next output replaces. It never reaches the log. */
  status(text: string): void {
    if (!this.atLineStart) this.write('\n');
    this.out.write(ERASE_LINE + text.slice(0, (this.columns ?? 80) - 1));
    this.hasStatus = true;
  }

  clearStatus(): void {
    if (this.hasStatus) this.out.write(ERASE_LINE);
    this.hasStatus = false;
  }
}
