// Starts the bundles from V8's code cache. This folder is CommonJS, since the ES module loader is slower to start.
/* eslint-disable @typescript-eslint/no-require-imports */
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const vm = require('node:vm');

const started = new Map();

const fileOf = (name) => path.join(__dirname, '..', 'dist', 'lib', name);

function run(filename, shared) {
  const bundle = fs.readFileSync(filename);
  // V8 refuses a cache from another version of itself, but not one from another bundle. So both files
  // start with the same stamp, a line that holds a hash of the code.
  const stamp = bundle.subarray(0, bundle.indexOf('\n') + 1);
  const cache = fs.existsSync(`${filename}.cache`) ? fs.readFileSync(`${filename}.cache`) : undefined;
  const cachedData = cache?.subarray(0, stamp.length).equals(stamp)
    ? cache.subarray(stamp.length)
    : undefined;
  const main = new vm.Script(bundle.toString(), { filename, cachedData }).runInThisContext();
  const outside = createRequire(filename);
  return main((id) => shared[id] ?? outside(id), pathToFileURL(filename).href, startBundle);
}

/** Runs a bundle once, and gives its exports. `shared` holds the packages that it takes from the one that starts it. */
function startBundle(name, shared = {}) {
  if (!started.has(name)) started.set(name, run(fileOf(name), shared));
  return started.get(name);
}

exports.startBundle = startBundle;
exports.isBuilt = () => fs.existsSync(fileOf('weft.js'));
