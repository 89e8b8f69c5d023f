import { cached } from './cache.ts';
import { TclError, fail } from './errors.ts';
import type { Machine } from './machine.ts';
import { type Namespace, splitName } from './namespace.ts';
import { type Value, errorCodeOf, toStr } from './value.ts';
import { type Watcher, announce, notify } from './watchers.ts';

/** A scalar, an array, an array element, a link to another variable, or an unset placeholder. */
export class Variable {
  elements: Map<string, Variable> | undefined = undefined;
  link: Variable | undefined = undefined;
  /** Named by `variable` or by a link, so it keeps its place in its table while it is unset. */
  kept = false;
  declare watchers?: readonly Watcher[];
  declare notifying?: boolean;

  constructor(public value: Value | undefined = undefined) {}

  get target(): Variable {
    return this.link ? this.link.target : this;
  }

  get exists(): boolean {
    return this.value !== undefined || this.elements !== undefined;
  }

  get visible(): boolean {
    return this.kept || this.exists || this.link !== undefined;
  }
}

/** The slot of each local variable. All calls of one procedure share it, and it grows as names turn up. */
export type Layout = Map<string, number>;

export class Frame {
  readonly level: number;
  /** The command that `tailcall` left to run in place of this frame. */
  successor: readonly Value[] | undefined = undefined;

  constructor(
    readonly namespace: Namespace,
    readonly caller?: Frame,
    readonly name = '',
    readonly args: readonly Value[] = [],
    /** Present only in a procedure's frame. */
    readonly layout?: Layout,
    readonly slots: (Variable | undefined)[] = [],
  ) {
    this.level = caller ? caller.level + 1 : 0;
  }
}

export function namespaceVariable(namespace: Namespace, name: string): Variable {
  let variable = namespace.variables.get(name);
  if (!variable) namespace.variables.set(name, (variable = new Variable()));
  return variable;
}

/** Unsets a variable, and tells its watchers, which end with it. */
export function discard(m: Machine, variable: Variable, name: string, index = ''): void {
  const { elements, watchers } = variable;
  variable.value = variable.elements = undefined;
  if (watchers) {
    variable.watchers = undefined;
    announce(m, {}, 'unset', [name, index], watchers);
  }
  for (const [key, element] of elements ?? []) discard(m, element, name, key);
}

/** A variable name, which remembers where it found its variable last time. */
export class VariableRef {
  readonly base: string;
  readonly index: string | undefined;
  private readonly path: string;
  private readonly tail: string;
  private layout: Layout | null = null;
  private slot = 0;
  private globalOf: Machine | undefined = undefined;
  private global: Variable | undefined = undefined;
  private readonly alwaysGlobal: boolean;
  /** Setting `tcl_precision` would change how every double prints, so it cannot be ignored. */
  private readonly isPrecision: boolean;

  constructor(name: string) {
    const open = name.endsWith(')') ? name.indexOf('(') : -1;
    this.base = open < 0 ? name : name.slice(0, open);
    this.index = open < 0 ? undefined : name.slice(open + 1, -1);
    [this.path, this.tail] = splitName(this.base);
    this.alwaysGlobal = this.path === '::';
    this.isPrecision = this.tail === 'tcl_precision';
  }

  /** The variable that has this name, without following links. */
  holder(m: Machine, create: boolean): Variable | undefined {
    const { frame } = m;
    if (frame.layout === this.layout) {
      return frame.slots[this.slot] ?? (create ? (frame.slots[this.slot] = new Variable()) : undefined);
    }
    if (this.globalOf === m && (frame === m.top || this.alwaysGlobal)) return this.global;
    if (frame.layout && this.path === '') {
      if (!frame.layout.has(this.base)) {
        if (!create) return undefined;
        frame.layout.set(this.base, frame.layout.size);
      }
      this.layout = frame.layout;
      this.slot = frame.layout.get(this.base)!;
      return this.holder(m, create);
    }
    return this.inNamespace(m, create);
  }

  /** The variable or element, which may be unset. */
  find(m: Machine, index = this.index): Variable | undefined {
    const variable = this.holder(m, false)?.target;
    return index === undefined ? variable : variable?.elements?.get(index);
  }

  get(m: Machine, index = this.index): Value {
    return this.peek(m, index) ?? this.refuse('read', index, this.whyMissing(m, index));
  }

  /** The value, if there is one. */
  peek(m: Machine, index = this.index): Value | undefined {
    if (m.watchesVariables) this.notify(m, 'read', index);
    return this.find(m, index)?.value;
  }

