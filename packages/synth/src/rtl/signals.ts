import type { Library } from '@weft/device';
import type { Direction } from '@weft/ir';
import {
  isConstantBit,
  splitBit,
  wireBits,
  type Assignment,
  type Bit,
  type RtlCell,
  type RtlModule,
  type Wire,
} from './rtlil.ts';

/** One bit of a port of a cell. */
export interface Tap {
  readonly kind: 'cell';
  readonly cell: RtlCell;
  readonly port: string;
  readonly position: number;
}

export type Driver =
  | Tap
  | { readonly kind: 'constant'; readonly assignment: Assignment }
  | { readonly kind: 'port'; readonly wire: Wire };

/** Wire bits that assignments have joined. */
export interface Signal {
  readonly bits: Bit[];
  drivers: Driver[];
  readonly loads: Tap[];
  /** It reaches an output port. */
  output?: boolean;
  /** It reaches an inout port or pin, so something unseen may drive it. */
  bidirectional?: boolean;
}

const OUTPUTS = new Set(['\\Y', '\\Q', '\\X', '\\CO', '\\RD_DATA']);

export function isPrimitive({ type }: RtlCell): boolean {
  return !type.startsWith('$');
}

export function isRegister({ ports, type }: RtlCell): boolean {
  return type.startsWith('$') && ports.has('\\Q');
}

export function bitAt({ cell, port, position }: Tap): Bit {
  return cell.ports.get(port)?.[position] ?? 'x';
}

export function rewire({ cell, port, position }: Tap, bit: Bit): void {
  (cell.ports.get(port) ?? [])[position] = bit;
}

/** Who drives and who reads each signal of a module, at the time when this was made. */
export class Signals {
  readonly all: Signal[] = [];
  private readonly byBit = new Map<Bit, Signal>();

  constructor(
    readonly module: RtlModule,
    library: Library,
  ) {
    this.join();
    for (const assignment of module.assignments)
      if (isConstantBit(assignment.value))
        this.of(assignment.target)?.drivers.push({ kind: 'constant', assignment });
    for (const wire of module.wires.values()) {
      const direction = /input|output|inout/.exec(wire.options)?.[0];
      for (const signal of direction ? this.ofWire(wire) : []) {
        if (direction === 'input') signal.drivers.push({ kind: 'port', wire });
        else signal[direction === 'output' ? 'output' : 'bidirectional'] = true;
      }
    }
    for (const cell of module.cells) {
      for (const [port, bits] of cell.ports) {
        const direction = directionOf(cell, port, library);
        bits.forEach((bit, position) => {
          const signal = this.of(bit);
          if (signal && direction === 'inout') signal.bidirectional = true;
          else
            signal?.[direction === 'out' ? 'drivers' : 'loads'].push({ kind: 'cell', cell, port, position });
        });
      }
    }
  }

  /** Absent for a constant. */
  of(bit: Bit): Signal | undefined {
    return this.byBit.get(bit);
  }

  ofWire(wire: Wire): Signal[] {
    return wireBits(wire).flatMap((bit) => this.of(bit) ?? []);
  }

  wireOf(bit: Bit): Wire | undefined {
    return this.module.wires.get(splitBit(bit)[0]);
  }

  /** Moves a driver to a new wire, and returns it. A port cannot move. */
  detach(driver: Driver): Bit {
    const bit = this.module.addWire();
    if (driver.kind === 'cell') rewire(driver, bit);
    else if (driver.kind === 'constant') driver.assignment.target = bit;
    return bit;
  }

  private join(): void {
    const neighbours = new Map<Bit, Bit[]>();
    const link = (a: Bit, b: Bit): void => void (neighbours.get(a)?.push(b) ?? neighbours.set(a, [b]));
    for (const { target, value } of this.module.assignments) {
      if (isConstantBit(target) || isConstantBit(value)) continue;
      link(target, value);
      link(value, target);
    }
    for (const first of [...this.module.wires.values()].flatMap(wireBits)) {
      if (this.byBit.has(first)) continue;
      const signal: Signal = { bits: [first], drivers: [], loads: [] };
      this.all.push(signal);
      this.byBit.set(first, signal);
      for (const bit of signal.bits) {
        for (const next of neighbours.get(bit) ?? []) {
          if (this.byBit.has(next)) continue;
          this.byBit.set(next, signal);
          signal.bits.push(next);
        }
      }
    }
  }
}

function directionOf(cell: RtlCell, port: string, library: Library): Direction {
  if (!isPrimitive(cell))
    return OUTPUTS.has(port) || (port === '\\DATA' && cell.type.startsWith('$memrd')) ? 'out' : 'in';
  const [type, pin] = [cell.type.slice(1), port.slice(1)];
  return library.direction(type, pin) ?? library.direction(type, `${pin}[0]`) ?? 'in';
}
