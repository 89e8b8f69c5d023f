import { Bounds, type Floor } from '@weft/device';
import { CONST0, editNetlist, flatten, groupBy, once, rows, type Cell, type Design } from '@weft/ir';
import { padBelOf } from '../../blocks/io/registers.ts';
import { library } from '../../library/library.ts';
import { MEMORIES, REGISTERS, writeAddressPins } from '../cells.ts';
import { isPlainLut } from '../lut.ts';
import { sharesOfRoom } from '../spots.ts';
import { legaliseCarries } from './carries.ts';
import { driverOf, routeThrough } from './edits.ts';
import { feedFromLuts } from './feeds.ts';
import { feedLocated } from './located.ts';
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

const registersOf = ({ netlist }: Design): Cell[] =>
  rows(netlist.cells).filter((cell) => REGISTERS[cell.type] && !padBelOf(cell));

/** A quarter has two flip-flops but one bypass pin, so a design or a pblock of little but registers needs the LUTs too. */
function spareBypassPins(design: Design, bounds: Bounds, limit: number): Design {
  const flat = flatten(design.netlist, library);
  const all = registersOf(design);
  const shares = sharesOfRoom(bounds, all, limit);
  const luts = once(() => groupBy(flat.cells.filter(isPlainLut), (cell) => bounds.pblockOf(cell)));
  return editNetlist(design, (editor) => {
    for (const [pblock, registers] of groupBy(all, (cell) => bounds.pblockOf(cell))) {
      const pins = BYPASS_SHARE * shares.get(pblock)!;
      if (registers.length <= pins) continue;
      const lone = registers.filter((cell) => {
        const driver = driverOf(flat, cell.pins.D)?.cell;
        const isFed = driver && /^(LUT|CARRY|MUXF)/.test(driver.type) && bounds.pblockOf(driver) === pblock;
        return !isFed && !bounds.spotOf(cell) && !cell.properties.BEL;
      });
      const moved = Math.min(lone.length - pins, (lone.length - (luts().get(pblock)?.length ?? 0)) / 2);
      // Evenly, so that each control set has registers of both kinds.
      for (let i = 0; i < Math.floor(moved); i++)
        routeThrough(editor, lone[Math.floor((i * lone.length) / moved)], 'D');
    }
  });
}

export function prepareSlices(given: Design, floor: Floor, quarters: number): Design {
  let design = legaliseCarries(tieOpenInputs(splitMemories(given)));
  design = feedFromLuts(design, new Bounds(design, floor));
  design = spareBypassPins(design, new Bounds(design, floor), quarters);
  return feedLocated(design, new Bounds(design, floor), registersOf(design), quarters);
}