  /** The variable or element, created unset if need be. `verb` is for the error message. */
  obtain(m: Machine, verb: string, index = this.index): Variable {
    const variable = (this.holder(m, true) ?? this.refuse(verb, index, "parent namespace doesn't exist"))
      .target;
    if (index === undefined) return variable;
    if (variable.value !== undefined) this.refuse(verb, index, "variable isn't array");
    let element = (variable.elements ??= new Map()).get(index);
    if (!element) variable.elements.set(index, (element = new Variable()));
    return element;
  }

  /** Like `obtain`, for a variable that is about to get a value. */
  scalar(m: Machine, index = this.index): Variable {
    const variable = this.obtain(m, 'set', index);
    if (variable.elements) this.refuse('set', index, 'variable is array');
    return variable;
  }

  set(m: Machine, value: Value, index = this.index): Value {
    return this.store(m, this.scalar(m, index), value, index);
  }

  /** Gives a value to the variable that `scalar` returned. A watcher may replace the value. */
  store(m: Machine, variable: Variable, value: Value, index = this.index): Value {
    if (this.isPrecision && toStr(value) !== '0')
      fail('"tcl_precision" is not supported: use "format"', 'TCL UNSUPPORTED');
    variable.value = value;
    if (!m.watchesVariables) return value;
    this.notify(m, 'write', index);
    return variable.value ?? '';
  }

  /** Runs the watchers of the array, and then those of the element or scalar. */
  notify(m: Machine, operation: 'read' | 'write' | 'array', index = this.index): void {
    const whole = this.holder(m, false)?.target;
    if (!whole || (whole.value !== undefined && (index !== undefined || operation === 'array'))) return;
    try {
      notify(m, whole, operation, [this.base, index ?? '']);
      const element = index === undefined ? undefined : whole.elements?.get(index);
      if (element) notify(m, element, operation, [this.base, index!]);
    } catch (error) {
      if (!(error instanceof TclError)) throw error;
      const verb = { read: 'read', write: 'set', array: 'trace array' }[operation];
      const message = `can't ${verb} "${this.spell(index)}": ${error.message}`;
      throw Object.assign(new TclError(message, { cause: error.cause, errorCode: error.errorCode }), {
        location: error.location,
      });
    }
  }

  unset(m: Machine, complain: boolean, index = this.index): void {
    const variable = this.find(m, index);
    if (!variable?.exists && complain) this.refuse('unset', index, this.whyMissing(m, index));
    if (!variable) return;
    const whole = this.holder(m, false)!.target;
    const existed = variable.exists;
    if (index !== undefined) {
      variable.value = undefined;
      if (!variable.kept) whole.elements!.delete(index);
      if (existed) announce(m, whole, 'unset', [this.base, index]);
    }
    discard(m, variable, this.base, index);
  }

  private inNamespace(m: Machine, create: boolean): Variable | undefined {
    const home = m.frame.namespace.find(this.path);
    let variable = home?.variables.get(this.tail);
    if (!variable?.visible) {
      const fallback = m.global.find(this.path)?.variables.get(this.tail);
      if (fallback?.visible) return fallback;
      if (create && home) variable = namespaceVariable(home, this.tail);
    }
    // Globals never leave their table, so this cannot go stale.
    if (variable && home === m.global) {
      this.globalOf = m;
      this.global = variable;
    }
    return variable;
  }

  private whyMissing(m: Machine, index: string | undefined): string {
    const variable = this.holder(m, false)?.target;
    if (!variable?.exists) return 'no such variable';
    if (index === undefined) return 'variable is array';
    return variable.elements ? 'no such element in array' : "variable isn't array";
  }

  private refuse(verb: string, index: string | undefined, why: string): never {
    fail(`can't ${verb} "${this.spell(index)}": ${why}`, errorCodeOf('TCL', 'LOOKUP', 'VARNAME', this.base));
  }

  private spell(index: string | undefined): string {
    return index === undefined ? this.base : `${this.base}(${index})`;
  }
}

const sharedRef = cached((name) => new VariableRef(name));

/** The reference for a name that is known only at run time. */
export function refTo(name: Value): VariableRef {
  const text = toStr(name);
  return text.endsWith(')') ? new VariableRef(text) : sharedRef(text);
}

/** Makes `name` in the current frame another name for `target`. */
export function linkVariable(m: Machine, name: string, target: Variable): void {
  const ref = refTo(name);
  if (ref.index !== undefined) {
    fail(`bad variable name "${name}": can't create a scalar variable that looks like an array element`);
  }
  const local =
    m.frame.layout || name.includes('::') ? ref.holder(m, true) : namespaceVariable(m.frame.namespace, name);
  if (!local) fail(`can't create "${name}": parent namespace doesn't exist`);
  if (local === target) fail("can't upvar from variable to itself");
  if (local.exists) fail(`variable "${name}" already exists`);
  target.kept = true;
  local.link = target;
}
