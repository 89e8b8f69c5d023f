// The nodes and PIPs that nets use.

import { NONE, routeStates, type Part, type Walk } from '@weft/device';
import { isConstant, lookup, once, WeftError, type Design } from '@weft/ir';
import { POWER } from '../chip/format.ts';
import type { Interconnect } from './interconnect.ts';

/** Nodes in order from the source, and the PIPs between them. */
interface Tree {
  readonly nodes: readonly number[];
  readonly pips: readonly number[];
}

export class NetRoutes {
  private readonly users = once(() => {
    const [ofNode, ofPip] = [new Map<number, string>(), new Map<string, string>()];
    for (const net of routeStates(this.design, this.part).keys()) {
      const { nodes, pips } = this.treeOf(net, {});
      for (const node of nodes) ofNode.set(node, net);
      for (const pip of pips) ofPip.set(this.fabric.pipName(pip), net);
    }
    return { ofNode, ofPip };
  });

  constructor(
    private readonly fabric: Interconnect,
    private readonly part: Part,
    private readonly design: Design,
  ) {}

  /** The route of a net or, with `from` and `to`, the part of it that lies between those nodes. */
  treeOf(net: string, { from, to }: Walk): Tree {
    const { chip } = this.fabric;
    let pips = lookup(this.design.routes, net)?.pips ?? [];
    if (pips.length === 0) return { nodes: [], pips };
    const onRoute = (name: string): number => {
      const node = this.fabric.nodeId(name);
      if (pips.some((pip) => chip.pipSource(pip) === node || chip.pipTarget(pip) === node)) return node;
      throw new WeftError('Tcl 1-14', `The route of net '${net}' does not pass through ${name}.`);
    };
    const [start, end] = [from, to].map((name) => (name === undefined ? NONE : onRoute(name)));
    const root = start === NONE ? chip.pipSource(pips[0]) : start;
    if (start !== NONE) {
      const below = new Set([start]);
      pips = pips.filter((pip) => below.has(chip.pipSource(pip)) && below.add(chip.pipTarget(pip)));
    }
    if (end !== NONE) {
      const above = new Set([end]);
      pips = pips
        .toReversed()
        .filter((pip) => above.has(chip.pipTarget(pip)) && above.add(chip.pipSource(pip)))
        .reverse();
      if (!above.has(root))
        throw new WeftError('Tcl 1-14', `On net '${net}', ${to} is not downhill of ${from}.`);
    }
    return { nodes: [root, ...pips.map((pip) => chip.pipTarget(pip))].filter((node) => node > POWER), pips };
  }

  /** Routes of constants count here, though scripts cannot name those nets. */
  carriesSignal(node: string): boolean {
    return this.users().ofNode.has(this.fabric.nodeId(node));
  }

  netsOnNode(node: string): string[] {
    return signals(this.users().ofNode.get(this.fabric.nodeId(node)));
  }

  netsOnPip(pip: string): string[] {
    return signals(this.users().ofPip.get(pip));
  }
}

const signals = (net: string | undefined): string[] => (net === undefined || isConstant(net) ? [] : [net]);
