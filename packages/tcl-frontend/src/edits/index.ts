import type { Command } from '../command.ts';
import { cellCommands } from './cell-commands.ts';
import { connectionCommands } from './connection-commands.ts';
import { placeCommands } from './place-commands.ts';
import { signalCommands } from './signal-commands.ts';

export const editCommands: readonly Command[] = [
  ...cellCommands,
  ...connectionCommands,
  ...placeCommands,
  ...signalCommands,
];
