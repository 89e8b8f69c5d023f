import { createDesign } from '@weft/ir';
import type { PassManager } from '@weft/pipeline';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { AbsenceError } from '../errors.ts';

export function designCommands(_manager: PassManager, _version: string): Command[] {
  return [
    defineCommand({
      name: 'close_design',
      summary: 'Close the open design. The files that were read stay listed',
      options: () => z.object({}),
      run(session) {
        if (!session.isOpen)
          throw new AbsenceError('Common 1-10', 'No design is open, so none can be closed.');
        session.update({ design: createDesign(), closed: session.design });
      },
    }),
  ];
}
