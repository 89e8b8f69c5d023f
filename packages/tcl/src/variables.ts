import { cached } from './cache.ts';
import { TclError, fail } from './errors.ts';
import type { Machine } from './machine.ts';
import { type Namespace, splitName } from './namespace.ts';
import { StringMap } from './string-map.ts';
import { addContext } from './trace.ts';
import { type Value, errorCodeOf, toStr } from './value.ts';
import { type Watcher, announce, notify } from './watchers.ts';

/** A scalar, an array, an array element, a link to another variable, or an unset placeholder. */
export class Variable {
  elements: StringMap<Variable> | undefined = undefined;
  link: Variable | undefined = undefined;
  watchers: readonly Watcher[] | undefined = undefined;
  /** Named by `variable`, so it is listed and found while it is unset. */
  declare declared?: boolean;
  /** An element that a link points to, so it keeps its place in its array while it is unset. */
  declare linkedElement?: boolean;
  /** What a link to it refers to, once its array or namespace is gone. */
  declare orphaned?: string;
  declare notifying?: boolean;
  /** The names that each search of an array has yet to give, the next one last. */
  declare searches?: Map<number, string[]>;

  constructor(public value: Value | undefined = undefined) {}

  get target(): Variable {
    return this.link ? this.link.target : this;
  }

  get exists(): boolean {
    return this.value !== undefined || this.elements !== undefined;
  }

  get visible(): boolean {
    return this.exists || this.link !== undefined || this.declared === true;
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
    /** The term that `apply` was given. */
    readonly lambda?: Value,
  ) {
    this.level = caller ? caller.level + 1 : 0;
  }

  /** The command that made the frame. */
  get words(): Value[] {
    return [this.name, ...(this.lambda === undefined ? [] : [this.lambda]), ...this.args];
  }
}

export function namespaceVariable(namespace: Namespace, name: string): Variable {
  let variable = namespace.variables.get(name);
  if (!variable) namespace.variables.set(name, (variable = new Variable()));
  return variable;
}

/** Unsets a variable, and tells its watchers, which end with it. `array` holds it, if it is an element. */
export function discard(m: Machine, variable: Variable, name: string, index = '', array?: Variable): void {
  const { elements, watchers } = variable;
  variable.value = variable.elements = variable.watchers = undefined;
  if (variable.declared) variable.declared = false;
  if (variable.searches) variable.searches = undefined;
  if (array?.watchers && !array.notifying) announce(m, array, 'unset', [name, index]);
  if (watchers) announce(m, { watchers }, 'unset', [name, index]);
  // The elements of `env` belong to all interpreters.
  if (!elements || elements === m.world.environment) return;
  const keys = elements.keys();
  elements.values().forEach((element, i) => {
    if (element.linkedElement) element.orphaned = 'element in deleted array';
    if (element.watchers) discard(m, element, name, keys[i]);
    element.value = undefined;
  });
}

const NO_NAMESPACE = "parent namespace doesn't exist";
const TRACE_VERBS = { read: 'read', write: 'set', array: 'trace array' };

/** A variable name, which remembers where it found its variable last time. */
export class VariableRef {
  readonly base: string;
  readonly index: string | undefined;
  private readonly path: string;
  private readonly tail: string;
  private layout: Layout | null = null;
  private slot = 0;
  private seenFrom: Namespace | undefined = undefined;
  private found: Variable | undefined = undefined;

  constructor(name: string) {
    const open = name.endsWith(')') ? name.indexOf('(') : -1;
    this.base = open < 0 ? name : name.slice(0, open);
    this.index = open < 0 ? undefined : name.slice(open + 1, -1);
    [this.path, this.tail] = splitName(this.base);
  }

  /** The scalar, if it is where it was last time, has a value, and nobody watches it. */
  plain(m: Machine): Variable | undefined {
    let variable = this.remembered(m);
    if (variable === undefined || this.index !== undefined) return undefined;
    if (variable.link !== undefined) variable = variable.link;
    return variable.value !== undefined && variable.watchers === undefined ? variable : undefined;
  }

  private remembered({ frame }: Machine): Variable | undefined {
    if (frame.layout === this.layout) return frame.slots[this.slot];
    const applies = frame.namespace === this.seenFrom && (frame.layout === undefined || this.path !== '');
    return applies ? this.found : undefined;
  }

  /** Like `plain`, for an element. */
  plainElement(m: Machine, index: string): Variable | undefined {
    const whole = this.remembered(m)?.target;
    const element = whole?.watchers ? undefined : whole?.elements?.get(index);
    return element?.value !== undefined && element.watchers === undefined ? element : undefined;
  }

