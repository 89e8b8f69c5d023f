import type { Part } from '@weft/device';
import { reached, type Design } from '@weft/ir';
import type { Observer, PassContext, PassResult } from '@weft/pipeline';
import { analyse, caveatsOf, failuresOf, summariseTiming } from '@weft/sta';

/** Judges, for `-fail_on_timing`, each design that became a bitstream and the one with which the run ends. */
export class TimingGate implements Observer {
  private readonly found = new Set<string>();

  constructor(private readonly isOn: () => boolean) {}

  passFinished({ pass, after }: PassResult, { part }: PassContext): void {
    if (pass.name === 'bitgen' && this.isOn()) this.judge(after, part(after.part));
  }

  faults(last: Design | undefined, parts: { part(name: string): Part }): string[] {
    if (last && reached(last, 'netlist') && this.isOn()) this.judge(last, parts.part(last.part));
    return [...this.found];
  }

  private judge(design: Design, part: Part): void {
    const summary = summariseTiming(design, part);
    const isRouted = design.stage === 'routed';
    // Hold is for the router to repair.
    const failures = failuresOf(isRouted ? summary : { ...summary, whs: undefined });
    const { unclockedRegisters } = summary;
    const unclocked = unclockedRegisters > 0 ? [`has registers with no clock (${unclockedRegisters})`] : [];
    const caveats = isRouted ? caveatsOf(analyse(design, part)) : [];
    for (const fault of [
      ...failures,
      ...unclocked,
      ...caveats.map((why) => `is only partly analysed: ${why}`),
    ])
      this.found.add(`Design ${design.top} ${fault}. With -fail_on_timing, that fails the run.`);
  }
}
