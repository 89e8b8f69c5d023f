// Follows the PIPs that a bitstream turns on. It knows nothing of what the sites do.

import { NONE } from '@weft/device';
import type { Features } from '../bits/features.ts';
import type { Frames } from '../bits/frames.ts';
import type { Chip } from '../chip/chip.ts';
import { PIP_BITS, PIP_MASK, POWER } from '../chip/format.ts';
import type { Site, Tile, TileType } from '../chip/tiles.ts';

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
  /** By node: the PIP that is known to feed it. */
  private readonly selected: Int32Array;
  private readonly isSet: Uint8Array;
  /** By node: whether a PIP with set bits takes its signal further. */
  private readonly leadsOn: Uint8Array;
  /** By node: one more than the index of the site that has it as an output, or minus that for an input. */
  private readonly pinSite: Int32Array;
  private readonly defaults = new Map<number, readonly number[]>();

  constructor(
    private readonly frames: Frames,
    { byTile }: Features,
  ) {
    const chip = (this.chip = frames.chip);
    this.selected = new Int32Array(chip.nodeCount).fill(NONE);
    this.isSet = new Uint8Array(chip.nodeCount);
    this.leadsOn = new Uint8Array(chip.nodeCount);
    this.pinSite = new Int32Array(chip.nodeCount);
    chip.sites.forEach(({ pins, tile }, index) => {
      for (const name in pins) {
        const pin = pins[name];
        const node = pin ? chip.nodeAt(tile.index, pin.wire) : NONE;
        if (node > POWER && this.pinSite[node] <= 0)
          this.pinSite[node] = pin?.direction === 'in' ? -index - 1 : index + 1;
      }
    });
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

  /** The PIPs that feed a node. There are several where sites share a wire, as the kinds of block RAM do. */
  feeds(node: number): readonly number[] {
    if (this.selected[node] !== NONE) return [this.selected[node]];
    if (node <= POWER || this.pinSite[node] > 0) return [];
    const known = this.defaults.get(node);
    if (known) return known;
    // This also ends the walk in a ring of PIPs that have no bits.
    this.defaults.set(node, []);
    const found = this.findDefaults(node);
    this.defaults.set(node, found);
    return found;
  }

  /** Makes `pip` the one that feeds its node. */
  select(pip: number): void {
    this.selected[this.chip.pipTarget(pip)] = pip;
  }

  /** The PIPs from `node` back to the first node that has not exactly one feed, or to `stop`. */
  pathTo(node: number, stop: (node: number) => boolean = () => false): number[] {
    const path: number[] = [];
    for (let at = node; !stop(at);) {
      const feeds = this.feeds(at);
      if (feeds.length !== 1 || path.includes(feeds[0])) break;
      path.push(feeds[0]);
      at = this.chip.pipSource(feeds[0]);
    }
    return path;
  }

  /** Where the signal on a node comes from: an output pin, a constant, a shared wire, or a loose end. */
  root(node: number): number {
    const last = this.pathTo(node).at(-1);
    return last === undefined ? node : this.chip.pipSource(last);
  }

  /** Whether anything but a loose end feeds a node that is its own root. */
  isSource(root: number): boolean {
    return root <= POWER || this.pinSite[root] > 0 || this.feeds(root).length > 1;
  }

  isRouted(node: number): boolean {
    return this.pathTo(node).some((pip) => this.isSet[this.chip.pipTarget(pip)] === 1);
  }

  isRead(node: number): boolean {
    return this.leadsOn[node] === 1;
  }

  outputAt(node: number): SitePinName | undefined {
    if (this.pinSite[node] <= 0) return undefined;
    const site = this.chip.sites[this.pinSite[node] - 1];
    const pin = Object.keys(site.pins).find((name) => this.chip.pinNode(site, name) === node);
    return pin === undefined ? undefined : { site, pin };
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
    if (!this.isSet[node]) for (const pip of this.feeds(node)) this.markUpstream(this.chip.pipSource(pip));
  }
}
