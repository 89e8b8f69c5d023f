import type { Part } from '@weft/device';
import { nameList, type Design } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { analyse, caveatsOf, failuresOf, summariseTiming, unclockedPins } from '@weft/sta';

export function reportTiming(design: Design, part: Part, { log }: PassContext): void {
  for (const failure of failuresOf(summariseTiming(design, part)))
    log.critical('Route 1-5', `The design ${failure}.`);
  const analysis = analyse(design, part);
  const { graph, network } = analysis;
  const pins = unclockedPins(analysis);
  if (pins.length > 0) {
    const roots = new Set(pins.map((pin) => network.at(pin).at(0)?.clock.name ?? graph.name(pin)));
    const count = pins.length === 1 ? '1 register has' : `${pins.length} registers have`;
    log.critical(
      'Timing 1-2',
      `${count} no clock, so setup is not checked there. Use create_clock or create_generated_clock on ${nameList([...roots])}.`,
    );
  }
  for (const caveat of caveatsOf(analysis))
    log.warning('Timing 1-4', `The timing analysis is partial: ${caveat}.`);
}
