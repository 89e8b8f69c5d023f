import { flag, type PassManager } from '@weft/pipeline';
import { listOf } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { alignedRows } from '../help.ts';
import { globMatch } from '../objects/patterns.ts';
import type { Session } from '../session.ts';
import { currentValue, defaultOf, findParam, paramsOf, parseValue } from '../tool-params.ts';
import { deliverReport, destinationOptions } from './text-report.ts';

export { paramValue } from '../tool-params.ts';

function paramName(): z.ZodString {
  return z.string().meta({ description: 'The parameter', positional: true });
}

function paramNames(session: Session): string[] {
  return paramsOf(session)
    .map(({ name }) => name)
    .sort();
}

const suggest = (session: Session, key: string): string[] => (key === 'name' ? paramNames(session) : []);

function paramTable(session: Session, pattern: string, nonDefault: boolean): string {
  const rows = paramNames(session).flatMap((name) => {
    const param = findParam(session, name);
    const value = currentValue(session, param);
    if (!globMatch(pattern.toLowerCase(), name.toLowerCase()) || (nonDefault && value === defaultOf(param)))
      return [];
    const meaning = `${param.description}.${param.noEffect ? ` No effect: ${param.noEffect}.` : ''}`;
    return [[name, String(value).replace(/\s+/g, ' '), meaning]];
  });
  return alignedRows([['Name', 'Value', 'Description'], ...rows]).join('\n');
}

export function paramCommands(manager: PassManager): Command[] {
  return [
    defineCommand({
      name: 'set_param',
      summary: 'Set a parameter of the tool, and give its new value',
      differs:
        'It has only the parameters that report_param lists, and refuses any other that could change the result.',
      suggest,
      options: () =>
        z.object({
          name: paramName(),
          value: z.string().meta({ description: 'Its value', positional: true }),
        }),
      run(session, options) {
        const param = findParam(session, options.name);
        const { name, noEffect } = param;
        const value = parseValue(param, options.value);
        if (noEffect) session.log.info('Common 1-18', `Parameter ${name} has no effect: ${noEffect}.`);
        session.update({ params: { ...session.state.params, [name]: value } });
        return value;
      },
    }),
    defineCommand({
      name: 'get_param',
      summary: 'Give the value of a parameter of the tool',
      suggest,
      options: () => z.object({ name: paramName() }),
      run: (session, { name }) => currentValue(session, findParam(session, name)),
    }),
    defineCommand({
      name: 'reset_param',
      summary: 'Give a parameter its default value back, and give that value',
      suggest,
      options: () => z.object({ name: paramName() }),
      run(session, { name }) {
        const param = findParam(session, name);
        const others = Object.entries(session.state.params).filter(([key]) => key !== param.name);
        session.update({ params: Object.fromEntries(others) });
        return defaultOf(param);
      },
    }),
    defineCommand({
      name: 'list_param',
      summary: 'List the names of the parameters',
      options: () => z.object({}),
      run: (session) => listOf(paramNames(session)),
    }),
    defineCommand({
      name: 'report_param',
      summary: 'Report the value and the meaning of each parameter',
      options: () =>
        z.object({
          ...destinationOptions(),
          nonDefault: flag('Report only those that differ from their defaults'),
          pattern: z
            .string()
            .default('*')
            .meta({ description: 'A name, in which * and ? are wild', positional: true }),
        }),
      run: (session, given) =>
        deliverReport(
          manager,
          session,
          'report_param',
          given,
          paramTable(session, given.pattern, given.nonDefault),
        ),
    }),
  ];
}
