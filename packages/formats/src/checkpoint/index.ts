import { WeftError } from '@weft/ir';
import type { Log } from '@weft/pipeline';
import { Archive, readArchiveBytes } from './archive.ts';
import { notACheckpoint } from './errors.ts';
import { decodeVivadoCheckpoint, VIVADO_MANIFEST, type ConstraintText } from './vivado.ts';
import { decodeCheckpoint, MANIFEST, type Checkpoint, type Parts } from './weft.ts';

export { describeDifferences, differencesOf } from './differences.ts';
export type { ConstraintText } from './vivado.ts';
export { encodeCheckpoint, type Checkpoint } from './weft.ts';

type Context = Parts & { readonly log: Log };

/** A checkpoint whose constraints may still be text, which only a Tcl front end can apply. */
export interface RawCheckpoint extends Checkpoint {
  /** Present if Vivado wrote it. */
  readonly vivado?: { readonly xdc: readonly ConstraintText[]; readonly isSealed: boolean };
}

/** `part` stands in for the one that a checkpoint of Vivado's names. */
export function parseCheckpoint(
  bytes: Uint8Array,
  file: string,
  context: Context,
  part?: string,
): RawCheckpoint {
  const archive = new Archive(bytes, file);
  if (archive.names.includes(MANIFEST)) return decodeCheckpoint(archive, context);
  if (!archive.names.includes(VIVADO_MANIFEST))
    throw notACheckpoint(file, `it holds neither ${MANIFEST} nor ${VIVADO_MANIFEST}`);
  const { design, ...vivado } = decodeVivadoCheckpoint(archive, context, part);
  return { design, passes: [], vivado };
}

export function readRawCheckpoint(file: string, context: Context, part?: string): RawCheckpoint {
  return parseCheckpoint(readArchiveBytes(file), file, context, part);
}

/** For a caller that has no Tcl. */
export function readCheckpoint(file: string, context: Context): Checkpoint {
  const { design, passes, vivado } = readRawCheckpoint(file, context);
  if (vivado?.isSealed)
    throw new WeftError(
      'Checkpoint 1-13',
      `The netlist in '${file}' is encrypted, so Weft cannot build with it.`,
    );
  if (vivado?.xdc.some(({ text }) => /^\s*[a-z]/m.test(text))) {
    const text = `The constraints in Vivado's checkpoint '${file}' are not applied here. Read them as XDC, or use open_checkpoint.`;
    context.log.critical('Checkpoint 1-14', text);
  }
  return { design, passes };
}
