import type { Part } from '@weft/device';
import type { Design } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { summariseTiming } from '@weft/sta';

export function reportTiming(design: Design, part: Part, { log }: PassContext): void {
  const { wns = 0, whs = 0, wpws = 0 } = summariseTiming(design, part);
  for (const [check, slack] of Object.entries({ setup: wns, hold: whs, 'minimum period': wpws })) {
    if (slack < 0)
      log.critical(
        'Route 1-5',
        `The design fails ${check} timing: the worst slack is ${(slack / 1000).toFixed(3)} ns.`,
      );
  }
}
