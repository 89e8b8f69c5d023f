// A mapped netlist as one flat module of structural Verilog.

import type { Library, PrimitivePin } from '@weft/device';
import {
  CONST0,
  CONST1,
  groupBy,
  isConstant,
  memo,
  rows,
  WeftError,
  type Cell,
  type Netlist,
  type Port,
  type Properties,
} from '@weft/ir';
import { identifier, quoted, Scope } from './names.ts';

const DIRECTIONS = { in: 'input', inout: 'inout', out: 'output' } as const;
const NUMBER = /^(\d+'h[\da-f]+|-?\d+\.\d+(e[-+]?\d+)?)$/i;

const indexOf = (name: string): number => Number(/\[(-?\d+)\]$/.exec(name)?.[1]);

function attributes(properties: Properties): string {
  const entries = Object.entries(properties).map(
    ([name, { value }]) => `${identifier(name)} = ${quoted(value)}`,
  );
  return entries.length > 0 ? `(* ${entries.join(', ')} *) ` : '';
}

/** How the Verilog spells each port bit, and each cell in the order of the netlist's rows. */
export interface Identifiers {
  readonly ports: ReadonlyMap<Port, string>;
  readonly cells: readonly string[];
}

class ModulePrinter {
  private readonly scope = new Scope();
  private readonly signals = new Map([
    [CONST0, "1'b0"],
    [CONST1, "1'b1"],
  ]);
  private readonly references = new Map<Port, string>();
  private readonly wires: string[] = [];
  private readonly assignments: string[] = [];

  /** The ports of a primitive, each with its pins from the most significant. */
  private readonly portsOf = memo((type: string): Map<string, [string, PrimitivePin][]> => {
    const pins = Object.entries(this.library.primitives.get(type)?.pins ?? {});
    const ports = groupBy(pins, ([name]) => name.replace(/\[\d+\]$/, ''));
    for (const bits of ports.values()) bits.sort(([a], [b]) => indexOf(b) - indexOf(a));
    return ports;
  });

  constructor(private readonly library: Library) {}

  /** Ports and cells take their names first, so that an SDF file can find them without the rest. */
  name(netlist: Netlist): Identifiers & { header: string[] } {
    const header = this.declarePorts(rows(netlist.ports));
    return {
      header,
      ports: this.references,
      cells: rows(netlist.cells).map(({ name }) => this.scope.claim(name)),
    };
  }

  print(netlist: Netlist, top: string, sdfFile?: string): string {
    const { header, cells: names } = this.name(netlist);
    for (const { name, properties } of rows(netlist.nets))
      if (!this.signals.has(name)) this.signals.set(name, this.addWire(name, properties));
    const instances = rows(netlist.cells).map((cell, index) => this.instance(cell, names[index]));
    const annotation = sdfFile === undefined ? [] : [`initial $sdf_annotate(${quoted(sdfFile)});`];
    const body = [annotation, this.wires, this.assignments, instances].filter((lines) => lines.length > 0);
    const sections = body.map((lines) => `\n  ${lines.join('\n  ')}\n`).join('');
    return `module ${identifier(top)} (${header.map((line) => `\n  ${line}`).join()}\n);\n${sections}endmodule\n`;
  }

  private addWire(name: string, properties: Properties = {}): string {
    const wire = this.scope.claim(name);
    this.wires.push(`${attributes(properties)}wire ${wire};`);
    return wire;
  }

  private declarePorts(ports: readonly Port[]): string[] {
    const { references } = this;
    // A scalar with an escaped name may be spelt like a vector.
    const groups = groupBy(ports, ({ bus, name }) =>
      bus === undefined ? `scalar ${name}` : `vector ${bus}`,
    );
    const header = [...groups.values()].map((bits) => {
      const [first] = bits;
      const name = this.scope.claim(first.bus ?? first.name);
      const direction =
        DIRECTIONS[bits.every((bit) => bit.direction === first.direction) ? first.direction : 'inout'];
      for (const bit of bits)
        references.set(bit, bit.bus === undefined ? name : `${name}[${indexOf(bit.name)}]`);
      if (first.bus === undefined) return `${attributes(first.properties)}${direction} wire ${name}`;
      const indexes = bits.map((bit) => indexOf(bit.name)).sort((a, b) => (first.ascending ? a - b : b - a));
      return `${direction} wire [${indexes[0]}:${indexes.at(-1)}] ${name}`;
    });
    // A net takes the name of the port that can drive it, and its other ports follow that one.
    for (const direction of Object.keys(DIRECTIONS)) {
      for (const [port, reference] of references) {
        if (port.direction !== direction) continue;
        const signal = this.signals.get(port.net);
        if (signal === undefined) this.signals.set(port.net, reference);
        else if (direction === 'in' && isConstant(port.net)) continue;
        else if (
          ports.some(
            (other) =>
              direction === 'inout' &&
              other !== port &&
              other.net === port.net &&
              other.direction === 'inout',
          )
        )
          throw new WeftError(
            'Verilog 1-1',
            `The bidirectional port '${port.name}' is joined to another, which an assignment cannot express.`,
            port.source,
          );
        else this.assignments.push(`assign ${reference} = ${signal};`);
      }
    }
    return header;
  }

  private instance(cell: Cell, name: string): string {
    const params = Object.entries(cell.params).map(
      ([key, value]) => `.${identifier(key)}(${NUMBER.test(value) ? value : quoted(value)})`,
    );
    const connections = [...this.portsOf(cell.type)].flatMap(([port, bits]) => {
      const isOpen = bits.every(([pin]) => cell.pins[pin] === undefined);
      if (isOpen && (bits[0][1].direction !== 'in' || bits[0][1].pad)) return [];
      const signals = bits.map(([pin, { direction, open = 0 }]) => {
        // A simulator would read an open input as Z, which the chip does not.
        const idle = (): string =>
          direction === 'in' ? `1'b${open}` : this.addWire(`NLW_${cell.name}_${pin}`);
        return this.signals.get(cell.pins[pin]) ?? idle();
      });
      return `.${identifier(port)}(${bits.length > 1 ? `{${signals.join(', ')}}` : signals[0]})`;
    });
    const list = (items: readonly string[]): string => `(${items.map((item) => `\n    ${item}`).join()}\n  )`;
    const overrides = params.length > 0 ? `#${list(params)} ` : '';
    return `${attributes(cell.properties)}${identifier(cell.type)} ${overrides}${name} ${list(connections)};`;
  }
}

/** Cells keep their full paths as escaped names. */
export function printVerilog(netlist: Netlist, library: Library, top: string, sdfFile?: string): string {
  return new ModulePrinter(library).print(netlist, top, sdfFile);
}

export function identifiersOf(netlist: Netlist, library: Library): Identifiers {
  return new ModulePrinter(library).name(netlist);
}
