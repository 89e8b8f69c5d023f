// Gives the nets of a decoded design the PIPs that the bitstream uses for them.

import { demandsOf, inspectRoutes, isSound, type Demand, type Part } from '@weft/device';
import { isConstant, rows, tableOf, withFields, type Design, type Route } from '@weft/ir';
import { POWER } from '../chip/format.ts';
import type { Collector } from './collector.ts';
import type { Losses } from './losses.ts';

function routeOf({ net, source, sinks }: Demand, collector: Collector): Route {
  const { trace } = collector;
  const inTree = new Set([source]);
  const pips: number[] = [];
  for (const { access } of sinks) {
    const nodes = access.map(({ node }) => node).filter((node) => collector.netAt(node) === net.name);
    // Every idle input of a LUT reads as a one, and any of them will do.
    for (const node of isConstant(net.name) ? nodes.slice(0, 1) : nodes) {
      const branch: number[] = [];
      if (!inTree.has(trace.walk(node, (pip, at) => !inTree.has(at) && branch.unshift(pip) > 0))) continue;
      for (const pip of branch) inTree.add(trace.chip.pipTarget(pip));
      pips.push(...branch);
    }
  }
  return { name: net.name, pips };
}

/** The design stays `placed` unless each of its nets has a sound route. */
export function withRoutes(placed: Design, part: Part, collector: Collector, losses: Losses): Design {
  const routes = demandsOf(placed, part).map((demand) => routeOf(demand, collector));
  const routed = withFields(placed, { routes: tableOf(routes.filter(({ pips }) => pips.length > 0)) });
  const unsound = inspectRoutes(routed, part).nets.filter((state) => !isSound(state));
  for (const { demand } of unsound) losses.add('route', demand.net.name);
  return unsound.length > 0 ? routed : withFields(routed, { stage: 'routed' });
}

/** Accounts for each PIP that the bitstream sets and the design's routes lack. */
export function auditRoutes(design: Design, collector: Collector, losses: Losses): void {
  const { trace, claimed, lossy } = collector;
  const { chip } = trace;
  const kept = new Set(rows(design.routes).flatMap(({ pips }) => pips));
  for (const node of trace.shorts) losses.add('short', chip.nodeName(node));
  for (const pip of trace.guesses) {
    const { tile, source, target } = chip.pip(pip);
    if (kept.has(pip)) losses.add('guess', `${tile.name}.${target}.${source}`);
  }
  for (const pip of trace.setPips) {
    if (kept.has(pip)) continue;
    const [from, to] = [chip.pipSource(pip), chip.pipTarget(pip)];
    const net = collector.netAt(from);
    const root = trace.root(from);
    const driver = trace.outputAt(root);
    if (net === undefined) losses.add('open', chip.nodeName(root));
    else if (driver && !collector.isDriven(net) && !lossy.has(driver.site.tile)) {
      if (claimed.has(driver.site.name)) losses.add('setting', `${driver.site.name} (${driver.pin} is read)`);
      else losses.add('site', driver.site.name);
    }
    if (trace.isRead(to)) continue;
    const sites = trace.sitesAfter(to);
    if (sites.length === 0) losses.add('stub', chip.nodeName(to));
    // The slice decoder leaves out only the pins that change nothing.
    const others = sites.filter(({ type, tile }) => !type.startsWith('SLICE') && !lossy.has(tile));
    const user = others.find(({ name }) => claimed.has(name));
    if (user && net !== undefined && collector.isDriven(net))
      losses.add('pin', `${user.name} (${chip.nodeName(to)})`);
    // Vivado ties off inputs of idle sites.
    else if (!user && root > POWER) for (const { name } of others) losses.add('site', name);
  }
}
