import { WeftError } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { suggestion } from '../errors.ts';
import { columns, commandHelp, commandSyntax } from '../help.ts';
import { globMatch } from '../objects/patterns.ts';
import type { Session } from '../session.ts';

export const DEFAULT_SEED = 1;
export const MAX_SEED = 2 ** 31 - 1;
export const FAIL_ON_TIMING = 'general.failOnTiming';

interface Param {
  readonly name: string;
  readonly description: string;
  readonly fallback: number;
  readonly least: number;
  readonly most?: number;
  readonly noEffect?: string;
}

export const PARAMS: readonly Param[] = [
  {
    name: 'general.seed',
    description: 'The seed of placement and routing',
    fallback: DEFAULT_SEED,
    least: 0,
  },
  {
    name: FAIL_ON_TIMING,
    description: 'With 1, a design that fails timing or has registers with no clock fails the run',
    fallback: 0,
    least: 0,
    most: 1,
  },
  {
    name: 'general.maxThreads',
    description: 'The most threads to use',
    fallback: 1,
    least: 1,
    noEffect: 'each pass runs on one thread',
  },
  {
    name: 'messaging.defaultLimit',
    description: 'How often one message may be shown',
    fallback: 100,
    least: -1,
    noEffect: 'Weft shows every message',
  },
];

function findParam(name: string): Param {
  const param = PARAMS.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (param) return param;
  const names = PARAMS.map((candidate) => candidate.name);
  const hint = suggestion(name, names) || ` It has ${names.join(', ')}.`;
  throw new WeftError('Common 1-16', `Weft has no parameter '${name}'.${hint}`);
}

export function paramValue({ state }: Session, name: string): number {
  const param = findParam(name);
  return Number(state.params[param.name] ?? param.fallback);
}

function paramName(): z.ZodString {
  return z.string().meta({ description: 'The parameter', positional: true });
}

export const paramCommands: readonly Command[] = [
  defineCommand({
    name: 'set_param',
    summary: 'Set a parameter of the tool',
    options: () =>
      z.object({ name: paramName(), value: z.int().meta({ description: 'Its value', positional: true }) }),
    run(session, options) {
      const { name, least, most = MAX_SEED, noEffect } = findParam(options.name);
      const { value } = options;
      if (value < least || value > most) {
        throw new WeftError('Common 1-17', `${name} must lie between ${least} and ${most}, not ${value}.`);
      }
      if (noEffect) session.log.info('Common 1-18', `Parameter ${name} has no effect: ${noEffect}.`);
      session.update({ params: { ...session.state.params, [name]: value } });
      return value;
    },
  }),
  defineCommand({
    name: 'get_param',
    summary: 'Give the value of a parameter of the tool',
    options: () => z.object({ name: paramName() }),
    run: (session, { name }) => paramValue(session, name),
  }),
];

export function versionCommand(version: string): Command {
  return defineCommand({
    name: 'version',
    summary: "Give Weft's version",
    inXdc: true,
    options: () => z.object({ short: flag('Give the number alone') }),
    run: (_session, { short }) => (short ? version : `Weft v${version}`),
  });
}

export function helpCommand(commands: () => readonly Command[]): Command {
  return defineCommand({
    name: 'help',
    summary: 'Describe a command, or list those that match a pattern',
    options: () =>
      z.object({
        syntax: flag('Give the syntax alone'),
        args: flag('Describe each argument too, which is the default'),
        long: flag('The same as -args'),
        pattern: z
          .string()
          .default('*')
          .meta({ description: 'A name, in which * and ? are wild', positional: true }),
      }),
    run(_session, { syntax, pattern }) {
      const found = commands().filter(({ name }) => globMatch(pattern, name));
      if (found.length === 0) {
        const names = commands().map(({ name }) => name);
        throw new WeftError('Tcl 1-8', `Weft has no command '${pattern}'.${suggestion(pattern, names)}`);
      }
      if (syntax) return found.map(commandSyntax).join('\n');
      return found.length === 1 ? commandHelp(found[0]) : columns(found.map((c) => [c.name, c.summary]));
    },
  });
}
