// Finished routes as trees, for cutting branches off and for lengthening them.

import { NONE, type Device, type Sink } from '@weft/device';
import type { FlatPin, Route } from '@weft/ir';
import { findDetour, type Obstacles } from './detour.ts';
import type { Start } from './kernel.ts';
import { Tree } from './tree.ts';

export class Forest implements Obstacles {
  readonly trees: readonly Tree[];
  readonly occupancy: Uint16Array;
  readonly reserved: Uint8Array;
  private readonly scratch: Int32Array;
  /** By node: its entry in the open tree. */
  private readonly entries = new Map<number, number>();

  /** It leaves out the branches to the loads that `drop` picks, unless they are fixed. */
  constructor(
    private readonly device: Device,
    starts: readonly Start[],
    drop?: (pin: FlatPin) => boolean,
  ) {
    const { nodeCount } = device.graph;
    this.occupancy = new Uint16Array(nodeCount);
    this.reserved = new Uint8Array(nodeCount);
    this.scratch = new Int32Array(nodeCount);
    this.trees = starts.map(({ demand, pips, fixed, fence }) => {
      const tree = new Tree(demand, fixed + 1, fence);
      tree.add(demand.source, NONE, NONE, demand.sourceDelay?.slow ?? 0);
      this.occupancy[demand.source]++;
      this.open(tree);
      for (const pip of pips) this.extend(tree, pip);
      demand.sinks.forEach((sink, at) => {
        this.reserveFunnel(demand.source, sink);
        if (this.claim(tree, at) && drop?.(sink.pin) && tree.sinkEntry[at] > fixed) tree.sinkEntry[at] = NONE;
      });
      tree.prune(this.occupancy, this.scratch);
      return tree;
    });
  }

  routes(): Route[] {
    return this.trees
      .filter(({ size }) => size > 1)
      .map((tree) => ({ name: tree.demand.net.name, pips: tree.pips() }));
  }

  /** Gives a reached sink a route over free wires that takes at least `least`, or leaves it and returns false. */
  lengthen(tree: Tree, sink: number, least: number): boolean {
    const { scratch } = this;
    if (tree.sinkDelay[sink] >= least) return true;
    // The new route needs the pin's whole funnel, so the sinks that branch from there must move too.
    let mouth = tree.sinkEntry[sink];
    while (tree.parent[mouth] >= tree.locked && this.pipInto(tree.node[mouth]) !== NONE)
      mouth = tree.parent[mouth];
    for (let entry = 0; entry < tree.size; entry++)
      scratch[entry] = Number(entry === mouth || (entry > 0 && scratch[tree.parent[entry]] === 1));
    const others = [...tree.sinkEntry.keys()].filter(
      (other) => other !== sink && scratch[tree.sinkEntry[other]] === 1,
    );
    const before = tree.pips();
    const reroute = (pipsOf: (moved: number) => readonly number[] | undefined): boolean => {
      for (const moved of [sink, ...others]) tree.sinkEntry[moved] = NONE;
      tree.prune(this.occupancy, scratch);
      this.open(tree);
      return [sink, ...others].every((moved) => {
        if (moved === sink || !this.claim(tree, moved))
          for (const pip of pipsOf(moved) ?? []) this.extend(tree, pip);
        return this.claim(tree, moved);
      });
    };
    const detour = (moved: number): number[] | undefined =>
      findDetour(this.device, this, tree, moved, moved === sink ? least : 0);
    if (reroute(detour) && tree.sinkDelay[sink] >= least) return true;
    reroute(() => before);
    return false;
  }

  private pipInto(node: number): number {
    return this.device.graph.solePip?.(node) ?? NONE;
  }

  private reserveFunnel(source: number, { access }: Sink): void {
    let node = access.length === 1 ? access[0].node : NONE;
    while (node !== NONE && node !== source && !this.reserved[node]) {
      this.reserved[node] = 1;
      const pip = this.pipInto(node);
      node = pip === NONE ? NONE : this.device.graph.pipSource(pip);
    }
  }

  /** Call this before extending a tree, and again whenever it has been pruned. */
  private open(tree: Tree): void {
    this.entries.clear();
    for (let entry = 0; entry < tree.size; entry++) this.entries.set(tree.node[entry], entry);
  }

  /** Adds a PIP to the open tree, if it leads from there to a new node. */
  private extend(tree: Tree, pip: number): void {
    const { graph } = this.device;
    const [parent, node] = [this.entries.get(graph.pipSource(pip)), graph.pipTarget(pip)];
    if (parent === undefined || this.entries.has(node)) return;
    const delay = tree.delay[parent] + graph.hopDelay(tree.pip[parent], pip, 'slow');
    this.entries.set(node, tree.add(node, pip, parent, delay));
    this.occupancy[node]++;
  }

  /** Marks a sink as reached, if the open tree does reach it. */
  private claim(tree: Tree, sink: number): boolean {
    for (const { node, slow } of tree.demand.sinks[sink].access) {
      const entry = this.entries.get(node);
      if (entry === undefined) continue;
      tree.sinkEntry[sink] = entry;
      tree.sinkDelay[sink] = tree.delay[entry] + slow;
      return true;
    }
    return false;
  }
}
