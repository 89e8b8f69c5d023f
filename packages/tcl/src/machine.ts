import { compileScript } from './compile.ts';
import { type Result, TclError, fail } from './errors.ts';
import type { Channel } from './io/channel.ts';
import { featureOf } from './left-out.ts';
import { MAX_CALL_DEPTH, TOO_DEEP } from './limits.ts';
import { type Command, type Implementation, Namespace, splitName } from './namespace.ts';
import { traceBody } from './trace.ts';
import { type Value, errorCodeOf, toStr } from './value.ts';
import { Frame, namespaceVariable } from './variables.ts';
import { announce } from './watchers.ts';

/** What an interpreter needs from the program around it. */
export interface Host {
  stdout(text: string): void;
  stderr(text: string): void;
  /** Reads and decodes a file for `source`, given its absolute path. The default reads UTF-8. */
  readScript?(path: string, encoding?: string): string;
}

/** The state of one interpreter, as its built-in commands see it. */
export class Machine {
  readonly global = new Namespace();
  readonly top = new Frame(this.global);
  frame = this.top;
  depth = 0;
  /** Rises whenever a name may come to mean another command, which makes call sites look again. */
  epoch = 0;
  /** The innermost running command that came from a file. */
  site: { file: string | undefined; line: number } | undefined = undefined;
  /** Where the latest `break`, `continue` or `return` with options stood, in case nothing handles it. */
  signalSite: Machine['site'] = undefined;
  scriptFile = '';
  cwd = process.cwd();
  busIndices = false;
  restricted = false;
  /** Whether any variable was ever traced. Until then, reads and writes need not look for watchers. */
  watchesVariables = false;
  readonly channels = new Map<string, Channel>();

  constructor(
    readonly host: Host,
    /** The last resort for a name that is no command. It returns nothing to decline. */
    private readonly fallback: (name: string, args: readonly Value[]) => Value | undefined,
  ) {}

  findCommand(name: string, namespace = this.frame.namespace): Command | undefined {
    const [path, tail] = splitName(name);
    for (const start of [namespace, ...namespace.path, this.global]) {
      const command = (path === '' ? start : start.find(path))?.commands.get(tail);
      if (command) return command;
    }
    return undefined;
  }

  define(namespace: Namespace, name: string, implementation: Implementation): Command {
    const old = namespace.commands.get(name);
    if (old) this.announceDeletion(old);
    // Reusing the record keeps imports of a redefined command alive.
    const blank = { specialise: undefined, procedure: undefined, origin: undefined, ensemble: undefined };
    const command = Object.assign(old ?? {}, blank, implementation, {
      name,
      namespace,
    });
    namespace.commands.set(name, command);
    this.epoch++;
    return command;
  }

  defineGlobal(name: string, implementation: Implementation): void {
    const [path, tail] = splitName(name);
    this.define(this.global.find(path, true)!, tail, implementation);
  }

  /** Deletes a command and every import of it. */
  remove(command: Command): void {
    this.announceDeletion(command);
    command.namespace.commands.delete(command.name);
    this.epoch++;
    for (const namespace of this.global.descendants()) {
      for (const other of namespace.commands.values()) if (other.origin === command) this.remove(other);
    }
  }

  private announceDeletion(command: Command): void {
    const { watchers, namespace, name } = command;
    command.watchers = undefined;
    announce(this, command, 'delete', [namespace.qualify(name), ''], watchers);
  }

  invoke(name: string, args: readonly Value[]): Result {
    const command = this.findCommand(name);
    if (command) return command.run(this, args, name);
    const [handler, ...prefix] = this.frame.namespace.unknown ?? this.global.unknown ?? ['::unknown'];
    const rescuer = this.findCommand(toStr(handler));
    if (!rescuer) return this.lastResort(name, args);
    return this.nested(() => rescuer.run(this, [...prefix, name, ...args], toStr(handler)));
  }

  /** What `unknown` does until a script replaces it. */
  lastResort(name: string, args: readonly Value[]): Value {
    const feature = featureOf(name);
    if (feature) fail(`"${name}" is not supported (${feature})`, 'TCL UNSUPPORTED');
    return (
      this.fallback(name, args) ??
      fail(`invalid command name "${name}"`, errorCodeOf('TCL', 'LOOKUP', 'COMMAND', name))
    );
  }

  /** Invokes the command that the first word names. */
  call(words: readonly Value[]): Result {
    return words.length === 0 ? '' : this.invoke(toStr(words[0]), words.slice(1));
  }

  run(script: Value): Result {
    return compileScript(script)(this);
  }

  /** Runs a script one level deeper, in `frame`. `what` names it in `errorInfo`. */
  runIn(frame: Frame, script: Value, what: string): Result {
    const outer = this.frame;
    this.descend();
    this.frame = frame;
    try {
      return compileScript(script)(this);
    } catch (error) {
      throw traceBody(error, what, script);
    } finally {
      this.frame = outer;
      this.depth--;
    }
  }

  /** Calls `run` one level deeper, which bounds chains of aliases, traces and the like. */
  nested<T>(run: () => T): T {
    this.descend();
    try {
      return run();
    } finally {
      this.depth--;
    }
  }

  descend(): void {
    if (this.depth >= MAX_CALL_DEPTH) fail(TOO_DEEP, 'TCL LIMIT STACK');
    this.depth++;
  }

  /** Refuses an action that reaches outside the interpreter while it is restricted. */
  permit(action: string): void {
    if (this.restricted) fail(`"${action}" is not allowed in a restricted script`, 'TCL RESTRICTED');
  }

  /** Sets `::errorInfo` and `::errorCode`. */
  publish(error: TclError): void {
    for (const name of ['errorInfo', 'errorCode'] as const) {
      const variable = namespaceVariable(this.global, name).target;
      if (!variable.elements) variable.value = error[name];
    }
  }
}
