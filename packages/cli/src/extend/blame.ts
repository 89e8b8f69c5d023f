import { inspect } from 'node:util';
import { WeftError, type SourceLocation } from '@weft/ir';
import type { PluginSources } from '@weft/pipeline';

/** Gives a numbered error a place, unless it has one. */
export function located<T>(error: T, location: SourceLocation | undefined): T | WeftError {
  if (!(error instanceof WeftError) || error.location || !location) return error;
  return new WeftError(error.id, error.message, location);
}

export function at<T>(location: SourceLocation | undefined, body: () => T): T {
  try {
    return body();
  } catch (error) {
    throw located(error, location);
  }
}

/** The innermost frame of a stack in the user's files, and rather in their own than in a dependency's. */
function frameIn(stack: unknown, { entry, files }: PluginSources): SourceLocation {
  const known = [...files.keys()];
  const frames = String(stack)
    .split('\n')
    .flatMap((frame) => {
      const [, place, line] = /^\s+at (.*):(\d+):\d+\)?$/.exec(frame) ?? [];
      const file = known.find((name) => place?.endsWith(name));
      return file ? [{ file, line: Number(line) }] : [];
    });
  const depth = (file: string): number => file.split('node_modules').length;
  return frames.find(({ file }) => depth(file) <= depth(entry)) ?? frames[0] ?? { file: entry };
}

/** What a user's code threw, as a numbered error at the user's line. A `WeftError` keeps its number. */
export function blame(
  error: unknown,
  sources: PluginSources | undefined,
  id: string,
  what: string,
): WeftError {
  const location = sources && frameIn(error instanceof Error ? error.stack : '', sources);
  if (error instanceof WeftError) return located(error, location);
  const told = error instanceof Error ? (process.env.WEFT_DEBUG ? error.stack : String(error)) : undefined;
  const detail = (told ?? inspect(error, { breakLength: Infinity })).replace(/^Error: |\.?\s*$/g, '');
  return Object.assign(new WeftError(id, `${what}: ${detail}.`, location), { cause: error });
}

/** Where the text gives a pass its name, which is the nearest that a value comes to having a line. */
export function placeOf(name: unknown, sources: PluginSources | undefined): SourceLocation | undefined {
  if (!sources) return undefined;
  for (const [file, text] of sources.files) {
    const naming = [...text.matchAll(/\bname["']?\s*[:=]\s*(["'`])(.*?)\1/g)].find(
      (match) => match[2] === name,
    );
    if (naming) return { file, line: text.slice(0, naming.index).split('\n').length };
  }
  return { file: sources.entry };
}
