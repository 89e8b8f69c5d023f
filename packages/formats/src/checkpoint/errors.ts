import { WeftError } from '@weft/ir';

/** `reason` is a sentence. */
export function damaged(file: string, reason: string): WeftError {
  return new WeftError('Checkpoint 1-2', `The checkpoint '${file}' is damaged. ${reason}`);
}

export function notACheckpoint(file: string, reason: string): WeftError {
  return new WeftError('Checkpoint 1-1', `Cannot open '${file}' as a checkpoint: ${reason}.`);
}
