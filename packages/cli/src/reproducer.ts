// Writes the one file from which `weft replay` runs a faulty pass again. docs/cache.md has the format.

import os from 'node:os';
import path from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import { encodeCheckpoint } from '@weft/formats';
import { WeftError, withFields } from '@weft/ir';
import {
  fileKind,
  originOf,
  readText,
  writeAtomically,
  type PassFailure,
  type PassManager,
  type PluginSources,
} from '@weft/pipeline';
import manifest from '../../../package.json' with { type: 'json' };

export const REPRODUCER = { format: 'weft-reproducer', version: 1 } as const;

/** The numbered errors that blame a pass, and not its input. */
const FAULT = /^(Flow 1-6$|Plugin 1-5$|Verify 1-1$)/;

export interface Reproducer {
  readonly format: typeof REPRODUCER.format;
  readonly version: typeof REPRODUCER.version;
  readonly weft: string;
  readonly pass: { readonly name: string; readonly version: string };
  readonly options: Readonly<Record<string, unknown>>;
  readonly seed: number;
  readonly cwd: string;
  readonly error: { readonly id: string; readonly text: string };
  /** The input design, in base 64. */
  readonly checkpoint: string;
  /** The design's own fields, if it is only sources. A checkpoint needs a part and a later stage. */
  readonly sourcesOnly?: { readonly part: string };
  /** What the pass learnt from outside. Contents are in base 64. */
  readonly files: Readonly<Record<string, string>>;
  readonly kinds: Readonly<Record<string, 'file' | 'folder'>>;
  readonly realPaths: Readonly<Record<string, string>>;
  readonly variables: Readonly<Record<string, string>>;
  /** Paths are relative, with `/`. */
  readonly plugin?: { readonly entry: string; readonly files: Readonly<Record<string, string>> };
}

/** The nearest package.json says how to load a module, and how to find it by its package's name. */
function packageFileOf(file: string): string | undefined {
  const folder = path.dirname(file);
  if (folder === file) return undefined;
  const candidate = path.join(folder, 'package.json');
  return fileKind(candidate) === 'file' ? candidate : packageFileOf(folder);
}

function packPlugin({ entry, files }: PluginSources): Reproducer['plugin'] {
  const packages = new Set([...files.keys()].flatMap((file) => packageFileOf(file) ?? []));
  const all = [...[...packages].map((file) => [file, readText(file)] as const), ...files];
  let root = path.dirname(entry);
  while (all.some(([file]) => path.relative(root, file).startsWith(`..${path.sep}`)))
    root = path.dirname(root);
  const within = (file: string): string => path.relative(root, file).split(path.sep).join('/');
  return { entry: within(entry), files: Object.fromEntries(all.map(([file, text]) => [within(file), text])) };
}

function answered<T>(answers: ReadonlyMap<string, T | undefined>): Record<string, T> {
  return Object.fromEntries([...answers].filter(([, answer]) => answer !== undefined)) as Record<string, T>;
}

function pack(failure: PassFailure, { id, message }: WeftError, manager: PassManager): Reproducer {
  const { pass, before, options, seed, cwd, trace } = failure;
  // Once mended, the pass will go on to the sources that it had not reached.
  for (const source of pass.needs === 'sources' ? before.sources : [])
    if (!trace.files.has(source.path) && trace.kind(source.path) === 'file') trace.bytes(source.path);
  const sourcesOnly = before.stage === 'sources' ? { part: before.part } : undefined;
  const standIn = { stage: 'rtl', part: manager.families[0].partNames()[0] } as const;
  const design = sourcesOnly ? withFields(before, standIn) : before;
  const contents = [...trace.files].flatMap(([file, bytes]) =>
    typeof bytes === 'string' ? [] : [[file, bytes.toString('base64')] as const],
  );
  const origin = originOf(pass);
  return {
    ...REPRODUCER,
    weft: manifest.version,
    pass: { name: pass.name, version: pass.version },
    options,
    seed,
    cwd,
    error: { id, text: message },
    checkpoint: Buffer.from(encodeCheckpoint({ design, passes: [] }, manager)).toString('base64'),
    sourcesOnly,
    files: Object.fromEntries(contents),
    kinds: answered(trace.kinds),
    realPaths: answered(trace.realPaths),
    variables: answered(trace.variables),
    plugin: typeof origin === 'object' ? packPlugin(origin) : undefined,
  };
}

/** The same failure gets the same name, so that repeated runs leave one file. */
function write(reproducer: Reproducer): string {
  const bytes = gzipSync(JSON.stringify(reproducer), { level: 1 });
  const name = `weft-${reproducer.pass.name.replace(/[^\w-]/g, '_')}-${crc32(bytes).toString(16)}.repro`;
  const save = (folder: string): string => {
    writeAtomically(path.join(folder, name), bytes);
    return path.join(folder, name);
  };
  try {
    return save(reproducer.cwd);
  } catch {
    return save(os.tmpdir());
  }
}

/** An error that no one foresaw, as a numbered one. */
export function internalError(error: unknown, pass: string): WeftError {
  const detail =
    process.env.WEFT_DEBUG && error instanceof Error ? error.stack : String(error).split('\n')[0];
  const text = `Internal error in pass '${pass}': ${detail}. This is a fault in Weft. WEFT_DEBUG=1 shows where.`;
  return new WeftError('Common 1-99', text);
}

/** If the pass is at fault, it gives the error again, with the name of the reproducer. */
export function leaveReproducer(failure: PassFailure, manager: PassManager): WeftError | undefined {
  const { error, pass } = failure;
  if (error instanceof WeftError && !FAULT.test(error.id)) return undefined;
  const numbered = error instanceof WeftError ? error : internalError(error, pass.name);
  let advice: string;
  try {
    advice = `'weft replay' runs the pass again from '${write(pack(failure, numbered, manager))}'.`;
  } catch (problem) {
    advice = `No reproducer could be written: ${(problem as Error).message}`;
  }
  const text = `${numbered.message}${numbered.message.includes('\n') ? '\n' : ' '}${advice}`;
  return Object.assign(new WeftError(numbered.id, text, numbered.location), {
    cause: numbered.cause ?? error,
  });
}
