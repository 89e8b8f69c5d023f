import type { Notes } from '@weft/device';
import {
  editNetlist,
  flatten,
  hasFlag,
  pinName,
  rows,
  WeftError,
  type Cell,
  type Design,
  type FlatNetlist,
  type FlatPin,
} from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import { inputNet, isInverted, library } from '../../library/library.ts';
import { PRIMITIVES } from '../../library/primitives.ts';
import { globalBuffer } from './global-buffer.ts';
import { isClockPin, isManager, KIND_OF } from './kinds.ts';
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

/** The wire of a BUFIO ends at the fast clock pins of the IO logic. */
function checkIoLoads(cell: Cell, flat: FlatNetlist): void {
  const isFast = ({ cell: { type }, name }: FlatPin): boolean =>
    /^([IO]DDR|[IO]SERDES)/.test(type)
      ? /^(CB?|O?CLKB?)$/.test(name)
      : type === 'ODELAYE2' && name === 'CLKIN';
  const stray = flat
    .net(cell.pins.O)
    ?.loads.find((pin) => !isFast(pin) && !(isClockPin(pin) && hasFlag(pin.cell.properties, 'IOB')));
  if (!stray) return;
  const text = `BUFIO '${cell.name}' drives '${pinName(stray)}', but it reaches only the fast clock pins of IO logic. Use a BUFR for the rest.`;
  throw new WeftError('XC7 4-19', text, cell.source);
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
      else checkIoLoads(cell, flatten(design.netlist, library));
      const tied = isManager(cell) || kind === 'BUFR' ? withInputsTied(cell, kind) : cell;
      if (tied !== cell) editor.cells.put(tied);
    }
  });
}
