// A design as lists of records, for the forms that store one.

import { createDesign, type Design } from './design.ts';
import { rows, tableOf, type Named, type Table } from './table.ts';

export const RECORD_KINDS = [
  'design',
  'port',
  'instance',
  'cell',
  'net',
  'pack',
  'position',
  'placement',
  'route',
  'previous-pack',
  'previous-placement',
  'previous-route',
] as const;

export type RecordKind = (typeof RECORD_KINDS)[number];

/** The one `design` record. */
export type Header = Omit<
  Design,
  'irVersion' | 'netlist' | 'packs' | 'positions' | 'placement' | 'routes' | 'previous'
>;

export type Records = Readonly<Record<RecordKind, readonly Named[]>>;

/** Each list is in name order. */
export function recordsOf(design: Design): Records {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  const { irVersion, netlist, packs, positions, placement, routes, previous, ...header } = design;
  return {
    design: [header],
    port: rows(netlist.ports),
    instance: rows(netlist.instances),
    cell: rows(netlist.cells),
    net: rows(netlist.nets),
    pack: rows(packs),
    position: rows(positions),
    placement: rows(placement),
    route: rows(routes),
    'previous-pack': previous ? rows(previous.packs) : [],
    'previous-placement': previous ? rows(previous.placement) : [],
    'previous-route': previous ? rows(previous.routes) : [],
  };
}

/** It trusts that each record has the shape of its kind. */
export function designOf(records: (kind: RecordKind) => Iterable<Named>): Design {
  const table = <T extends Named>(kind: RecordKind): Table<T> => tableOf(records(kind) as Iterable<T>);
  const [[header], [wasPlaced]] = [records('design'), records('previous-pack')];
  return createDesign({
    ...header,
    netlist: { ports: table('port'), instances: table('instance'), cells: table('cell'), nets: table('net') },
    packs: table('pack'),
    positions: table('position'),
    placement: table('placement'),
    routes: table('route'),
    ...(wasPlaced && {
      previous: {
        packs: table('previous-pack'),
        placement: table('previous-placement'),
        routes: table('previous-route'),
      },
    }),
  });
}
