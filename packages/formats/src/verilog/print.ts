// Modules as structural Verilog-2001.

import { TRISTATE, type Library, type Primitive } from '@weft/device';
import { rows, type Netlist, type Port, type Properties } from '@weft/ir';
import { busProperties, interfaceOf, splitIndex } from '../netlist/module.ts';
import type { Bus, Component, Module, ModulePort } from '../netlist/module.ts';
import { literalOf, typedParameters, type TypedValue } from '../netlist/parameters.ts';
import { inDeclaredOrder } from '../netlist/rebuild.ts';
import { Outside, publicProperties, Schematic, type Notation } from '../netlist/schematic.ts';
import { identifier, quoted, Scope } from './names.ts';

const DIRECTIONS = { in: 'input', inout: 'inout', out: 'output' } as const;

function notation(): Notation {
  const scope = new Scope();
  return {
    claim: (name) => scope.claim(name),
    bit: (vector, index) => `${vector}[${index}]`,
    constant: (value) => `1'b${value}`,
    isDirect: () => true,
  };
}

function attributes(properties: Properties): string {
  // Verilog cannot give one bit of a vector an attribute.
  const entries = Object.entries(publicProperties(properties)).flatMap(([name, { value }]) =>
    splitIndex(name) ? [] : `${identifier(name)} = ${quoted(value)}`,
  );
  return entries.length > 0 ? `(* ${entries.join(', ')} *) ` : '';
}

function valueOf(typed: TypedValue): string {
  return typed.type === 'bits'
    ? literalOf(typed)
    : typed.type === 'text'
      ? quoted(typed.value)
      : `${typed.value}`;
}

const port = ({ direction, range }: Bus, name: string): string =>
  `${DIRECTIONS[direction]} wire ${range ? `[${range.join(':')}] ` : ''}${name}`;

function moduleText(
  head: string,
  ports: readonly string[],
  sections: readonly (readonly string[])[],
): string {
  const body = sections.map((lines) => (lines.length > 0 ? `\n  ${lines.join('\n  ')}\n` : '')).join('');
  return `${head} (${ports.map((line) => `\n  ${line}`).join()}\n);\n${body}endmodule\n`;
}

/** A black box with the ports of a module. */
export function printStub(name: string, buses: readonly Bus[], parameters: readonly string[] = []): string {
  const ports = buses.map((bus) => port(bus, identifier(bus.name)));
  return moduleText(`(* black_box *) module ${identifier(name)}`, ports, [parameters]);
}

export function printDeclaration(primitive: Primitive, library: Library): string {
  const parameters = typedParameters(library, primitive.type, {}, 'all').map(
    ([name, value]) => `parameter ${identifier(name)} = ${valueOf(value)};`,
  );
  return printStub(primitive.type, interfaceOf(primitive), parameters);
}

export class VerilogPrinter {
  private readonly printed = new Map<Component['type'], Schematic>();

  constructor(
    private readonly library: Library,
    private readonly allParameters: boolean,
  ) {}

  /** Those that `module` uses must have been printed. */
  print(module: Module, sdfFile?: string): string {
    const schematic = new Schematic(module, notation(), this.library);
    this.printed.set(module, schematic);
    const instances = module.components.map((each, at) =>
      this.instance(each, schematic.labels[at], schematic),
    );
    const ofSignal = new Map(module.wires.map(({ signal, properties }) => [signal, properties]));
    const withNet = (bit: ModulePort | undefined): ModulePort | undefined =>
      bit && { ...bit, properties: { ...ofSignal.get(bit.signal), ...bit.properties } };
    const ports = schematic.ports.map(
      ({ name, bus }) => attributes(busProperties(bus.bits.map(withNet))) + port(bus, name),
    );
    const marks = module.isBlackBox ? '(* black_box *) ' : attributes(module.properties);
    return moduleText(`${marks}module ${identifier(module.name)}`, ports, [
      sdfFile === undefined ? [] : [`initial $sdf_annotate(${quoted(sdfFile)});`],
      schematic.wires.map(({ name, properties }) => `${attributes(properties)}wire ${name};`),
      schematic.assignments.map(({ target, value }) => `assign ${target} = ${value};`),
      instances,
    ]);
  }

  private instance(component: Component, label: string, schematic: Schematic): string {
    const { library } = this;
    const { type, params, properties } = component;
    const primitive = typeof type === 'string' ? library.primitives.get(type) : undefined;
    const formals = primitive
      ? interfaceOf(primitive).map((bus) => ({ name: identifier(bus.name), bus }))
      : (this.printed.get(type)?.ports ?? []);
    const connections = formals.flatMap(({ name, bus }) => {
      const actuals = schematic.actuals(component, bus);
      return actuals ? { name, actual: actuals.length > 1 ? `{${actuals.join(', ')}}` : actuals[0] } : [];
    });
    if (type === TRISTATE) {
      const [A, E, Y] = [...'AEY'].map((pin) => connections.find(({ name }) => name === pin)?.actual);
      return Y === undefined ? '' : `assign ${Y} = ${E} ? ${A} : 1'bz;`;
    }
    const list = (items: readonly string[]): string => `(${items.map((item) => `\n    ${item}`).join()}\n  )`;
    const values = primitive
      ? typedParameters(library, primitive.type, params, this.allParameters ? 'all' : 'changed')
      : [];
    const overrides =
      values.length > 0
        ? `#${list(values.map(([name, value]) => `.${identifier(name)}(${valueOf(value)})`))} `
        : '';
    const head = `${attributes(properties)}${identifier(typeof type === 'string' ? type : type.name)}`;
    return `${head} ${overrides}${label} ${list(connections.map(({ name, actual }) => `.${name}(${actual})`))};`;
  }
}

/** How a flat netlist spells each port bit, and each cell in the order of the netlist's rows. */
export interface Identifiers {
  readonly ports: ReadonlyMap<Port, string>;
  readonly cells: readonly string[];
}

export function identifiersOf(netlist: Netlist): Identifiers {
  const ports = inDeclaredOrder(rows(netlist.ports));
  const bits = ports.map((each): ModulePort => ({ ...each, signal: 0 }));
  const components = rows(netlist.cells).map((cell): Component => ({ ...cell, pins: new Map() }));
  const { references, labels } = new Outside(
    { name: '', ports: bits, wires: [], components, properties: {} },
    notation(),
  );
  return {
    ports: new Map(ports.map((each, at) => [each, references.get(bits[at]) ?? each.name])),
    cells: labels,
  };
}
