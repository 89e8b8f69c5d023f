import path from 'node:path';
import { reached, type Design } from '@weft/ir';
import type { Message, Observer, PassManager, PassResult, Severity } from '@weft/pipeline';
import { worstSlacks } from '@weft/sta';
import { resourcesOf, timingFacts, type TimingFacts } from './timing-facts.ts';

type Timing = TimingFacts['summary'];

const nanoseconds = (picoseconds: number): string => `${(picoseconds / 1000).toFixed(3)} ns`;
const megahertz = (period: number): string => `${(1e6 / period).toFixed(2)} MHz`;

function count(n: number, noun: string): string {
  return `${n} ${noun}${n === 1 ? '' : 's'}`;
}

function verdict(timing: Timing, routed: boolean, caveats: readonly string[]): string {
  const { wns, whs, failingEndpoints, unclockedRegisters, clocks } = timing;
  const slacks = worstSlacks(timing).map(({ check, slack }) => `${check} slack ${nanoseconds(slack)}`);
  const detail = slacks.length > 0 ? `: ${slacks.join(', ')}` : '';
  if (!routed) return `estimated, as the design is not routed${detail}`;
  if (failingEndpoints > 0 || (wns ?? 0) < 0 || (whs ?? 0) < 0) {
    return `FAILED at ${count(failingEndpoints, 'endpoint')}${detail}`;
  }
  if (caveats.length > 0) return `partly analysed${detail}`;
  if (wns === undefined) return 'unconstrained: no path has a setup requirement';
  const isPartial = unclockedRegisters > 0 || clocks.some((clock) => !clock.constrained);
  return `${isPartial ? 'partly unconstrained' : 'met'}${detail}`;
}

/** It says "met" only of a routed design in which every register has a constrained clock, and every check was made. */
export function timingLines(timing: Timing, routed: boolean, caveats: readonly string[] = []): string[] {
  const clocks = timing.clocks.map(({ name, period, constrained, minPeriod }) => {
    const goal = constrained ? `needs ${megahertz(period)}` : 'is unconstrained (no create_clock)';
    return `clock ${name} ${goal}${minPeriod ? `, reaches ${megahertz(minPeriod)}` : ''}`;
  });
  const { unclockedRegisters } = timing;
  const unclocked =
    unclockedRegisters > 0 ? [`${count(unclockedRegisters, 'register')} with no clock constraint`] : [];
  return [verdict(timing, routed, caveats), ...caveats, ...clocks, ...unclocked];
}

function gapLines({ gaps, loops }: TimingFacts): string[] {
  return [
    ...(gaps > 0 ? [`${count(gaps, 'cell')} with missing or assumed delays (see check_timing)`] : []),
    ...(loops > 0 ? [`${count(loops, 'combinational loop')} cut (see check_timing)`] : []),
  ];
}

function resourceLines(design: Design, manager: PassManager): string[] {
  const used = resourcesOf(design, manager).filter((r) => r.headline && r.used > 0);
  return used.map(({ name, used, available }) =>
    available
      ? `${name}: ${used} of ${available} (${((100 * used) / available).toFixed(1)}%)`
      : `${name}: ${used}`,
  );
}

function shortPath(file: string): string {
  const relative = path.relative(process.cwd(), file);
  return relative.startsWith('..') ? file : relative;
}

/** Gathers what the summary at the end of a run tells. */
export class Ledger implements Observer {
  private readonly seconds = new Map<string, number>();
  /** The passes that ran at least once, and did not only come from the cache. */
  private readonly ran = new Set<string>();
  private readonly files = new Set<string>();
  private readonly counts: Record<Severity, number> = {
    INFO: 0,
    WARNING: 0,
    'CRITICAL WARNING': 0,
    ERROR: 0,
  };

  /** A script that ran no pass has nothing to summarise. */
  get isEmpty(): boolean {
    return this.seconds.size === 0;
  }

  count({ severity }: Message): void {
    this.counts[severity]++;
  }

  passFinished({ pass, seconds, cached }: PassResult): void {
    if (!cached) this.ran.add(pass.name);
    this.seconds.set(pass.name, (this.seconds.get(pass.name) ?? 0) + seconds);
  }

  fileWritten(file: string): void {
    this.files.add(file);
  }

  sections(totalSeconds: number): Record<string, string[]> {
    const times = [...this.seconds, ['total', totalSeconds] as const];
    const width = Math.max(...times.map(([name]) => name.length));
    const mark = (name: string): string => (this.seconds.has(name) && !this.ran.has(name) ? ' (cached)' : '');
    const severities = ['ERROR', 'CRITICAL WARNING', 'WARNING'] as const;
    return {
      Time: times.map(
        ([name, seconds]) => `${name.padEnd(width)} ${seconds.toFixed(2).padStart(6)} s${mark(name)}`,
      ),
      Files: this.files.size > 0 ? [...this.files].map(shortPath) : ['none written'],
      Messages: [severities.map((kind) => count(this.counts[kind], kind.toLowerCase())).join(', ')],
    };
  }
}

export function designSections(design: Design, manager: PassManager): Record<string, string[]> {
  const part = manager.part(design.part);
  const name = { Design: [`${design.top} on ${part.name}`] };
  if (!reached(design, 'netlist')) return name;
  const { data } = manager.families.find((family) => family.name === part.family) ?? {};
  const judge = (): string[] => {
    const facts = timingFacts(design, manager);
    return [...timingLines(facts.summary, design.stage === 'routed', facts.caveats), ...gapLines(facts)];
  };
  // Nobody asked for the summary, so it must not start a download.
  const Timing = (data ? data.ifAtHand(judge) : judge()) ?? [
    `not analysed: the delays are device data, which 'weft device install ${part.name}' gets`,
  ];
  return { ...name, Resources: resourceLines(design, manager), Timing };
}

export function formatSummary(sections: Readonly<Record<string, readonly string[]>>): string {
  const lines = Object.entries(sections).flatMap(([title, content]) =>
    content.map((line, i) => `  ${(i === 0 ? title : '').padEnd(10)} ${line}`),
  );
  return `\nSummary\n${lines.join('\n')}`;
}
