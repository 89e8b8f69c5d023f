import { constantBits, splitBit, type Bit, type RtlCell, type RtlModule } from './rtlil.ts';
import { bitAt, isRegister, type Driver, type Signal, type Signals, type Tap } from './signals.ts';

/** Stands for a tristate driver of a port. Yosys would fold its own cell, and lose the reads of the pad. */
export const TRISTATE = 'weft_tristate';

const RESET_VALUES = ['\\ARST_VALUE', '\\SRST_VALUE'];

/** The inputs that an output bit of a multiplexer or register passes on, by port. */
function passed({ cell, position }: Tap): Record<string, Bit[]> {
  const width = cell.ports.get(isRegister(cell) ? '\\Q' : '\\Y')?.length ?? 1;
  const names = isRegister(cell) ? ['D', 'AD'] : /^\$p?mux$/.test(cell.type) ? ['A', 'B'] : [];
  const slice = (bits: Bit[]): Bit[] =>
    Array.from({ length: bits.length / width }, (_, k) => bits[k * width + position]);
  const present = names.filter((name) => cell.ports.has(`\\${name}`));
  return Object.fromEntries(present.map((name) => [name, slice(cell.ports.get(`\\${name}`) ?? [])]));
}

function resetValues({ cell, position }: Tap): [string, Bit][] {
  return [...cell.parameters]
    .filter(([name]) => RESET_VALUES.includes(name))
    .map(([name, value]) => [name, constantBits(value)[position]]);
}

/** Spells each tristate gate as the multiplexer that it is. */
export function expandTristateGates(module: RtlModule): void {
  for (const cell of module.cells.filter(({ type }) => type === '$tribuf')) {
    const [data = [], enable = []] = [cell.ports.get('\\A'), cell.ports.get('\\EN')];
    cell.type = '$mux';
    cell.ports
      .set(
        '\\A',
        data.map(() => 'z'),
      )
      .set('\\B', data)
      .set('\\S', enable)
      .delete('\\EN');
  }
}

/**
 * Splits each signal that can be `z` into a value and an enable, which follow it through multiplexers
 * and registers. On a port they drive a tristate buffer. Inside, a bus becomes logic.
 */
export class Tristates {
  /** The enable of each driver that can float. */
  private readonly enables = new Map<Driver, Bit>();
  /** The enable of each signal that can. */
  private readonly floating = new Map<Signal, Bit>();
  private readonly module: RtlModule;

  constructor(private readonly signals: Signals) {
    this.module = signals.module;
    // An assignment of a bare `z` is no driver at all.
    const idle = (driver: Driver): boolean => driver.kind === 'constant' && driver.assignment.value === 'z';
    for (const signal of signals.all) {
      if (!signal.drivers.some(idle)) continue;
      signal.drivers = signal.drivers.filter((driver) => !idle(driver));
      if (signal.drivers.length === 0 && !signal.bidirectional) this.floating.set(signal, '0');
    }
    this.module.assignments = this.module.assignments.filter(({ value }) => value !== 'z');
    for (let grew = true; grew;) grew = signals.all.filter((signal) => this.grow(signal)).length > 0;
  }

  /** Whether several drivers of this signal make a bus, and not a short. */
  shares(signal: Signal): boolean {
    return signal.drivers.every((driver) => this.enables.has(driver));
  }

  /** Whether the HDL leaves this signal floating on purpose. */
  floats(signal: Signal): boolean {
    return this.floating.has(signal);
  }

  lower(): void {
    for (const [driver, enable] of this.enables) if (driver.kind === 'cell') this.shadow(driver, enable);
    for (const signal of this.signals.all) {
      const { drivers, output, bidirectional, bits } = signal;
      if (drivers.length === 0 && output && !bidirectional)
        this.module.addCell(`\\${TRISTATE}`, { A: ['0'], E: ['0'], Y: [bits[0]] });
      if (drivers.length === 0 || !this.shares(signal)) continue;
      const enables = drivers.map((driver) => this.enables.get(driver) ?? '1');
      const values = drivers.map((driver) => this.signals.detach(driver));
      const enable = enables.reduce((a, b) => this.gate('$_OR_', a, b));
      const masked =
        values.length > 1 ? values.map((value, k) => this.gate('$_AND_', value, enables[k])) : values;
      const value = masked.reduce((a, b) => this.gate('$_OR_', a, b));
      const announced = this.floating.get(signal);
      if (announced) this.module.assignments.push({ target: announced, value: enable });
      if (output || bidirectional)
        this.module.addCell(`\\${TRISTATE}`, { A: [value], E: [enable], Y: [bits[0]] });
      else this.module.assignments.push({ target: bits[0], value });
    }
    // The enables now say when, so the values may be anything then.
    for (const { type, ports } of this.module.cells) {
      if (!type.startsWith('$')) continue;
      for (const [name, bits] of ports)
        if (bits.includes('z'))
          ports.set(
            name,
            bits.map((bit) => (bit === 'z' ? 'x' : bit)),
          );
    }
  }

  private enableOf(bit: Bit): Bit {
    const signal = this.signals.of(bit);
    return bit === 'z' ? '0' : ((signal && this.floating.get(signal)) ?? '1');
  }

  private grow(signal: Signal): boolean {
    const before = this.enables.size;
    for (const driver of signal.drivers) {
      if (driver.kind !== 'cell' || this.enables.has(driver) || !this.touched(driver.cell)) continue;
      const inputs = [...Object.values(passed(driver)).flat(), ...resetValues(driver).map(([, bit]) => bit)];
      if (inputs.some((bit) => this.enableOf(bit) !== '1')) this.enables.set(driver, this.module.addWire());
    }
    if (this.enables.size === before) return false;
    // What is read from a pad is never taken for `z`.
    if (this.shares(signal) && !signal.bidirectional) this.floating.set(signal, this.module.addWire());
    return true;
  }

  private touched(cell: RtlCell): boolean {
    return isRegister(cell) || cell.type === '$mux' || cell.type === '$pmux';
  }

  /** Adds a one-bit copy of a driver that passes enables where it passes values. */
  private shadow(driver: Tap, enable: Bit): void {
    const { cell, port, position } = driver;
    const copy = this.module.addCell(cell.type, {});
    for (const [name, value] of cell.parameters) copy.parameters.set(name, name === '\\WIDTH' ? '1' : value);
    for (const [name, bit] of resetValues(driver)) copy.parameters.set(name, bit === 'z' ? "1'0" : "1'1");
    for (const [name, bits] of cell.ports)
      copy.ports.set(name, /^\\(SET|CLR)$/.test(name) ? [bits[position]] : [...bits]);
    for (const [name, bits] of Object.entries(passed(driver)))
      copy.ports.set(
        `\\${name}`,
        bits.map((bit) => this.enableOf(bit)),
      );
    copy.ports.set(port, [enable]);
    if (!isRegister(cell)) return;
    const drives = (this.signals.of(bitAt(driver))?.bits ?? []).some((bit) => {
      const init = this.signals.wireOf(bit)?.attributes.get('init');
      return init !== undefined && /[01]/.test(constantBits(init)[splitBit(bit)[1]] ?? '');
    });
    if (!cell.type.includes('latch'))
      this.signals.wireOf(enable)?.attributes.set('init', drives ? "1'1" : "1'0");
  }

  private gate(type: string, a: Bit, b: Bit): Bit {
    const output = this.module.addWire();
    this.module.addCell(type, { A: [a], B: [b], Y: [output] });
    return output;
  }
}
