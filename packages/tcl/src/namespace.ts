import type { Code, Operand } from './compile.ts';
import type { Result } from './errors.ts';
import { globMatch } from './glob-match.ts';
import type { Machine } from './machine.ts';
import type { Value } from './value.ts';
import type { Layout, Variable } from './variables.ts';
import type { Watched } from './watchers.ts';

export interface Procedure {
  parameters: { name: string; fallback: Value | undefined }[];
  body: Value;
  layout: Layout;
  namespace: Namespace;
}

/** A command made by `namespace ensemble create`. */
export interface Ensemble {
  namespace: Namespace;
  options: Record<string, Value>;
}

export interface Implementation {
  /** `name` is the word that the command was called by. */
  run(m: Machine, args: readonly Value[], name: string): Result;
  /** Faster code for one call site, if its arguments allow it. */
  specialise?(args: readonly Operand[]): Code | undefined;
  procedure?: Procedure;
  /** The command that this one was imported from. */
  origin?: Command;
  ensemble?: Ensemble;
}

export interface Command extends Implementation, Watched {
  name: string;
  namespace: Namespace;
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
