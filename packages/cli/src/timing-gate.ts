import { reached, type Design } from '@weft/ir';
import type { Observer, PassManager, PassResult } from '@weft/pipeline';
import { failuresOf } from '@weft/sta';
import { timingFacts } from './timing-facts.ts';

/** Judges, for `-fail_on_timing`, each design that became a bitstream and the one with which the run ends. */
export class TimingGate implements Observer {
  private readonly found = new Set<string>();

  constructor(
    private readonly isOn: () => boolean,
    private readonly manager: PassManager,
  ) {}

  passFinished({ pass, after }: PassResult): void {
    if (pass.name === 'bitgen' && this.isOn()) this.judge(after);
  }

  faults(last: Design | undefined): string[] {
    if (last && reached(last, 'netlist') && this.isOn()) this.judge(last);
    return [...this.found];
  }

  private judge(design: Design): void {
    const { summary, caveats } = timingFacts(design, this.manager);
    const isRouted = design.stage === 'routed';
    // Hold is for the router to repair.
    const failures = failuresOf(isRouted ? summary : { ...summary, whs: undefined });
    const { unclockedRegisters } = summary;
    const unclocked = unclockedRegisters > 0 ? [`has registers with no clock (${unclockedRegisters})`] : [];
    const partial = isRouted ? caveats.map((why) => `is only partly analysed: ${why}`) : [];
    for (const fault of [...failures, ...unclocked, ...partial])
      this.found.add(`Design ${design.top} ${fault}. With -fail_on_timing, that fails the run.`);
  }
}
