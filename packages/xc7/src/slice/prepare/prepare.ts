import { CONST0, editNetlist, flatten, rows, type Cell, type Design } from '@weft/ir';
import { padBelOf } from '../../blocks/io/registers.ts';
import { library } from '../../library/library.ts';
import { MEMORIES, REGISTERS, writeAddressPins } from '../cells.ts';
import { isPlainLut } from '../lut.ts';
import { legaliseCarries } from './carries.ts';
import { driverOf, routeThrough } from './edits.ts';
import { feedFromLuts } from './feeds.ts';
import { splitMemories } from './memories.ts';

/** The share of the bypass pins past which registers are also fed through LUTs. */
const BYPASS_SHARE = 0.5;

/** The inputs that would read high if they had no route. */
function neededInputs(cell: Cell): readonly string[] {
  const [register, memory] = [REGISTERS[cell.type], MEMORIES[cell.type]];
  if (register) return [register.clock, 'D'];
  if (!memory) return cell.type.startsWith('MUXF') ? ['I0', 'I1', 'S'] : [];
  return [
    'CLK',
    memory.data,
    memory.enable,
    ...memory.address,
    ...(memory.mode === 'RAM' ? writeAddressPins(cell) : []),
  ];
}

function tieOpenInputs(design: Design): Design {
  return editNetlist(design, (editor) => {
    for (const cell of rows(design.netlist.cells)) {
      const needed = neededInputs(cell);
      for (const pin of needed) if (!(pin in cell.pins)) editor.connect(cell.name, pin, CONST0);
      if (cell.type !== 'RAMD64E') continue;
      for (const pin of ['WADR6', 'WADR7'])
        if (pin in cell.pins && !needed.includes(pin)) editor.connect(cell.name, pin, undefined);
    }
  });
}

/** A quarter has two flip-flops but one bypass pin, so a design of little but registers needs the LUTs too. */
function spareBypassPins(design: Design, quarters: number): Design {
  const flat = flatten(design.netlist, library);
  const registers = flat.cells.filter((cell) => REGISTERS[cell.type] && !padBelOf(cell));
  if (registers.length <= BYPASS_SHARE * quarters) return design;
  const lone = registers.filter(
    ({ pins }) => !/^(LUT|CARRY|MUXF)/.test(driverOf(flat, pins.D)?.cell.type ?? ''),
  );
  const moved = Math.min(
    lone.length - BYPASS_SHARE * quarters,
    (lone.length - flat.cells.filter(isPlainLut).length) / 2,
  );
  return editNetlist(design, (editor) => {
    // Evenly, so that each control set has registers of both kinds.
    for (let i = 0; i < Math.floor(moved); i++)
      routeThrough(editor, lone[Math.floor((i * lone.length) / moved)], 'D');
  });
}

export function prepareSlices(design: Design, quarters: number): Design {
  return spareBypassPins(feedFromLuts(legaliseCarries(tieOpenInputs(splitMemories(design)))), quarters);
}
