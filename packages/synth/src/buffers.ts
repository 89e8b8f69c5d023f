import type { Library } from '@weft/device';
import { blackBoxesOf } from '@weft/formats';
import { driverFaults, isConstant, rows, updateTable, withFields, type Cell, type Design } from '@weft/ir';

const STAND_IN = '<black box>';

/** A buffer could hide one of the drivers of a short. */
export function takesBuffers({ outOfContext, netlist }: Design, library: Library): boolean {
  return !outOfContext && driverFaults(netlist, library).length === 0;
}

/**
 * Buffers a design as if its black boxes had logic on their pins, so that no port of theirs passes for unused.
 * A bidirectional pin gets its buffer once the box is filled.
 */
export function aroundBlackBoxes(
  design: Design,
  library: Library,
  insert: (design: Design) => Design,
): Design {
  const pins = blackBoxesOf(design).flatMap((box) => Object.values(box.pins));
  if (pins.length === 0) return insert(design);
  const standIns = pins.flatMap(({ direction, net }, at): Cell[] => {
    if (net === undefined || isConstant(net) || direction === 'inout') return [];
    const logic = direction === 'in' ? { inputs: [net], output: undefined } : { inputs: [], output: net };
    return [{ ...library.lut({ ...logic, table: 1n }), name: `${STAND_IN}${at}`, properties: {} }];
  });
  const shared = new Set(pins.flatMap(({ direction, net }) => (direction === 'inout' ? net : [])));
  const pads = rows(design.netlist.ports).filter(({ net }) => shared.has(net));
  const names = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
  const before = design.netlist;
  const buffered = insert(
    withFields(design, {
      netlist: {
        ...before,
        cells: updateTable(before.cells, standIns),
        ports: updateTable(before.ports, [], names(pads)),
      },
    }),
  );
  const after = buffered.netlist;
  return withFields(buffered, {
    netlist: {
      ...after,
      cells: updateTable(after.cells, [], names(standIns)),
      ports: updateTable(after.ports, pads),
    },
  });
}
