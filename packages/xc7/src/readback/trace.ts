// Follows the PIPs that a bitstream turns on. It knows nothing of what the sites do.

import { NONE } from '@weft/device';
import { memo } from '@weft/ir';
import type { Features } from '../bits/features.ts';
import type { Frames } from '../bits/frames.ts';
import type { Chip } from '../chip/chip.ts';
import { PIP_BITS, PIP_MASK, POWER } from '../chip/format.ts';
import type { Site, Tile, TileType } from '../chip/tiles.ts';

const UNSEEN = -2;
/** In PIPs. Only a ring comes near it. */
const LONGEST_ROUTE = 4096;

export interface SitePinName {
  readonly site: Site;
  readonly pin: string;
}

/** The PIPs of a tile that a feature selects. */
export const pipsOfFeatures = (chip: Chip): ((tile: Tile, feature: string) => number[]) => {
  const indexes = new Map<TileType, Map<string, number[]>>();
  return (tile, feature) => {
    let index = indexes.get(tile.type);
    if (!index) {
      indexes.set(tile.type, (index = new Map()));
      for (const pip of chip.pipsIn(tile)) {
        const name = chip.pip(pip).feature;
        if (name) index.set(name, [...(index.get(name) ?? []), pip & PIP_MASK]);
      }
    }
    return (index.get(feature) ?? []).map((own) => (tile.index << PIP_BITS) | own);
  };
};

/** What feeds each node. Walks go upstream, and only as far as they are asked to. */
export class Trace {
  readonly chip: Chip;
  /** The PIPs that set bits turn on. */
  readonly setPips: readonly number[];
  /** Nodes that several of them drive. */
  readonly shorts = new Set<number>();
  /** PIPs with no known bits that a signal arrives at, and that are therefore taken to be on. */
  readonly guesses = new Set<number>();
  /** By node: the PIP that feeds it, `NONE` or `UNSEEN`. */
  private readonly selected: Int32Array;
  private readonly isSet: Uint8Array;
  /** By node: whether a PIP with set bits takes its signal further. */
  private readonly leadsOn: Uint8Array;
  /** By node: one more than the index of the site that has it as an output, or minus that for an input. */
  private readonly pinSite: Int32Array;
  private readonly pinIndex: Uint16Array;
  private readonly pinNames = memo((pins: Site['pins']) => Object.keys(pins));
  private readonly shared = new Map<number, readonly number[]>();

  constructor(
    private readonly frames: Frames,
    { byTile }: Features,
  ) {
    const chip = (this.chip = frames.chip);
    this.selected = new Int32Array(chip.nodeCount).fill(UNSEEN);
    this.isSet = new Uint8Array(chip.nodeCount);
    this.leadsOn = new Uint8Array(chip.nodeCount);
    this.pinSite = new Int32Array(chip.nodeCount);
    this.pinIndex = new Uint16Array(chip.nodeCount);
    const pinsOf = memo((pins: Site['pins']) => Object.values(pins));
    chip.sites.forEach(({ pins, tile }, index) =>
      pinsOf(pins).forEach((pin, at) => {
        const node = pin ? chip.nodeAt(tile.index, pin.wire) : NONE;
        if (node <= POWER || this.pinSite[node] > 0) return;
        this.pinSite[node] = pin?.direction === 'in' ? -index - 1 : index + 1;
        this.pinIndex[node] = at;
      }),
    );
    const pipsOf = pipsOfFeatures(chip);
    this.setPips = [...byTile].flatMap(([tile, values]) =>
      [...values.keys()].flatMap((name) => pipsOf(tile, name)),
    );
    for (const pip of this.setPips) {
      const node = chip.pipTarget(pip);
      if (this.isSet[node] || this.pinSite[node] > 0) this.shorts.add(node);
      this.selected[node] = pip;
      this.isSet[node] = 1;
    }
    for (const pip of this.setPips) this.markUpstream(chip.pipSource(pip));
  }

  /** The one PIP that feeds a node, or `NONE`. */
  feed(node: number): number {
    if (this.selected[node] === UNSEEN) {
      // This also ends the walk in a ring of PIPs that have no bits.
      this.selected[node] = NONE;
      const pips = node <= POWER || this.pinSite[node] > 0 ? [] : this.findDefaults(node);
      if (pips.length === 1) this.selected[node] = pips[0];
      else if (pips.length > 1) this.shared.set(node, pips);
    }
    return this.selected[node];
  }

