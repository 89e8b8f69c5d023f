import { inspectRoutes, isSound, type Part } from '@weft/device';
import { lookup, nameList, type Design } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { analyse, caveatsOf, failuresOf, summariseTiming, unclockedPins } from '@weft/sta';

/** For a design that came with some routes. */
export function reportChanges(before: Design, after: Design, part: Part, { log }: PassContext): void {
  const { nets } = inspectRoutes(before, part);
  const whole = nets.filter(isSound);
  const moved = whole.filter(
    ({ demand, pips }) => String(lookup(after.routes, demand.net.name)?.pips ?? []) !== String(pips),
  );
  const kept = whole.length - moved.length;
  log.info(
    'Route 1-8',
    `Kept the ${kept === 1 ? 'route of 1 net' : `routes of ${kept} nets`}, routed ${nets.length - whole.length}, and rerouted ${moved.length}.`,
  );
  if (moved.length > 0 && !before.guided)
    log.info(
      'Route 1-9',
      `These nets were rerouted, to make way or to meet hold: ${nameList(moved.map(({ demand }) => demand.net.name))}.`,
    );
}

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
