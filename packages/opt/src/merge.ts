import { definePass, flag } from '@weft/pipeline';
import { z } from 'zod';
import { isBesideCarry } from './carry.ts';
import type { Circuit } from './circuit.ts';
import { isFree, isFreeLut, sortLogic, type Node } from './graph.ts';
import { commonOptions, optimise } from './netlist-pass.ts';
import { distinctNets, express } from './truth.ts';

/** A cell with one of these is a copy on purpose. */
const COPIED_FOR = ['IOB', 'MAX_FANOUT'];

const options = z.object({
  ...commonOptions,
  lutsOnly: flag('Leave registers alone'),
  controlsOnly: flag('Merge only the drivers of clocks, enables and resets'),
});

export const merge = definePass({
  name: 'merge',
  version: '1.0.0',
  summary: 'Merge LUTs and registers that compute the same thing from the same nets',
  needs: 'netlist',
  options,
  run: (design, chosen, context) =>
    optimise('merge', design, chosen, context, (circuit) => mergeTwins(circuit, chosen)),
});

function mergeTwins(circuit: Circuit, { lutsOnly, controlsOnly }: z.output<typeof options>): void {
  const first = new Map<string, Node>();
  circuit.untilStill(() => {
    first.clear();
    const live = circuit.live();
    const pending = new Set([...sortLogic(live), ...(lutsOnly ? [] : live)]);
    for (const node of pending) {
      pending.delete(node);
      if (!isFree(node) || node.outputs.length !== 1 || (lutsOnly && node.register)) continue;
      const key = controlsOnly && !drivesControl(node) ? undefined : signature(node);
      if (key === undefined) continue;
      const twin = first.get(key);
      if (!twin || twin.removed) first.set(key, node);
      else if (twin !== node)
        for (const load of circuit.replace(node, twin.outputs[0].name)) pending.add(load);
    }
  });
}

function drivesControl({ outputs: [{ name, loads }] }: Node): boolean {
  return [...loads].some(({ register }) =>
    [register?.clock, register?.enable, register?.reset?.net].includes(name),
  );
}

/** Equal for cells that are interchangeable. */
function signature(node: Node): string | undefined {
  const { register, cell } = node;
  if (COPIED_FOR.some((name) => name in cell.properties)) return undefined;
  if (register) return JSON.stringify({ ...register, output: undefined });
  if (!isFreeLut(node) || isBesideCarry(node)) return undefined;
  const { inputs, rows } = express(node.truth, distinctNets(node.truth.inputs).sort());
  return JSON.stringify([inputs, rows.join('')]);
}
