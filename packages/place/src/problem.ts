import { cached, NONE, type Floor, type Geometry, type Part, type SiteRules, type Zone } from '@weft/device';
import { flatten, rows, WeftError, type Design, type Pack } from '@weft/ir';
import { confinementOf, type RelativeSet } from './floorplan/confinement.ts';
import { SlotGrid } from './grid.ts';
import { Lists } from './lists.ts';

/** A packed design as typed arrays. Packs are numbered in name order. */
export class Problem {
  readonly packs: readonly Pack[];
  readonly count: number;
  readonly geometry: Geometry;
  readonly grid: SlotGrid;
  readonly rules: SiteRules;
  readonly pinToPin: Float32Array;
  readonly kind: Uint8Array;
  /** The only slots that a pack may take, where it is limited. */
  readonly allowed: (Int32Array | undefined)[];

  // The floorplan. See `Confinement`.
  readonly floor: Floor;
  readonly zones: readonly (Zone | undefined)[];
  readonly hasZones: boolean;
  readonly anchored: Uint8Array;
  /** By pack. The root of a macro has the set of its members. */
  readonly setOf: (RelativeSet | undefined)[] = [];
  private readonly barred: Uint8Array | undefined;

  /** The root of each pack's macro, or `NONE`, and its place from that root. */
  readonly root: Int32Array;
  readonly dx: Int16Array;
  readonly dy: Int16Array;
  readonly index: Uint8Array;
  /** The multiple of slots by which a macro may move within a position, or 0. */
  readonly step: Uint8Array;
  /** By root. */
  readonly members: Lists;

  /** The packs on each net, its driver first. Nets on dedicated routes are left out. */
  readonly nets: Lists;
  readonly netsOf: Lists;
  /** Connections that placement can change: two packs, the load pin, and the delay that the pin adds. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly pin: Int32Array;
  readonly extra: Float32Array;
  /** By pin: the delays of the other connections. */
  readonly fixedDelay: Float32Array;

  constructor(design: Design, part: Part) {
    const device = part.device();
    const packs = (this.packs = rows(design.packs));
    const geometry = (this.geometry = device.geometry);
    this.count = packs.length;
    this.grid = new SlotGrid(geometry);
    this.rules = device.siteRules(design, packs);
    this.pinToPin = device.estimate.pinToPin;
    this.kind = new Uint8Array(packs.map(({ kind }) => geometry.kinds.indexOf(kind)));
    const confinement = confinementOf(design, part);
    ({ allowed: this.allowed, floor: this.floor, zones: this.zones, anchored: this.anchored } = confinement);
    this.hasZones = this.zones.some(Boolean);
    this.barred = this.hasZones ? this.floor.barred() : undefined;

    const byName = new Map<string, number>();
    const byCell = new Map<string, number>();
    packs.forEach(({ name, cells }, pack) => {
      byName.set(name, pack);
      for (const role in cells) byCell.set(cells[role], pack);
    });
    this.root = new Int32Array(packs.map(({ macro }) => (macro ? (byName.get(macro.root) ?? NONE) : NONE)));
    this.dx = new Int16Array(packs.map(({ macro }) => macro?.dx ?? 0));
    this.dy = new Int16Array(packs.map(({ macro }) => macro?.dy ?? 0));
    this.index = new Uint8Array(packs.map(({ macro }) => macro?.index ?? 0));
    this.step = new Uint8Array(packs.map(({ macro }) => macro?.step ?? 0));
    this.members = Lists.grouping(this.root, packs.length);
    for (const set of confinement.sets)
      for (const { pack } of set.members) this.setOf[this.root[pack] === NONE ? pack : this.root[pack]] = set;

    const flat = flatten(design.netlist, part.library);
    const wiring = device.packedWiring(design);
    const [from, to, pins, extra, netStart, netPacks]: number[][] = [[], [], [], [], [0], []];
    const lastNet = new Int32Array(packs.length).fill(NONE);
    this.fixedDelay = new Float32Array(flat.pins.length);
    for (const { index, drivers, loads } of flat.nets) {
      if (drivers.length === 0) continue;
      const source = byCell.get(drivers[0].cell.name) ?? NONE;
      const first = netPacks.push(source) - 1;
      lastNet[source] = index;
      for (const load of loads) {
        const fixed = wiring.fixedDelay(drivers[0], load);
        if (fixed !== undefined) {
          this.fixedDelay[load.index] = fixed;
          continue;
        }
        const sink = byCell.get(load.cell.name) ?? NONE;
        from.push(source);
        to.push(sink);
        pins.push(load.index);
        extra.push(wiring.extraDelay(drivers[0], load));
        if (lastNet[sink] !== index) netPacks.push(sink);
        lastNet[sink] = index;
      }
      if (netPacks.length - first > 1) netStart.push(netPacks.length);
      else netPacks.length = first;
    }
    this.nets = new Lists(new Int32Array(netStart), new Int32Array(netPacks));
    this.netsOf = this.nets.inverse(packs.length);
    this.from = new Int32Array(from);
    this.to = new Int32Array(to);
    this.pin = new Int32Array(pins);
    this.extra = new Float32Array(extra);
  }

