// Writes packages/ice40/data from IceStorm's chip databases: npm run ice40-data [-- FOLDER]

import fs from 'node:fs';
import path from 'node:path';
import { deflateSync } from 'node:zlib';
import { GRAPH_SECTIONS, type Die, type Grade } from '../../packages/ice40/src/chip/format.ts';
import { dataFile } from '../../packages/ice40/src/data.ts';
import { Graph } from '../../packages/ice40/src/fabric/graph.ts';
import { figuresOf } from '../../packages/ice40/src/timing/figures.ts';
import { readChipdb } from './chipdb.ts';
import { measureEstimates } from './estimates.ts';
import { readTimings } from './timings.ts';

const GRADES: Readonly<Record<Die, readonly Grade[]>> = {
  '1k': ['hx1k', 'lp1k'],
  '5k': ['up5k'],
  '8k': ['hx8k', 'lp8k'],
};

const folder = process.argv[2] ?? '/usr/share/fpga-icestorm/chipdb';
const read = (name: string): string => fs.readFileSync(path.join(folder, name), 'utf8');

for (const [die, grades] of Object.entries(GRADES)) {
  const { chip, graph } = readChipdb(read(`chipdb-${die}.txt`));
  const words = Int32Array.from(GRAPH_SECTIONS.flatMap((name) => [graph[name].length, ...graph[name]]));
  fs.writeFileSync(dataFile(`${die}.json`), `${JSON.stringify(chip)}\n`);
  fs.writeFileSync(dataFile(`${die}.graph`), deflateSync(words, { level: 9 }));
  for (const grade of grades) {
    const cells = readTimings(read(`timings_${grade}.txt`));
    const figures = figuresOf(cells);
    const estimates = measureEstimates(new Graph(chip, graph, figures), chip, figures);
    fs.writeFileSync(dataFile(`${grade}.json`), `${JSON.stringify({ cells, ...estimates })}\n`);
  }
  console.log(`${die}: ${graph.wireStart.length - 1} shapes of tile, ${graph.pipTarget.length} PIPs in them`);
}
