// What `-of_objects` finds.

import type { DeviceClass, DeviceKind, DeviceObjects, Relation, Relations } from '@weft/device';
import { isConstant, pinName, type FlatPin } from '@weft/ir';
import { regionOf } from '../blocks/clocks/kinds.ts';
import { ownerOf, splitName } from './names.ts';
import type { View } from './view.ts';

/** Follows each relation from what the one before it found. */
const chain =
  (...steps: Relation[]): Relation =>
  (object, walk) =>
    steps.reduce<readonly string[]>((names, step) => names.flatMap((name) => step(name, walk)), [object]);

const either =
  (...relations: Relation[]): Relation =>
  (object, walk) =>
    relations.flatMap((relation) => relation(object, walk));

const listed = (name: string | undefined): string[] => (name === undefined ? [] : [name]);
const itself: Relation = (name) => [name];
const owner: Relation = (name) => [ownerOf(name)];

/** `relations`, each followed by `next`. */
function andThen(relations: Readonly<Record<string, Relation>>, next: Relation): Record<string, Relation> {
  return Object.fromEntries(Object.entries(relations).map(([kind, first]) => [kind, chain(first, next)]));
}

export function sitePinsOnWire({ fabric, sites }: View, name: string): string[] {
  const found = fabric.findWire(name);
  const level = found?.tile.type.header.ties?.indexOf(found.wire) ?? -1;
  const tieOff = found && level >= 0 ? sites.tieOffIn(found.tile) : undefined;
  return tieOff ? [`${tieOff.name}/HARD${level}`] : fabric.sitePinsOn(name);
}

export function cellsOnBel(view: View, name: string): string[] {
  const cells = view.occupancy.cellsIn(view.site(name)).map((cell) => cell.name);
  return cells.filter((cell) => view.occupancy.seatOf(cell)?.bels.includes(splitName(name)[1]));
}

type WireStep = 'wiresOf' | 'nodeOf' | 'pinWire' | 'pinNode' | 'drivers' | 'loads' | 'passing' | 'netNodes';
type Step = WireStep | 'into' | 'from' | 'netPips' | 'source' | 'target';

/** The single steps between wires, nodes and PIPs. */
function interconnectSteps(view: View, membersOf: (kind: DeviceKind) => Relation): Record<Step, Relation> {
  const { fabric, chip, routes } = view;
  const named = (pips: readonly number[]): string[] => pips.map((pip) => fabric.pipName(pip));
  const end =
    (side: 0 | 1): Relation =>
    (pip) => [fabric.pipEnds(fabric.pipId(pip))[side]];
  const wiresOf: Relation = (node) => fabric.wiresOfNode(node);
  const nodeOf: Relation = (wire) => fabric.nodeOfWire(wire);
  const pinWire: Relation = (pin) => [fabric.wireName(view.site(pin).tile, view.sitePin(pin).wire)];
  const into: Relation = (wire) => named(fabric.pipsInto(wire));
  const from: Relation = (wire) => named(fabric.pipsFrom(wire));
  // These two follow a two-way PIP whichever way its name reads.
  const drivers: Relation = (wire) => fabric.pipsInto(wire).map((pip) => fabric.pipEnds(pip)[0]);
  const loads: Relation = (wire) => fabric.pipsFrom(wire).map((pip) => fabric.pipEnds(pip)[1]);
  const passing: Relation = (tile) =>
    membersOf('wire')(tile, {}).slice(view.tile(tile).type.header.liveWires);
  const netNodes: Relation = (net, walk) => routes.treeOf(net, walk).nodes.map((node) => chip.nodeName(node));
  const netPips: Relation = (net, walk) => named(routes.treeOf(net, walk).pips);
  const pinNode = chain(pinWire, nodeOf);
  return {
    wiresOf,
    nodeOf,
    pinWire,
    pinNode,
    into,
    from,
    drivers,
    loads,
    passing,
    netNodes,
    netPips,
    source: end(0),
    target: end(1),
  };
}

