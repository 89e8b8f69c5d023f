import { editNetlist, rows, type Design } from '@weft/ir';
import { spreadContents } from './block-ram.ts';
import { INFERRED } from './registers.ts';

/** Takes out the parameters that were Weft's own. */
function settleParameters(design: Design): Design {
  return editNetlist(design, (editor) => {
    for (const cell of rows(design.netlist.cells)) {
      const { [INFERRED]: inferred, ...params } = cell.params;
      const settled = inferred ? { ...cell, params } : spreadContents(cell);
      if (settled !== cell) editor.cells.put(settled);
    }
  });
}

export function finish(design: Design): Design {
  return settleParameters(design);
}
