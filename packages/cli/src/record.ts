// The JSON record of a run. docs/cache.md describes the format.

import fs from 'node:fs';
import path from 'node:path';
import type { Part } from '@weft/device';
import { isConstant, lookup, reached, rows, type Design, type Stage } from '@weft/ir';
import type { Observer, Pass, PassManager, PassRecord, PassResult } from '@weft/pipeline';
import manifest from '../../../package.json' with { type: 'json' };
import { timingLines } from './summary.ts';
import { resourcesOf, timingFacts } from './timing-facts.ts';

interface RecordedTiming {
  /** The first line of the summary's timing. It starts with `met` only if nothing is in doubt. */
  readonly verdict: string;
  /** In nanoseconds. */
  readonly wns?: number;
  readonly whs?: number;
  readonly failingEndpoints: number;
}

interface Results {
  readonly top: string;
  readonly part: string;
  readonly stage: Stage;
  readonly resources?: Readonly<Record<string, { readonly used: number; readonly available?: number }>>;
  readonly wirelength?: number;
  readonly pips?: number;
  readonly timing?: RecordedTiming;
}

export interface RecordedRun {
  readonly format: 'weft-run';
  readonly version: 1;
  readonly weft: string;
  readonly status: number;
  readonly seconds: number;
  readonly passes: readonly (PassRecord & { readonly seconds: number; readonly cached: boolean })[];
  /** The last pass that started and did not finish. */
  readonly failedPass?: string;
  readonly results?: Results;
  readonly files: readonly string[];
}

/** Half the perimeter of each net's box, in tiles, summed. */
export function wirelengthOf({ netlist, packs, placement }: Design, part: Part): number {
  const { geometry } = part.device();
  const boxes = new Map<string, readonly number[]>();
  for (const { name, slot: slotName } of rows(placement)) {
    const slot = geometry.findSlot(slotName);
    const [x, y] = [geometry.slotX[slot], geometry.slotY[slot]];
    for (const cell of Object.values(lookup(packs, name)?.cells ?? {}))
      for (const net of Object.values(lookup(netlist.cells, cell)?.pins ?? {})) {
        const [left, right, bottom, top] = boxes.get(net) ?? [x, x, y, y];
        if (!isConstant(net))
          boxes.set(net, [Math.min(left, x), Math.max(right, x), Math.min(bottom, y), Math.max(top, y)]);
      }
  }
  return [...boxes.values()].reduce(
    (sum, [left, right, bottom, top]) => sum + right - left + top - bottom,
    0,
  );
}

function timingOf(design: Design, manager: PassManager): RecordedTiming {
  const { summary, caveats } = timingFacts(design, manager);
  const [wns, whs] = [summary.wns, summary.whs].map((slack) => slack && Math.round(slack) / 1000);
  const [verdict] = timingLines(summary, design.stage === 'routed', caveats);
  return { verdict, wns, whs, failingEndpoints: summary.failingEndpoints };
}

function resultsOf(design: Design, manager: PassManager): Results {
  const { top, part, stage } = design;
  if (!reached(design, 'netlist')) return { top, part, stage };
  const { data } = manager.families.find((family) => family.findPart(part)) ?? {};
  const timing = (): RecordedTiming => timingOf(design, manager);
  const headlines = resourcesOf(design, manager).filter(({ headline }) => headline);
  return {
    top,
    part,
    stage,
    resources: Object.fromEntries(headlines.map(({ name, used, available }) => [name, { used, available }])),
    wirelength: reached(design, 'placed')
      ? manager.analyse('wirelength', design, (on) => wirelengthOf(design, on))
      : undefined,
    pips:
      stage === 'routed' ? rows(design.routes).reduce((sum, { pips }) => sum + pips.length, 0) : undefined,
    // A record must not start a download.
    timing: data ? data.ifAtHand(timing) : timing(),
  };
}

const toMilliseconds = (seconds: number): number => Number(seconds.toFixed(3));

export class RunRecord implements Observer {
  private readonly passes: RecordedRun['passes'][number][] = [];
  private readonly files = new Set<string>();
  private failedPass?: string;
  private readonly start = performance.now();

  passFinished({ pass: { name, version }, options, seed, seconds, cached }: PassResult): void {
    this.passes.push({ name, version, options, seed, seconds: toMilliseconds(seconds), cached });
  }

  passAbandoned({ name }: Pass): void {
    this.failedPass = name;
  }

  fileWritten(file: string): void {
    this.files.add(file);
  }

  write(file: string, end: { status: number; design?: Design; manager: PassManager }): void {
    const { status, design, manager } = end;
    let results: Results | undefined;
    try {
      results = design && resultsOf(design, manager);
    } catch (error) {
      // What stopped a failed run may well stop its analysis too.
      if (status === 0) throw error;
    }
    const record: RecordedRun = {
      format: 'weft-run',
      version: 1,
      weft: manifest.version,
      status,
      seconds: toMilliseconds((performance.now() - this.start) / 1000),
      passes: this.passes,
      failedPass: this.failedPass,
      results,
      files: [...this.files],
    };
    const spell = (_key: string, value: unknown): unknown =>
      typeof value === 'bigint' ? String(value) : value;
    try {
      fs.mkdirSync(path.dirname(file), { recursive: true });
    } catch {
      // Writing the file says why.
    }
    manager.writeFile(file, `${JSON.stringify(record, spell, 2)}\n`);
  }
}
