import type { PassManager } from '@weft/pipeline';
import type { Command } from '../command.ts';

export function objectCommands(_manager: PassManager): Command[] {
  return [];
}
