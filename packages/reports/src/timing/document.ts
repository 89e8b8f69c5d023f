// What all timing reports share: each gathers plain data, which it prints as JSON or lays out as text.

import type { Part } from '@weft/device';
import type { Design } from '@weft/ir';
import { defineReport, flag, type Log, type Report } from '@weft/pipeline';
import { analyse, type Analysis } from '@weft/sta';
import { z } from 'zod';
import { header, nanoseconds, type Nanoseconds } from '../layout.ts';

/** Raise it when a field changes its meaning or goes. A new field needs no new version. */
const JSON_VERSION = 1;

/** What a report is about. */
export interface Subject {
  readonly design: Design;
  readonly part: Part;
  readonly analysis: Analysis;
}

interface TimingReport<Shape extends z.ZodRawShape, Data extends object> {
  readonly name: string;
  readonly summary: string;
  readonly title: string;
  readonly options: Shape;
  gather(subject: Subject, options: z.output<z.ZodObject<Shape>>, log: Log): Data;
  write(data: Data, options: z.output<z.ZodObject<Shape>>, ns: Nanoseconds): string[];
}

export const significantDigits = (usual = 3): z.ZodDefault<z.ZodInt> =>
  z.int().min(0).max(13).default(usual).describe('Digits after the point.');

const WIRES = {
  routed: 'come from the routes',
  estimated: 'are estimates, not those of routes',
  none: 'are ignored',
} as const;

export function wireModel({ stage, constraints }: Design): keyof typeof WIRES {
  const { interconnect = 'actual' } = constraints.settings;
  if (interconnect !== 'actual') return interconnect;
  return stage === 'routed' ? 'routed' : 'estimated';
}

export function defineTimingReport<Shape extends z.ZodRawShape, Data extends object>(
  report: TimingReport<Shape, Data>,
): Report {
  const { name, summary, title } = report;
  const options: z.ZodObject = z.object({
    ...report.options,
    noHeader: flag('Leave out the header.'),
    json: flag('Give the report as JSON, with times in picoseconds.'),
  });
  return defineReport({
    name,
    summary,
    needs: 'netlist',
    cacheable: true,
    options,
    render(design, given, { part: findPart, log }) {
      const part = findPart(design.part);
      const own = given as z.output<z.ZodObject<Shape>>;
      const data = report.gather({ design, part, analysis: analyse(design, part) }, own, log);
      const [delayData, wires] = [part.timing.origin, wireModel(design)];
      if (given.json) {
        const about = { design: design.top, part: design.part, stage: design.stage, delayData, wires };
        return JSON.stringify({ report: name, version: JSON_VERSION, ...about, ...data }, undefined, 1);
      }
      // With a header, the note goes in it, as scripts expect the first table right under the title.
      const note = `Delays are from ${delayData}. Wire delays ${WIRES[wires]}.`;
      const body = report.write(data, own, nanoseconds(Number(given.significantDigits ?? 3)));
      return (
        given.noHeader
          ? [title, '', ...body, note, '']
          : [...header(name, design).toSpliced(-2, 0, `| Speed File   : ${note}`), title, '', ...body]
      ).join('\n');
    },
  });
}

export function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function byText<T>(keyOf: (item: T) => string): (a: T, b: T) => number {
  return (a, b) => (keyOf(a) < keyOf(b) ? -1 : keyOf(a) > keyOf(b) ? 1 : 0);
}
