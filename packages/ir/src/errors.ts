export interface SourceLocation {
  readonly file: string;
  readonly line?: number;
}

/** A failure that the user can act on. It is printed as a numbered message, never with a stack. */
export class WeftError extends Error {
  /** `id` is an area and a number, such as `Place 1-3`. */
  constructor(
    readonly id: string,
    message: string,
    readonly location?: SourceLocation,
  ) {
    super(message);
    this.name = 'WeftError';
  }
}

export function formatLocation({ file, line }: SourceLocation): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** Names for a message: the first few, and a count of the rest. */
export function nameList(names: readonly string[], limit = 8): string {
  const shown = names.slice(0, limit).join(', ');
  return names.length > limit ? `${shown} and ${names.length - limit} more` : shown;
}
