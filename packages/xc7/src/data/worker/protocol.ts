import type { MessagePort } from 'node:worker_threads';

export interface Download {
  readonly path: string;
  readonly url: string;
  /** Its git blob id. */
  readonly id: string;
}

export type Job =
  | { readonly kind: 'download'; readonly files: readonly Download[] }
  /** Every file that lies directly in one of the folders. */
  | { readonly kind: 'extract'; readonly archive: string; readonly folders: readonly string[] };

export type Report =
  | { readonly kind: 'file'; readonly path: string; readonly bytes: Uint8Array }
  /** Sent several times a second, so that silence means that the thread is gone. */
  | { readonly kind: 'progress'; readonly received: number }
  | { readonly kind: 'retry'; readonly path: string; readonly reason: string }
  | { readonly kind: 'end'; readonly failure?: string };

export interface Setup {
  readonly job: Job;
  readonly port: MessagePort;
  /** Counts the reports. */
  readonly bell: Int32Array;
}

/** What a job tells as it goes. */
export interface Outlet {
  send(report: Report): void;
  count(bytes: number): void;
}

/** No file of the database comes near this. */
export const MAX_FILE_BYTES = 256 * 1024 * 1024;