function interconnectRelations(
  view: View,
  membersOf: (kind: DeviceKind) => Relation,
): Record<'wire' | 'node' | 'pip', Relations> {
  const step = interconnectSteps(view, membersOf);
  const { wiresOf, nodeOf, pinNode, into, from, source, target } = step;
  const [above, below] = [chain(wiresOf, step.drivers, nodeOf), chain(wiresOf, step.loads, nodeOf)];
  const [tileWires, sitePins] = [membersOf('wire'), membersOf('site_pin')];
  const ends = { pip: either(source, target), 'pip uphill': source, 'pip downhill': target };
  const directed = (
    kind: string,
    start: Relation,
    up: Relation,
    down: Relation,
  ): Record<string, Relation> => ({
    [`${kind} uphill`]: chain(start, up),
    [`${kind} downhill`]: chain(start, down),
  });
  const pipsAt = (kind: string, wires: Relation): Record<string, Relation> => ({
    [kind]: chain(wires, either(into, from)),
    ...directed(kind, wires, into, from),
  });
  return {
    wire: {
      ...ends,
      tile: tileWires,
      node: wiresOf,
      site_pin: step.pinWire,
      net: chain(step.netNodes, wiresOf),
    },
    node: {
      ...andThen({ ...ends, wire: itself, tile: tileWires, 'tile flyover': step.passing }, nodeOf),
      ...directed('tile', tileWires, chain(step.drivers, nodeOf), chain(step.loads, nodeOf)),
      ...directed('node', itself, above, below),
      ...directed('wire', nodeOf, above, below),
      ...directed('site_pin', pinNode, above, below),
      node: itself,
      site_pin: pinNode,
      site: chain(sitePins, pinNode),
      net: step.netNodes,
    },
    pip: {
      ...pipsAt('wire', itself),
      ...pipsAt('node', wiresOf),
      ...pipsAt('site_pin', chain(pinNode, wiresOf)),
      ...pipsAt('site', chain(sitePins, step.pinWire)),
      pip: itself,
      'pip uphill': chain(source, nodeOf, wiresOf, into),
      'pip downhill': chain(target, nodeOf, wiresOf, from),
      tile: membersOf('pip'),
      net: step.netPips,
    },
  };
}

