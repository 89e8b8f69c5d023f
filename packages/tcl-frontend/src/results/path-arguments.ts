// The options that name points on paths. Their order matters, and so does the name that a net is given by.

import { once } from '@weft/ir';
import { flagName, type ObjectKind, type ObjectName } from '@weft/pipeline';
import { THROUGH_KINDS } from '@weft/reports';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import type { Command } from '../command.ts';
import { AbsenceError } from '../errors.ts';
import { isDeclared } from '../objects/clocks.ts';
import { leaves, resolveObjects } from '../objects/resolve.ts';
import { parametersOf, word, type Parameter } from '../parameters.ts';
import type { Session } from '../session.ts';

const END_KEY = /^(from|to|(rise|fall)(From|To))$/;
const EDGES = { through: undefined, riseThrough: 'rise', fallThrough: 'fall' } as const;

const throughParameters = once(() => {
  const stop = (description: string): z.ZodType =>
    z.array(word()).optional().meta({ description, repeat: true });
  return parametersOf({
    through: stop('Pins, ports, nets or cells, one of which the path passes. Several are passed in order'),
    riseThrough: stop('As -through, for rising data'),
    fallThrough: stop('As -through, for falling data'),
  });
});

/** It receives its words as they are. */
export const untouched = (parameter: Parameter): Parameter => ({
  ...parameter,
  type: 'word',
  meta: { description: parameter.meta.description },
});

/** Gives a command whose schema has `from`, `through` and `to` the flags for them. Others are left as they are. */
export function withPathPoints(command: Command): Command {
  const isConcerned = once(() => command.parameters().some(({ key }) => key === 'through'));
  const objects = (
    session: Session,
    key: string,
    words: readonly Value[],
    kinds: readonly ObjectKind[],
  ): ObjectName[] => {
    // As in the constraints, the name of a user's clock means the clock, not the port that it is named after.
    const found = leaves(words).flatMap((item): ObjectName[] =>
      typeof item === 'string' && kinds.includes('clock') && isDeclared(session.design, item)
        ? [{ kind: 'clock', name: item }]
        : resolveObjects(session, [item], kinds),
    );
    if (found.length > 0) return found.map(({ kind, name }) => ({ kind, name }));
    throw new AbsenceError(
      'Tcl 1-3',
      `Option '-${flagName(key, z.unknown())}' of ${command.name} names no object.`,
    );
  };
  return {
    ...command,
    parameters: once(() =>
      command.parameters().flatMap((parameter) => {
        if (parameter.key === 'through') return throughParameters();
        return isConcerned() && END_KEY.test(parameter.key) ? untouched(parameter) : parameter;
      }),
    ),
    run(session, given, words, order) {
      if (!isConcerned()) return command.run(session, given, words, order);
      const options = Object.fromEntries(Object.entries(given).filter(([key]) => !(key in EDGES)));
      for (const { key, meta } of command.parameters())
        if (END_KEY.test(key) && key in given)
          options[key] = objects(session, key, given[key] as Value[], meta.objects ?? []);
      const taken = { through: 0, riseThrough: 0, fallThrough: 0 };
      const through = order
        .filter((key): key is keyof typeof EDGES => key in EDGES)
        .map((key) => ({
          objects: objects(session, key, [(given[key] as Value[])[taken[key]++]], THROUGH_KINDS),
          edge: EDGES[key],
        }));
      return command.run(session, through.length > 0 ? { ...options, through } : options, words, order);
    },
  };
}

export function refuseBeside(command: string, option: string, given: object, others: RegExp): void {
  const key = Object.keys(given).find((candidate) => others.test(candidate));
  if (key) throw usageError(`${command} -${option} cannot be used with -${flagName(key, z.unknown())}.`);
}
