import { WeftError, type Direction, type Properties, type SourceLocation } from '@weft/ir';
import { MAX_CELLS, MAX_DEPTH } from '../netlist/module.ts';
import { DIRECTIONS, type YosysBit, type YosysCell, type YosysModule, type YosysValues } from './schema.ts';
import { attributeText, bitName, isLibraryModule, propertiesOf } from './values.ts';

/** Signals are numbered across the whole design. These four come first. */
export const [ZERO, ONE, UNKNOWN, FLOATING] = [0, 1, 2, 3];
const CONSTANTS = '01xz';

export interface Scope {
  readonly name: string;
  readonly module: string;
  readonly parent?: Scope;
  readonly depth: number;
  readonly properties: Properties;
  readonly source?: SourceLocation;
  /** The innermost instance, from this one up, that synthesis kept as written. It is '' if there is none. */
  readonly domain: string;
  readonly blackBox?: true;
  readonly pins: { name: string; direction: Direction; signal: number; ascending?: true }[];
}

export interface Leaf {
  /** Absent if Yosys made the name up. */
  readonly name?: string;
  readonly scope?: Scope;
  /** Where it must stay, if it has no name. */
  readonly domain?: string;
  readonly cell: YosysCell;
  readonly source?: SourceLocation;
  readonly signals: Readonly<Record<string, number[]>>;
}

/** A name that the HDL gives to a signal. */
export interface Label {
  readonly name: string;
  readonly signal: number;
  readonly scope?: Scope;
  /** Present on a port. */
  readonly direction?: Direction;
  readonly properties: Properties;
}

export interface ExpandOptions {
  readonly modules: ReadonlyMap<string, YosysModule>;
  /** A primitive stays a leaf even if the netlist has a model of it. */
  isPrimitive(type: string): boolean;
  /** Reads a `src` attribute. */
  locate(src: string): SourceLocation | undefined;
}

/** A hierarchy of Yosys modules, expanded to leaves. It also recovers instances that Yosys flattened. */
export class Expansion {
  readonly scopes: Scope[] = [];
  readonly leaves: Leaf[] = [];
  readonly labels: Label[] = [];
  /** The signal of each bit of the top module. */
  readonly signalOf: (bit: YosysBit) => number;
  private readonly joined: number[] = [ZERO, ONE, UNKNOWN, FLOATING];

  constructor(
    top: YosysModule,
    private readonly options: ExpandOptions,
  ) {
    this.signalOf = this.expand(top, undefined);
  }

  /** The one number for all signals that ports have joined. */
  resolve(signal: number): number {
    const { joined } = this;
    while (joined[signal] !== signal) signal = joined[signal] = joined[joined[signal]];
    return signal;
  }

  locate(attributes: YosysValues | undefined, key = 'src'): SourceLocation | undefined {
    const src = attributes?.[key];
    return typeof src === 'string' ? this.options.locate(src) : undefined;
  }

  private join(a: number, b: number, scope: Scope): void {
    const [low, high] = [this.resolve(a), this.resolve(b)].sort((x, y) => x - y);
    // Something that floats drives nothing.
    if (low === FLOATING || high === FLOATING) return;
    if (low === ZERO && high === ONE)
      throw new WeftError('Link 1-7', `A pin of '${scope.name}' is driven by both 0 and 1.`, scope.source);
    if (high > ONE) this.joined[high] = low;
  }

  private addScope(local: string, module: string, parent: Scope | undefined, more: Partial<Scope>): Scope {
    const depth = (parent?.depth ?? 0) + 1;
    const domain = parent?.domain ?? '';
    const scope = {
      name: within(parent, local),
      module,
      parent,
      depth,
      domain,
      properties: {},
      pins: [],
      ...more,
    };
    if (depth > MAX_DEPTH) {
      const text = `Module '${module}' holds itself, or lies deeper than the limit of ${MAX_DEPTH} levels.`;
      throw new WeftError('Link 1-8', text, scope.source);
    }
    if (this.scopes.push(scope) + this.leaves.length > MAX_CELLS)
      throw new WeftError('Link 1-8', `The netlist expands past the limit of ${MAX_CELLS} cells.`);
    return scope;
  }

  /** Returns a function that splits a flattened name into its instance and the rest. */
  private recoverScopes(module: YosysModule, outer?: Scope): (name: string) => [Scope | undefined, string] {
    const known = new Map<string, Scope>();
    const split = (name: string): [Scope | undefined, string] => {
      for (let at = known.size > 0 ? name.length - 2 : 0; at > 0; at--) {
        const scope = (name[at] === '.' || name[at] === '/') && known.get(name.slice(0, at));
        if (scope) return [scope, name.slice(at + 1)];
      }
      return [outer, name];
    };
    const found = new Map<string, YosysValues>();
    const cells = Object.entries(module.cells ?? {});
    for (const [name, cell] of cells) if (cell.type === '$scopeinfo') found.set(name, cell.attributes ?? {});
    // Older versions of Yosys leave no record of an instance but the paths of the wires in it.
    for (const [name, { attributes }] of found.size > 0 ? [] : Object.entries(module.netnames ?? {})) {
      const path = String(attributes?.hdlname ?? '').split(' ');
      if (path.join('.') !== name) continue;
      for (let depth = 1; depth < path.length; depth++) found.set(path.slice(0, depth).join('.'), {});
    }
    for (const [name, attributes] of [...found].sort(([a], [b]) => a.length - b.length)) {
      if (name.startsWith('$')) continue;
      const [parent, local] = split(name);
      const source = this.locate(attributes, 'cell_src');
      const ofModule = propertiesOf(attributes, source, 'module_');
      const properties = { ...ofModule, ...propertiesOf(attributes, source, 'cell_') };
      const type = moduleName(attributeText(attributes.module) ?? '', attributes.module_hdlname);
      known.set(
        name,
        this.addScope(local, type, parent, {
          source,
          properties,
          ...(attributes.weft_closed && { domain: name }),
        }),
      );
    }
    return split;
  }

