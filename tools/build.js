// Bundles Weft into dist/: the package's entries and the config's schema, code in lib/, kernels in wasm/, device data in data/, XPM in xpm/.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import v8 from 'node:v8';
import vm from 'node:vm';
import { build } from 'esbuild';
import { locales } from 'zod';
import { startBundle } from '../bin/bundles.js';
import { buildKernels } from './kernels.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DIST = path.join(ROOT, 'dist');
const DATA = path.join(ROOT, 'packages/ice40/data');
const XPM = path.join(ROOT, 'packages/synth/xpm');
const LOCALES = 'zod/v4/locales';

/** esbuild drops the unused parts of a namespace import, but keeps all of the one that zod exports as `z`. */
const shakeZod = {
  name: 'shake-zod',
  setup(bundler) {
    bundler.onLoad({ filter: /packages[\\/].*\.ts$/ }, ({ path: file }) => ({
      contents: fs.readFileSync(file, 'utf8').replace("import { z } from 'zod'", "import * as z from 'zod'"),
      loader: 'ts',
    }));
  },
};

/** The packages that the 7-series bundle takes from the command's, so that each is there once. */
const SHARED = ['@weft/device', '@weft/ir', '@weft/pipeline'];

/** Leaves the 7-series family out of the command's bundle, so that a run that does not use it never loads it. */
const deferXc7 = {
  name: 'defer-xc7',
  setup(bundler) {
    const imports = SHARED.map((name, i) => `import * as shared${i} from '${name}';`).join('');
    // A copy has plain properties, which are quicker than a namespace's getters.
    const shared = SHARED.map((name, i) => `'${name}': { ...shared${i} }`).join();
    bundler.onLoad({ filter: /packages[\\/]xc7[\\/]src[\\/]load\.ts$/ }, () => ({
      contents: `${imports} export const loadImplementation = () => startBundle('xc7.js', { ${shared} });`,
    }));
  },
};

/** What `weft/testing` takes from the main bundle, by the name that it imports. */
const FOR_TESTING = [...SHARED, '@weft/verify', '../plugins.ts'];

/** Lets the main bundle hand those out, and starts the public API only when it is asked for. */
const shareMain = {
  name: 'share-main',
  setup(bundler) {
    const shared = FOR_TESTING.map((name) => `'${name}': () => require('${name.replace('../', './')}')`);
    bundler.onLoad({ filter: /cli[\\/]src[\\/]main\.ts$/ }, ({ path: file }) => ({
      contents: `${fs.readFileSync(file, 'utf8')} export const shared = { ${shared.join()} };`,
      loader: 'ts',
    }));
    bundler.onLoad({ filter: /cli[\\/]src[\\/]extend[\\/]public-api\.ts$/ }, () => ({
      contents: "export const publicApi = () => require('../public/index.ts');",
    }));
    // The public `z` brings all of zod. Half of that is translations, which the installed copy can supply.
    bundler.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: Object.keys(locales)
        .map((name) => `export const ${name} = () => require('${LOCALES}').${name}();`)
        .join(''),
    }));
    bundler.onResolve({ filter: new RegExp(`^${LOCALES}$`) }, () => ({ external: true }));
  },
};

const takeFromMain = {
  name: 'take-from-main',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path: name }) =>
      name === 'zod' || FOR_TESTING.includes(name) ? { path: name, namespace: 'main' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'main' }, ({ path: name }) => ({
      contents: `module.exports = { ...(weftMain.shared['${name}']?.() ?? weftMain.ownModule('${name}')) };`,
    }));
  },
};

const IMPORT_MAIN =
  "import { startBundle } from '../bin/bundles.js';\nconst weftMain = startBundle('weft.js');\n";

/** One function expression, which bin/bundles.js compiles and calls. */
const AS_FUNCTION = {
  format: 'cjs',
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: { js: '(function (require, importMetaUrl, startBundle) {"use strict"; const module = {};' },
  footer: { js: 'return module.exports; })' },
};

