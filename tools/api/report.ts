// The declarations of the public entries. They are the package's types and, being committed, its API report.

import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PUBLIC = path.join(ROOT, 'packages/cli/src/public');
export const FOLDER = path.join(ROOT, 'api');

/** By file name. */
export type Report = ReadonlyMap<string, string>;

export async function generateReport(): Promise<Report> {
  const bundle = await rollup({
    input: { index: path.join(PUBLIC, 'index.ts'), testing: path.join(PUBLIC, 'testing.ts') },
    external: ['zod', 'fast-check', /^node:/],
    treeshake: { moduleSideEffects: false },
    plugins: [
      dts({
        respectExternal: true,
        tsconfig: path.join(ROOT, 'tsconfig.base.json'),
        compilerOptions: { stripInternal: true, preserveSymlinks: false },
      }),
    ],
    onwarn(warning) {
      if (warning.code === 'UNRESOLVED_IMPORT') throw new Error(warning.message);
    },
  });
  // What both entries use is declared once, so that a pass made with one is the same type to the other.
  const { output } = await bundle.generate({ chunkFileNames: 'shared.d.ts', minifyInternalExports: false });
  const style = { ...(await resolveConfig(path.join(FOLDER, 'index.d.ts'))), parser: 'typescript' };
  const heading = '// Written by `npm run api`.\n\n';
  const chunks = output.filter((chunk) => chunk.type === 'chunk');
  return new Map(
    await Promise.all(
      chunks.map(async ({ fileName, code }) => [fileName, await format(heading + code, style)] as const),
    ),
  );
}

export function committedReport(): Report {
  const names = fs.existsSync(FOLDER) ? fs.readdirSync(FOLDER) : [];
  return new Map(names.map((name) => [name, fs.readFileSync(path.join(FOLDER, name), 'utf8')]));
}

/** Each line of code, with the declaration that it lies in. Comments and order are no part of an API. */
function statementsOf(text = ''): string[] {
  let owner = '';
  const lines = text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, '').split('\n');
  return lines.flatMap((line) => {
    if (/^\w/.test(line))
      owner = /(?:interface|class|type|function|const) (\w+)/.exec(line)?.[1] ?? line.split(' ')[0];
    return /\w/.test(line) ? `${owner}: ${line.trim()}` : [];
  });
}

/** What is gone, with `-`, and what is new, with `+`. */
export function differences(before: Report, after: Report): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [old, next] = [statementsOf(before.get(name)), statementsOf(after.get(name))];
    const only = (sign: string, these: readonly string[], others: readonly string[]): string[] => {
      const left = [...others];
      return these
        .filter((line) => !(left.includes(line) && left.splice(left.indexOf(line), 1)))
        .map((line) => `${sign} ${name}, ${line}`);
    };
    return [...only('-', old, next), ...only('+', next, old)];
  });
}