  mayTake(pack: number, slot: number): boolean {
    const allowed = this.allowed[pack];
    if (allowed) return allowed.includes(slot);
    const zone = this.barred && this.zones[pack];
    return !zone || (zone.open[this.geometry.slotSite[slot]] === 1 && this.barred[slot] === 0);
  }

  /** Whether a kind has fewer slots than the grid has positions, as blocks and pads do. */
  isSparse(kind: number): boolean {
    return this.grid.byKind.size(kind) < this.grid.width * this.grid.height;
  }

  /** How many slots its zone has. */
  freedom(pack: number): number {
    return this.zones[pack]?.slots.length ?? this.geometry.slotCount;
  }

  /** The packs of its macro, or else itself. */
  unitOf(pack: number): Int32Array {
    return this.root[pack] === NONE ? Int32Array.of(pack) : this.members.at(this.root[pack]);
  }

  /** The slots of a macro when one of its packs is on a slot, or `undefined` if that puts it out of step. */
  macroAt(pack: number, slot: number): ((member: number) => number) | undefined {
    const { root, grid, kind, dx, dy, index, step, geometry } = this;
    const shift = grid.index[slot] - index[pack];
    if (shift < 0 || shift % (step[root[pack]] || Infinity) !== 0) return undefined;
    const [x, y] = [geometry.slotX[slot] - dx[pack], geometry.slotY[slot] - dy[pack]];
    return (member) => grid.slotAt(kind[member], x + dx[member], y + dy[member], index[member] + shift);
  }

  /** The pack, or else the member of its macro, that may take only some slots. `NONE` if there is none. */
  limiter(pack: number): number {
    if (this.root[pack] === NONE) return this.allowed[pack] ? pack : NONE;
    return this.members.at(this.root[pack]).find((member) => this.allowed[member] !== undefined) ?? NONE;
  }

  /** The one slot of a pack that cannot move, or `NONE`. */
  fixedSlot(pack: number): number {
    const allowed = this.allowed[pack];
    return allowed?.length === 1 ? allowed[0] : NONE;
  }
}

export function checkCapacity(design: Design, geometry: Geometry): void {
  const shortages = geometry.kinds.flatMap((kind, id) => {
    const needed = rows(design.packs).filter((pack) => pack.kind === kind).length;
    const available = needed === 0 ? 0 : geometry.slotKind.filter((other) => other === id).length;
    return needed > available ? [`${needed} ${kind} slots, and the part has ${available}`] : [];
  });
  if (shortages.length > 0)
    throw new WeftError(
      'Place 1-1',
      `The design is too big for ${design.part}: it needs ${shortages.join('; ')}.`,
    );
}

export const problemOf = cached(
  (design) => [design.packs, design.netlist, design.constraints.floorplan],
  (design, part) => new Problem(design, part),
);
