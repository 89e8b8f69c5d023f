import type { Design, WeftError } from '@weft/ir';
import type { PassManager } from '@weft/pipeline';
import type { Host, Interp, TclError } from '@weft/tcl';
import { installCommands, type Command } from './command.ts';
import { constraintCommands } from './commands/constraints.ts';
import { deviceQueryCommands } from './commands/device-queries.ts';
import { reportCommand, stepCommand, type Trace } from './commands/flow.ts';
import { inputCommands } from './commands/inputs.ts';
import { propertyListCommands } from './commands/property-lists.ts';
import { queryCommands } from './commands/queries.ts';
import { helpCommand, paramCommands, paramValue, versionCommand } from './commands/settings.ts';
import { designCommands } from './designs/index.ts';
import { editCommands } from './edits/index.ts';
import { objectCommands } from './commands/objects.ts';
import { installDialect } from './dialect.ts';
import { toWeftError } from './errors.ts';
import { resultCommands, takingResults, withTimingArguments } from './results/index.ts';
import { Session } from './session.ts';

export interface ShellOptions {
  readonly manager: PassManager;
  readonly host: Host;
  readonly version: string;
  readonly trace?: Trace;
  /** As if `set_param` had set them. */
  readonly params?: Readonly<Record<string, number>>;
}

/** A Tcl interpreter with Vivado's commands, among them one for each step and report of a manager. */
export class Shell {
  /** In name order. */
  readonly commands: readonly Command[];
  readonly interp: Interp;
  private readonly manager: PassManager;
  private readonly session: Session;
  private readonly logged = new WeakSet<object>();

  constructor({ manager, host, version, trace = () => {}, params = {} }: ShellOptions) {
    this.manager = manager;
    this.session = new Session({
      host,
      log: manager.log,
      part: (name) => manager.part(name),
      families: manager.families,
      failed: (error) => this.logError(error),
    });
    this.session.update({ params });
    this.interp = this.session.interp;
    this.commands = [
      ...inputCommands,
      ...designCommands(manager, version),
      ...editCommands,
      ...objectCommands(manager),
      ...queryCommands,
      ...deviceQueryCommands,
      ...propertyListCommands(manager),
      ...constraintCommands,
      ...resultCommands,
      ...paramCommands,
      versionCommand(version),
      helpCommand(() => this.commands),
      ...[...manager.steps.values()].map((step) => stepCommand(manager, step, trace)),
      ...[...manager.reports.values()].map((report) => withTimingArguments(reportCommand(manager, report))),
    ]
      .map(takingResults)
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    installDialect(this.session);
    installCommands(this.session, this.commands);
  }

  /** The open design, if there is one. */
  get design(): Design | undefined {
    return this.session.isOpen ? this.session.design : undefined;
  }

  /** The open design or, failing that, the last one that was closed. */
  get lastDesign(): Design | undefined {
    return this.design ?? this.session.state.closed;
  }

  param(name: string): number {
    return paramValue(this.session, name);
  }

  /** Whether the running command was given `-quiet`. */
  get quiet(): boolean {
    return this.session.quiet;
  }

  /** Logs an error that no script caught, unless the command that failed has done so. */
  report(error: TclError): void {
    if (!this.logged.has(error.cause as object)) this.logError(toWeftError(error));
  }

  /** Makes the shell usable again after an interrupt. The interrupted command leaves no trace. */
  recover(): void {
    this.manager.abandon();
    this.session.recover();
  }

  private logError(error: WeftError): void {
    this.logged.add(error);
    this.manager.log.error(error.id, error.message, error.location);
  }
}
