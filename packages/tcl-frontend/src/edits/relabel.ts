// Gives objects new names. Connections, constraints and the layout follow, so nothing needs placing again.

import {
  findNet,
  isOpenPortNet,
  lookup,
  openPortNet,
  updateTable,
  withFields,
  type Cell,
  type Instance,
  type Layout,
  type Named,
  type Net,
  type Properties,
  type TimingObject,
} from '@weft/ir';
import { scopeOf } from '../objects/model.ts';
import { renameInConstraints } from './constraints.ts';
import type { Draft } from './draft.ts';
import { packsHolding } from './layout.ts';
import { bitOf, localName } from './names.ts';

type Renames = ReadonlyMap<string, string>;

/** From old names to new ones, all at once. Pins go by their full names, and keep their cell. */
export type Labels = Partial<Record<'cells' | 'nets' | 'pins' | 'ports', Renames>>;

const mapKeys = <Value>(
  record: Readonly<Record<string, Value>>,
  map: (key: string) => string,
): Record<string, Value> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [map(key), value]));

const mapValues = <Value>(
  record: Readonly<Record<string, Value>>,
  map: (value: Value) => Value,
): Record<string, Value> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

/** Rewrites records under some labels. */
export class Labeller {
  constructor(private readonly labels: Labels) {}

  readonly cellName = (name: string): string => this.labels.cells?.get(name) ?? name;
  readonly netName = (name: string): string => this.labels.nets?.get(name) ?? name;
  readonly portName = (name: string): string => this.labels.ports?.get(name) ?? name;

  pinName(cell: string, pin: string): string {
    return localName(this.labels.pins?.get(`${cell}/${pin}`) ?? pin);
  }

  cell(cell: Cell): Cell {
    return { ...this.placed(cell), pins: mapValues(cell.pins, this.netName) };
  }

  instance(instance: Instance): Instance {
    const own = (pin: string): string => this.pinName(instance.name, pin);
    const pins = mapValues(instance.pins, (pin) =>
      pin.net === undefined ? pin : { ...pin, net: this.netName(pin.net) },
    );
    const { pinProperties } = instance;
    return {
      ...this.placed(instance),
      pins: mapKeys(pins, own),
      ...(pinProperties && { pinProperties: mapKeys(pinProperties, own) }),
    };
  }

  net(net: Net): Net {
    const { segments, ascending } = net;
    const endName = (end: string): string =>
      end.includes('/')
        ? `${this.cellName(scopeOf(end))}/${this.pinName(scopeOf(end), localName(end))}`
        : this.portName(end);
    const properties: Properties = mapValues(net.properties, (property) =>
      property.levels ? { ...property, levels: mapKeys(property.levels, this.cellName) } : property,
    );
    return {
      name: this.netName(net.name),
      aliases: net.aliases.map(this.netName).sort(),
      ...(segments && {
        segments: mapValues(mapKeys(segments, this.netName), (ends) => ends.map(endName).sort()),
      }),
      ...(ascending && { ascending: ascending.map(this.netName).sort() }),
      properties,
    };
  }

  readonly object = (object: TimingObject): TimingObject => {
    if (object.kind === 'pin')
      return { ...object, cell: this.cellName(object.cell), pin: this.pinName(object.cell, object.pin) };
    const rename = { cell: this.cellName, net: this.netName, port: this.portName, clock: String }[
      object.kind
    ];
    return { ...object, name: rename(object.name) };
  };

  /** A pack's own name is only a key, and stays. */
  layout({ packs, placement, routes }: Layout): Layout {
    const { cells, nets = new Map<string, string>() } = this.labels;
    const holders = packsHolding(packs, cells?.keys() ?? []);
    const routed = [...nets.keys()].flatMap((name) => lookup(routes, name) ?? []);
    return {
      packs: updateTable(
        packs,
        holders.map((pack) => ({ ...pack, cells: mapValues(pack.cells, this.cellName) })),
      ),
      placement,
      routes: updateTable(
        routes,
        routed.map((route) => ({ ...route, name: this.netName(route.name) })),
        namesOf(routed),
      ),
    };
  }

  private placed<Row extends Cell | Instance>(row: Row): Row {
    return {
      ...row,
      name: this.cellName(row.name),
      ...(row.parent !== undefined && { parent: this.cellName(row.parent) }),
    };
  }
}

const namesOf = (list: readonly Named[]): string[] => list.map(({ name }) => name);
const distinct = <Row>(list: readonly (Row | undefined)[]): Row[] =>
  [...new Set(list)].filter((row) => row !== undefined);

export function relabel(draft: Draft, given: Labels): void {
  const keys = (renames?: Renames): string[] => [...(renames?.keys() ?? [])];
  const open = [...(given.ports ?? [])].filter(([port]) => isOpenPortNet(draft.port(port)!.net));
  const labels = {
    ...given,
    nets: new Map([
      ...(given.nets ?? []),
      ...open.map(([a, b]) => [openPortNet(a), openPortNet(b)] as const),
    ]),
  };
  const labeller = new Labeller(labels);
  const users = keys(labels.nets).map((net) => draft.usersOf(net));
  const owners = [...keys(labels.cells), ...keys(labels.pins).map(scopeOf)];
  const cells = distinct([...owners.map((name) => draft.leaf(name)), ...users.flatMap((user) => user.cells)]);
  const instances = distinct([
    ...owners.map((name) => draft.instance(name)),
    ...users.flatMap((user) => user.instances),
  ]);
  const ports = distinct([
    ...keys(labels.ports).map((name) => draft.port(name)),
    ...users.flatMap((user) => user.ports),
  ]);
  const touching = [
    ...cells.flatMap(({ pins }) => Object.values(pins)),
    ...instances.flatMap(({ pins }) => Object.values(pins).map(({ net }) => net ?? '')),
    ...ports.map(({ net }) => net),
  ];
  const nets = distinct([
    ...keys(labels.nets).map((name) => findNet(draft.netlist, name)),
    ...touching.map((name) => lookup(draft.netlist.nets, name)).filter((net) => net?.segments),
  ]);

  const { disturbed, design } = draft;
  draft.put(
    'cells',
    cells.map((cell) => labeller.cell(cell)),
    namesOf(cells),
  );
  draft.put(
    'instances',
    instances.map((instance) => labeller.instance(instance)),
    namesOf(instances),
  );
  draft.put(
    'nets',
    nets.map((net) => labeller.net(net)),
    namesOf(nets),
  );
  const moved = ports.map(({ bus, ascending, ...port }) => {
    const name = labeller.portName(port.name);
    const own = name === port.name ? bus : bitOf(name)?.bus;
    return {
      ...port,
      name,
      net: labeller.netName(port.net),
      ...(own !== undefined && { bus: own, ...(ascending && { ascending }) }),
    };
  });
  draft.put('ports', moved, namesOf(ports));
  draft.disturbed = disturbed;
  draft.design = withFields(design, {
    ...labeller.layout(design),
    previous: design.previous && labeller.layout(design.previous),
    constraints: renameInConstraints(design.constraints, labeller.object),
  });
}