async function bundle(entry, options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    bundle: true,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['@yowasp/yosys'],
    // Names stay, so that profiles and stack traces can be read.
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    plugins: [shakeZod],
    metafile: true,
    write: false,
    ...options,
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** Renames into place, so that a build never shows half a file to a run or to another build. */
function publish(name, contents) {
  const file = path.join(DIST, name);
  const temporary = `${file}.${process.pid}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(temporary, contents);
  fs.renameSync(temporary, file);
}

/** The bytecode of every function, not only of those that V8 would compile at once. */
function codeCache(code) {
  v8.setFlagsFromString('--no-lazy');
  const script = new vm.Script(code);
  // A cache records the flags, and serves only under the same ones.
  v8.setFlagsFromString('--lazy');
  return script.createCachedData();
}

function publishWithCache(name, code) {
  const stamp = `// ${createHash('sha256').update(code).digest('hex')}\n`;
  publish(`${name}.cache`, Buffer.concat([Buffer.from(stamp), codeCache(stamp + code)]));
  publish(name, stamp + code);
}

function notices(inputs) {
  const folders = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const sections = [...new Set(folders)].sort().map((relative) => {
    const folder = path.join(ROOT, relative);
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
    const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copyright)/i.test(file));
    if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file to ship.`);
    const texts = files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim());
    return `${name} ${version} (${license})\n\n${texts.join('\n\n')}\n`;
  });
  const heading = 'The files in lib/ hold these packages. The notice for the device data is in data/.\n';
  return [heading, ...sections].join(`\n${'='.repeat(80)}\n`);
}

/** It stands for all that can change the result of a pass, so the pass cache keys on it. */
function buildStamp(bundles, kernels) {
  const hash = createHash('sha256');
  const yosys = JSON.parse(
    fs.readFileSync(path.join(ROOT, 'node_modules/@yowasp/yosys/package.json'), 'utf8'),
  );
  const data = [DATA, XPM].flatMap((folder) =>
    fs.readdirSync(folder).map((name) => fs.readFileSync(path.join(folder, name))),
  );
  for (const part of [yosys.version, ...bundles.map(({ code }) => code), ...kernels, ...data])
    hash.update(part);
  return hash.digest('hex');
}

const bundles = await Promise.all([
  bundle('packages/cli/src/main.ts', { ...AS_FUNCTION, plugins: [deferXc7, shareMain, shakeZod] }),
  bundle('packages/xc7/src/implementation.ts', { ...AS_FUNCTION, external: SHARED }),
  bundle('packages/synth/src/yosys-worker.ts', { format: 'esm' }),
  bundle('packages/xc7/src/data/worker/main.ts', { format: 'cjs' }),
  bundle('packages/cli/src/public/testing.ts', {
    format: 'esm',
    external: ['fast-check'],
    banner: { js: IMPORT_MAIN },
    plugins: [takeFromMain],
  }),
]).catch((failure) => {
  // esbuild has printed its own errors.
  if (failure.errors) process.exit(1);
  throw failure;
});

const kernels = (await buildKernels()).map((file) => [path.basename(file), fs.readFileSync(file)]);
for (const [name, binary] of kernels) publish(`wasm/${name}`, binary);
const [main, xc7, worker, dataWorker, testing] = bundles;
for (const name of fs.readdirSync(DATA)) publish(`data/${name}`, fs.readFileSync(path.join(DATA, name)));
for (const name of fs.readdirSync(XPM)) publish(`xpm/${name}`, fs.readFileSync(path.join(XPM, name)));
publish('THIRD-PARTY-NOTICES.txt', notices(bundles.flatMap(({ inputs }) => inputs)));
publish('lib/yosys-worker.js', worker.code);
publish('lib/data-worker.cjs', dataWorker.code);
publishWithCache('lib/xc7.js', xc7.code);
publishWithCache(
  'lib/weft.js',
  main.code.replace('WEFT_BUILD_STAMP_PLACEHOLDER', buildStamp(bundles, kernels.flat())),
);
publish('testing.js', testing.code);

const { ownModule, configJsonSchema } = startBundle('weft.js');
const names = Object.keys(ownModule('weft'));
publish('index.js', `${IMPORT_MAIN}export const { ${names.join(', ')} } = weftMain.ownModule('weft');\n`);
publish('config.schema.json', `${JSON.stringify(await configJsonSchema(), null, 2)}\n`);
