import { definePass, flag } from '@weft/pipeline';
import { z } from 'zod';
import { isBesideCarry } from './carry.ts';
import type { Circuit } from './circuit.ts';
import { cutsOf, type Cut } from './cuts.ts';
import { fanIn, isFreeLut, loadsOf, sortLogic, type Node, type Wire } from './graph.ts';
import { commonOptions, optimise } from './netlist-pass.ts';
import { simplify } from './simplify.ts';
import { distinctNets, express, reduce, type Truth } from './truth.ts';

/** The most LUTs that one LUT takes in at a time. */
const REACH = { normal: 2, aggressive: 4 };

const options = z.object({
  ...commonOptions,
  area: flag('Make only the changes that save a LUT'),
  aggressive: flag('Search larger groups of LUTs'),
});

export const remap = definePass({
  name: 'remap',
  version: '1.0.0',
  summary: 'Combine LUTs where that saves a LUT or a level of logic',
  needs: 'netlist',
  cacheable: true,
  options,
  run: (design, chosen, context) =>
    optimise('remap', design, chosen, context, (circuit) => circuit.untilStill(() => round(circuit, chosen))),
});

type Lut = Node & { truth: Truth };

/** Each move gives a LUT inputs from further back, so neither the cell count nor any depth can rise. */
function round(circuit: Circuit, { area, aggressive }: z.output<typeof options>): void {
  const order = sortLogic(circuit.live());
  const delicate = glitchSensitive(circuit);
  const movable = (node: Node | undefined): node is Lut =>
    isFreeLut(node) && !delicate.has(node) && !isBesideCarry(node);
  const levels = new Map<Node | undefined, number>();
  const levelOver = (wires: readonly Wire[]): number =>
    wires.reduce((level, { driver }) => Math.max(level, levels.get(driver) ?? 0), 0) + 1;
  const reach = aggressive ? REACH.aggressive : REACH.normal;

  for (const node of order) {
    if (movable(node)) {
      const level = levelOver(node.inputs);
      const [best] = cutsOf(node, circuit.library.lutSize, reach, movable)
        .map((cut) => ({ cut, saved: savedBy(node, cut), gain: level - levelOver(cut.leaves) }))
        .filter(({ saved, gain }) => saved > 0 || (gain > 0 && !area))
        .sort((a, b) => (area ? 0 : b.gain - a.gain) || b.saved - a.saved || b.gain - a.gain);
      if (best) absorb(circuit, node, best.cut);
    }
    levels.set(node, levelOver(node.inputs));
  }

  // A LUT with several loads is saved only when all of them take it in.
  for (const node of order) {
    const output = node.outputs.at(0);
    if (!output || output.observed || !movable(node)) continue;
    const loads = loadsOf(output);
    const leavesFor = (load: Node): Wire[] => [
      ...new Set(load.inputs.flatMap((wire) => (wire === output ? node.inputs : wire))),
    ];
    if (!loads.every((load) => movable(load) && leavesFor(load).length <= circuit.library.lutSize)) continue;
    for (const load of loads) {
      const fits = leavesFor(load).length <= circuit.library.lutSize && output.loads.has(load);
      if (fits && movable(load)) absorb(circuit, load, { leaves: leavesFor(load), inner: [node] });
    }
  }
}

/** The logic before a clock, an asynchronous reset or a loop. Its glitches are seen, so it keeps its shape. */
function glitchSensitive(circuit: Circuit): Set<Node> {
  const roots: (Node | undefined)[] = [];
  for (const node of circuit.live()) {
    const { cell, primitive, register } = node;
    if (node.inLoop) roots.push(node);
    if (register?.reset?.async) roots.push(circuit.wire(register.reset.net).driver);
    // The library does not say which pin of a latch is its reset.
    if (primitive.category === 'register' && !register)
      roots.push(...node.inputs.map(({ driver }) => driver));
    for (const pin in cell.pins)
      if (primitive.pins[pin].clock) roots.push(circuit.wire(cell.pins[pin]).driver);
  }
  const transparent = (node: Node | undefined): node is Node => node?.transparent === true;
  return fanIn(roots.filter(transparent), transparent);
}

/** How many of a cut's inner LUTs have no use outside it. */
function savedBy(root: Node, { inner }: Cut): number {
  const gone = new Set([root]);
  const isSpare = ({ outputs: [wire] }: Node): boolean =>
    !wire.observed && wire.loads.size <= gone.size && [...wire.loads].every((load) => gone.has(load));
  for (let count = 0; count < gone.size;) {
    count = gone.size;
    for (const node of inner) if (isSpare(node)) gone.add(node);
  }
  return gone.size - 1;
}

function absorb(circuit: Circuit, root: Lut, { leaves, inner }: Cut): void {
  const definition = (net: string): Truth | undefined =>
    inner.find(({ outputs }) => outputs[0].name === net)?.truth;
  const inputs = distinctNets(leaves.map(({ name }) => name));
  circuit.rewriteLut(root, reduce(express(root.truth, inputs, definition)));
  // The result may be a mere buffer or a constant.
  simplify(circuit, [root]);
  for (const node of inner) circuit.release(node);
}
