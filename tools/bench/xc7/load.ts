// Prints the seconds that a fresh process takes to load a part's compiled data, up to the routing graph.

import { xc7 } from '../../../packages/xc7/src/index.ts';

const start = performance.now();
const nodes = xc7.findPart(process.argv[2])?.device().graph.nodeCount;
if (!nodes) throw new Error(`There is no part ${process.argv[2]}`);
console.log((performance.now() - start) / 1000);
