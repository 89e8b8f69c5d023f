// The message commands of the 2012 reference, which later gave way to set_msg_config.

import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import type { Session } from '../session.ts';
import { DEFAULT_LIMIT, paramValue } from '../tool-params.ts';
import type { MessageControl, Qualifiers } from './control.ts';
import {
  addRule,
  countMessages,
  eitherSelector,
  ID_HELP,
  level,
  messageId,
  NO_LIMIT,
  selectors,
} from './options.ts';

export function limitOf(session: Session, messages: MessageControl, qualifiers: Qualifiers): number {
  const limit =
    messages.find('limit', qualifiers)?.limit ?? (qualifiers.id ? paramValue(session, DEFAULT_LIMIT) : -1);
  return limit < 0 ? NO_LIMIT : limit;
}

/** A limit of -1 gives back the default. */
export function setLimit(
  session: Session,
  messages: MessageControl,
  qualifiers: Qualifiers,
  limit: number,
): number {
  if (limit < 0) messages.remove('limit', qualifiers);
  else addRule(session, messages, { ...qualifiers, action: 'limit', limit });
  return limitOf(session, messages, qualifiers);
}

const positionalId = (): z.ZodType<string> => messageId().meta({ description: ID_HELP, positional: true });

export function limitCommands(messages: MessageControl): Command[] {
  return [
    defineCommand({
      name: 'get_msg_count',
      summary: 'Count the messages so far, those past a limit included',
      options: () => z.object(selectors()),
      run: (session, given) => countMessages(session, messages, eitherSelector('get_msg_count', given)),
    }),
    defineCommand({
      name: 'reset_msg_count',
      summary: 'Start the count of a message again, or with * the count of all',
      options: () => z.object({ id: positionalId() }),
      run(_session, { id }) {
        messages.resetCount({ id });
        return 0;
      },
    }),
    defineCommand({
      name: 'get_msg_limit',
      summary: 'Give the most messages that are shown of one id, of one severity or in all',
      options: () => z.object(selectors()),
      run: (session, given) => limitOf(session, messages, eitherSelector('get_msg_limit', given)),
    }),
    defineCommand({
      name: 'set_msg_limit',
      summary: 'Limit the messages that are shown of one id, of one severity or in all',
      differs: 'No limit hides an ERROR.',
      options: () =>
        z.object({
          ...selectors(),
          count: z
            .int()
            .min(-1)
            .max(NO_LIMIT)
            .meta({ description: 'The limit, or -1 for the default', positional: true }),
        }),
      run: (session, given) =>
        setLimit(session, messages, eitherSelector('set_msg_limit', given), given.count),
    }),
    defineCommand({
      name: 'reset_msg_limit',
      summary: 'Give back the default limit of one id, of one severity or of all messages together',
      options: () => z.object(selectors()),
      run: (session, given) => setLimit(session, messages, eitherSelector('reset_msg_limit', given), -1),
    }),
    defineCommand({
      name: 'set_msg_severity',
      summary: 'Change the severity of a message. One that becomes an ERROR fails its command',
      differs: "Only some of Vivado's ids have a counterpart, and an ERROR cannot be lowered.",
      options: () =>
        z.object({
          id: positionalId(),
          severity: level().meta({ description: 'Its new severity', positional: true }),
        }),
      run: (session, { id, severity }) =>
        addRule(session, messages, { id, action: 'severity', newSeverity: severity }),
    }),
    defineCommand({
      name: 'reset_msg_severity',
      summary: 'Give a message its own severity back',
      options: () => z.object({ id: positionalId() }),
      run: (_session, { id }) => void messages.remove('severity', { id }),
    }),
  ];
}