  /** The PIPs into a wire that sites share, as the kinds of block RAM do, until one is selected. */
  rivals(node: number): readonly number[] {
    return (this.feed(node) === NONE && this.shared.get(node)) || [];
  }

  /** Makes `pip` the one that feeds its node. */
  select(pip: number): void {
    this.selected[this.chip.pipTarget(pip)] = pip;
  }

  /** Where the signal on a node comes from: an output pin, a constant, a shared wire, or a loose end. */
  root(node: number): number {
    return this.walk(node, () => true);
  }

  /** Goes upstream for as long as `visit` accepts each PIP, and gives the node at which it stops. */
  walk(node: number, visit: (pip: number, target: number) => boolean): number {
    let at = node;
    for (let steps = 0; steps < LONGEST_ROUTE; steps++) {
      const pip = this.feed(at);
      if (pip === NONE || !visit(pip, at)) break;
      at = this.chip.pipSource(pip);
    }
    return at;
  }

  /** Whether anything but a loose end feeds a node that is its own root. */
  isSource(root: number): boolean {
    return root <= POWER || this.pinSite[root] > 0 || this.rivals(root).length > 0;
  }

  isRouted(node: number): boolean {
    return this.isSet[this.walk(node, (_, target) => !this.isSet[target])] === 1;
  }

  isRead(node: number): boolean {
    return this.leadsOn[node] === 1;
  }

  outputAt(node: number): SitePinName | undefined {
    if (this.pinSite[node] <= 0) return undefined;
    const site = this.chip.sites[this.pinSite[node] - 1];
    return { site, pin: this.pinNames(site.pins)[this.pinIndex[node]] };
  }

  /** The sites whose inputs a node reaches with no further set bits. */
  sitesAfter(start: number): Site[] {
    const nodes = new Set([start]);
    const sites = new Set<Site>();
    for (const node of nodes) {
      if (this.pinSite[node] < 0) sites.add(this.chip.sites[-this.pinSite[node] - 1]);
      for (const pip of this.chip.pipsFrom(node)) {
        const kind = this.chip.pipKind(pip);
        if (kind === 'through' || this.isSet[this.chip.pipTarget(pip)]) continue;
        if (kind !== 'bits' || this.isDefault(pip)) nodes.add(this.chip.pipTarget(pip));
      }
    }
    return [...sites];
  }

  /** For a PIP into a node that no set bits drive: whether it conducts. Some are selected by cleared bits. */
  private isDefault(pip: number): boolean {
    const kind = this.chip.pipKind(pip);
    if (kind !== 'bits') return kind === 'fixed';
    const tile = this.chip.tiles[pip >> PIP_BITS];
    // Every PIP of a switch box needs a set bit, and there are too many to ask each one.
    return !tile.type.name.startsWith('INT_') && this.frames.has(tile, this.chip.pip(pip).feature ?? '');
  }

  private findDefaults(node: number): number[] {
    const { chip } = this;
    const pips = chip.pipsInto(node);
    const fixed = pips.filter((pip) => this.isDefault(pip));
    if (fixed.length === 1) return fixed;
    const carriesRoute = (pip: number): boolean => this.isRouted(chip.pipSource(pip));
    if (fixed.length > 1) {
      const routed = fixed.filter(carriesRoute);
      return routed.length > 0
        ? routed
        : fixed.filter((pip) => this.isSource(this.root(chip.pipSource(pip))));
    }
    const guesses = pips.filter((pip) => chip.pipKind(pip) === 'unknown' && carriesRoute(pip));
    if (guesses.length !== 1) return [];
    this.guesses.add(guesses[0]);
    return guesses;
  }

  private markUpstream(node: number): void {
    if (this.leadsOn[node]) return;
    this.leadsOn[node] = 1;
    if (this.isSet[node]) return;
    for (const pip of [this.feed(node), ...this.rivals(node)])
      if (pip !== NONE) this.markUpstream(this.chip.pipSource(pip));
  }
}
