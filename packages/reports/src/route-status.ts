import {
  ROUTE_STATUSES,
  routeStates,
  routeStatus,
  type Part,
  type RouteState,
  type RouteStatus,
} from '@weft/device';
import { findNet, flatten, isConstant, pinName, rows, WeftError, type FlatNet } from '@weft/ir';
import { defineReport, flag, objectList } from '@weft/pipeline';
import { z } from 'zod';

const ERRORS: readonly RouteStatus[] = ['UNROUTED', 'PARTIAL', 'ANTENNAS', 'CONFLICTS'];
const SHOWN_FAULTS = 15;

interface Entry {
  readonly net: FlatNet;
  readonly status: RouteStatus;
  readonly state?: RouteState;
}

function totals(entries: readonly Entry[]): string[] {
  const count = (...statuses: readonly RouteStatus[]): number =>
    entries.filter(({ status }) => statuses.includes(status)).length;
  const line = (depth: number, label: string, nets: number, always = false): string[] =>
    nets === 0 && !always
      ? []
      : [`   ${`${'    '.repeat(depth)}# of ${label}`.padEnd(43, '.')} : ${String(nets).padStart(11)} :`];
  const rule = `   ${'-'.repeat(43)} : ${'-'.repeat(11)} :`;
  return [
    'Design Route Status',
    `${' '.repeat(46)} :      # nets :`,
    rule,
    ...line(0, 'logical nets', entries.length, true),
    ...line(1, 'nets with no placed pins', count('UNPLACED')),
    ...line(1, 'nets not needing routing', count('INTRASITE', 'NOLOADS', 'NODRIVER', 'HIERPORT'), true),
    ...line(2, 'internally routed nets', count('INTRASITE')),
    ...line(2, 'nets with no loads', count('NOLOADS')),
    ...line(2, 'nets with no driver', count('NODRIVER')),
    ...line(2, 'implicitly routed ports', count('HIERPORT')),
    ...line(1, 'routable nets', count('ROUTED', ...ERRORS), true),
    ...line(2, 'unrouted nets', count('UNROUTED')),
    ...line(2, 'fully routed nets', count('ROUTED'), true),
    ...line(1, 'nets with routing errors', count('PARTIAL', 'ANTENNAS', 'CONFLICTS'), true),
    ...line(2, 'nets with some unrouted pins', count('PARTIAL')),
    ...line(2, 'nets with antennas/islands', count('ANTENNAS')),
    ...line(2, 'nets with resource conflicts', count('CONFLICTS')),
    rule,
    '',
  ];
}

function details({ net, status, state }: Entry, part: Part, showAll: boolean, tree: boolean): string[] {
  if (!state) return [`${net.name}: ${status}`];
  const { graph } = part.device();
  const faults = [
    ...state.missing.map((pin) => `unrouted pin ${pinName(pin)}`),
    ...state.conflicts.map((node) => `conflict on ${graph.nodeName(node)}`),
    ...state.antennas.map((node) => `antenna ${graph.nodeName(node)}`),
  ];
  const shown =
    showAll || faults.length <= SHOWN_FAULTS
      ? faults
      : [...faults.slice(0, SHOWN_FAULTS), `and ${faults.length - SHOWN_FAULTS} more`];
  const hops = tree
    ? state.pips.map(
        (pip) => `${graph.nodeName(graph.pipSource(pip))} -> ${graph.nodeName(graph.pipTarget(pip))}`,
      )
    : [];
  return [`${net.name}: ${status}`, ...[...shown, ...hops].map((text) => `    ${text}`)];
}

export const reportRouteStatus = defineReport({
  name: 'report_route_status',
  summary: 'Reports which nets are routed.',
  needs: 'netlist',
  cacheable: true,
  options: z.object({
    ofObjects: objectList('Show the routes of these nets.', ['net']),
    routeType: z.enum(ROUTE_STATUSES).optional().describe('List the nets that have this status.'),
    listAllNets: flag('List every net.'),
    showAll: flag(`Show every fault of a net, not the first ${SHOWN_FAULTS}.`),
    dumpRoutes: flag('Show the route of every net.'),
    hasRouting: flag('Give only 1 if any net has a route, else 0.', { returnsValue: true }),
    ignoreCache: flag('Accepted.', { noEffect: 'the status is always worked out from the routes' }),
  }),
  render(design, options, context) {
    if (options.hasRouting) return rows(design.routes).length > 0 ? '1' : '0';
    const part = context.part(design.part);
    const states = routeStates(design, part);
    const entries = flatten(design.netlist, part.library)
      .nets.filter(({ name }) => !isConstant(name))
      .map((net): Entry => ({ net, status: routeStatus(design, part, net), state: states.get(net.name) }));
    if (options.ofObjects) {
      const lines = options.ofObjects.flatMap(({ name }) => {
        const main = findNet(design.netlist, name)?.name;
        const entry = entries.find(({ net }) => net.name === main);
        if (!entry) throw new WeftError('Report 1-1', `There is no net '${name}'.`);
        return details(entry, part, options.showAll, true);
      });
      return `${lines.join('\n')}\n`;
    }
    const listed = entries.filter(({ status }) => {
      if (options.routeType) return status === options.routeType;
      return options.listAllNets || options.dumpRoutes || (status !== 'UNROUTED' && ERRORS.includes(status));
    });
    return [
      ...totals(entries),
      ...listed.flatMap((entry) => details(entry, part, options.showAll, options.dumpRoutes)),
      '',
    ].join('\n');
  },
});