  /** The variable that has this name, without following links. */
  holder(m: Machine, create: boolean): Variable | undefined {
    const { frame } = m;
    if (frame.layout === undefined || this.path !== '') {
      const known = this.remembered(m);
      return known?.visible ? known : this.inNamespace(m, create);
    }
    if (frame.layout !== this.layout) {
      if (!frame.layout.has(this.base)) {
        if (!create) return undefined;
        frame.layout.set(this.base, frame.layout.size);
      }
      this.layout = frame.layout;
      this.slot = frame.layout.get(this.base)!;
    }
    return frame.slots[this.slot] ?? (create ? (frame.slots[this.slot] = new Variable()) : undefined);
  }

  /** The variable or element, which may be unset. */
  find(m: Machine, index = this.index): Variable | undefined {
    const variable = this.holder(m, false)?.target;
    return index === undefined ? variable : variable?.elements?.get(index);
  }

  get(m: Machine, index = this.index): Value {
    return this.peek(m, index) ?? this.refuseMissing(m, 'read', index);
  }

  /** The value, if there is one. */
  peek(m: Machine, index = this.index): Value | undefined {
    const whole = this.holder(m, false)?.target;
    if (!whole) return undefined;
    const variable = index === undefined ? whole : whole.elements?.get(index);
    if (!whole.watchers && !variable?.watchers) return variable?.value;
    if (index !== undefined && !whole.elements) return undefined;
    const subject = variable ?? this.elementOf(whole, 'read', index!);
    try {
      this.fire(m, 'read', whole, subject, index);
    } finally {
      if (index !== undefined) prune(whole, subject, index);
    }
    return subject.value;
  }

  /** The value for a command that makes the variable if need be, and so ignores a failure to read it. */
  peekToUpdate(m: Machine, verb: string, index = this.index): Value | undefined {
    const variable = this.obtain(m, verb, index);
    if (!m.tidiesFrames) return variable.value;
    try {
      return this.peek(m, index);
    } catch (error) {
      if (error instanceof TclError) return undefined;
      throw error;
    }
  }

  /** The variable or element, created unset if need be. `verb` is for the error message. */
  obtain(m: Machine, verb: string, index = this.index): Variable {
    const whole = this.whole(m, verb, index);
    return index === undefined ? whole : this.elementOf(whole, verb, index);
  }

  /** Gives the variable a value. A watcher may replace it. */
  set(m: Machine, value: Value, index = this.index): Value {
    const whole = this.whole(m, 'set', index);
    const variable = index === undefined ? whole : this.elementOf(whole, 'set', index);
    if (variable.value === undefined) {
      if (variable.orphaned)
        this.refuse('set', index, `upvar refers to ${variable.orphaned}`, 'TCL WRITE VARNAME');
      if (variable.elements) this.refuse('set', index, 'variable is array', 'TCL WRITE VARNAME');
    }
    variable.value = value;
    if (!whole.watchers && !variable.watchers) return value;
    this.fire(m, 'write', whole, variable, index);
    return variable.value ?? '';
  }

  /** `set`, by the short way where there is one. */
  assign(m: Machine, value: Value): Value {
    const variable = this.plain(m);
    return variable ? (variable.value = value) : this.set(m, value);
  }

  /** Runs the watchers that a subcommand of `array` is to tell. */
  notifyArray(m: Machine): void {
    const variable = this.find(m);
    if (variable?.watchers && variable.value === undefined)
      this.fire(m, 'array', variable, variable, undefined);
  }

  unset(m: Machine, complain: boolean, index = this.index): void {
    const whole = this.holder(m, false)?.target;
    const variable = index === undefined ? whole : whole?.elements?.get(index);
    const existed = variable?.exists;
    if (variable && index === undefined) discard(m, variable, this.base);
    else if (variable) {
      if (whole!.searches) whole!.searches = undefined;
      discard(m, variable, this.base, index, whole);
      prune(whole!, variable, index!);
    }
    if (!existed && complain) this.refuseMissing(m, 'unset', index);
  }

  private whole(m: Machine, verb: string, index: string | undefined): Variable {
    return (this.holder(m, true) ?? this.refuse(verb, index, NO_NAMESPACE)).target;
  }

