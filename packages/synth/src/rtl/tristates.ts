import { constantBits, splitBit, type Bit, type RtlCell, type RtlModule } from './rtlil.ts';
import { bitAt, isRegister, rewire, type Driver, type Signal, type Signals, type Tap } from './signals.ts';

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

/**
 * Splits each signal that can be `z` into a value and an enable, which follow it through multiplexers
 * and registers. On a port they drive a tristate buffer. Inside, a bus becomes logic.
 */
export class Tristates {
  /** The enable of each driver that can float. */
  private readonly enables = new Map<Driver, Bit>();
  /** The enable of each signal that can. */
  private readonly floating = new Map<Signal, Bit>();
  /** The wires that registers write. What reads one gets the register, and not the bus that it is on. */
  private readonly registers = new Map<Bit, Tap>();
  private readonly module: RtlModule;

  constructor(private readonly signals: Signals) {
    this.module = signals.module;
    // An assignment of a bare `z` is no driver at all.
    const idle = (driver: Driver): boolean => driver.kind === 'constant' && driver.assignment.value === 'z';
    for (const signal of signals.all) {
      for (const driver of signal.drivers)
        if (driver.kind === 'cell' && isRegister(driver.cell)) this.registers.set(bitAt(driver), driver);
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
      const values = drivers.map((driver) => this.detach(driver, signal));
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
    const [signal, register] = [this.signals.of(bit), this.registers.get(bit)];
    if (register) return this.enables.get(register) ?? '1';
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
  }

  /** A register takes its readers and its initial value with it. With no such value, it starts off. */
  private detach(driver: Driver, signal: Signal): Bit {
    if (driver.kind !== 'cell' || !isRegister(driver.cell)) return this.signals.detach(driver);
    const [written, moved] = [bitAt(driver), this.signals.detach(driver)];
    for (const load of signal.loads) if (bitAt(load) === written) rewire(load, moved);
    const attributes = this.signals.wireOf(written)?.attributes;
    const init = constantBits(attributes?.get('init') ?? "0'");
    const [start = 'x'] = init.splice(splitBit(written)[1], 1, 'x');
    if (attributes?.has('init')) attributes.set('init', `${init.length}'${init.reverse().join('')}`);
    const drives = start === '0' || start === '1';
    if (drives) this.signals.wireOf(moved)?.attributes.set('init', `1'${start}`);
    if (drives || !driver.cell.type.includes('latch'))
      this.signals.wireOf(this.enables.get(driver) ?? '')?.attributes.set('init', `1'${Number(drives)}`);
    return moved;
  }

  private gate(type: string, a: Bit, b: Bit): Bit {
    const output = this.module.addWire();
    this.module.addCell(type, { A: [a], B: [b], Y: [output] });
    return output;
  }
}
