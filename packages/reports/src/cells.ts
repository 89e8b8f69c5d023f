// What reports ask about cells, for any family.

import type { ControlSet, Part } from '@weft/device';
import { lookup, rows, WeftError, type Cell, type Design } from '@weft/ir';
import type { ObjectName } from '@weft/pipeline';

/** The leaves at or under a cell. */
export function leavesOf(design: Design, name: string): Cell[] {
  const { cells, instances } = design.netlist;
  const leaf = lookup(cells, name);
  if (leaf) return [leaf];
  if (!lookup(instances, name)) throw new WeftError('Report 1-1', `There is no cell '${name}'.`);
  return rows(cells).filter(({ parent }) => parent === name || parent?.startsWith(`${name}/`));
}

/** The leaves that a `-cells` option names, or all of them. */
export function chosenCells(design: Design, roots: readonly ObjectName[] | undefined): readonly Cell[] {
  return roots
    ? [...new Set(roots.flatMap(({ name }) => leavesOf(design, name)))]
    : rows(design.netlist.cells);
}

export function controlsOf(part: Part, cell: Cell): ControlSet | undefined {
  if (part.cellFacts) return part.cellFacts.controls(cell);
  const register = part.library.register(cell);
  if (!register) return undefined;
  const { clock, fallingEdge, enable, reset } = register;
  const effect = { value: reset?.value ?? 0, async: reset?.async ?? false };
  return { clock, inverted: fallingEdge, enable, reset: reset?.net, register: effect };
}

/** Those that a constraint holds in place: the buffers of ports with a pin, and cells with a LOC. */
export function fixedCells(design: Design, part: Part, cells: readonly Cell[]): Cell[] {
  const fixedPorts = new Set(
    rows(design.netlist.ports).flatMap(({ net, properties }) =>
      (properties.PACKAGE_PIN ?? properties.LOC) ? net : [],
    ),
  );
  return cells.filter(
    ({ type, pins, properties }) =>
      'LOC' in properties ||
      Object.entries(pins).some(
        ([pin, net]) => fixedPorts.has(net) && part.library.primitives.get(type)?.pins[pin].pad,
      ),
  );
}
