import type { Part } from '@weft/device';
import { WeftError, type Design } from '@weft/ir';
import { designOf, noSuchTop, type LinkContext } from '../netlist/designs.ts';
import { EdifFile } from './read.ts';

/** The part that an EDIF file names, if it names one. */
export function partOfEdif({ part }: EdifFile, context: Pick<LinkContext, 'part'>): Part | undefined {
  try {
    return part && context.part(part.text);
  } catch (error) {
    if (!(error instanceof WeftError)) throw error;
    throw new WeftError(
      error.id,
      `${error.message} The netlist names this part: give -part for another.`,
      part?.source,
    );
  }
}

/** An EDIF netlist as it stands: no buffers are added, and a cell with no contents is a black box. */
export function edifDesign(
  text: string,
  file: string,
  context: Pick<LinkContext, 'part'> &
    Partial<LinkContext> & { readonly partName?: string; readonly top?: string },
): Design {
  const edif = new EdifFile(text, file);
  const part = context.partName ? context.part(context.partName) : partOfEdif(edif, context);
  if (!part) throw new WeftError('Synth 1-7', 'The netlist names no part. Give -part.', { file });
  const top = context.top ?? edif.top;
  if (top === undefined || !edif.names().includes(top)) throw noSuchTop(top, edif.names(), file);
  return designOf(edif.module(top, part.library), part);
}
