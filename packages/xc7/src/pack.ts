import type { Notes } from '@weft/device';
import { rows, tableOf, WeftError, withFields, type Design, type Pack } from '@weft/ir';
import { blockOf, BLOCKS } from './blocks/index.ts';
import { insertIoBuffers } from './buffers/io.ts';
import type { Target } from './chip/target.ts';
import { retarget } from './library/retarget.ts';
import { screenProperties } from './properties.ts';

function refuseUnplaceable({ netlist }: Design, { info }: Target): void {
  const cell = rows(netlist.cells).find((candidate) => !blockOf(candidate));
  if (!cell) return;
  const text = `'${cell.name}' is a ${cell.type}, which Weft cannot configure on ${info.name}.`;
  throw new WeftError('XC7 1-1', text, cell.source);
}

/** Packing a design that was packed before adds no cell. */
export function pack(target: Target, original: Design, notes: Notes): Design {
  let design = retarget(original.outOfContext ? original : insertIoBuffers(original));
  refuseUnplaceable(design, target);
  screenProperties(design);
  for (const block of BLOCKS) design = block.prepare(design, target, notes);
  let packs: Pack[] = [];
  for (const block of BLOCKS) packs = packs.concat(block.pack(design, target, packs, notes));
  return withFields(design, { packs: tableOf(packs) });
}
