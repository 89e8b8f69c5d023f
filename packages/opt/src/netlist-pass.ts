import { refuseLooseEnds } from '@weft/device';
import { reached, type Design } from '@weft/ir';
import { flag, type PassContext } from '@weft/pipeline';
import { Circuit } from './circuit.ts';

export const commonOptions = { debugLog: flag('Name each cell that is removed, rewritten or protected') };

/** The circuit of each result, which the next pass need not compile again. */
const compiled = new WeakMap<Design, Circuit>();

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
  const cached = compiled.get(design);
  const circuit = cached?.library === library ? cached : new Circuit(design, library);
  compiled.delete(design);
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
  compiled.set(result, circuit);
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
