#!/usr/bin/env node
/* eslint-disable @typescript-eslint/no-require-imports */
const { isBuilt, startBundle } = require('./bundles.js');

if (!isBuilt()) {
  console.error("ERROR: [Common 1-24] Weft is not built. Run 'npm ci' in its folder.");
  process.exit(1);
}
startBundle('weft.js').main();
