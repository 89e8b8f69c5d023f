import type { Demand, Notes, Sink } from '@weft/device';
import { lookup, nameList, pinName, rows, WeftError, type Route } from '@weft/ir';
import type { Layout } from '../../fabric/layout.ts';
import { isBuffer, isClockInput, isClockOutput, isClockPin } from './kinds.ts';
import { networkOf } from './network.ts';
import { howToWaive, isWaived } from './waiver.ts';

/** The owner of the nodes of stored routes. */
const STORED = -2;

/** The sinks of a net that the clock network should reach. Those with the fewest ways in come first. */
function clockSinks({ net, sinks }: Demand): Sink[] {
  const driver = net.drivers[0];
  if (!driver) return [];
  if (!isClockOutput(driver))
    return driver.name === 'O' && /^IO?BUF/.test(driver.cell.type)
      ? sinks.filter(({ pin }) => isClockInput(pin))
      : [];
  return [...sinks.filter(({ pin }) => isClockInput(pin)), ...sinks.filter(({ pin }) => isClockPin(pin))];
}

function unreachable(layout: Layout, { net }: Demand, { pin }: Sink, routed: readonly Demand[]): WeftError {
  const { site } = layout.placeOf(pin.cell);
  const region = site.tile.clockRegion;
  const where = `The clock '${net.name}' cannot reach '${pinName(pin)}' at ${site.name}`;
  if (isClockInput(pin))
    return new WeftError('XC7 4-6', `${where} on dedicated wires. ${howToWaive(net)}`, pin.cell.source);
  const isHere = (sink: Sink): boolean => layout.placeOf(sink.pin.cell).site.tile.clockRegion === region;
  const rivals = routed
    .filter((other) => other.net !== net && clockSinks(other).some(isHere))
    .map((other) => other.net.name);
  const { type } = net.drivers[0].cell;
  const reason =
    type === 'BUFIO'
      ? 'a BUFIO reaches only the fast clock pins of the IO logic in its own bank'
      : 'a clock region has 12 global clocks, of which 6 reach the IO logic of each half of a bank' +
        (rivals.length > 0 ? `, and ${region} also has ${nameList(rivals, 12)}` : '');
  return new WeftError('XC7 4-7', `${where}: ${reason}.`, pin.cell.source);
}

/** Routes clocks from their pads, buffers and clock managers. Loads that are no clock pins are left to the router. */
export function dedicatedRoutes(layout: Layout, demands: readonly Demand[], _notes: Notes): Route[] {
  const { chip, design, flat } = layout;
  const clocks = demands
    .filter(({ net }) => !lookup(design.routes, net.name))
    .map((demand) => ({ demand, sinks: clockSinks(demand), pips: [] as number[] }))
    .filter(({ sinks }) => sinks.length > 0);
  if (clocks.length === 0) return [];

  // The pins of other nets are taken, which keeps a route from passing through a BUFH that holds a cell.
  const owner = new Map<number, number>();
  for (const { pips } of rows(design.routes)) for (const pip of pips) owner.set(chip.pipTarget(pip), STORED);
  for (const { site } of layout.packs) if (site.type === 'BUFHCE') owner.set(chip.pinNode(site, 'O'), STORED);
  for (const { demand } of clocks) owner.set(demand.source, demand.net.index);

  const network = networkOf(chip);
  for (const isTrunk of [true, false]) {
    for (const { demand, sinks, pips } of clocks) {
      const { net } = demand;
      for (const sink of sinks) {
        if (isClockInput(sink.pin) !== isTrunk) continue;
        let branch: number[] | undefined;
        for (const { node } of sink.access) branch ??= network.branch(node, net.index, owner);
        // A buffer's clock gets to a few pins only by way of a switch box, as to the input of a BUFR.
        const isOptional = isTrunk && (isBuffer(net.drivers[0].cell) || isWaived(net, flat));
        if (!branch && !isOptional)
          throw unreachable(
            layout,
            demand,
            sink,
            clocks.map((clock) => clock.demand),
          );
        for (const pip of branch ?? []) {
          owner.set(chip.pipTarget(pip), net.index);
          pips.push(pip);
        }
      }
    }
  }
  return clocks
    .filter(({ pips }) => pips.length > 0)
    .map(({ demand, pips }) => ({ name: demand.net.name, pips }));
}
