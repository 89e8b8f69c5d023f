import type { Command } from '../command.ts';
import { clockTraitCommands } from './clock-traits.ts';
import { clockCommands } from './clocks.ts';
import { cutCommands } from './cuts.ts';
import { exceptionCommands } from './exceptions.ts';
import { portDelayCommands } from './port-delays.ts';
import { settingCommands } from './settings.ts';

export const timingCommands: readonly Command[] = [
  ...clockCommands,
  ...clockTraitCommands,
  ...exceptionCommands,
  ...portDelayCommands,
  ...cutCommands,
  ...settingCommands,
];
