import type { Script } from './compile.ts';
import type { List } from './containers.ts';
import type { CompiledExpression } from './expr/compile.ts';

/** Text that knows where it was written: a file, or a braced word. It keeps its compiled forms. */
export class Source {
  script: Script | undefined = undefined;
  expression: CompiledExpression | undefined = undefined;
  asList: List | undefined = undefined;
  private countedTo = 0;
  private countedLines = 0;
  private countedJoins = 0;

  constructor(
    readonly text: string,
    readonly file?: string,
    readonly line = 1,
    /** Offsets of the spaces that replaced a backslash and a line end, each of which hides a line. */
    readonly joins: readonly number[] = [],
  ) {}

  /** The line of an offset. Rising offsets cost one pass over the text in all. */
  lineAt(offset: number): number {
    if (offset < this.countedTo) this.countedTo = this.countedLines = this.countedJoins = 0;
    for (; this.countedTo < offset; this.countedTo++) {
      if (this.text.charCodeAt(this.countedTo) === 10) this.countedLines++;
    }
    while (this.countedJoins < this.joins.length && this.joins[this.countedJoins] < offset)
      this.countedJoins++;
    return this.line + this.countedLines + this.countedJoins;
  }

  slice(start: number, end: number): Source {
    const line = this.lineAt(start);
    const joins: number[] = [];
    for (let i = this.countedJoins; i < this.joins.length && this.joins[i] < end; i++) {
      joins.push(this.joins[i] - start);
    }
    return new Source(this.text.slice(start, end), this.file, line, joins);
  }
}
