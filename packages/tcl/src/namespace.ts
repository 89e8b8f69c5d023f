import type { Code, Operand } from './compile.ts';
import type { Result } from './errors.ts';
import { globMatch } from './glob-match.ts';
import type { Machine } from './machine.ts';
import type { Steps } from './steps.ts';
import type { Value } from './value.ts';
import type { Layout, Variable } from './variables.ts';
import type { Watched } from './watchers.ts';

export interface Procedure {
  parameters: { name: string; fallback: Value | undefined }[];
  /** Whether the last parameter is `args`. */
  variadic: boolean;
  body: Value;
  layout: Layout;
  namespace: Namespace;
}

/** A command made by `namespace ensemble create`. */
export interface Ensemble {
  namespace: Namespace;
  options: Record<string, Value>;
  /** The words that each subcommand stands for, as of an epoch. */
  resolved?: { epoch: number; targets: Map<string, readonly Value[]> };
}

export interface Implementation {
  /** `name` is the word that the command was called by. */
  run(m: Machine, args: readonly Value[], name: string): Result;
  /** The same as `run`, in a form that a coroutine can leave. Only commands that run scripts have it. */
  steps?(m: Machine, args: readonly Value[], name: string): Steps;
  /** Faster code for one call site, if its arguments allow it. */
  specialise?(args: readonly Operand[], m: Machine): Code | undefined;
  onDelete?(): void;
  /** The name that Tcl gives it, whatever it has been renamed to. */
  builtIn?: string;
  procedure?: Procedure;
  /** The command that this one was imported from. */
  origin?: Command;
  ensemble?: Ensemble;
}

export interface Command extends Implementation, Watched {
  name: string;
  namespace: Namespace;
  imports?: Set<Command>;
  deleted?: boolean;
}

/** All commands get one shape, which keeps calls quick. */
export function makeCommand(namespace: Namespace, name: string, implementation: Implementation): Command {
  const { run, steps, specialise, onDelete, builtIn, procedure, origin, ensemble } = implementation;
  const unused = undefined;
  return {
    name,
    namespace,
    run,
    steps,
    specialise,
    onDelete,
    builtIn,
    procedure,
    origin,
    ensemble,
    watchers: unused,
    imports: unused,
    deleted: false,
  };
}

export class Namespace {
  readonly children = new Map<string, Namespace>();
  readonly commands = new Map<string, Command>();
  readonly variables = new Map<string, Variable>();
  readonly fullName: string;
  exports: string[] = [];
  path: Namespace[] = [];
  /** The command prefix that handles unknown commands here. */
  unknown: readonly Value[] | undefined = undefined;

  /** Deleted. What it holds stays for as long as a frame runs in it. */
  dying = false;
  readonly ensembles = new Set<Command>();

  constructor(
    readonly name = '',
    readonly parent?: Namespace,
  ) {
    this.fullName = parent ? parent.qualify(name) : '::';
  }

  qualify(name: string): string {
    return this.parent ? `${this.fullName}::${name}` : `::${name}`;
  }

  /** The namespace that a path names, starting here unless the path is absolute. */
  find(path: string, create = false): Namespace | undefined {
    if (path === '' || (path === '::' && !this.parent)) return this;
    if (this.parent && path.startsWith('::')) return this.parent.find(path, create);
    return path.split(/::+/).reduce<Namespace | undefined>((at, name) => {
      if (!at || name === '') return at;
      if (create && !at.children.has(name)) at.children.set(name, new Namespace(name, at));
      return at.children.get(name);
    }, this);
  }

  exported(): Command[] {
    return [...this.commands.values()].filter(({ name }) =>
      this.exports.some((pattern) => globMatch(pattern, name)),
    );
  }

  /** This namespace and all those inside it. */
  descendants(): Namespace[] {
    return [this, ...[...this.children.values()].flatMap((child) => child.descendants())];
  }
}

/** Splits `a::b::c` into `a::b::` and `c`. */
export function splitName(name: string): [path: string, tail: string] {
  const at = name.lastIndexOf('::');
  return at < 0 ? ['', name] : [name.slice(0, at + 2), name.slice(at + 2)];
}

export function originOf(command: Command): Command {
  return command.origin ? originOf(command.origin) : command;
}
