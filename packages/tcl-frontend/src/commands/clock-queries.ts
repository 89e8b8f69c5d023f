import { flag } from '@weft/pipeline';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { clockNames, clocksOn, withGenerated } from '../objects/clocks.ts';
import { collection } from '../objects/model.ts';
import { resolveObjects } from '../objects/resolve.ts';
import { search, type SearchStyle } from '../objects/search.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';
import { byPatterns, filtered, queryOptions, type Query } from './query.ts';

interface ClockQuery extends Query {
  readonly includeGeneratedClocks?: boolean;
}

function findClocks(session: Session, query: ClockQuery, onlyGenerated: boolean): Value {
  const isWanted = (name: string): boolean =>
    !onlyGenerated || !session.design.constraints.clocks.some((clock) => clock.name === name);
  const find = (pattern: string, style: SearchStyle): string[] =>
    search(session, 'clock', pattern, style)
      .map(({ name }) => name)
      .filter(isWanted);
  const warn = (text: string): void => session.log.warning('Tcl 1-7', text);
  const passing =
    query.ofObjects &&
    clocksOn(session, resolveObjects(session, query.ofObjects, ['port', 'pin', 'net', 'cell'], warn));
  const matched = passing && !query.patterns ? undefined : byPatterns(session, 'clock', query, find);
  const names =
    passing?.filter((name) => isWanted(name) && (matched?.names.includes(name) ?? true)) ?? matched!.names;
  const all = query.includeGeneratedClocks ? withGenerated(session, names) : names;
  return filtered(session, 'clock', query, all, matched?.warned);
}

const sharedOptions = (): z.ZodRawShape => ({
  ofObjects: z.array(word()).optional().describe('Find those that pass these ports, pins, nets or cells'),
  matchStyle: z.enum(['sdc']).optional().describe('How patterns are written'),
});

export const clockQueryCommands: readonly Command[] = [
  defineCommand({
    name: 'get_clocks',
    summary: 'Find clocks, derived ones included',
    inXdc: true,
    options: () =>
      queryOptions({
        ...sharedOptions(),
        includeGeneratedClocks: flag('Add every clock that descends from those found'),
      }),
    run: (session, options) => findClocks(session, options, false),
  }),
  defineCommand({
    name: 'get_generated_clocks',
    summary: 'Find the clocks that constraints generate or cells derive',
    inXdc: true,
    options: () => queryOptions(sharedOptions()),
    run: (session, options) => findClocks(session, options, true),
  }),
  defineCommand({
    name: 'all_clocks',
    summary: 'List the clocks',
    inXdc: true,
    options: () => z.object({}),
    run: (session) => collection(clockNames(session).map((name) => ({ kind: 'clock', name }))),
  }),
];
