import type { PassManager } from '@weft/pipeline';
import type { Command } from '../command.ts';
import { checkpointCommands } from './checkpoints.ts';
import { diffCommand } from './diff.ts';
import { closeDesign, designQueryCommands } from './open-designs.ts';
import { undoCommands } from './undo.ts';

export function designCommands(manager: PassManager): Command[] {
  return [
    ...checkpointCommands(manager),
    diffCommand(manager),
    ...designQueryCommands,
    closeDesign,
    ...undoCommands,
  ];
}
