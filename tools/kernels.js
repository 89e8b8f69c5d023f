// Compiles each package's `assembly` folder, which is AssemblyScript, to the WebAssembly module in its `wasm` folder.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const PACKAGES = fileURLToPath(new URL('../packages', import.meta.url));
const KERNELS = ['place', 'route'];
const SOURCES = ['kernel', 'sta', ...KERNELS];

/** In instructions. */
const INLINED_SIZE = 160;

const OPTIONS = [
  ...['--enable', 'simd,threads', '--runtime', 'stub', '--use', 'abort=', '--noAssert'],
  ...[
    '--importMemory',
    '--noExportMemory',
    '--sharedMemory',
    '--initialMemory',
    '1',
    '--maximumMemory',
    '65536',
  ],
  // These are of what the host cannot call, and it calls none of that.
  ...['--disableWarning', '112', '--disableWarning', '235'],
  // Names stay, so that profiles can be read.
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--debug'],
];

function sourceStamp() {
  const hash = createHash('sha256').update(fs.readFileSync(fileURLToPath(import.meta.url)));
  hash.update(fs.readFileSync(createRequire(import.meta.url).resolve('assemblyscript/package.json')));
  for (const folder of SOURCES.map((name) => path.join(PACKAGES, name, 'assembly')))
    for (const file of fs.readdirSync(folder, { recursive: true }).sort())
      if (file.endsWith('.ts')) hash.update(file).update(fs.readFileSync(path.join(folder, file)));
  return hash.digest('hex');
}

/** V8 inlines nothing in WebAssembly, and AssemblyScript only the smallest functions. */
async function inlined(name, binary) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const module = binaryen.readBinary(binary, binaryen.Features.All);
  // Each thread that starts would write it again, over what the host has put there.
  if (module.getNumDataSegments() > 0) throw new Error(`The ${name} kernel has static data.`);
  const { Atomics, BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } =
    binaryen.Features;
  module.setFeatures(
    Atomics | BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128,
  );
  binaryen.setDebugInfo(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
  module.runPasses(['inlining-optimizing']);
  return module.emitBinary();
}

async function compile(name) {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main(
    [`${name}/assembly/index.ts`, '--baseDir', PACKAGES, '--outFile', 'kernel.wasm', ...OPTIONS],
    { writeFile: (_, contents) => void (binary ??= contents) },
  );
  if (error || stderr.toString())
    throw new Error(`The ${name} kernel does not compile:\n${stderr.toString()}`);
  return inlined(name, binary);
}

function replace(file, contents) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(`${file}.${process.pid}.tmp`, contents);
  fs.renameSync(`${file}.${process.pid}.tmp`, file);
}

/** Gives the modules' paths. One whose sources have not changed is left as it is. */
export async function buildKernels() {
  const stamp = sourceStamp();
  const files = KERNELS.map((name) => path.join(PACKAGES, name, 'wasm', `${name}.wasm`));
  for (const [at, file] of files.entries()) {
    if (fs.existsSync(`${file}.stamp`) && fs.readFileSync(`${file}.stamp`, 'utf8') === stamp) continue;
    replace(file, await compile(KERNELS[at]));
    replace(`${file}.stamp`, stamp);
  }
  return files;
}

/** For vitest, so that no test runs a stale kernel. */
export async function setup() {
  await buildKernels();
}
