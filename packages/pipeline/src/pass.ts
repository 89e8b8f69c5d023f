import type { Part, Rule } from '@weft/device';
import type { Design, Stage } from '@weft/ir';
import type { z } from 'zod';
import type { Log } from './messages.ts';
import type { Random } from './random.ts';

export interface PassContext {
  readonly log: Log;
  /** The only source of randomness that a pass may use. */
  readonly random: Random;
  /** The most threads that it may use. Its result must be the same for any number. */
  readonly threads: number;
  /** The folder that relative paths start from. */
  readonly cwd: string;
  /** Finds a part by name. An unknown name is an error that suggests near ones. */
  part(name: string): Part;
  /** The design rules of the plug-ins, which hold for every family. With a user's among them, the pass is not cached. */
  rules(withUsers: boolean): readonly Rule[];
  /** Runs another pass as a part of this one, unseen by the observers and the cache. A cacheable pass must not. */
  invoke(design: Design, call: PassCall, context: PassContext): Design;
  /** `fraction` runs from 0 to 1. Cheap enough to call once per iteration. */
  progress(fraction: number, detail?: string): void;
  /** Reads text in any usual encoding, with `\n` line ends. The cache notices when the file changes. */
  readText(file: string): string;
  /** As `readText`, with no decoding. */
  readBytes(file: string): Uint8Array;
  /** Whether there is a file or folder. The cache notices when the answer changes. */
  exists(file: string): boolean;
  /** An environment variable. The cache notices when it changes. */
  env(name: string): string | undefined;
  /** Writes atomically, and lists the file in the run's summary. */
  writeFile(file: string, data: string | Uint8Array): void;
  /**
   * An interrupt stops a pass without running its `finally` blocks, so a pass that starts a thread
   * or process registers its clean-up here. It runs once, however the pass ends.
   */
  onExit(cleanUp: () => void): void;
}

/** Tcl flags, help and config validation all derive from `options`: describe each field. */
interface Declaration<Schema extends z.ZodObject> {
  readonly name: string;
  readonly summary: string;
  readonly options: Schema;
  /** One sentence on how the command differs from Vivado's of the same name, if it does. */
  readonly differs?: string;
}

interface Work<Schema extends z.ZodObject> extends Declaration<Schema> {
  /** The earliest stage that it can start from. */
  readonly needs: Stage;
  /** The versions of the IR that it accepts. Absent means `[1]`. */
  readonly irVersions?: readonly number[];
  /**
   * A promise that it learns nothing, and does nothing, but through its arguments, and keeps no
   * state between runs. Only then may the cache stand in for it.
   */
  readonly cacheable?: boolean;
}

export interface Pass<Schema extends z.ZodObject = z.ZodObject> extends Work<Schema> {
  readonly version: string;
  /** What it changes on purpose, as an edit or a reader of constraints does. `--verify` and the laws hold it to the rest. */
  readonly alters?: readonly ('function' | 'constraints')[];
  /** The stage that it leaves, when that is not the one that it found. */
  yields?(options: z.output<Schema>): Stage;
  run(design: Design, options: z.output<Schema>, context: PassContext): Design;
}

export interface PassCall {
  readonly pass: string;
  readonly options?: Readonly<Record<string, unknown>>;
}

/** One run of a pass, as checkpoints and the record of a run keep it. */
export interface PassRecord {
  readonly name: string;
  readonly version: string;
  /** With their defaults filled in. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly seed: number;
}

/** A flow command, such as `place_design`: a short list of passes, called by name so that each can be replaced. */
export interface Step<Schema extends z.ZodObject = z.ZodObject> extends Declaration<Schema> {
  /** `design` is absent when a flow is checked before it runs. */
  plan(options: z.output<Schema>, design?: Design): PassCall[];
}

/** A report command. The front ends add `-file`, `-append` and `-return_string`. */
export interface Report<Schema extends z.ZodObject = z.ZodObject> extends Work<Schema> {
  render(design: Design, options: z.output<Schema>, context: PassContext): string;
}

/** How an option appears in Tcl, beyond its name. Attach it with zod's `.meta()`. */
export interface OptionMeta {
  readonly description: string;
  /** The flag without its dash, where the snake-case form of the key is not right. */
  readonly flag?: string;
  /** Given without a flag. */
  readonly positional?: boolean;
  /** An array that takes one element for each use of the flag, not a Tcl list. */
  readonly repeat?: boolean;
  /** A switch that `true` or `false` may follow. */
  readonly takesTruth?: boolean;
  /** An array of design objects. The pass receives `{ kind, name }` for each; see `objectList`. */
  readonly objects?: readonly ObjectKind[];
  /** It cannot change the result. The manager reports this reason in an INFO when it is given. */
  readonly noEffect?: string;
  /** It turns a report into a question, whose answer the command returns. */
  readonly returnsValue?: boolean;
}

export type ObjectKind = 'port' | 'cell' | 'pin' | 'net' | 'clock';

export interface ObjectName {
  readonly kind: ObjectKind;
  readonly name: string;
}

// These three only infer the option types.

export function definePass<Schema extends z.ZodObject>(pass: Pass<Schema>): Pass<Schema> {
  return pass;
}

export function defineStep<Schema extends z.ZodObject>(step: Step<Schema>): Step<Schema> {
  return step;
}

export function defineReport<Schema extends z.ZodObject>(report: Report<Schema>): Report<Schema> {
  return report;
}
