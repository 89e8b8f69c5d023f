// What the benchmark must know of a Yosys netlist to constrain it.

import type { Pins } from '../../tests/support/design.ts';
import { packagePins } from '../../tests/support/parts.ts';

/** A net's number, or a constant. */
type Bit = number | string;

interface Module {
  attributes?: Record<string, string | number>;
  ports: Record<string, { direction: string; bits: Bit[]; offset?: number; upto?: number }>;
  cells: Record<
    string,
    { type: string; connections: Record<string, Bit[]>; port_directions?: Record<string, string> }
  >;
}

/** Where a clock starts: a port bit, or a `cell/pin` such as a PLL's output. */
export interface ClockSource {
  kind: 'port' | 'pin';
  name: string;
}

export interface Outline {
  top: string;
  portBits: string[];
  clocks: ClockSource[];
}

const CLOCK_PIN = /^(C|[RW]CLKN?|CLK|CLOCK|INPUT_CLK|OUTPUT_CLK|CLKARDCLK)$/;
/** The input of each cell that only passes a clock on. */
const BUFFER_INPUT: Record<string, string | undefined> = {
  SB_GB: 'USER_SIGNAL_TO_GLOBAL_BUFFER',
  SB_GB_IO: 'PACKAGE_PIN',
  SB_IO: 'PACKAGE_PIN',
  IBUF: 'I',
  BUFG: 'I',
};

export function outline(json: string): Outline {
  const { modules = {} } = JSON.parse(json) as { modules?: Record<string, Module> };
  const top = Object.keys(modules).find((name) => Number(modules[name].attributes?.top) === 1);
  if (top === undefined) throw new Error('The netlist marks no module as its top');

  const portBits: string[] = [];
  const sources = new Map<Bit, ClockSource>();
  for (const [port, { bits, offset = 0, upto }] of Object.entries(modules[top].ports)) {
    bits.forEach((bit, i) => {
      const index = offset + (upto ? bits.length - 1 - i : i);
      const name = bits.length === 1 && offset === 0 ? port : `${port}[${index}]`;
      portBits.push(name);
      // An output that repeats an input shares its net, and must not stand for it.
      if (modules[top].ports[port].direction !== 'output') sources.set(bit, { kind: 'port', name });
    });
  }

  const clocked = new Set<Bit>();
  const buffered = new Map<Bit, Bit>();
  for (const [name, cell] of Object.entries(modules[top].cells)) {
    const input = BUFFER_INPUT[cell.type];
    for (const [pin, [bit]] of Object.entries(cell.connections)) {
      if (typeof bit !== 'number') continue;
      if (CLOCK_PIN.test(pin)) clocked.add(bit);
      if (cell.port_directions?.[pin] !== 'output') continue;
      if (input) buffered.set(bit, cell.connections[input][0]);
      else sources.set(bit, { kind: 'pin', name: `${name}/${pin}` });
    }
  }

  const clocks = new Set<ClockSource>();
  // A Set's iterator also visits what is added on the way, and nothing twice.
  for (const bit of clocked) {
    const [before, source] = [buffered.get(bit), sources.get(bit)];
    if (before !== undefined) clocked.add(before);
    else if (source) clocks.add(source);
  }
  return { top, portBits, clocks: [...clocks] };
}

/** Puts clocks on global pads, and spreads the other bits evenly round the die in their order. */
export function generatePins(part: string, { portBits, clocks }: Outline): Pins {
  const all = packagePins(part);
  if (portBits.length > all.length) throw new Error(`${part} has ${all.length} pins, not ${portBits.length}`);
  const globals = all.filter((pin) => pin.global);
  const clockPorts = clocks.filter(({ kind }) => kind === 'port').slice(0, globals.length);
  const pins = new Map(clockPorts.map(({ name }, i) => [name, globals[i].name]));

  const middle = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  const [x, y] = [middle(all.map((pin) => pin.x)), middle(all.map((pin) => pin.y))];
  const free = all
    .filter((pin) => !globals.slice(0, clockPorts.length).includes(pin))
    .sort((a, b) => Math.atan2(a.y - y, a.x - x) - Math.atan2(b.y - y, b.x - x));
  const rest = portBits.filter((bit) => !pins.has(bit));
  rest.forEach((bit, i) => pins.set(bit, free[Math.floor((i * free.length) / rest.length)].name));
  return Object.fromEntries(pins);
}
