import type { Library } from '@weft/device';
import { flatten, hasFlag, lookup, rows, type Design, type Net, type Terminal } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { createSimulator, inputNets, type Bit, type CellModels } from './simulator.ts';

export interface EquivalenceOptions {
  /** Input changes after each power-up, 60 unless given. */
  readonly steps?: number;
  /** Power-ups, 3 unless given. */
  readonly runs?: number;
  readonly seed?: number;
  readonly models?: CellModels;
}

function isKept({ properties }: Pick<Net, 'properties'>): boolean {
  return hasFlag(properties, 'DONT_TOUCH') || hasFlag(properties, 'KEEP');
}

/** What the outside can see or has asked to keep: a description, and its net. */
function probes(design: Design, library: Library, models?: CellModels): Map<string, string | undefined> {
  const { ports, cells, nets } = design.netlist;
  const found = new Map<string, string | undefined>();
  for (const { name, direction, net } of rows(ports)) found.set(`${direction} port '${name}'`, net);
  for (const { name } of rows(nets).filter(isKept)) found.set(`kept net '${name}'`, name);
  for (const cell of rows(cells)) {
    if (!library.primitives.get(cell.type)?.sideEffects || models?.(cell)) continue;
    for (const [pin, net] of inputNets(cell, library)) found.set(`pin '${cell.name}/${pin}'`, net);
  }
  const netAt = (target: Terminal): string | undefined => {
    if (target.kind === 'pin') return lookup(cells, target.cell)?.pins[target.pin];
    return target.kind === 'port' ? lookup(ports, target.name)?.net : target.name;
  };
  for (const { name, targets } of design.constraints.clocks)
    targets.forEach((target, k) => found.set(`source ${k} of clock '${name}'`, netAt(target)));
  return found;
}

/**
 * Simulates two designs from power-up on the same random inputs, and describes the first difference at a
 * port, a kept net, a clock source or an input of a cell with side effects. It is a test, not a proof.
 */
export function findDifference(
  before: Design,
  after: Design,
  library: Library,
  { steps = 60, runs = 3, seed = 1, models }: EquivalenceOptions = {},
): string | undefined {
  const actual = probes(after, library, models);
  const pairs: [what: string, before: string, after: string][] = [];
  for (const [what, net] of probes(before, library, models)) {
    if (net === undefined) continue;
    const other = actual.get(what);
    if (other === undefined) return `The ${what} is gone.`;
    pairs.push([what, net, other]);
  }

  const flat = flatten(before.netlist, library);
  const driven = flat.ports.filter(
    ({ direction, net }) => direction === 'in' || (direction === 'inout' && !flat.net(net)?.drivers.length),
  );
  const random = new Random(seed);
  for (let run = 0; run < runs; run++) {
    const [left, right] = [before, after].map((design) => createSimulator(design, library, models));
    for (let step = 0; step <= steps; step++) {
      const inputs = Object.fromEntries(driven.map(({ name }) => [name, random.int(2) as Bit]));
      left.step(inputs);
      right.step(inputs);
      for (const [what, a, b] of pairs) {
        if (left.read(a) === right.read(b)) continue;
        return `The ${what} is ${right.read(b)}, not ${left.read(a)}, at step ${step} of run ${run}.`;
      }
    }
  }
  return undefined;
}
