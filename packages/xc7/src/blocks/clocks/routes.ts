import type { Demand, Notes, Sink } from '@weft/device';
import { lookup, nameList, pinName, rows, WeftError, type Route } from '@weft/ir';
import type { Layout } from '../../fabric/layout.ts';
import { isClockOutput, isClockPin, isManager, isPadOutput, needsDedicatedInput } from './kinds.ts';
import { linkInto, type Link } from './links.ts';
import { networkOf, THROUGH_BUFG } from './network.ts';
import { ROW_WIRES } from './regions.ts';
import { howToWaive } from './waiver.ts';

/** The owner of nodes that no clock may take. */
const RESERVED = -2;

/** A sink that the clock network should reach. Without a link it is a clock pin of logic. */
interface Job {
  readonly demand: Demand;
  readonly sink: Sink;
  readonly link?: Link;
}

function jobsOf(demand: Demand, { flat }: Layout): Job[] {
  const driver = demand.net.drivers.at(0);
  const isClock = driver !== undefined && isClockOutput(driver);
  if (!driver || !(isClock || isPadOutput(driver) || driver.cell.type === 'PS7')) return [];
  return demand.sinks.flatMap((sink) => {
    const link = linkInto(sink.pin, flat);
    return link || (isClock && isClockPin(sink.pin)) ? { demand, sink, link } : [];
  });
}

/** Those with the fewest ways to choose from go first. */
function turnOf({ link }: Job): number {
  if (!link) return 3;
  return needsDedicatedInput(link.load.cell) ? 0 : isPadOutput(link.driver) ? 1 : 2;
}

function unreachable(
  layout: Layout,
  { demand: { net }, sink: { pin }, link }: Job,
  jobs: readonly Job[],
): WeftError {
  const { site } = layout.placeOf(pin.cell);
  const where = `The clock '${net.name}' cannot reach '${pinName(pin)}' at ${site.name}`;
  if (link)
    return new WeftError(
      'XC7 4-6',
      `${where}: other clocks take the dedicated wires.${needsDedicatedInput(pin.cell) ? '' : ` ${howToWaive(net)}`}`,
      pin.cell.source,
    );
  const region = site.tile.clockRegion;
  const here = jobs.filter(({ sink }) => layout.placeOf(sink.pin.cell).site.tile.clockRegion === region);
  const clocks = [...new Set(here.map(({ demand }) => demand.net.name))];
  const reason =
    net.drivers[0].cell.type === 'BUFIO'
      ? 'a BUFIO reaches only the fast clock pins of the IO logic in its own bank'
      : `a clock region carries ${ROW_WIRES} global clocks, of which 6 reach the IO logic of each half of a bank, ` +
        `and ${region} is asked for ${clocks.length}: ${nameList(clocks, 16)}`;
  return new WeftError('XC7 4-7', `${where}: ${reason}.`, pin.cell.source);
}

/** Routes clocks from their pads, buffers and clock managers. Loads that are no clock pins are left to the router. */
export function dedicatedRoutes(layout: Layout, demands: readonly Demand[], _notes: Notes): Route[] {
  const { chip, design } = layout;
  const storedOf = ({ net }: Demand): readonly number[] => lookup(design.routes, net.name)?.pips ?? [];
  const jobs = demands.flatMap((demand) => jobsOf(demand, layout));
  if (jobs.length === 0) return [];

  const owner = new Map<number, number>();
  for (const { pips } of rows(design.routes))
    for (const pip of pips) owner.set(chip.pipTarget(pip), RESERVED);
  // A route may not pass through a buffer that holds a cell.
  for (const { site } of layout.packs)
    if (/^BUF(HCE|GCTRL)$/.test(site.type)) owner.set(chip.pinNode(site, 'O'), RESERVED);
  const clocks = new Set(jobs.map(({ demand }) => demand));
  const trees = new Map([...clocks].map((demand) => [demand, [...storedOf(demand)]]));
  for (const [{ source, net }, pips] of trees)
    for (const node of [source, ...pips.map((pip) => chip.pipTarget(pip))]) owner.set(node, net.index);

  const network = networkOf(chip);
  for (const job of jobs.sort((a, b) => turnOf(a) - turnOf(b))) {
    const { demand, sink, link } = job;
    const { index, drivers } = demand.net;
    const mayPassBufg = link ? link.worst === THROUGH_BUFG : isManager(drivers[0].cell);
    let branch: number[] | undefined;
    for (const { node } of sink.access) branch ??= network.branch(node, index, owner, mayPassBufg);
    // Stored routes may bar the way to a clock pin that an edit has added, and the router can move those.
    const mayWait = link ? link.optional : storedOf(demand).length > 0;
    if (!branch && !mayWait) throw unreachable(layout, job, jobs);
    for (const pip of branch ?? []) {
      owner.set(chip.pipTarget(pip), index);
      trees.get(demand)?.push(pip);
    }
  }
  return [...trees]
    .filter(([demand, pips]) => pips.length > storedOf(demand).length)
    .map(([{ net }, pips]) => ({ name: net.name, pips }));
}
