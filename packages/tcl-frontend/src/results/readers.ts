// Lets the commands that take design objects take timing results too.

import { WeftError } from '@weft/ir';
import { Handle, type Value } from '@weft/tcl';
import { usageError } from '../arguments.ts';
import type { Command } from '../command.ts';
import { propertyAnswer } from '../commands/query.ts';
import type { Session } from '../session.ts';
import { ARC } from './arcs.ts';
import { resultsIn, type Result } from './result.ts';

type Given = Record<string, unknown>;
type Handler = (
  session: Session,
  results: readonly Result[],
  given: Given,
  run: (given: Given) => Value | void,
) => Value | void;

const getProperty: Handler = (session, results, { name, min, max }) => {
  if (typeof name !== 'string') throw usageError('get_property needs the name of a property.');
  const values = results.map((result) => result.read(session, name));
  return propertyAnswer(name, values, { min: min === true, max: max === true });
};

/** The objects become the query's patterns, which keeps them in the order of the path. */
const touching =
  (kind: string): Handler =>
  (_session, results, given, run) => {
    if (given.patterns || given.hierarchical)
      throw usageError(`get_${kind}s -of_objects takes no pattern and no -hierarchical.`);
    const names = [...new Set(results.flatMap((result) => result.touches(kind)))];
    const patterns = names.map((name) => new Handle(name, { kind, name }));
    const kept = Object.entries(given).filter(([key]) => key !== 'ofObjects' && key !== 'boundaryType');
    return run({ ...Object.fromEntries(kept), patterns });
  };

const disableArcs: Handler = (_session, results, given, run) => {
  for (const result of results) {
    const arc = result.subjectIf(ARC);
    if (!arc?.cell || given.from || given.to)
      throw new WeftError(
        'Tcl 1-4',
        `set_disable_timing takes only arcs inside cells, with no -from or -to, not ${result.name}.`,
      );
    const { cell, from, to } = arc;
    run({
      objects: [new Handle(cell.name, { kind: 'cell', name: cell.name })],
      from: from.name,
      to: to.name,
    });
  }
};

/** By command: the option that may hold results, and what to do if it does. */
const HANDLERS = new Map<string, readonly [key: string, handle: Handler]>([
  ['get_property', ['object', getProperty]],
  ['set_disable_timing', ['objects', disableArcs]],
  ...['pin', 'port', 'cell', 'net', 'clock'].map(
    (kind) => [`get_${kind}s`, ['ofObjects', touching(kind)]] as const,
  ),
]);

export function takingResults(command: Command): Command {
  const [key, handle] = HANDLERS.get(command.name) ?? [];
  if (!key || !handle) return command;
  return {
    ...command,
    run(session, given, words, order) {
      const run = (options: Given): Value | void => command.run(session, options, words, order);
      const results = resultsIn(given[key] as Value[] | undefined);
      return results ? handle(session, results, given, run) : run(given);
    },
  };
}
