import path from 'node:path';
import { WeftError, type SourceLocation } from '@weft/ir';
import { isRecord } from '../extend/declaration.ts';
import { defaultOf } from '../extend/index.ts';
import { isScript, UserModule } from '../extend/modules.ts';
import { outline } from '../extend/outline.ts';
import { JsonDocument } from './json-document.ts';

export type JsonPath = readonly PropertyKey[];

/** A config as it was written: JSON, a module, or a value that a program gave. */
export interface ConfigDocument {
  readonly value: unknown;
  readonly folder: string;
  /** The files that it was read from. */
  readonly files: readonly string[];
  readonly module?: UserModule;
  /** Where the value at `path` stands or, if there is none, the nearest one that would hold it. */
  locate(path: JsonPath): SourceLocation | undefined;
}

export function readConfig(written: string): ConfigDocument {
  const file = path.resolve(written);
  const folder = path.dirname(file);
  if (!isScript(file)) {
    const json = new JsonDocument(file);
    return { value: json.value, folder, files: [file], locate: (at) => json.locate(at) };
  }
  const module = new UserModule(file);
  const value = defaultOf(module);
  const locate = outline(file, module.files.get(file)!);
  if (!isRecord(value) || value instanceof Promise)
    throw new WeftError(
      'Config 1-1',
      'A config module must have `export default defineConfig({ ... })`.',
      locate([]),
    );
  return { value, folder, files: [...module.files.keys()], module, locate };
}

export function configOfValue(value: unknown, folder: string): ConfigDocument {
  return { value, folder, files: [], locate: () => undefined };
}
