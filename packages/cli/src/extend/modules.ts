import { createRequire } from 'node:module';
import path from 'node:path';
import { compileFunction } from 'node:vm';
import { WeftError } from '@weft/ir';
import { fileKind, readText, realPath, skipCache, type PluginSources } from '@weft/pipeline';
import type { Jiti, JitiOptions, ModuleCache, TransformOptions, TransformResult } from 'jiti';
import { blame } from './blame.ts';
import { ownModule } from './own-modules.ts';

const MAX_FILES = 5000;
const MAX_CHARACTERS = 16 * 1024 * 1024;

export const isScript = (file: string): boolean => /\.[cm]?[jt]s$/.test(file);

const native = createRequire(import.meta.url);

/** Every setting is given, so that no `JITI_*` variable changes what is loaded, and nothing outlives the run. */
const SETTINGS: JitiOptions = {
  fsCache: false,
  moduleCache: false,
  interopDefault: false,
  tryNative: false,
  sourceMaps: false,
  tsconfigPaths: false,
  debug: false,
  jsx: false,
  alias: {},
  extensions: ['.js', '.mjs', '.cjs', '.ts', '.mts', '.cts'],
};

export function compilerFor(file: string, options: JitiOptions = {}): Jiti {
  const { createJiti } = native('jiti') as typeof import('jiti');
  return createJiti(file, { ...SETTINGS, ...options });
}

/** As in Node, the default import of a CommonJS module is all that it exports. */
function compile(options: TransformOptions): TransformResult {
  return compilerFor(options.filename!).options.transform!({ ...options, interopDefault: true });
}

/** A `.js` file may be of either kind. As in Node, it is CommonJS if it parses so. */
function isCommonJs(file: string, source: string): boolean {
  if (!/\.c?js$/.test(file)) return false;
  try {
    compileFunction(source, ['exports', 'require', 'module', '__filename', '__dirname']);
    return true;
  } catch {
    return false;
  }
}

function resolveFrom(importer: string, specifier: string, condition = 'import'): string | undefined {
  const resolve = compilerFor(importer).resolve as (id: string, options: object) => string | undefined;
  const found = resolve(specifier, {
    try: true,
    conditions: ['node', condition],
  });
  return found && realPath(found);
}

/** The module that a user means by a file, a package's folder or a package's name. */
export function findModule(specifier: string, folder: string): string {
  const literal = path.resolve(folder, specifier);
  const manifest = path.join(literal, 'package.json');
  let found: string | undefined;
  if (fileKind(literal) === 'file') found = realPath(literal);
  else if (fileKind(manifest) === 'file') {
    // A package's `exports` count only when it is asked for by name, which it can do itself.
    const { name, exports } = parseJson(readText(manifest), manifest) as { name?: string; exports?: unknown };
    found = resolveFrom(manifest, name && exports ? name : literal);
  } else found = resolveFrom(path.join(folder, 'importer.js'), specifier);
  if (found === undefined)
    throw new WeftError('Plugin 1-1', `There is no file or installed package '${specifier}' in '${folder}'.`);
  if (!isScript(found)) throw new WeftError('Plugin 1-1', `'${found}' is no JavaScript or TypeScript file.`);
  return found;
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new WeftError('Plugin 1-2', `This is not valid JSON: ${(error as Error).message}.`, { file });
  }
}

/**
 * A user's module and all that it imports, loaded afresh. jiti compiles and resolves, but each import comes
 * back here, so that the text of each file is known and `weft` is the one that is running.
 */
export class UserModule implements PluginSources {
  readonly files = new Map<string, string>();
  readonly exports: unknown;
  /** False once it has loaded code that `files` does not show. */
  isKnown = true;
  private readonly modules: Record<string, { exports: unknown }> = {};
  private isLoaded = false;

  constructor(readonly entry: string) {
    try {
      this.exports = this.load(entry);
    } catch (error) {
      throw blame(error, this, 'Plugin 1-2', `Cannot load '${path.basename(entry)}'`);
    }
    this.isLoaded = true;
  }

  private import(specifier: string, importer: string, condition: string): unknown {
    const isOwn = /^weft(\/|$)/.test(specifier);
    const file = isOwn ? undefined : resolveFrom(importer, specifier, condition);
    // A package that has installed another major version of zod needs that one.
    if (isOwn || (/^zod(\/v4)?$/.test(specifier) && !(file && isOtherZod(importer))))
      return ownModule(specifier);
    if (file === undefined) throw new Error(`There is no file or installed package '${specifier}'`);
    return this.load(file);
  }

  private load(file: string): unknown {
    if (Object.hasOwn(this.modules, file)) return this.modules[file].exports;
    // The cache has made its key without this file.
    if (this.isLoaded) skipCache();
    if (file.endsWith('.node')) {
      this.isKnown = false;
      return native(file);
    }
    const source = readText(file);
    if (source.length > MAX_CHARACTERS || this.files.size >= MAX_FILES) {
      const text = `A plug-in or config may load up to ${MAX_FILES} files of up to 16 MiB each.`;
      throw new WeftError('Plugin 1-2', text, { file });
    }
    this.files.set(file, source);
    if (file.endsWith('.json')) return (this.modules[file] = { exports: parseJson(source, file) }).exports;
    const isPlain = isCommonJs(file, source);
    const condition = isPlain || /\.c[jt]s$/.test(file) ? 'require' : 'import';
    const virtualModules = new Proxy(
      {},
      { has: () => true, get: (_, id) => this.import(String(id), file, condition) },
    );
    // Compiling is slow, and CommonJS needs none.
    const transform = isPlain ? (): TransformResult => ({ code: source }) : compile;
    const compiler = compilerFor(file, { virtualModules, transform });
    try {
      const cache = this.modules as ModuleCache;
      return compiler.evalModule(source, { filename: file, cache, forceTranspile: true });
    } catch (error) {
      delete this.modules[file];
      throw (!(error instanceof WeftError) && syntaxFault(file, source, error)) || error;
    }
  }
}

function isOtherZod(importer: string): boolean {
  const manifest = resolveFrom(importer, 'zod/package.json');
  return manifest !== undefined && !/"version":\s*"4\./.test(readText(manifest));
}

/** What the compiler has against a file that failed to load. */
function syntaxFault(file: string, source: string, failure: unknown): WeftError | undefined {
  const topLevelAwait: number[] = [];
  const visitor = {
    AwaitExpression(at: { node: { loc: { start: { line: number } } }; getFunctionParent(): unknown }): void {
      if (!at.getFunctionParent()) topLevelAwait.push(at.node.loc.start.line);
    },
  };
  const babel = { plugins: [{ visitor }] };
  const { error } = compilerFor(file).options.transform!({
    source,
    filename: file,
    ts: /ts$/.test(file),
    babel,
  });
  if (error) {
    const { message, loc } = error as { message: string; loc?: { line: number } };
    const problem = message
      .split('\n')[0]
      .replace(/^\/: /, '')
      .replace(/\.? \(\d+:\d+\):?$/, '');
    return new WeftError('Plugin 1-2', `Syntax error: ${problem}.`, { file, line: loc?.line });
  }
  if (!(failure instanceof SyntaxError) || topLevelAwait.length === 0) return undefined;
  const text = 'Plug-ins and configs load synchronously, so they cannot use `await` outside a function.';
  return new WeftError('Plugin 1-2', text, { file, line: topLevelAwait[0] });
}
