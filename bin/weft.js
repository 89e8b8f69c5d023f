#!/usr/bin/env node
// Starts the bundles from V8's code cache. This folder is CommonJS, since the ES module loader is slower to start.
/* eslint-disable @typescript-eslint/no-require-imports */
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const vm = require('node:vm');

function read(file) {
  return fs.existsSync(file) ? fs.readFileSync(file) : undefined;
}

/** Runs a bundle and gives its exports. `shared` holds the packages that it takes from the one that starts it. */
function startBundle(name, shared = {}) {
  const filename = path.join(__dirname, '..', 'dist', 'lib', name);
  const bundle = read(filename);
  if (!bundle) {
    console.error("ERROR: [Common 1-24] Weft is not built. Run 'npm ci' in its folder.");
    process.exit(1);
  }

  // V8 refuses a cache from another version of itself, but not one from another bundle. So both files
  // start with the same stamp, a line that holds a hash of the code.
  const stamp = bundle.subarray(0, bundle.indexOf('\n') + 1);
  const cache = read(`${filename}.cache`);
  const cachedData = cache?.subarray(0, stamp.length).equals(stamp)
    ? cache.subarray(stamp.length)
    : undefined;
  const main = new vm.Script(bundle.toString(), { filename, cachedData }).runInThisContext();
  const outside = createRequire(filename);
  return main((id) => shared[id] ?? outside(id), pathToFileURL(filename).href, startBundle);
}

startBundle('weft.js');
