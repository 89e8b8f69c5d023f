import { refuseLooseEnds } from '@weft/device';
import { reached, type Design } from '@weft/ir';
import { flag, type PassContext } from '@weft/pipeline';
import { Circuit } from './circuit.ts';

export const commonOptions = { debugLog: flag('Name each cell that is removed, rewritten or protected') };

/** The frame of every pass here: compile, edit, commit and report. */
export function optimise(
  name: string,
  design: Design,
  options: { readonly debugLog: boolean },
  context: PassContext,
  edit: (circuit: Circuit) => void,
): Design {
  const { library } = context.part(design.part);
  refuseLooseEnds(design, library);
  // The last pass's circuit would save time, but the result must not depend on whether that pass came from the cache.
  const circuit = new Circuit(design, library);
  edit(circuit);

  const { log } = context;
  const { removed, rewritten } = circuit;
  log.info('Opt 1-2', `Pass ${name} removed ${cells(removed.size)} and rewrote ${cells(rewritten.size)}.`);
  if (options.debugLog) {
    for (const { cell, protection, inLoop } of circuit.nodes) {
      const reason = protection ?? (inLoop ? 'it is on a combinational loop' : undefined);
      const note = (text: string): void => log.info('Opt 1-3', `Pass ${name} ${text}.`, cell.source);
      if (removed.has(cell.name)) note(`removed '${cell.name}'`);
      else if (rewritten.has(cell.name)) note(`rewrote '${cell.name}'`);
      else if (reason) note(`left '${cell.name}' alone: ${reason}`);
    }
  }
  const result = circuit.commit();
  if (result !== design && reached(design, 'packed'))
    log.warning(
      'Opt 1-4',
      `Pass ${name} changed the netlist, so place_design and route_design must redo what it touched.`,
    );
  return result;
}

function cells(count: number): string {
  return count === 1 ? '1 cell' : `${count} cells`;
}
