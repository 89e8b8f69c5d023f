import type { Notes } from '@weft/device';
import {
  CONST0,
  CONST1,
  editNetlist,
  flatten,
  isConstant,
  nameList,
  rows,
  type Cell,
  type Design,
  type FlatNetlist,
} from '@weft/ir';
import { ioMode } from '../library/io.ts';
import { kindOf } from '../library/kinds.ts';
import { library } from '../library/library.ts';
import { PRIMITIVES } from '../library/primitives.ts';

/** Whether an input reads a constant without a route: it does so when open, or a setting supplies it. */
function isFree(cell: Cell, pin: string, net: string, flat: FlatNetlist): boolean {
  switch (kindOf(cell)) {
    case 'LC':
      return (
        cell.type === 'SB_LUT4' || pin === 'CI' || pin === 'D' || net === (pin === 'E' ? CONST1 : CONST0)
      );
    case 'IO':
      return !ioMode(cell, flat).inputs.has(pin) || (pin === 'CLOCK_ENABLE' && net === CONST1);
    case 'RAM':
      return net === CONST0 && !pin.includes('CLK');
    case 'MAC16':
      return pin === 'ACCUMCI' || pin === 'SIGNEXTIN' || (net === CONST0 && pin !== 'CLK' && pin !== 'CE');
    default:
      return pin === 'LEDDRST';
  }
}

/** The chip has no GND or VCC cell, so their loads take the constants. */
export function dissolveTies(design: Design): Design {
  return editNetlist(design, (editor) => {
    for (const { name, type, pins } of rows(design.netlist.cells)) {
      if (type !== 'GND' && type !== 'VCC') continue;
      editor.cells.remove(name);
      for (const net of Object.values(pins)) editor.mergeNet(net, type === 'VCC' ? CONST1 : CONST0);
    }
  });
}

/** Drives each constant that needs a route from a LUT. A net that nothing drives counts as zero. */
export function driveConstants(design: Design, notes: Notes): Design {
  const flat = flatten(design.netlist, library);
  return editNetlist(design, (editor) => {
    const drivers = new Map<string, string>();
    const tie = (cell: Cell, pin: string, constant: string): void => {
      if (isFree(cell, pin, constant, flat)) {
        if (cell.pins[pin] !== constant) editor.connect(cell.name, pin, constant);
        return;
      }
      if (!drivers.has(constant)) {
        const name = constant === CONST1 ? 'VCC' : 'GND';
        const output = editor.addNet(`${name}_net`);
        editor.addCell({
          name,
          ...library.lut({ inputs: [], table: constant === CONST1 ? 1n : 0n, output }),
        });
        drivers.set(constant, output);
      }
      editor.connect(cell.name, pin, drivers.get(constant));
    };

    const undriven: string[] = [];
    for (const { name, drivers: sources, ports, loads } of flat.nets) {
      if (!isConstant(name) && (sources.length > 0 || ports.length > 0 || loads.length === 0)) continue;
      if (!isConstant(name)) undriven.push(name);
      for (const load of loads) tie(load.cell, load.name, name === CONST1 ? CONST1 : CONST0);
    }
    if (undriven.length > 0)
      notes.warning('iCE40 1-18', `Nothing drives these nets, so they read 0: ${nameList(undriven)}.`);

    for (const cell of flat.cells) {
      // All pads on a side share the latch signal, so an open pin would follow a neighbour's.
      const latches = kindOf(cell) === 'IO' && ioMode(cell, flat).inputs.has('LATCH_INPUT_VALUE');
      if (latches && cell.pins.LATCH_INPUT_VALUE === undefined) tie(cell, 'LATCH_INPUT_VALUE', CONST0);
      if (kindOf(cell) !== 'RAM' && kindOf(cell) !== 'MAC16') continue;
      for (const [pin, { open }] of Object.entries(PRIMITIVES.get(cell.type)?.pins ?? {}))
        if (open && cell.pins[pin] === undefined) tie(cell, pin, CONST1);
    }
  });
}
