import {
  CONST0,
  CONST1,
  editNetlist,
  isConstant,
  type Cell,
  type Design,
  type NetlistEditor,
} from '@weft/ir';
import { evaluate, Mapped } from './mapped.ts';

/** Functions of more nets than this are not compared. */
const MAX_SUPPORT = 8;

/** DI matters only while S is low. A constant or an input of S's LUT may then serve, and save a LUT or a route. */
function simplerData(mapped: Mapped, select: string, data: string): string {
  if (select === CONST1) return CONST0;
  const [selecting, feeding] = [select, data].map((net) => mapped.lut(mapped.driver(net)));
  const operands = selecting?.inputs ?? [select];
  // If S's LUT reads DI itself, nothing behind DI can be saved.
  const behind = operands.includes(data) ? undefined : feeding;
  const support = [...new Set([...operands, ...(behind?.inputs ?? [data])])].filter(
    (net) => !isConstant(net),
  );
  if (support.length > MAX_SUPPORT) return data;
  let candidates = [CONST0, CONST1, ...(behind ? operands : [])];
  for (let row = 0; row < 1 << support.length && candidates.length > 0; row++) {
    const value = (net: string): number =>
      isConstant(net) ? +(net === CONST1) : (row >> support.indexOf(net)) & 1;
    if (selecting ? evaluate(selecting, value) : value(select)) continue;
    const wanted = behind ? evaluate(behind, value) : value(data);
    candidates = candidates.filter((net) => value(net) === wanted);
  }
  return candidates.at(0) ?? data;
}

function tidy(mapped: Mapped, editor: NetlistEditor, cell: Cell): void {
  const pins = { ...cell.pins };
  const keep = (pin: string): boolean => {
    if (mapped.readers(pins[pin]) > 0) return true;
    if (pin in pins) editor.nets.remove(pins[pin]);
    delete pins[pin];
    return false;
  };
  let carryRead = false;
  for (let bit = 3; bit >= 0; bit--) {
    const [select, data] = [`S[${bit}]`, `DI[${bit}]`];
    carryRead = keep(`CO[${bit}]`) || carryRead;
    pins[data] = carryRead ? simplerData(mapped, pins[select], pins[data]) : CONST0;
    carryRead = keep(`O[${bit}]`) || carryRead;
    if (!carryRead) pins[select] = CONST0;
  }
  editor.cells.put({ ...cell, pins });
}

/** Opens the outputs of inferred carries that nothing reads, and ties the inputs that cannot matter. */
export function tidyCarries(design: Design): Design {
  const mapped = new Mapped(design);
  return editNetlist(design, (editor) => {
    for (const cell of mapped.flat.cells)
      if (cell.type === 'CARRY4' && mapped.isFree(cell)) tidy(mapped, editor, cell);
  });
}