export function relationsOf(
  view: View,
  classes: Readonly<Record<DeviceKind, DeviceClass>>,
): DeviceObjects['relations'] {
  const { sites, occupancy, routes, chip } = view;
  const membersOf =
    (kind: DeviceKind): Relation =>
    (name) =>
      classes[kind].members?.(name).map((member) => `${name}/${member}`) ?? [];
  const { wiresOf, nodeOf, pinNode, netPips } = interconnectSteps(view, membersOf);

  const inSite = (cell: string, members: readonly string[] | undefined): string[] =>
    members?.map((member) => `${occupancy.seatOf(cell)?.site.name}/${member}`) ?? [];
  const ofPin =
    (members: (pin: FlatPin) => string[]): Relation =>
    (name) => {
      const pin = view.cellPin(name);
      return pin ? inSite(pin.cell.name, members(pin)) : [];
    };
  const pinSitePins: Relation = (name) => {
    const pin = view.cellPin(name);
    return pin ? occupancy.sitePinsOf(pin).map((own) => `${occupancy.siteOfPin(pin)?.name}/${own}`) : [];
  };
  const pinBelPins = ofPin((pin) => occupancy.belPinsOf(pin));
  const netPins: Relation = (name) => {
    const { drivers = [], loads = [] } = view.flat().net(name) ?? {};
    return [...drivers, ...loads].map(pinName);
  };
  const pinNet: Relation = (pin) => listed(view.cellPin(pin)?.net.name).filter((net) => !isConstant(net));
  const cellOfPin: Relation = (pin) => [pin.slice(0, pin.lastIndexOf('/'))];
  const cellSite: Relation = (cell) => listed(occupancy.seatOf(cell)?.site.name);
  const siteCells: Relation = (site) => occupancy.cellsIn(view.site(site)).map(({ name }) => name);
  const sitesCellPins = chain(siteCells, (cell) => view.flat().pinsOf(cell).map(pinName));
  const pinsAt =
    (places: Relation): Relation =>
    (name, walk) =>
      sitesCellPins(name, walk).filter((pin) => places(pin, walk).includes(name));
  const tileSites: Relation = (tile) => sites.sitesIn(view.tile(tile)).map(({ name }) => name);
  const siteTile: Relation = (site) => [view.site(site).tile.name];
  const regionSites: Relation = (region) => sites.sitesByRegion().get(region) ?? [];
  const wirePins: Relation = (wire) => sitePinsOnWire(view, wire);
  const belOfPin: Relation = (pin) => [pin.slice(0, pin.lastIndexOf('/'))];
  const cellBels: Relation = (cell) => inSite(cell, occupancy.seatOf(cell)?.bels);
  const nodeNets: Relation = (node) => routes.netsOnNode(node);

  const containers = { tile: tileSites, clock_region: regionSites };
  const siteOf = {
    bel: owner,
    bel_pin: owner,
    site_pin: owner,
    site_pip: owner,
    cell: cellSite,
    pin: chain(cellOfPin, cellSite),
    port: ((port) => listed(occupancy.siteOfPort(port))) satisfies Relation,
    iobank: ((bank) =>
      [...view.packagePins().values()].flatMap((pin) =>
        String(pin.bank) === bank && sites.find(pin.site) ? pin.site : [],
      )) satisfies Relation,
  };
  const netSites = chain(netPins, cellOfPin, cellSite);
  return {
    ...interconnectRelations(view, membersOf),
    site: { ...siteOf, ...containers, net: netSites },
    tile: {
      ...andThen({ ...siteOf, site: itself }, siteTile),
      wire: owner,
      pip: owner,
      node: chain(wiresOf, owner),
      net: either(chain(netPips, owner), chain(netSites, siteTile)),
      clock_region: (region) =>
        chip.tiles.flatMap((tile) => (sites.regionOfTile(tile) === region ? tile.name : [])),
    },
    clock_region: {
      ...andThen({ ...siteOf, site: itself, net: netSites }, (site) => listed(regionOf(view.site(site)))),
      tile: (tile) => listed(sites.regionOfTile(view.tile(tile))),
    },
    iobank: andThen({ ...siteOf, site: itself }, (site) =>
      listed(view.packagePins().get(site)?.bank.toString()),
    ),
    bel: {
      ...andThen({ ...containers, site: itself }, membersOf('bel')),
      bel_pin: belOfPin,
      cell: cellBels,
      pin: chain(pinBelPins, belOfPin),
      net: chain(netPins, cellOfPin, cellBels),
    },
    bel_pin: {
      bel: (bel) => [...view.bel(bel).pins.keys()].map((pin) => `${bel}/${pin}`),
      site: membersOf('bel_pin'),
      pin: pinBelPins,
      net: chain(netPins, pinBelPins),
    },
    site_pin: {
      site: membersOf('site_pin'),
      wire: wirePins,
      node: chain(wiresOf, wirePins),
      pin: pinSitePins,
      net: chain(netPins, pinSitePins),
    },
    site_pip: { site: membersOf('site_pip') },
    cell: { ...andThen({ ...containers, site: itself }, siteCells), bel: (bel) => cellsOnBel(view, bel) },
    pin: { site_pin: pinsAt(pinSitePins), bel_pin: pinsAt(pinBelPins) },
    port: andThen({ ...containers, site: itself, iobank: siteOf.iobank }, (site) => occupancy.portsAt(site)),
    net: {
      node: nodeNets,
      wire: chain(nodeOf, nodeNets),
      pip: (pip) => routes.netsOnPip(pip),
      tile: either(chain(membersOf('wire'), nodeNets), chain(tileSites, sitesCellPins, pinNet)),
      site: chain(sitesCellPins, pinNet),
      site_pin: either(chain(pinNode, nodeNets), chain(pinsAt(pinSitePins), pinNet)),
      bel_pin: chain(pinsAt(pinBelPins), pinNet),
    },
  };
}
