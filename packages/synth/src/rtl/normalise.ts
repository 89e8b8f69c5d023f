import { Z_MARK } from '../high-impedance.ts';
import { splitBit, type Bit, type RtlCell, type RtlModule } from './rtlil.ts';

function port(cell: RtlCell, name: string): Bit[] {
  return cell.ports.get(`\\${name}`) ?? [];
}

/** What a cell only passes on, if that is all that it does. */
function passedOn(cell: RtlCell, module: RtlModule): Bit[] | undefined {
  if (cell.type === '$buf') return port(cell, 'A');
  if (cell.type !== '$mux' || !module.wires.get(splitBit(port(cell, 'S')[0])[0])?.attributes.has(Z_MARK))
    return undefined;
  return port(cell, 'A').map((bit, position) => (bit === port(cell, 'B')[position] ? bit : 'z'));
}

/** Gives the two readers one spelling: buffers and marked choices are assignments, and tristate gates are multiplexers. */
export function normalise(module: RtlModule): void {
  module.cells = module.cells.filter((cell) => {
    const { attributes, ports } = cell;
    if (cell.type === '$tribuf') {
      const data = port(cell, 'A');
      cell.type = '$mux';
      ports
        .set(
          '\\A',
          data.map(() => 'z'),
        )
        .set('\\B', data)
        .set('\\S', port(cell, 'EN'))
        .delete('\\EN');
    }
    const values = passedOn(cell, module);
    values?.forEach((value, position) =>
      module.assignments.push({ target: port(cell, 'Y')[position], value, attributes }),
    );
    return !values;
  });
}
