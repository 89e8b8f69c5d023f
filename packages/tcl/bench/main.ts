// Runs workloads.tcl in Weft and in tclsh, and prints the median processor time of each workload.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const RUNS = 3;
const SHELL = `
  import { Interp } from '../src/index.ts';
  const write = (text) => process.stdout.write(text);
  new Interp({ stdout: write, stderr: write }).source(process.argv[2]);
`;

function measure(program: string, ...args: string[]): Map<string, number> {
  const samples = new Map<string, number[]>();
  for (let run = 0; run < RUNS; run++) {
    const output = execFileSync(program, [...args, join(import.meta.dirname, 'workloads.tcl')]).toString();
    for (const [name, time] of output
      .trim()
      .split('\n')
      .map((line) => line.split('\t')))
      samples.set(name, [...(samples.get(name) ?? []), Number(time)]);
  }
  return new Map([...samples].map(([name, times]) => [name, times.sort((a, b) => a - b)[RUNS >> 1]]));
}

const folder = mkdtempSync(join(tmpdir(), 'weft-tcl-bench-'));
try {
  // Bundled as the product is, since tsx adds a call to every closure.
  const outfile = join(folder, 'shell.cjs');
  buildSync({
    stdin: { contents: SHELL, resolveDir: import.meta.dirname },
    bundle: true,
    platform: 'node',
    outfile,
  });
  const [weft, tclsh] = [measure(process.execPath, outfile), measure('tclsh')];
  const rows = [...weft].map(([workload, time]) => {
    const reference = tclsh.get(workload)!;
    return {
      workload,
      'Weft (ms)': time,
      'tclsh (ms)': reference,
      ratio: Number((time / reference).toFixed(1)),
    };
  });
  console.table(rows);
} finally {
  rmSync(folder, { recursive: true });
}
