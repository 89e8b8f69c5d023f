import { nameList, WeftError } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { listOf } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { AbsenceError } from '../errors.ts';

function travelCommand(way: 'undo' | 'redo', summary: string): Command {
  return defineCommand({
    name: way,
    summary,
    differs: 'It also covers synthesis, placement, routing, and opening or closing a design.',
    options: () => z.object({ list: flag(`Give the commands of each step, the next to ${way} first`) }),
    run(session, { list }) {
      const { history } = session;
      if (list) return listOf(history.list(way).map((names) => listOf(names)));
      if (session.reading) throw new WeftError('Undo 1-1', `${way} cannot run in a constraint file.`);
      if (history.inGroup)
        throw new WeftError('Undo 1-2', `${way} cannot run in a group. Run endgroup first.`);
      const step = history.travel(way, session.state);
      if (!step) {
        const reason = way === 'undo' && history.isCut ? ' Earlier steps were dropped to save memory.' : '';
        throw new AbsenceError('Undo 1-3', `There is nothing to ${way}.${reason}`);
      }
      session.state = step.state;
      session.log.info('Undo 1-4', `${way === 'undo' ? 'Undid' : 'Redid'} ${nameList(step.names)}.`);
    },
  });
}

export const undoCommands: readonly Command[] = [
  travelCommand('undo', 'Take back the last command, or group of them, that changed the design'),
  travelCommand('redo', 'Do again what undo took back'),
  defineCommand({
    name: 'startgroup',
    summary: 'Make the commands up to endgroup one step for undo. Gives 1, or 0 if a group is open already',
    inXdc: true,
    options: () => z.object({ try: flag('Do not warn if a group is open already') }),
    run({ history, log }, options) {
      if (history.inGroup) {
        if (!options.try) log.warning('Undo 1-5', 'A group is open already, and groups do not nest.');
        return 0;
      }
      history.startGroup();
      return 1;
    },
  }),
  defineCommand({
    name: 'endgroup',
    summary: 'End the group that startgroup began',
    inXdc: true,
    options: () => z.object({}),
    run({ history, log }) {
      if (!history.inGroup) log.warning('Undo 1-6', 'No group is open.');
      history.endGroup();
    },
  }),
];