  private expand(module: YosysModule, outer: Scope | undefined): (bit: YosysBit) => number {
    const { modules, isPrimitive } = this.options;
    const signals = new Map<number, number>();
    const signalOf = (bit: YosysBit): number => {
      if (typeof bit === 'string') return CONSTANTS.indexOf(bit);
      let signal = signals.get(bit);
      if (signal === undefined) signals.set(bit, (signal = this.joined.push(this.joined.length) - 1));
      return signal;
    };
    const split = this.recoverScopes(module, outer);

    for (const [name, wire] of Object.entries({ ...module.ports, ...module.netnames })) {
      if (wire.hide_name || name.startsWith('$')) continue;
      const [scope, local] = split(name);
      const properties = propertiesOf(wire.attributes, this.locate(wire.attributes));
      const direction = DIRECTIONS.get(module.ports?.[name]?.direction ?? wire.attributes?.weft_port);
      wire.bits.forEach((bit, position) => {
        const [pin, signal] = [bitName(local, wire, position), signalOf(bit)];
        this.labels.push({ name: within(scope, pin), signal, scope, direction, properties });
        if (direction)
          scope?.pins.push({ name: pin, direction, signal, ...(wire.upto && { ascending: true }) });
      });
    }

    for (const [name, cell] of Object.entries(module.cells ?? {})) {
      if (cell.type === '$scopeinfo') continue;
      const hidden = name.startsWith('$');
      const domain = hidden ? attributeText(cell.attributes?.weft_domain)?.slice(1) : undefined;
      const [scope, local] = hidden ? [domain ? split(`${domain}/_`)[0] : outer, name] : split(name);
      const source = this.locate(cell.attributes);
      const inner = isPrimitive(cell.type) ? undefined : modules.get(cell.type);
      const connections = Object.entries(cell.connections ?? {});
      if (!inner || (isLibraryModule(inner) && !isUsers(cell.type, inner))) {
        const pins = Object.fromEntries(connections.map(([pin, bits]) => [pin, bits.map(signalOf)]));
        this.leaves.push({
          name: hidden ? undefined : within(scope, local),
          scope,
          domain,
          cell,
          source,
          signals: pins,
        });
        continue;
      }
      const properties = {
        ...propertiesOf(inner.attributes, source),
        ...propertiesOf(cell.attributes, source),
      };
      const type = moduleName(cell.type, inner.attributes?.hdlname);
      const instance = this.addScope(local, type, scope, {
        source,
        properties,
        ...(isLibraryModule(inner) && { blackBox: true }),
      });
      const innerSignal = this.expand(
        instance.blackBox ? { ports: inner.ports, netnames: portWires(inner) } : inner,
        instance,
      );
      for (const [pin, bits] of connections) {
        const port = inner.ports?.[pin]?.bits;
        if (!port || bits.length > port.length)
          throw new WeftError(
            'Link 1-6',
            `Instance '${instance.name}' (${type}) has no pin ${pin} that fits.`,
            source,
          );
        bits.forEach((bit, position) => this.join(signalOf(bit), innerSignal(port[position]), instance));
      }
    }
    return signalOf;
  }
}

/** Whether a module with no contents is a black box of the user's, and not one of Yosys's own cells. */
function isUsers(type: string, { attributes }: YosysModule): boolean {
  return !/^\$(?!paramod)/.test(type) && !/share\/(yosys\/)?\w+\/\w+\.v:/.test(String(attributes?.src));
}

function portWires({ ports = {}, netnames = {} }: YosysModule): YosysModule['netnames'] {
  return Object.fromEntries(
    Object.entries(ports).map(([name, port]) => [name, { ...netnames[name], ...port }]),
  );
}

export function within(scope: Scope | undefined, name: string): string {
  return scope ? `${scope.name}/${name}` : name;
}

/** The module's name in the HDL, without what Yosys adds for its parameters or its place. */
function moduleName(type: string, hdlName: string | number | undefined): string {
  const derived = /^\$paramod(?:\$\w+)?\\([^\\]+)/.exec(type)?.[1];
  return (attributeText(hdlName) ?? derived ?? type).replace(/^\\/, '').replace(/(?<=.)\$.*\..*/, '');
}
