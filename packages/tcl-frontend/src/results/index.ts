import type { Command } from '../command.ts';
import { arcCommands } from './arcs.ts';
import { keepingName, namedResultCommands } from './named-results.ts';
import { withPathPoints } from './path-arguments.ts';
import { pathCommands, withPathObjects } from './paths.ts';

export { takingResults } from './readers.ts';

export const resultCommands: readonly Command[] = [...pathCommands, ...arcCommands, ...namedResultCommands];

/** Lets the command of a report take points on paths, and paths. */
export function withTimingArguments(report: Command): Command {
  const command = keepingName(withPathPoints(report));
  return report.name === 'report_timing' ? withPathObjects(command) : command;
}
