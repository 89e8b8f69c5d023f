import type { Library } from '@weft/device';
import {
  findNet,
  levelOfNet,
  lookup,
  startingWith,
  type Cell,
  type FlatNet,
  type FlatNetlist,
  type FlatPin,
  type Netlist,
  type Port,
  type TimingObject,
} from '@weft/ir';

export type Point = FlatPin | Port;

export const isPin = (point: Point): point is FlatPin => 'cell' in point;

const isInside = (point: Point, scope: string): boolean =>
  scope === '' || (isPin(point) && point.cell.name.startsWith(`${scope}/`));

/** Finds the leaves that the objects of constraints stand for. An object that has gone stands for none. */
export class Locator {
  constructor(
    private readonly netlist: Netlist,
    readonly flat: FlatNetlist,
    private readonly library: Library,
  ) {}

  /** A leaf, or the leaves inside an instance. */
  cells(name: string): readonly Cell[] {
    const leaf = lookup(this.netlist.cells, name);
    return leaf ? [leaf] : startingWith(this.flat.cells, `${name}/`);
  }

  /** The pins and ports that an object is or has. The pin of a module has none, but that of a split primitive does. */
  own(object: TimingObject): readonly Point[] {
    if (object.kind === 'cell') return this.cells(object.name).flatMap(({ name }) => this.flat.pinsOf(name));
    if (object.kind === 'port') return this.passed(object);
    if (object.kind !== 'pin') return [];
    const instance = lookup(this.netlist.instances, object.cell);
    if (!instance) return this.passed(object);
    if (!this.library.primitives.has(instance.module)) return [];
    const net = this.flat.net(instance.pins[object.pin]?.net);
    return [...(net?.drivers ?? []), ...(net?.loads ?? [])].filter((pin) => isInside(pin, object.cell));
  }

  /** A path goes through the object if it visits one of these. */
  passed(object: TimingObject): readonly Point[] {
    switch (object.kind) {
      case 'clock':
        return [];
      case 'port':
        return [lookup(this.netlist.ports, object.name) ?? []].flat();
      case 'cell':
        return this.own(object).filter(({ direction }) => direction !== 'in');
      case 'net':
        return this.segment(object.name);
      case 'pin': {
        const instance = lookup(this.netlist.instances, object.cell);
        if (!instance) return [this.flat.pin(object.cell, object.pin) ?? []].flat();
        const net = this.flat.net(instance.pins[object.pin]?.net);
        return this.served(net, (a, b) => isInside(a, object.cell) !== isInside(b, object.cell));
      }
    }
  }

  /** Where a signal that is put on the object begins. */
  sources(object: TimingObject): readonly Point[] {
    const net = object.kind === 'net' ? this.net(object.name) : undefined;
    return net ? (net.drivers.length > 0 ? net.drivers.slice(0, 1) : net.ports) : this.passed(object);
  }

  private net(name: string): FlatNet | undefined {
    return this.flat.net(name) ?? this.flat.net(findNet(this.netlist, name)?.name);
  }

  /** A net's name is that of its piece in one module, which some of its connections never enter. */
  private segment(name: string): readonly Point[] {
    const scope = levelOfNet(this.netlist, name);
    const childOf = (point: Point): string | undefined => {
      let child = isPin(point) ? point.cell.parent : undefined;
      while (child !== undefined && child !== scope) {
        const parent = lookup(this.netlist.instances, child)?.parent;
        if ((parent ?? '') === scope) return child;
        child = parent;
      }
      return undefined;
    };
    return this.served(
      this.net(name),
      (a, b) =>
        (isInside(a, scope) || isInside(b, scope)) && (childOf(a) === undefined || childOf(a) !== childOf(b)),
    );
  }

  /** The ends of the connections that `crosses` picks, or the driver if it picks them all. */
  private served(net: FlatNet | undefined, crosses: (from: Point, to: Point) => boolean): readonly Point[] {
    const driver = net?.drivers.at(0) ?? net?.ports.find(({ direction }) => direction !== 'out');
    if (!net || !driver) return [];
    const ends = [...net.loads, ...net.ports].filter((end) => end !== driver);
    const crossing = ends.filter((end) => crosses(driver, end));
    return crossing.length === ends.length ? [driver] : crossing;
  }
}
