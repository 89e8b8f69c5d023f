// `weft compare`. Each run is a process of its own, one at a time and with no cache, so that neither
// side gains from the other's warm code or results.

import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import { fileKind, realPath } from '@weft/pipeline';
import { MAX_SEED } from '@weft/tcl-frontend';
import { catchSignals, inScratchFolder, startWeft } from './child.ts';
import { asCsv, asText, tabulate, type Side, type Trial } from './compare-table.ts';
import type { RecordedRun } from './record.ts';
import { FAILED, INTERRUPTED, type Run } from './run.ts';
import { misuse, parseWords } from './subcommand.ts';

const MAX_SEEDS = 1000;

const FLAGS = {
  design: { type: 'string', multiple: true },
  seeds: { type: 'string', default: '1-3' },
  csv: { type: 'string' },
  json: { type: 'string' },
} as const;

/** A count, or seeds and ranges with commas between. */
export function parseSeeds(written: string): number[] {
  const refuse = (): never =>
    misuse(
      `--seeds takes a count, or a list such as 1-3,7, of at most ${MAX_SEEDS} seeds, and not '${written}'.`,
    );
  const seeds = written
    .replace(/^\d+$/, '1-$&')
    .split(',')
    .flatMap((range) => {
      const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? refuse();
      const length = Number(to) - Number(from) + 1;
      if (length < 1 || length > MAX_SEEDS || Number(to) > MAX_SEED) refuse();
      return Array.from({ length }, (_, i) => Number(from) + i);
    });
  return seeds.length > MAX_SEEDS ? refuse() : [...new Set(seeds)];
}

function measuresOf({ passes, results }: RecordedRun): Record<string, number> {
  const measures: Record<string, number | undefined> = {
    'time (s)': passes.reduce((sum, { seconds }) => sum + seconds, 0),
    ...Object.fromEntries(Object.entries(results?.resources ?? {}).map(([name, { used }]) => [name, used])),
    wirelength: results?.wirelength,
    PIPs: results?.pips,
    'setup slack (ns)': results?.timing?.wns,
    'hold slack (ns)': results?.timing?.whs,
  };
  return Object.fromEntries(
    Object.entries(measures).filter((entry): entry is [string, number] => entry[1] !== undefined),
  );
}

type Outcome = Pick<Trial, 'failure' | 'measures'>;

function measure(words: readonly string[], stop: AbortSignal, isRepeat = false): Promise<Outcome> {
  return inScratchFolder(async (folder) => {
    const record = path.join(folder, 'record.json');
    const all = ['run', ...words, '--no-cache', '--out', path.join(folder, 'out'), '--record', record];
    const child = startWeft(all, { stdio: ['ignore', 'pipe', 'pipe'] }, stop);
    let printed = '';
    for (const stream of [child.stdout, child.stderr])
      stream?.setEncoding('utf8').on('data', (text: string) => (printed += text));
    const [status, signal] = (await once(child, 'close')) as [number | null, string | null];
    if (status !== 0 || !fs.existsSync(record)) {
      const reason = /^ERROR: (.*)/m.exec(printed)?.[1];
      return {
        failure: reason ?? `It ended with ${signal ?? `status ${status}`}, and no result.`,
        measures: {},
      };
    }
    // Compiling the device data is no part of either side's time.
    if (printed.includes('[Device 1-4]') && !isRepeat && !stop.aborted) return measure(words, stop, true);
    return { measures: measuresOf(JSON.parse(fs.readFileSync(record, 'utf8')) as RecordedRun) };
  });
}

function checkFiles(inputs: readonly string[], outputs: readonly string[]): void {
  const refuse = (text: string): never => {
    throw new WeftError('Compare 1-1', text);
  };
  for (const file of inputs) if (fileKind(file) !== 'file') refuse(`There is no config '${file}'.`);
  const taken = new Set(inputs.map(realPath));
  for (const file of outputs) {
    if (fileKind(path.dirname(file)) !== 'folder') refuse(`There is no folder for '${file}'.`);
    const real = realPath(file) ?? path.resolve(file);
    if (taken.has(real)) refuse(`Writing '${file}' would replace another file of this comparison.`);
    taken.add(real);
  }
}

/** It gives the exit status, which is 0 only if every run succeeded. */
export async function compareCommand({ manager, output }: Run, words: readonly string[]): Promise<number> {
  const { values, positionals } = parseWords('compare', words, FLAGS);
  if (positionals.length !== 2) misuse("'weft compare' takes two configs.");
  const configs: Record<Side, string> = { A: positionals[0], B: positionals[1] };
  const [seeds, designs] = [parseSeeds(values.seeds), [...new Set(values.design)]];
  checkFiles([...positionals, ...designs], [values.csv ?? [], values.json ?? []].flat());

  const stop = catchSignals();
  const trials: Trial[] = [];
  for (const design of designs.length > 0 ? designs : [undefined])
    for (const seed of seeds)
      for (const side of ['A', 'B'] as const) {
        const other = design === undefined ? [] : ['--design', path.resolve(design)];
        const outcome = await measure([path.resolve(configs[side]), '--seed', String(seed), ...other], stop);
        if (stop.aborted) return INTERRUPTED;
        const trial = { design: design ?? 'own', side, seed, ...outcome };
        trials.push(trial);
        const name = `${side}${design === undefined ? '' : ` on ${design}`}, seed ${seed}`;
        if (trial.failure === undefined) output.line(`${name}: done`, output.err);
        else manager.log.error('Compare 1-2', `${name} failed: ${trial.failure}`);
      }

  const rows = tabulate(trials);
  output.write(`A: ${configs.A}\nB: ${configs.B}\nMeans over seeds ${seeds.join(', ')}\n\n${asText(rows)}`);
  if (values.csv !== undefined) manager.writeFile(values.csv, asCsv(rows));
  if (values.json !== undefined) {
    const comparison = { format: 'weft-comparison', version: 1, configs, seeds, rows, runs: trials };
    manager.writeFile(values.json, `${JSON.stringify(comparison, undefined, 2)}\n`);
  }
  return trials.some(({ failure }) => failure !== undefined) ? FAILED : 0;
}
