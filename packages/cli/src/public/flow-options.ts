import { WeftError } from '@weft/ir';
import type { Message } from '@weft/pipeline';
import { suggestion } from '@weft/tcl-frontend';
import { z } from 'zod';
import type { FlowStage } from '../config/config.ts';
import { configSchema } from '../config/schema.ts';

export interface FlowOptions {
  /** The folder that a config's file name, or the paths in a config given as a value, start from. */
  readonly cwd?: string;
  /** It gets every file that the config names as an output. */
  readonly outputFolder?: string;
  /** These four take the place of the config's own. */
  readonly seed?: number;
  readonly start?: FlowStage;
  readonly stop?: FlowStage;
  readonly verify?: boolean;
  onMessage?(message: Message): void;
  /** `fraction` runs from 0 to 1 in each pass. */
  onProgress?(pass: string, fraction: number): void;
}

/** The caller may be plain JavaScript. */
export function checkFlowOptions(options: FlowOptions): void {
  const { seed, start, stop, verify } = configSchema.shape;
  const folder = z.string().min(1).optional();
  const callback = z.custom((value) => typeof value === 'function', 'Expected a function').optional();
  const shape = {
    ...{ cwd: folder, outputFolder: folder, seed, start, stop, verify },
    ...{ onMessage: callback, onProgress: callback },
  } satisfies Record<keyof FlowOptions, z.ZodType>;
  const [issue] = z.strictObject(shape).safeParse(options, { jitless: true }).error?.issues ?? [];
  if (!issue) return;
  const [stray] = issue.code === 'unrecognized_keys' ? issue.keys : [];
  const text = stray
    ? `runFlow has no option '${stray}'.${suggestion(stray, Object.keys(shape))}`
    : `runFlow cannot take this as '${issue.path.join('.') || 'options'}'. ${issue.message}.`;
  throw new WeftError('Config 1-8', text);
}
