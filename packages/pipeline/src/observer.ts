import type { Design } from '@weft/ir';
import type { Message } from './messages.ts';
import type { Pass, PassContext } from './pass.ts';

export interface PassResult {
  readonly pass: Pass;
  readonly before: Design;
  readonly after: Design;
  readonly seconds: number;
  /** With their defaults filled in. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly seed: number;
  /** The result came from the cache. */
  readonly cached: boolean;
}

/** A file that a pass has made, and that is not yet on the disk. */
export interface FileWrite {
  readonly pass: Pass;
  /** The design that the pass was given. */
  readonly design: Design;
  /** As the pass names it. */
  readonly file: string;
  readonly data: string | Uint8Array;
}

/** Watches a run. Timing, progress, logging and verification are observers, so passes hold none of that. */
export interface Observer {
  message?(message: Message): void;
  passStarted?(pass: Pass): void;
  progress?(pass: Pass, fraction: number, detail: string): void;
  /** May throw to reject the result. */
  passFinished?(result: PassResult, context: PassContext): void;
  /** The pass failed or was interrupted. */
  passAbandoned?(pass: Pass): void;
  /** May throw, which fails the pass and leaves any older file as it was. */
  fileWriting?(write: FileWrite, context: PassContext): void;
  fileWritten?(file: string): void;
}
