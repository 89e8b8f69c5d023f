// Where the cells, pins and ports of a design lie.

import { inspectRoutes, NONE, routeStates, type Part } from '@weft/device';
import { flatten, groupBy, lookup, once, reached, type Cell, type Design, type FlatPin } from '@weft/ir';
import { BLOCKS } from '../blocks/index.ts';
import { POWER } from '../chip/format.ts';
import type { Target } from '../chip/target.ts';
import type { Site } from '../chip/tiles.ts';
import { Layout } from '../fabric/layout.ts';
import { Sites } from '../fabric/sites.ts';
import { library } from '../library/library.ts';
import { sliceBel } from '../slice/bels.ts';
import { belPinNames } from './bel-pins.ts';
import { belsOf, type Bels } from './bels.ts';

/** A site takes the type of such a cell while it holds one. */
const ALTERNATES = /^((RAMB|FIFO)(18|36)E1|[IO]SERDESE2|BUFG)$/;

export interface Seat {
  readonly site: Site;
  /** A bidirectional buffer has two, and so has a LUT6_2. The main one comes first. */
  readonly bels: readonly string[];
}

export class Occupancy {
  private readonly layout = once(() => new Layout(this.target, new Sites(this.target, BLOCKS), this.design));
  private readonly wiring = once(() => this.part.device().wiring(this.design));
  private readonly belsByType = new Map<string, Bels>();
  private readonly cellsBySite = once(() =>
    groupBy(this.isPlaced ? this.layout().flat.cells : [], (cell) => this.siteOf(cell)),
  );
  private readonly portSites = once(() => {
    const byPin = new Map(this.target.package().pins.map(({ name, site }) => [name, site]));
    const flat = flatten(this.design.netlist, library);
    return new Map(
      flat.ports.map(({ name, net, properties }) => {
        const { drivers = [], loads = [] } = flat.net(net) ?? {};
        const pad = [...drivers, ...loads].find(
          (pin) => library.primitives.get(pin.cell.type)?.pins[pin.name].pad,
        );
        const pin = properties.PACKAGE_PIN?.value.toUpperCase() ?? '';
        return [name, byPin.get(pin) || (pad && this.padSite(pad)?.name)];
      }),
    );
  });

  constructor(
    private readonly target: Target,
    private readonly part: Part,
    private readonly design: Design,
  ) {}

  get isPlaced(): boolean {
    return reached(this.design, 'placed');
  }

  cellsIn(site: Site): readonly Cell[] {
    return this.cellsBySite().get(site) ?? [];
  }

  typeOf(site: Site): string {
    return this.cellsIn(site).find(({ type }) => ALTERNATES.test(type))?.type ?? site.type;
  }

  belsIn(site: Site): Bels {
    const type = this.typeOf(site);
    const key = `${site.type} ${type}`;
    const bels = this.belsByType.get(key) ?? belsOf(site, type);
    this.belsByType.set(key, bels);
    return bels;
  }

  seatOf(name: string): Seat | undefined {
    const cell = this.isPlaced ? lookup(this.design.netlist.cells, name) : undefined;
    const site = cell && this.siteOf(cell);
    return site && { site, bels: this.belsOfCell(cell, site) };
  }

  siteOfPort(port: string): string | undefined {
    return this.portSites().get(port);
  }

  portsAt(site: string): string[] {
    return [...this.portSites()].flatMap(([port, at]) => (at === site ? port : []));
  }

  /** The pins of its site by which a cell's pin meets the interconnect. It has none if its net stays inside. */
  sitePinsOf(pin: FlatPin): string[] {
    const site = this.siteOfPin(pin);
    if (!site) return [];
    const nodes = this.nodesOf(pin);
    return Object.keys(site.pins).filter((name) => nodes.includes(this.target.chip().pinNode(site, name)));
  }

  /** The second output of a differential receiver leaves by the other pad's site. */
  siteOfPin(pin: FlatPin): Site | undefined {
    if (pin.name === 'OB' && pin.cell.type.endsWith('DIFF_OUT')) return this.padSite(pin);
    return this.isPlaced ? this.siteOf(pin.cell) : undefined;
  }

  /** Each is `BEL/PIN`. */
  belPinsOf(pin: FlatPin): string[] {
    const seat = this.seatOf(pin.cell.name);
    if (!seat) return [];
    const sitePins = this.sitePinsOf(pin);
    return seat.bels.flatMap((bel) => {
      const { pins } = this.belsIn(seat.site).get(bel) ?? {};
      return belPinNames(pin, bel, sitePins).flatMap((name) => (pins?.has(name) ? `${bel}/${name}` : []));
    });
  }

  private nodesOf(pin: FlatPin): number[] {
    const wiring = this.wiring();
    const leavesSite = routeStates(this.design, this.part).has(pin.net.name);
    if (pin.direction === 'out') return leavesSite ? [wiring.source(pin)] : [];
    const routed = inspectRoutes(this.design, this.part).reached[pin.index];
    const first = routed === NONE ? wiring.access(pin).at(0)?.node : routed;
    return [first ?? NONE, ...(wiring.alsoReach?.(pin) ?? []).map(({ node }) => node)].filter(
      (node) => node > POWER,
    );
  }

  private siteOf(cell: Cell): Site | undefined {
    if (!this.layout().isPlaced(cell)) return undefined;
    const { site } = this.layout().placeOf(cell);
    return /^(RAMB|FIFO)36/.test(cell.type)
      ? site.tile.sites.find(({ type }) => type === 'RAMBFIFO36E1')
      : site;
  }

  /** A differential buffer stands on the first pad of its pair. */
  private padSite({ cell, name }: FlatPin): Site | undefined {
    const site = this.isPlaced ? this.siteOf(cell) : undefined;
    if (!site?.type.startsWith('IOB')) return undefined;
    return name.endsWith('B') ? site.tile.sites.find((other) => other !== site) : site;
  }

  private belsOfCell(cell: Cell, site: Site): string[] {
    const inSlice = sliceBel(this.layout(), cell);
    if (inSlice)
      return 'O5' in cell.pins && inSlice.includes('6') ? [inSlice, inSlice.replace('6', '5')] : [inSlice];
    const names = [...this.belsIn(site).keys()];
    const starting = (...starts: string[]): string[] =>
      starts.flatMap((start) => names.filter((name) => name.startsWith(start)));
    if (names.length === 1) return names;
    if (site.type.startsWith('ILOGIC')) return ['IFF'];
    if (site.type.startsWith('OLOGIC'))
      return [this.layout().placeOf(cell).cells.tristate?.name === cell.name ? 'TFF' : 'OUTFF'];
    if (cell.type.startsWith('IOBUF')) return starting('OUTBUF', 'INBUF');
    return cell.type.startsWith('IBUF')
      ? starting('INBUF')
      : starting(cell.type.startsWith('OBUF') ? 'OUTBUF' : 'PULL');
  }
}
