import { demandsOf, inspectRoutes, isSound, NONE, type Demand, type Part, type Sink } from '@weft/device';
import {
  EMPTY_TABLE,
  findNet,
  flatten,
  isConstant,
  lookup,
  pinName,
  rows,
  tableOf,
  updateTable,
  WeftError,
  withFields,
  type Design,
  type FlatPin,
  type Route,
} from '@weft/ir';
import { definePass, flag, objectList, type PassContext } from '@weft/pipeline';
import { wireDelays } from '@weft/sta';
import { z } from 'zod';
import { fencesOf, fixedRoutesOf, refuseMisplaced, withFloorplanRoutes } from './floorplan.ts';
import { Forest } from './forest.ts';
import { repairHold } from './hold.ts';
import type { Start } from './kernel.ts';
import { Router } from './router.ts';
import { reportChanges, reportTiming } from './verdict.ts';

export const selection = {
  nets: objectList('Act on these nets only.', ['net']),
  pins: objectList('Act on the branches to these input pins only.', ['pin']),
  physicalNets: flag('Act only on the nets that carry a constant.'),
};

type Selection = z.output<z.ZodObject<typeof selection>>;

/** Picks the loads that the options name, or gives `undefined` if they name none. */
function select(
  design: Design,
  part: Part,
  { nets, pins, physicalNets }: Selection,
): ((pin: FlatPin) => boolean) | undefined {
  if (!nets && !pins && !physicalNets) return undefined;
  const flat = flatten(design.netlist, part.library);
  const loads = new Map(
    flat.pins.filter(({ direction }) => direction !== 'out').map((pin) => [pinName(pin), pin]),
  );
  const chosen = new Set<FlatPin>();
  for (const { name } of pins ?? []) {
    const pin = loads.get(name);
    if (!pin) throw new WeftError('Route 1-3', `'${name}' is not a connected input pin of a leaf cell.`);
    chosen.add(pin);
  }
  for (const { name } of nets ?? []) {
    const net = flat.net(findNet(design.netlist, name)?.name ?? name);
    if (!net) throw new WeftError('Route 1-3', `There is no net '${name}'.`);
    for (const load of net.loads) chosen.add(load);
  }
  for (const { name, drivers, loads: netLoads } of physicalNets ? flat.nets : []) {
    const constant =
      isConstant(name) ||
      (drivers.length > 0 &&
        flat.pinsOf(drivers[0].cell.name).length === 1 &&
        part.library.logic(drivers[0].cell));
    if (constant) for (const load of netLoads) chosen.add(load);
  }
  return (pin) => chosen.has(pin);
}

/** The nets with their routes, as the floorplan leaves those. */
function startsOf(design: Design, part: Part, holdOf?: (demand: Demand) => Start['hold']): Start[] {
  const [fences, fixed] = [fencesOf(design, part), fixedRoutesOf(design, part)];
  const { routes } = withFloorplanRoutes(design, part);
  return demandsOf(design, part).map((demand) => {
    const { name } = demand.net;
    const pips = lookup(routes, name)?.pips ?? [];
    const hold = (pips.length > 0 && holdOf?.(demand)) || 'free';
    return { demand, pips, fixed: fixed.get(name)?.length ?? 0, hold, fence: fences.get(name) };
  });
}

function routesWithout(design: Design, part: Part, drop: (pin: FlatPin) => boolean): Route[] {
  return new Forest(part.device(), startsOf(design, part), drop).routes();
}

/** The routes that a router has made, with what it had locked locked again: that comes first in each route. */
function forestOf(routed: Design, part: Part, locked: readonly number[]): Forest {
  const starts = startsOf(routed, part).map((start, net) => ({ ...start, fixed: locked[net] }));
  return new Forest(part.device(), starts);
}

/** Adds the family's routes for those of the `wanted` nets that must keep to dedicated wires. */
function withDedicatedRoutes(
  design: Design,
  part: Part,
  { log }: PassContext,
  wanted: (demand: Demand) => boolean,
): Design {
  const demands = demandsOf(design, part).filter(wanted);
  const routes = part.device().dedicatedRoutes?.(design, demands, log) ?? [];
  return routes.length === 0 ? design : withFields(design, { routes: updateTable(design.routes, routes) });
}

/** Congestion must not drive a clock off its network, whether or not the user preserves the other routes. */
function keepsToNetwork({ sinks }: Demand, part: Part): boolean {
  const isClock = ({ pin }: Sink): boolean =>
    part.library.primitives.get(pin.cell.type)?.pins[pin.name]?.clock === true;
  return part.device().dedicatedRoutes !== undefined && sinks.some(isClock);
}

/** The stage comes from following the routes afresh. */
function commit(design: Design, part: Part, routes: readonly Route[]): Design {
  const next = withFields(design, { routes: tableOf(routes) });
  return withFields(next, { stage: inspectRoutes(next, part).nets.every(isSound) ? 'routed' : 'placed' });
}

function negotiate(router: Router, onRound: (overused: number) => void = () => {}): void {
  const failure = router.negotiate(onRound);
  if (failure) throw failure;
}

