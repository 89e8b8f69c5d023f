import { packagePins } from './parts.ts';
import type { Random } from './random.ts';

export interface Port {
  name: string;
  direction: 'input' | 'output' | 'inout';
  /** A port with a width is the vector `[width-1:0]`. One without is a scalar. */
  width?: number;
}

/** The package pin of each port bit, such as `{ clk: 'J3', 'led[0]': 'B5' }`. */
export type Pins = Readonly<Record<string, string>>;

/** What the judges need to know of a design. */
export interface Design {
  part: string;
  top: string;
  /** Absolute paths. `$readmem` files are looked for beside the first. */
  sources: readonly string[];
  generics?: Readonly<Record<string, number>>;
  ports: readonly Port[];
  pins: Pins;
}

/** The names of a port's bits, most significant first. */
export function portBits({ name, width }: Port): string[] {
  return width === undefined ? [name] : Array.from({ length: width }, (_, i) => `${name}[${width - 1 - i}]`);
}

/** Ports from declarations such as `input clk, output [7:0] y`. */
export function parsePorts(declarations: string): Port[] {
  return declarations.split(',').map((text) => {
    const match = /^(input|output|inout) (?:\[(\d+):0\] )?(\w+)$/.exec(text.trim());
    if (!match) throw new Error(`"${text}" declares no port`);
    const direction = match[1] as Port['direction'];
    return { name: match[3], direction, width: match[2] ? Number(match[2]) + 1 : undefined };
  });
}

/** Scatters the port bits over the package. Those in `fixed` keep their pin, and none gets one in `spare`. */
export function choosePins(
  part: string,
  ports: readonly Port[],
  random: Random,
  fixed: Pins = {},
  spare: readonly string[] = [],
): Pins {
  const bits = ports.flatMap(portBits).filter((bit) => !(bit in fixed));
  const taken = [...Object.values(fixed), ...spare];
  const free = random.shuffled(packagePins(part).filter(({ name }) => !taken.includes(name)));
  if (bits.length > free.length) throw new Error(`${part} has ${free.length} free pins, not ${bits.length}`);
  return { ...fixed, ...Object.fromEntries(bits.map((bit, i) => [bit, free[i].name])) };
}

export function toPcf(pins: Pins): string {
  return Object.entries(pins)
    .map(([bit, pin]) => `set_io ${bit} ${pin}\n`)
    .join('');
}

/** `periods` gives each clock port its period in nanoseconds. */
export function toXdc(pins: Pins, periods: Readonly<Record<string, number>> = {}): string {
  return [
    ...Object.entries(pins).map(
      ([bit, pin]) => `set_property -dict {PACKAGE_PIN ${pin} IOSTANDARD LVCMOS33} [get_ports {${bit}}]\n`,
    ),
    ...Object.entries(periods).map(([port, ns]) => `create_clock -period ${ns} [get_ports {${port}}]\n`),
  ].join('');
}

/** Reads the pins of an XDC file that sets one to a line, without Weft's help. */
export function pinsOfXdc(xdc: string): Pins {
  const lines = xdc.matchAll(/^set_property .*PACKAGE_PIN (\w+).*\[get_ports \{?(\w+(?:\[\d+\])?)\}?\]/gm);
  return Object.fromEntries([...lines].map(([, pin, bit]) => [bit, pin]));
}
