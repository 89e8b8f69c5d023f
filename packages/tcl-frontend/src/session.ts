import type { Family, Part } from '@weft/device';
import {
  createDesign,
  reached,
  type WeftError,
  type CheckSeverity,
  type Design,
  type SourceFile,
  type SourceLocation,
  type TimingConstraint,
} from '@weft/ir';
import { Log, type Message } from '@weft/pipeline';
import { Interp, type Host } from '@weft/tcl';
import { AbsenceError } from './errors.ts';
import { readScript } from './files.ts';
import { DEFAULT_OBJECT_SETTINGS, type ObjectSettings } from './objects/settings.ts';

export interface ConstraintFile {
  /** Absolute. */
  readonly path: string;
  /** `tcl` is an unmanaged XDC file: a script with no limits. */
  readonly format: 'xdc' | 'tcl' | 'pcf';
  /** It applies inside each instance that is of this module and among these cells. */
  readonly ref?: string;
  readonly cells?: readonly string[];
  /** It applies only to a design that is synthesised out of context. */
  readonly outOfContext?: boolean;
}

/** What a number in a constraint stands for. */
export interface Units {
  readonly picoseconds: number;
  readonly picofarads: number;
}

export const DEFAULT_UNITS: Units = { picoseconds: 1000, picofarads: 1 };

/** All that commands change. It is immutable, so a failed command is undone by putting the old one back. */
export interface State {
  /** At the `sources` stage while no design is open. */
  readonly design: Design;
  /** The last design that was closed, which the summary of a run still describes. */
  readonly closed?: Design;
  readonly sources: readonly SourceFile[];
  /** Applied in this order to each design that is opened. */
  readonly constraintFiles: readonly ConstraintFile[];
  readonly severities: Readonly<Record<string, CheckSeverity>>;
  readonly defaultPart?: string;
  readonly params: Readonly<Record<string, number | string>>;
  readonly objects: ObjectSettings;
  /** What `current_instance` has set, or '' for the top level. */
  readonly instance: string;
  /** Each design opens with the default ones, so that its files mean the same each time. */
  readonly units: Units;
  /** The open design has timing constraints that no file will give to the next one. */
  readonly hasTypedTiming?: boolean;
}

export interface Surroundings {
  readonly host: Host;
  readonly log: Log;
  part(name: string): Part;
  /** For `get_parts`. */
  readonly families?: readonly Family[];
  /** Told of a command's failure at once, since the script may go on to catch it. */
  failed?(error: WeftError): void;
}

/** An interpreter and the state that its commands work on. */
export class Session {
  state: State = {
    design: createDesign(),
    sources: [],
    constraintFiles: [],
    severities: {},
    params: {},
    objects: DEFAULT_OBJECT_SETTINGS,
    instance: '',
    units: DEFAULT_UNITS,
  };
  readonly interp: Interp;
  /** Gives each message the line of the running command, and honours `-quiet`. */
  readonly log = new Log((message) => this.emit(message));
  /** The kind of constraint file that is being read. */
  reading?: ConstraintFile['format'];
  /** The instance in which that file's names are looked up, or '' for the top level. */
  scope = '';
  /** That file's constraints, which are checked together at its end. */
  unreviewed?: TimingConstraint[];
  /** The running command, or one that called it, was given `-quiet`. */
  quiet = false;
  /** The running command itself was. */
  forgiving = false;
  /** The state before the outermost running command. */
  private undo?: State;
  private readonly noted = new Set<string>();

  constructor(readonly surroundings: Surroundings) {
    this.interp = new Interp({ ...surroundings.host, readScript });
    this.interp.busIndices = true;
  }

  get isOpen(): boolean {
    return reached(this.state.design, 'rtl');
  }

  /** The open design. */
  get design(): Design {
    if (this.isOpen) return this.state.design;
    throw new AbsenceError('Common 1-10', 'No design is open. Run synth_design or link_design first.');
  }

  set design(design: Design) {
    this.update({ design });
  }

  get part(): Part {
    return this.surroundings.part(this.design.part);
  }

  update(fields: Partial<State>): void {
    this.state = { ...this.state, ...fields };
  }

  location(): SourceLocation | undefined {
    return this.interp.location();
  }

  /** Runs a command so that a failure changes nothing. */
  transaction<T>(body: () => T): T {
    const { state, undo, quiet, forgiving, reading, scope, unreviewed } = this;
    this.undo ??= state;
    try {
      return body();
    } catch (error) {
      this.state = state;
      throw error;
    } finally {
      Object.assign(this, { undo, quiet, forgiving, reading, scope, unreviewed });
    }
  }

  /** Undoes the command that an interrupt cut short. */
  recover(): void {
    this.state = this.undo ?? this.state;
    Object.assign(this, { undo: undefined, quiet: false, forgiving: false, scope: '' });
    Object.assign(this, { reading: undefined, unreviewed: undefined });
    this.interp.unwind();
  }

  /** An INFO that would otherwise be repeated for every port. */
  noteOnce(id: string, text: string, location?: SourceLocation): void {
    if (this.noted.has(text) || this.quiet) return;
    this.noted.add(text);
    this.log.info(id, text, location);
  }

  /** Reports a constraint that applies to nothing. As in Vivado, that stops a script but not an XDC file. */
  nothingToConstrain(text: string): void {
    if (this.forgiving) return;
    if (this.reading !== 'xdc') throw new AbsenceError('Constraints 1-1', text);
    this.log.critical('Constraints 1-1', text);
  }

  private emit({ severity, id, text, location = this.location() }: Message): void {
    const { log } = this.surroundings;
    if (severity === 'ERROR') log.error(id, text, location);
    else if (severity === 'CRITICAL WARNING') log.critical(id, text, location);
    else if (!this.quiet) log[severity === 'INFO' ? 'info' : 'warning'](id, text, location);
  }
}
