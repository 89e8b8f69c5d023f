import path from 'node:path';
import type { Outside } from './inputs.ts';
import type { Message } from './messages.ts';

/** What a pass did, other than return. */
export type Effect = { readonly message: Message } | { readonly file: string; readonly data: Uint8Array };

/** All that one run of a pass asked and did. It stands between the pass and the outside. */
export class Trace implements Outside {
  /** A file that could not be read has its error's code. */
  readonly files = new Map<string, Buffer | string>();
  readonly kinds = new Map<string, 'file' | 'folder' | undefined>();
  readonly realPaths = new Map<string, string | undefined>();
  readonly variables = new Map<string, string | undefined>();
  readonly parts = new Set<string>();
  readonly effects: Effect[] = [];
  usedCwd = false;
  usedSeed = false;
  /** Whether the same answers would give the same result. */
  isRepeatable = true;
  /** Set where the cache stood in for the pass. It fills in the answers, which only a reproducer needs. */
  complete?: () => void;

  constructor(private readonly inner: Outside) {}

  bytes(file: string): Buffer {
    try {
      const bytes = this.inner.bytes(this.checked(file));
      // The pass may change what it is given.
      this.note(this.files, file, Buffer.from(bytes));
      return bytes;
    } catch (error) {
      this.note(this.files, file, codeOf(error));
      throw error;
    }
  }

  kind(file: string): 'file' | 'folder' | undefined {
    return this.note(this.kinds, file, this.inner.kind(this.checked(file)));
  }

  realPath(file: string): string | undefined {
    return this.note(this.realPaths, file, this.inner.realPath(this.checked(file)));
  }

  variable(name: string): string | undefined {
    return this.note(this.variables, name, this.inner.variable(name));
  }

  unrepeatable(): void {
    this.isRepeatable = false;
    this.inner.unrepeatable?.();
  }

  written(file: string): void {
    this.inner.written?.(file);
  }

  /** A pass that catches the failure of `act` goes on in a way that a replay would not. */
  attempt<T>(act: () => T): T {
    try {
      return act();
    } catch (error) {
      this.unrepeatable();
      throw error;
    }
  }

  /** A relative path rests on the process's folder, which is not among the answers. */
  private checked(file: string): string {
    if (!path.isAbsolute(file)) this.unrepeatable();
    return file;
  }

  /** A file that is saved while the pass runs may give two answers. */
  private note<T>(answers: Map<string, T>, question: string, answer: T): T {
    const earlier = answers.get(question);
    const isSame =
      earlier instanceof Buffer && answer instanceof Buffer ? earlier.equals(answer) : earlier === answer;
    if (answers.has(question) && !isSame) this.unrepeatable();
    answers.set(question, answer);
    return answer;
  }
}

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? 'EIO';
