import path from 'node:path';
import { flag, type PassManager } from '@weft/pipeline';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import type { Session } from '../session.ts';

export interface Destination {
  readonly file?: string;
  readonly append: boolean;
  readonly returnString: boolean;
}

/** The options that say where a report goes. */
export function destinationOptions(): {
  file: z.ZodOptional<z.ZodString>;
  append: z.ZodDefault<z.ZodBoolean>;
  returnString: z.ZodDefault<z.ZodBoolean>;
} {
  return {
    file: z.string().min(1).optional().describe('Write the report to this file'),
    append: flag('Add to the end of the file'),
    returnString: flag('Return the report, and do not print it'),
  };
}

/** Prints, writes or returns a report, and gives the command's result. */
export function deliverReport(
  manager: PassManager,
  session: Session,
  command: string,
  { file, append, returnString }: Destination,
  report: string,
): string {
  if (append && file === undefined) throw usageError(`${command} -append needs -file.`);
  const text = report.endsWith('\n') ? report : `${report}\n`;
  if (file !== undefined) manager.writeFile(path.resolve(session.interp.cwd, file), text, append);
  else if (!returnString) session.surroundings.host.stdout(text);
  return returnString ? text : '';
}
