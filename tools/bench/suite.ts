// The designs to measure, and how each becomes a netlist.

import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { toPcf } from '../../tests/support/design.ts';
import { type ExampleName, readExample } from '../../tests/support/examples.ts';
import { mustRun } from '../../tests/support/process.ts';
import { ROOT } from '../../tests/support/weft.ts';

export interface Benchmark {
  name: string;
  part: string;
  /** The target that both tools get for each clock. */
  megahertz: number;
  /** Pins are generated when there is none. */
  pcf?: string;
  /** Gives the path of the Yosys netlist, and may keep files under `cache`. */
  netlist(cache: string): Promise<string>;
}

export const periodOf = ({ megahertz }: { megahertz: number }): number =>
  Number((1000 / megahertz).toFixed(3));

export const HX8K = 'ice40hx8k-ct256';
export const design = (name: string): string => join(ROOT, 'tools', 'bench', 'designs', `${name}.v`);
export const riscv = (file: string): string => join(ROOT, 'examples', 'riscv', 'rtl', file);

/** `script` writes partial.json. */
export async function synthesise(
  top: string,
  files: readonly string[],
  cache: string,
  script = `synth_ice40 -top ${top} -json partial.json`,
): Promise<string> {
  const sources = files.map((file) => basename(file)).filter((file) => file.endsWith('.v'));
  const args = ['-q', '-p', script, ...sources];
  const hash = createHash('sha256').update((await mustRun('yosys', ['-V'], '.')).stdout + args.join('\0'));
  for (const file of files) hash.update(readFileSync(file));

  const folder = join(cache, `${top}-${hash.digest('hex').slice(0, 16)}`);
  const netlist = join(folder, 'netlist.json');
  if (!existsSync(netlist)) {
    // Yosys names cells after source paths, so it reads copies: each checkout then gets the same netlist.
    mkdirSync(folder, { recursive: true });
    for (const file of files) copyFileSync(file, join(folder, basename(file)));
    await mustRun('yosys', args, folder);
    renameSync(join(folder, 'partial.json'), netlist);
  }
  return netlist;
}

function example(name: ExampleName, megahertz: number, data: string[] = []): Benchmark {
  const { part, top, sources, pins } = readExample(name);
  const netlist = (cache: string): Promise<string> => synthesise(top, [...sources, ...data], cache);
  return { name, part, megahertz, pcf: toPcf(pins), netlist };
}

function own(name: string, part: string, megahertz: number, more: string[] = []): Benchmark {
  return { name, part, megahertz, netlist: (cache) => synthesise(name, [design(name), ...more], cache) };
}

export const CLUSTER_FILES = [
  design('cluster'),
  design('hash'),
  ...['rv32i_core.v', 'ram.v', 'firmware.hex'].map(riscv),
];

/** The cluster with a longer hash, which fills more than 95% of an HX8K's logic cells. */
export function fullHx8k(): Benchmark {
  const script = 'chparam -set ROUNDS 9 cluster; synth_ice40 -top cluster -json partial.json';
  const netlist = (cache: string): Promise<string> => synthesise('cluster', CLUSTER_FILES, cache, script);
  return { name: 'full', part: HX8K, megahertz: 80, netlist };
}

/** From small to large. The targets are ambitious, so that neither tool can stop early. */
export function ownBenchmarks(): Benchmark[] {
  return [
    example('blinky', 250),
    example('uart', 100),
    own('crc', 'ice40hx1k-tq144', 200),
    example('riscv', 80, [riscv('firmware.hex')]),
    own('fir', 'ice40up5k-sg48', 60),
    own('crossbar', HX8K, 150),
    own('hash', HX8K, 160),
    own('cluster', HX8K, 80, CLUSTER_FILES.slice(1)),
  ];
}

/** Each NAME.json of a folder, with its NAME.pcf, NAME.part and NAME.mhz where they exist. */
export function folderBenchmarks(folder: string, part: string): Benchmark[] {
  const optional = (file: string): string | undefined =>
    existsSync(join(folder, file)) ? readFileSync(join(folder, file), 'utf8').trim() : undefined;
  const names = readdirSync(folder).flatMap((file) => /^(.+)\.json$/.exec(file)?.[1] ?? []);
  if (names.length === 0) throw new Error(`--netlists: ${folder} has no .json file`);
  const target = (file: string): number => {
    const megahertz = Number(optional(file) ?? 80);
    if (!(megahertz > 0 && megahertz < Infinity)) throw new Error(`--netlists: ${file} holds no frequency`);
    return megahertz;
  };
  return names.sort().map((name) => ({
    name,
    part: optional(`${name}.part`) ?? part,
    megahertz: target(`${name}.mhz`),
    pcf: optional(`${name}.pcf`),
    netlist: () => Promise.resolve(join(folder, `${name}.json`)),
  }));
}
