// The declarations of the public entries. They are the package's types and, being committed, its API report.

import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { rollup, type Plugin } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { narrow } from './members.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PUBLIC = path.join(ROOT, 'packages/cli/src/public');
export const FOLDER = path.join(ROOT, 'api');

/** By file name. */
export type Report = ReadonlyMap<string, string>;

const ENTRIES = ['index', 'testing'];

const asDeclaration = (source: string): string => source.replace(/\.ts$/, '.d.ts');
const sourceOf = (declaration: string): string => declaration.replace(/\.d\.ts$/, '.ts');

/** Gives rollup the declarations of each source file that it asks for. Checking them is left to tsc. */
function declarations(): Plugin {
  const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  // A package that is reached only through node_modules would count as a library, and not be emitted.
  const sources = ts.sys.readDirectory(path.join(ROOT, 'packages'), ['.ts'], [], ['*/src']);
  const program = ts.createProgram(sources, { ...options, ...emitting });
  return {
    name: 'declarations',
    resolveId(id, importer) {
      if (!importer) return id;
      if (!/^(\.|@weft\/)/.test(id)) return { id, external: true };
      const { resolvedModule } = ts.resolveModuleName(id, sourceOf(importer), options, ts.sys);
      return asDeclaration(
        resolvedModule?.resolvedFileName ?? this.error(`${importer} cannot import ${id}.`),
      );
    },
    load(id) {
      let code = '';
      program.emit(program.getSourceFile(sourceOf(id)), (_name, text) => void (code = text));
      return narrow(code, path.relative(ROOT, id).split(path.sep)[1]);
    },
  };
}

export async function generateReport(): Promise<Report> {
  const bundle = await rollup({
    input: Object.fromEntries(ENTRIES.map((name) => [name, path.join(PUBLIC, `${name}.d.ts`)])),
    plugins: [declarations(), dts({ respectExternal: true })],
    treeshake: { moduleSideEffects: false },
    onwarn() {},
  });
  // What both entries use is declared once, so that a pass made with one is the same type to the other.
  const { output } = await bundle.generate({ chunkFileNames: 'shared.d.ts', minifyInternalExports: false });
  const style = { ...(await resolveConfig(path.join(FOLDER, 'index.d.ts'))), parser: 'typescript' };
  const report = new Map<string, string>();
  for (const { fileName, code } of output.filter((file) => file.type === 'chunk'))
    report.set(fileName, await format(`// Written by \`npm run api\`.\n\n${code}`, style));
  return report;
}

export function committedReport(): Report {
  const names = fs.existsSync(FOLDER) ? fs.readdirSync(FOLDER) : [];
  return new Map(names.map((name) => [name, fs.readFileSync(path.join(FOLDER, name), 'utf8')]));
}
