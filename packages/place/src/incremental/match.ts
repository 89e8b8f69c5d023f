// Synthesis names registers and blocks alike each time, but not logic. So logic is matched by its function, and
// what is left by its neighbours.

import type { Library } from '@weft/device';
import { groupBy, isConstant, type Cell, type FlatNet, type FlatNetlist, type FlatPin } from '@weft/ir';
import { signatures } from './signatures.ts';

/** A net with more loads says too little about which of them is meant. */
const MAX_FANOUT = 12;
/** The share of a cell's connections that must agree. The sure matches come first, and lead to more. */
const THRESHOLDS = [0.75, 0.5];
/** These only settle ties. */
const [SAME_NAME, SAME_FUNCTION] = [0.001, 0.002];

class Matcher {
  readonly twins = new Map<Cell, Cell>();
  private readonly taken = new Set<Cell>();

  constructor(
    private readonly own: FlatNetlist,
    private readonly reference: FlatNetlist,
    private readonly library: Library,
  ) {}

  isLogic({ type }: Cell): boolean {
    const category = this.library.primitives.get(type)?.category;
    return category === 'lut' || category === 'carry';
  }

  pair(cell: Cell, twin: Cell): void {
    if (this.twins.has(cell) || this.taken.has(twin)) return;
    this.twins.set(cell, twin);
    this.taken.add(twin);
  }

  /** The free cell of the reference with which most of its connections agree. */
  best(cell: Cell): { cell: Cell; twin: Cell; score: number } | undefined {
    const pins = this.own.pinsOf(cell.name).filter(({ net }) => !isConstant(net.name));
    const sources = new Map(
      pins.map((pin) => [pin, pin.direction === 'out' ? undefined : this.twinOfNet(pin.net)]),
    );
    const fed = new Map(pins.map((pin) => [pin, pin.direction === 'out' ? this.driversFor(pin) : []]));
    const near = [...sources.values()].flatMap((net) =>
      net && net.loads.length <= MAX_FANOUT ? net.loads : [],
    );
    const candidates = new Set([...near.map((pin) => pin.cell), ...[...fed.values()].flat()]);
    let found;
    for (const twin of candidates) {
      if (this.taken.has(twin) || !this.isAlike(cell, twin)) continue;
      const nets = this.reference.pinsOf(twin.name).flatMap(({ net }) => (isConstant(net.name) ? [] : net));
      const inputs = [...sources.values()].filter((net) => net && nets.includes(net)).length;
      const outputs = [...fed.values()].filter((drivers) => drivers.includes(twin)).length;
      // An output that feeds no matched cell yet is no evidence against.
      const unknown = [...fed].filter(
        ([pin, drivers]) => pin.direction === 'out' && drivers.length === 0,
      ).length;
      const score =
        (inputs + outputs) / Math.max(Math.max(pins.length, nets.length) - unknown, 1) +
        (twin.name === cell.name ? SAME_NAME : 0) +
        (JSON.stringify(twin.params) === JSON.stringify(cell.params) ? SAME_FUNCTION : 0);
      if (!found || score > found.score) found = { cell, twin, score };
    }
    return found;
  }

  private isAlike(cell: Cell, twin: Cell): boolean {
    const isLut = ({ type }: Cell): boolean => this.library.primitives.get(type)?.category === 'lut';
    return cell.type === twin.type || (isLut(cell) && isLut(twin));
  }

  private twinOfNet({ drivers: [driver] }: FlatNet): FlatNet | undefined {
    const twin = driver && this.twins.get(driver.cell);
    return twin && this.reference.pin(twin.name, driver.name)?.net;
  }

  /** The cells of the reference that feed the twins of an output's loads. A LUT's inputs may be in any order. */
  private driversFor({ net }: FlatPin): Cell[] {
    return net.loads.slice(0, MAX_FANOUT).flatMap((load) => {
      const twin = this.twins.get(load.cell);
      const isLut = twin && this.library.primitives.get(twin.type)?.category === 'lut';
      const inputs = twin
        ? this.reference.pinsOf(twin.name).filter(({ name }) => isLut || name === load.name)
        : [];
      return inputs.flatMap((pin) => (pin.direction === 'out' ? [] : (pin.net.drivers.at(0)?.cell ?? [])));
    });
  }
}

/** By cell name: the cell of the reference whose place it should take. A wrong match costs only slack. */
export function matchCells(own: FlatNetlist, reference: FlatNetlist, library: Library): Map<string, string> {
  const matcher = new Matcher(own, reference, library);
  const named = groupBy(reference.cells, ({ name }) => name);
  const categoryOf = ({ type }: Cell): unknown => library.primitives.get(type)?.category;
  for (const cell of own.cells) {
    const twin = named.get(cell.name)?.[0];
    if (twin && !matcher.isLogic(cell) && categoryOf(twin) === categoryOf(cell)) matcher.pair(cell, twin);
  }
  const [mine, theirs] = [own, reference].map((flat) => {
    const byCell = signatures(flat, library);
    return groupBy(byCell.keys(), (cell) => byCell.get(cell));
  });
  for (const [signature, cells] of mine) {
    const twins = theirs.get(signature);
    if (cells.length === 1 && twins?.length === 1) matcher.pair(cells[0], twins[0]);
  }
  for (const threshold of THRESHOLDS) {
    for (let open = own.cells; open.length > 0;) {
      const offers = open.flatMap((cell) => (matcher.twins.has(cell) ? [] : (matcher.best(cell) ?? [])));
      const good = offers.filter(({ score }) => score >= threshold).sort((a, b) => b.score - a.score);
      for (const { cell, twin } of good) matcher.pair(cell, twin);
      // Only those that lost their first choice, and the neighbours of new matches, can fare otherwise now.
      const nets = new Set(good.flatMap(({ cell }) => own.pinsOf(cell.name).map(({ net }) => net)));
      open = [
        ...new Set(
          [...nets]
            .flatMap((net) => (isConstant(net.name) ? [] : [...net.drivers, ...net.loads]))
            .map((pin) => pin.cell),
        ),
      ];
    }
  }
  return new Map([...matcher.twins].map(([cell, twin]) => [cell.name, twin.name]));
}
