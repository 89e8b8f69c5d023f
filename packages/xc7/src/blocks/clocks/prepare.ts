import type { Notes } from '@weft/device';
import { editNetlist, flatten, rows, type Cell, type Design } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import { inputNet, isInverted, library } from '../../library/library.ts';
import { PRIMITIVES } from '../../library/primitives.ts';
import { globalBuffer } from './global-buffer.ts';
import { isManager, KIND_OF } from './kinds.ts';
import { checkManager } from './manager/check.ts';
import { badParameter } from './parameters.ts';
import { bufrDivide, isAsync } from './regional-buffers.ts';

/** A cell as a `type`, with every open input tied to its default. One with no route would read 1, or float. */
export function withInputsTied(cell: Cell, type = cell.type): Cell {
  const open = Object.entries(PRIMITIVES.get(type)?.pins ?? {}).filter(
    ([pin, { direction }]) => direction === 'in' && cell.pins[pin] === undefined,
  );
  if (open.length === 0 && type === cell.type) return cell;
  const ties = Object.fromEntries(open.map(([pin]) => [pin, inputNet({ ...cell, type }, pin)]));
  return { ...cell, type, pins: { ...cell.pins, ...ties } };
}

/** The libraries of later families give these primitives more inverters than their sites have here. */
function checkInverters(cell: Cell): void {
  for (const name of Object.keys(cell.params)) {
    const pin = /^IS_(\w+)_INVERTED$/.exec(name)?.[1];
    const hasInverter =
      cell.type !== 'BUFR' && /^((CE|S|IGNORE)[01]?|RST|PWRDWN|CLKINSEL|PSEN|PSINCDEC)$/.test(pin ?? '');
    if (pin && !hasInverter && isInverted(cell, pin))
      throw badParameter(cell, name, 1, 'that pin has no inverter');
  }
}

export function prepareClocks(design: Design, target: Target, notes: Notes): Design {
  const cells = rows(design.netlist.cells).filter(({ type }) => KIND_OF.has(type));
  return editNetlist(design, (editor) => {
    for (const cell of cells) {
      const kind = KIND_OF.get(cell.type);
      checkInverters(cell);
      // Reading the settings checks them.
      if (isManager(cell)) checkManager(cell, design, flatten(design.netlist, library), target.info, notes);
      else if (kind === 'BUFGCTRL') globalBuffer(cell);
      else if (kind === 'BUFHCE') isAsync(cell);
      else if (kind === 'BUFR') bufrDivide(cell);
      const tied = isManager(cell) || kind === 'BUFR' ? withInputsTied(cell, kind) : cell;
      if (tied !== cell) editor.cells.put(tied);
    }
  });
}
