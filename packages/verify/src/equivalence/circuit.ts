import {
  BIT_INPUTS,
  LOW,
  not,
  type NetNode,
  type Network,
  type Node,
  type Signal,
  type State,
} from '../models/network.ts';

/** The part of a network that can be observed, with its combinational loops cut. */
export interface Circuit {
  readonly network: Network;
  /** Each node after those that it reads. */
  readonly order: readonly number[];
  readonly states: readonly State[];
}

const [UNSEEN, OPEN, DONE] = [0, 1, 2];

export function fanIn(node: Node): readonly Signal[] {
  return node.kind === 'gate' ? node.inputs : node.kind === 'net' ? [node.driver] : [];
}

/** The net becomes a bit that follows its driver at once, and starts at zero. */
function cut(network: Network, net: NetNode): void {
  const inputs = [LOW, LOW, net.driver, not(net.driver)];
  const { origin: name = net.name, source } = net;
  const state: State = { name, noun: 'loop', init: 0, inputs, inputNames: BIT_INPUTS, source };
  net.driver = network.add({ kind: 'state', state, output: '' });
}

/** Buffers come and go, so a loop is cut behind a gate if it has one. */
function weakestLink(nodes: readonly Node[], loop: readonly number[]): number {
  const rank = (at: number): string => {
    const node = nodes[at];
    return node.kind === 'net' ? `${nodes[node.driver >> 1].kind === 'gate' ? 0 : 1}${node.origin}` : '2';
  };
  return loop.reduce((best, at) => (rank(at) < rank(best) ? at : best));
}

/** Loops are cut where those of `like` are, so that the cuts of two designs correspond. */
export function circuitOf(network: Network, observed: readonly Signal[], like?: Circuit): Circuit {
  const { nodes } = network;
  const cuts = new Set(like?.states.flatMap(({ noun, name }) => (noun === 'loop' ? name : [])));
  if (cuts.size > 0)
    for (const node of [...nodes]) if (node.kind === 'net' && cuts.has(node.origin ?? '')) cut(network, node);

  // A cut adds one node, and a net is cut once at most.
  const marks = new Uint8Array(nodes.length + network.nets.size);
  const order: number[] = [];
  const states = new Set(network.roots);
  const pending = [...observed, ...network.roots.flatMap(({ inputs }) => inputs)];
  for (const start of pending) {
    const path = marks[start >> 1] === UNSEEN ? [start >> 1] : [];
    while (path.length > 0) {
      const at = path[path.length - 1];
      const node = nodes[at];
      marks[at] = OPEN;
      const next = fanIn(node).find((signal) => marks[signal >> 1] !== DONE);
      if (next === undefined) {
        marks[at] = DONE;
        order.push(at);
        path.pop();
        if (node.kind !== 'state' || states.has(node.state)) continue;
        states.add(node.state);
        pending.push(...node.state.inputs);
      } else if (marks[next >> 1] === UNSEEN) path.push(next >> 1);
      else {
        const link = weakestLink(nodes, path.slice(path.lastIndexOf(next >> 1)));
        for (const undone of path.splice(path.lastIndexOf(link) + 1)) marks[undone] = UNSEEN;
        cut(network, nodes[link] as NetNode);
      }
    }
  }
  return { network, order, states: [...states] };
}
