import { formatLocation, type SourceLocation } from '@weft/ir';

export type Severity = 'INFO' | 'WARNING' | 'CRITICAL WARNING' | 'ERROR';

export interface Message {
  readonly severity: Severity;
  /** An area and a number, such as `Place 1-3`. */
  readonly id: string;
  readonly text: string;
  readonly location?: SourceLocation;
}

/** Vivado's layout, which log scrapers expect. */
export function formatMessage({ severity, id, text, location }: Message): string {
  return `${severity}: [${id}] ${text}${location ? ` [${formatLocation(location)}]` : ''}`;
}

export class Log {
  /** Turns each message into those to deliver. It may throw, to stop the work that issued the message. */
  filter?: (message: Message) => readonly Message[];

  constructor(
    /** Hands a message on as it is. */
    readonly deliver: (message: Message) => void,
  ) {}

  emit(message: Message): void {
    for (const kept of this.filter?.(message) ?? [message]) this.deliver(kept);
  }

  info(id: string, text: string, location?: SourceLocation): void {
    this.emit({ severity: 'INFO', id, text, location });
  }

  warning(id: string, text: string, location?: SourceLocation): void {
    this.emit({ severity: 'WARNING', id, text, location });
  }

  critical(id: string, text: string, location?: SourceLocation): void {
    this.emit({ severity: 'CRITICAL WARNING', id, text, location });
  }

  /** One of several errors. The caller still ends by throwing a `WeftError`. */
  error(id: string, text: string, location?: SourceLocation): void {
    this.emit({ severity: 'ERROR', id, text, location });
  }
}

/** The candidate that `word` most likely misspells. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance <= limit) [best, limit] = [candidate, distance - 1];
  }
  return best;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}
