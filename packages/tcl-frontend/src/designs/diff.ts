import fs from 'node:fs';
import path from 'node:path';
import { describeDifferences, differencesOf } from '@weft/formats';
import { WeftError, type Design } from '@weft/ir';
import { flag, type PassManager } from '@weft/pipeline';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { designName, type Session } from '../session.ts';
import { checkpointPath, loadCheckpoint } from './checkpoints.ts';

function designOf(session: Session, name: string): Design {
  const open = session.designNamed(name);
  if (open && !fs.statSync(path.resolve(session.interp.cwd, name), { throwIfNoEntry: false })?.isFile())
    return open;
  const { design, vivado } = loadCheckpoint(session, checkpointPath(session, name));
  if (!vivado) return design;
  const text = `diff_designs would miss what it cannot read in '${name}'. Open it with open_checkpoint, and name the design.`;
  throw new WeftError('Checkpoint 1-17', text);
}

export function diffCommand(manager: PassManager): Command {
  const side = (description: string): z.ZodType<string | undefined> =>
    z.string().min(1).optional().meta({ description, positional: true });
  return defineCommand({
    name: 'diff_designs',
    summary: 'Print what differs between two checkpoints or open designs, and give the number of differences',
    options: () =>
      z.object({
        logical: flag('Leave out packing, placement and routing'),
        limit: z.int().min(0).default(50).describe('The most differences to list in each section'),
        file: z.string().min(1).optional().describe('Write them to this file'),
        returnString: flag('Give the text, and do not print it'),
        first: z
          .string()
          .min(1)
          .meta({ description: 'A checkpoint, or the name of an open design', positional: true }),
        second: side('Another. Without it, the current design'),
      }),
    run(session, { logical, limit, file, returnString, first, second }) {
      const [left, right] = [
        designOf(session, first),
        second === undefined ? session.design : designOf(session, second),
      ];
      const sections = differencesOf(left, right, session.surroundings, logical);
      const text = describeDifferences(sections, [first, second ?? designName(right)], limit);
      if (file !== undefined) manager.writeFile(path.resolve(session.interp.cwd, file), text);
      else if (!returnString) session.surroundings.host.stdout(text);
      return returnString ? text : sections.reduce((count, { lines }) => count + lines.length, 0);
    },
  });
}