  private elementOf(whole: Variable, verb: string, index: string): Variable {
    if (!whole.elements) {
      if (whole.value !== undefined || whole.linkedElement) this.refuse(verb, index, "variable isn't array");
      if (whole.orphaned) this.refuse(verb, index, `upvar refers to ${whole.orphaned}`);
      whole.elements = new StringMap();
    }
    let element = whole.elements.get(index);
    if (!element) {
      whole.elements.add(index, (element = new Variable()));
      if (whole.searches) whole.searches = undefined;
    }
    return element;
  }

  /** Runs the watchers of the array, and then those of the element or scalar. */
  private fire(
    m: Machine,
    operation: keyof typeof TRACE_VERBS,
    whole: Variable,
    subject: Variable,
    index: string | undefined,
  ): void {
    if (subject.notifying) return;
    subject.notifying = true;
    try {
      if (!whole.notifying) notify(m, whole, operation, [this.base, index ?? '']);
      notify(m, subject, operation, [this.base, index ?? '']);
    } catch (error) {
      if (!(error instanceof TclError)) throw error;
      error.message = `can't ${TRACE_VERBS[operation]} "${this.spell(index)}": ${error.message}`;
      throw addContext(error, `(${operation} trace on "${this.spell(index)}")`);
    } finally {
      subject.notifying = false;
    }
  }

  private inNamespace(m: Machine, create: boolean): Variable | undefined {
    const { namespace } = m.frame;
    const home = namespace.find(this.path);
    let variable = home?.variables.get(this.tail);
    if (!variable?.visible && !variable?.watchers) {
      const fallback = m.global.find(this.path)?.variables.get(this.tail);
      if (fallback?.visible || fallback?.watchers) return fallback;
      if (create && home) variable = namespaceVariable(home, this.tail);
    }
    // A variable leaves its table only with its namespace, and is then unset, so that it is sought again.
    this.seenFrom = namespace;
    return (this.found = variable);
  }

  private refuseMissing(m: Machine, verb: string, index: string | undefined): never {
    const variable = this.holder(m, false)?.target;
    if (!variable?.exists) this.refuse(verb, index, 'no such variable');
    if (index !== undefined && !variable.elements) this.refuse(verb, index, "variable isn't array");
    const code = verb === 'read' ? 'TCL READ VARNAME' : errorCodeOf('TCL', 'LOOKUP', 'ELEMENT', index ?? '');
    this.refuse(verb, index, index === undefined ? 'variable is array' : 'no such element in array', code);
  }

  private refuse(verb: string, index: string | undefined, why: string, errorCode?: string): never {
    fail(
      `can't ${verb} "${this.spell(index)}": ${why}`,
      errorCode ?? errorCodeOf('TCL', 'LOOKUP', 'VARNAME', this.base),
    );
  }

  private spell(index: string | undefined): string {
    return index === undefined ? this.base : `${this.base}(${index})`;
  }
}

/** Takes an unset element out of its array, unless something still refers to it. */
function prune({ elements }: Variable, element: Variable, index: string): void {
  const needed =
    element.value !== undefined || element.watchers || element.linkedElement || element.notifying;
  if (!needed && elements?.get(index) === element) elements.delete(index);
}

const sharedRef = cached((name) => new VariableRef(name));

/** The reference for a name that is known only at run time. */
export function refTo(name: Value): VariableRef {
  const text = toStr(name);
  return text.endsWith(')') ? new VariableRef(text) : sharedRef(text);
}

/** The variable that a link is to point to. */
export function linkTarget(m: Machine, ref: VariableRef): Variable {
  const target = ref.obtain(m, 'access');
  if (ref.index !== undefined) target.linkedElement = true;
  return target;
}

/** Makes `name` in the current frame another name for `target`. */
export function linkVariable(m: Machine, name: string, target: Variable): void {
  const ref = refTo(name);
  if (ref.index !== undefined) {
    const problem = "can't create a scalar variable that looks like an array element";
    fail(`bad variable name "${name}": ${problem}`, 'TCL UPVAR LOCAL_ELEMENT');
  }
  const local =
    m.frame.layout || name.includes('::') ? ref.holder(m, true) : namespaceVariable(m.frame.namespace, name);
  if (!local) fail(`can't create "${name}": ${NO_NAMESPACE}`, errorCodeOf('TCL', 'LOOKUP', 'VARNAME', name));
  if (local === target) fail("can't upvar from variable to itself", 'TCL UPVAR SELF');
  if (local.watchers) fail(`variable "${name}" has traces: can't use for upvar`, 'TCL UPVAR TRACED');
  if (local.exists) fail(`variable "${name}" already exists`, 'TCL UPVAR EXISTS');
  local.link = target;
}
