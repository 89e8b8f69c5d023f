// One module as an HDL has it, where ports, wires and instances share a scope and ports are signals too.

import type { Library, PrimitivePin } from '@weft/device';
import { WeftError, type Properties } from '@weft/ir';
import { indexesOf, interfaceOf, ONE, ZERO } from './module.ts';
import type { Bus, Component, Module, ModulePort, Range, Signal } from './module.ts';

/** What differs between the languages. Each module has one of its own. */
export interface Notation {
  /** An identifier for `name` that nothing else in the module has. */
  claim(name: string): string;
  bit(vector: string, index: number, range: Range): string;
  constant(value: Signal): string;
  /** Whether a pin may be connected straight to this port. */
  isDirect(port: ModulePort): boolean;
}

export interface Declaration {
  readonly name: string;
  readonly properties: Properties;
}

/** Weft's own bookkeeping, which means nothing to another tool. */
export function publicProperties(properties: Properties): Properties {
  return Object.fromEntries(Object.entries(properties).filter(([name]) => !name.startsWith('WEFT_')));
}

/** The names by which other modules and files refer to the parts of a module. */
export class Outside {
  readonly ports: readonly { readonly name: string; readonly bus: Bus<ModulePort> }[];
  readonly references = new Map<ModulePort, string>();
  /** In the order of the components. */
  readonly labels: readonly string[];

  constructor(module: Module, notation: Notation) {
    this.ports = (interfaceOf(module) as Bus<ModulePort>[]).map((bus) => {
      const { range, bits } = bus;
      const name = notation.claim(bus.name);
      const indexes = range ? indexesOf(range) : [];
      bits.forEach(
        (bit, at) => bit && this.references.set(bit, range ? notation.bit(name, indexes[at], range) : name),
      );
      return { name, bus };
    });
    this.labels = module.components.map(({ name }) => notation.claim(name));
  }
}

export class Schematic extends Outside {
  readonly wires: Declaration[] = [];
  readonly assignments: { target: string; value: string }[] = [];
  private readonly signals = new Map<Signal, string>();

  constructor(
    readonly module: Module,
    private readonly notation: Notation,
    private readonly library: Library,
  ) {
    super(module, notation);
    // A signal takes the name of the port that can drive it, and its other ports follow that one.
    const ports = ['in', 'inout', 'out'].flatMap((way) =>
      module.ports.filter(({ direction }) => direction === way),
    );
    const owners = new Map<Signal, ModulePort>();
    for (const port of ports) {
      if (port.signal === ZERO || port.signal === ONE || owners.has(port.signal)) continue;
      owners.set(port.signal, port);
      if (notation.isDirect(port)) this.signals.set(port.signal, this.reference(port));
    }
    for (const { name, signal, properties } of module.wires)
      if (!this.signals.has(signal)) this.signals.set(signal, this.addWire(name, properties));
    for (const port of ports) this.follow(port, owners.get(port.signal));
  }

  signal(signal: Signal, fallback = 'net'): string {
    if (signal === ZERO || signal === ONE) return this.notation.constant(signal);
    let name = this.signals.get(signal);
    if (name === undefined) this.signals.set(signal, (name = this.addWire(fallback)));
    return name;
  }

  /** What meets each bit of one port of a component, from the left. Absent if the port may be left out. */
  actuals({ name, type, pins }: Component, bus: Bus, needsInputs = false): string[] | undefined {
    const primitive = typeof type === 'string' ? this.library.primitives.get(type) : undefined;
    const pinOf = (at: number): PrimitivePin | undefined => primitive?.pins[bus.bits[at]?.name ?? ''];
    // A simulator would read an open input as Z, which the chip does not.
    const isTied = bus.direction === 'in' && primitive !== undefined && !pinOf(0)?.pad;
    const isOpen = bus.bits.every((bit) => !bit || !pins.has(bit.name));
    if (isOpen && !isTied && !(needsInputs && bus.direction === 'in')) return undefined;
    return bus.bits.map((bit, at) => {
      const signal = (bit && pins.get(bit.name)) ?? (isTied ? (pinOf(at)?.open ?? ZERO) : undefined);
      return signal === undefined
        ? this.addWire(`NLW_${name}_${bit?.name ?? bus.name}`)
        : this.signal(signal);
    });
  }

  private reference(port: ModulePort): string {
    return this.references.get(port) ?? port.name;
  }

  private addWire(wanted: string, properties: Properties = {}): string {
    const name = this.notation.claim(wanted);
    this.wires.push({ name, properties: publicProperties(properties) });
    return name;
  }

  private follow(port: ModulePort, owner: ModulePort | undefined): void {
    const [own, shared] = [this.reference(port), this.signal(port.signal, port.name)];
    if (own === shared || (port.direction === 'in' && port !== owner)) return;
    if (port.direction === 'inout' && owner?.direction === 'inout') {
      const text = `The bidirectional port '${port.name}' is joined to another, which an assignment cannot express.`;
      throw new WeftError('Verilog 1-1', text, port.source);
    }
    this.assignments.push(
      port.direction === 'in' ? { target: shared, value: own } : { target: own, value: shared },
    );
  }
}