export const routePass = definePass({
  name: 'route',
  version: '2.0.0',
  summary: 'Routes every net by timing-driven negotiated congestion, and repairs hold.',
  options: z.object({
    noTimingDriven: flag('Minimise wire alone.'),
    preserve: flag('Leave the present routes as they are.'),
    retries: z
      .int()
      .min(0)
      .max(1000)
      .default(2)
      .describe('How many times to reroute the critical paths of a legal result.'),
  }),
  needs: 'placed',
  cacheable: true,
  yields: () => 'routed',
  run(design, options, context) {
    const part = context.part(design.part);
    refuseMisplaced(design, context);
    const clocked = withDedicatedRoutes(withFloorplanRoutes(design, part), part, context, () => true);
    const timed = options.noTimingDriven
      ? undefined
      : { design, part, wires: wireDelays(clocked, part).slow };
    // A design that is routed in part is completed. Only one that is fully routed is improved all over.
    const completes = design.stage === 'placed' && rows(design.routes).length > 0;
    const starts = startsOf(clocked, part, (demand) =>
      options.preserve || keepsToNetwork(demand, part)
        ? 'locked'
        : completes && !design.guided
          ? 'kept'
          : 'free',
    );
    const router = new Router(part.device(), starts, context, { timed });

    const attempts = timed ? options.retries + 1 : 1;
    let first: number | undefined;
    negotiate(router, (overused) => {
      first ??= overused;
      context.progress(
        (0.8 * Math.log((first + 2) / (overused + 1))) / Math.log(first + 2),
        `${overused} shared wires`,
      );
    });
    let best = { score: router.score(), routes: router.save() };
    for (let attempt = 1; attempt < attempts && best.score > 0; attempt++) {
      if (
        router.negotiate(
          () => context.progress(0.8 + (0.2 * attempt) / attempts, 'improving timing'),
          attempt,
        )
      )
        break;
      const score = router.score();
      if (score < best.score) best = { score, routes: router.save() };
    }

    const legal = commit(design, part, router.routesOf(best.routes));
    const reopen = (): Forest => forestOf(legal, part, router.locked());
    const { design: routed, lengthened } = timed
      ? repairHold(legal, part, reopen, (repaired) => commit(design, part, repaired.routes()))
      : { design: legal, lengthened: 0 };
    if (lengthened > 0)
      context.log.info(
        'Route 1-7',
        `Lengthened ${lengthened} connection${lengthened === 1 ? '' : 's'} to meet hold.`,
      );
    if (routed.stage !== 'routed')
      throw new WeftError('Route 1-4', 'The router left a net incomplete or shorted.');
    if (completes) reportChanges(design, routed, part, context);
    reportTiming(routed, part, context);
    return routed;
  },
});

export const partialOptions = {
  delay: flag('With -nets or -pins, take the fastest route that is free.'),
  maxDelay: z
    .number()
    .min(0)
    .optional()
    .describe('With -pins, fail unless the route takes at most this many picoseconds.'),
  minDelay: z
    .number()
    .min(0)
    .optional()
    .describe('With -pins, lengthen the route to at least this many picoseconds.'),
};

export const routeSomePass = definePass({
  name: 'route_some',
  version: '2.0.0',
  summary: 'Routes the chosen nets or pins afresh, round the other routes.',
  options: z.object({ ...selection, ...partialOptions }),
  needs: 'placed',
  cacheable: true,
  yields: () => 'placed',
  run(design, options, context) {
    const part = context.part(design.part);
    const { delay, minDelay = 0, maxDelay = Infinity } = options;
    const chosen = select(design, part, options) ?? (() => true);
    const opened = withFields(design, { routes: tableOf(routesWithout(design, part, chosen)) });
    const isBare = ({ net, sinks }: Demand): boolean =>
      !lookup(opened.routes, net.name) && sinks.some(({ pin }) => chosen(pin));
    const starts = startsOf(withDedicatedRoutes(opened, part, context, isBare), part, () => 'locked');
    const hurries = delay || minDelay > 0 || maxDelay < Infinity;
    const router = new Router(part.device(), starts, context, { isWanted: chosen, hurries });
    negotiate(router);

    const forest = forestOf(
      withFields(design, { routes: tableOf(router.routesOf()) }),
      part,
      router.locked(),
    );
    const targets = forest.trees.flatMap((tree) =>
      tree.demand.sinks.flatMap(({ pin }, sink) => (chosen(pin) ? { tree, sink, pin } : [])),
    );
    for (const { tree, sink, pin } of targets) {
      if (tree.sinkEntry[sink] >= tree.locked) forest.lengthen(tree, sink, minDelay);
      const reached = tree.sinkEntry[sink] === NONE ? NaN : tree.sinkDelay[sink];
      if (reached >= minDelay && reached <= maxDelay) continue;
      const limit = reached > maxDelay ? `-max_delay ${maxDelay}` : `-min_delay ${minDelay}`;
      throw new WeftError(
        'Route 1-6',
        `No route to ${pinName(pin)} was found that meets ${limit}: the nearest takes ${reached} ps.`,
      );
    }
    return commit(design, part, forest.routes());
  },
});

export const unroutePass = definePass({
  name: 'unroute',
  version: '1.1.0',
  summary: 'Removes all routes, or those of the chosen nets or pins. Fixed routes stay.',
  options: z.object(selection),
  needs: 'placed',
  cacheable: true,
  yields: () => 'placed',
  run(design, options, context) {
    const part = context.part(design.part);
    const chosen = select(design, part, options);
    if (chosen) return commit(design, part, routesWithout(design, part, chosen));
    return commit(
      design,
      part,
      rows(withFloorplanRoutes(withFields(design, { routes: EMPTY_TABLE }), part).routes),
    );
  },
});
