import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import type { PassManager } from '@weft/pipeline';
import manifest from '../../../../package.json' with { type: 'json' };

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

const passSource = (
  name: string,
): string => `import { definePass, editNetlist, findProtection, flatten, z } from 'weft';

export default definePass({
  name: '${name}',
  version: '0.1.0',
  summary: 'Remove the LUTs whose outputs go nowhere',
  irVersions: [1],
  needs: 'netlist',
  yields: () => 'netlist',
  // A promise that it reads and writes nothing but through its arguments.
  cacheable: true,
  options: z.object({
    limit: z.int().min(0).optional().describe('The most LUTs to remove'),
  }),
  run(design, { limit }, context) {
    const { library } = context.part(design.part);
    const flat = flatten(design.netlist, library);
    const protection = findProtection(design);
    const unused = flat.cells
      .filter((cell) => library.primitives.get(cell.type)?.category === 'lut' && !protection.ofCell(cell))
      .flatMap((cell) => {
        const outputs = flat.pinsOf(cell.name).filter((pin) => pin.direction === 'out');
        const isUsed = outputs.some(
          ({ net }) => net.loads.length > 0 || net.ports.length > 0 || protection.nets.has(net.name),
        );
        return isUsed ? [] : [{ cell, outputs }];
      })
      .slice(0, limit);
    context.log.info('${name} 1-1', \`Removed \${unused.length} LUTs.\`);
    return editNetlist(design, (editor) => {
      for (const { cell, outputs } of unused) {
        editor.cells.remove(cell.name);
        for (const { net } of outputs) editor.nets.remove(net.name);
      }
    });
  },
});
`;

const TEST = `import { test } from 'node:test';
import { checkPass } from 'weft/testing';
import pass from './pass.ts';

test('keeps the laws on random designs', () => checkPass(pass));
`;

const readme = (folder: string, name: string): string => `# ${folder}

A pass for Weft. It is in \`pass.ts\`, and \`npm test\` checks it against the laws.

In a config:

    "plugins": ["./${folder}"],
    "pipeline": [{ "insert": "${name}", "after": "opt_design" }]

In Tcl:

    load_plugin ./${folder}
    ${name}
`;

/** `npm test` finds `weft` in a project above or on the PATH. Failing both, it needs the way to this Weft. */
function weftCommand(folder: string): string {
  const above = (at: string): string[] => [
    path.join(at, 'node_modules', '.bin'),
    ...(path.dirname(at) === at ? [] : above(path.dirname(at))),
  ];
  // npm and npx lend folders to the PATH that will be gone later.
  const lasting = (process.env.PATH ?? '').split(path.delimiter).filter((at) => !at.includes('node_modules'));
  if ([...above(folder), ...lasting].some((at) => fs.existsSync(path.join(at, 'weft')))) return 'weft';
  const script = fs.realpathSync(process.argv[1]);
  return `node ${process.platform === 'win32' ? `"${script}"` : `'${script.replaceAll("'", "'\\''")}'`}`;
}

function filesOf(folder: string, name: string, command: string): Record<string, string> {
  const compilerOptions = { strict: true, target: 'ES2023', module: 'NodeNext', types: ['node'] };
  return {
    'package.json': json({
      name: folder.toLowerCase(),
      version: '0.1.0',
      type: 'module',
      exports: './pass.ts',
      scripts: { test: `${command} test` },
      keywords: ['weft-pass'],
      // A pass runs on the Weft that loads it, so npm has none to fetch.
      peerDependencies: { weft: `>=${manifest.version}` },
      peerDependenciesMeta: { weft: { optional: true } },
      devDependencies: { '@types/node': '^20.19.0' },
    }),
    'tsconfig.json': json({
      compilerOptions: { ...compilerOptions, allowImportingTsExtensions: true, noEmit: true },
    }),
    'pass.ts': passSource(name),
    'pass.test.ts': TEST,
    'README.md': readme(folder, name),
  };
}

/** `weft new pass`: makes the folder `target`, whole or not at all. It gives the name of the pass. */
export function scaffoldPass(manager: PassManager, target: string, commands: readonly string[]): string {
  const refuse = (text: string): never => {
    throw new WeftError('Plugin 1-11', text);
  };
  const folder = path.resolve(target);
  const base = path.basename(folder);
  const name = base.replaceAll('-', '_');
  if (!/^[a-z][\w-]{0,63}$/i.test(base))
    refuse(`'${base}' is no name for a pass: use a letter, then up to 63 letters, digits, _ or -.`);
  if (manager.passes.has(name) || commands.includes(name))
    refuse(`'${name}' is the name of a pass or command already.`);
  const temporary = path.join(path.dirname(folder), `.${base}.${process.pid}.tmp`);
  try {
    if (fs.existsSync(folder) && fs.readdirSync(folder).length > 0)
      throw new Error('it exists, and is not empty');
    fs.mkdirSync(temporary, { recursive: true });
    for (const [file, text] of Object.entries(filesOf(base, name, weftCommand(folder))))
      fs.writeFileSync(path.join(temporary, file), text);
    if (fs.existsSync(folder)) fs.rmdirSync(folder);
    fs.renameSync(temporary, folder);
  } catch (error) {
    if (fs.existsSync(temporary)) fs.rmSync(temporary, { recursive: true });
    refuse(`Cannot make '${folder}': ${(error as Error).message.split(/, \w+ '/)[0]}.`);
  }
  return name;
}
