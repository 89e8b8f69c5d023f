// Modules as structural VHDL-93 that needs no library but IEEE's.

import { TRISTATE, type Library, type Primitive } from '@weft/device';
import { groupBy, memo, type Properties } from '@weft/ir';
import { indexesOf, interfaceOf } from '../netlist/module.ts';
import type { Bus, Component, Module, Range, Signal } from '../netlist/module.ts';
import { publicProperties, Schematic, type Notation } from '../netlist/schematic.ts';
import { genericsOf, type Generic } from './generics.ts';
import { identifier, quoted, Scope } from './names.ts';

const CONTEXT = ['library ieee;', 'use ieee.std_logic_1164.all;'];

interface Formal {
  readonly name: string;
  readonly bus: Bus;
}

/** An entity or a component. */
interface Interface {
  readonly name: string;
  readonly generics: readonly Generic[];
  readonly ports: readonly Formal[];
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function list(head: string, items: readonly string[], separator: string, end: string): string[] {
  const lines = items.map((item, at) => item + (at < items.length - 1 ? separator : ''));
  return items.length > 0 ? indent([`${head} (`, ...indent(lines), `)${end}`]) : [];
}

/** A `std_logic_vector` has no negative index. */
const natural = (index: number, range: Range): number => index - Math.min(0, ...range);

function typeOf({ range }: Bus): string {
  if (!range) return 'std_logic';
  return `std_logic_vector(${range.map((index) => natural(index, range)).join(range[0] < range[1] ? ' to ' : ' downto ')})`;
}

function declare(kind: 'entity' | 'component', { name, generics, ports }: Interface): string[] {
  return [
    `${kind} ${name} is`,
    ...list(
      'generic',
      generics.map(({ name, type, value }) => `${name} : ${type} := ${value}`),
      ';',
      ';',
    ),
    ...list(
      'port',
      ports.map(({ name, bus }) => `${name} : ${bus.direction} ${typeOf(bus)}`),
      ';',
      ';',
    ),
    `end ${kind};`,
  ];
}

function interfaceOfPrimitive(primitive: Primitive, library: Library): Interface {
  const ports = interfaceOf(primitive).map((bus) => ({ name: identifier(bus.name), bus }));
  return {
    name: identifier(primitive.type),
    generics: genericsOf(library, primitive.type, {}, 'all'),
    ports,
  };
}

/** A primitive's entity, and its architecture if there is a `model`: its declarations, `begin` and its statements. */
export function printPrimitive(primitive: Primitive, library: Library, model?: string): string {
  const entity = interfaceOfPrimitive(primitive, library);
  const body =
    model === undefined
      ? []
      : ['', `architecture behaviour of ${entity.name} is`, model, 'end architecture;'];
  return [
    ...CONTEXT,
    ...(model ? ['use ieee.numeric_std.all;'] : []),
    '',
    ...declare('entity', entity),
    ...body,
    '',
  ].join('\n');
}

/** What the architectures of one file share. */
interface Units {
  readonly library: Library;
  readonly allParameters: boolean;
  interfaceOf(type: Component['type']): Interface;
}

class Architecture {
  readonly schematic: Schematic;
  private readonly scope = new Scope();
  private readonly declarations: string[] = [];

  private readonly constant = memo((value: Signal): string => {
    const name = this.scope.claim(`<const${value}>`);
    this.declarations.push(`signal ${name} : std_logic := '${value}';`);
    return name;
  });

  private readonly attribute = memo((key: string): string => {
    const name = this.scope.claim(key);
    this.declarations.push(`attribute ${name} : string;`);
    return name;
  });

  constructor(
    private readonly module: Module,
    private readonly units: Units,
  ) {
    // A component binds by its name, so nothing else may take that.
    for (const type of new Set(module.components.map((each) => each.type))) {
      if (type === TRISTATE || (typeof type !== 'string' && !type.isBlackBox)) continue;
      const component = units.interfaceOf(type);
      this.scope.claim(component.name.replace(/^\\|\\$/g, ''));
      this.declarations.push(...declare('component', component));
    }
    this.schematic = new Schematic(module, this.notation(), units.library);
  }

  print(entity: string): string[] {
    const { schematic, module } = this;
    const statements = module.components.flatMap((each, at) => this.instance(each, schematic.labels[at]));
    const attributes = [
      ...schematic.wires.flatMap(({ name, properties }) => this.attributes(`${name} : signal`, properties)),
      ...module.components.flatMap(({ properties }, at) =>
        this.attributes(`${schematic.labels[at]} : label`, publicProperties(properties)),
      ),
    ];
    return [
      `architecture structure of ${entity} is`,
      ...indent([
        ...this.declarations,
        ...schematic.wires.map(({ name }) => `signal ${name} : std_logic;`),
        ...attributes,
      ]),
      'begin',
      ...indent([
        ...schematic.assignments.map(({ target, value }) => `${target} <= ${value};`),
        ...statements,
      ]),
      'end architecture;',
    ];
  }

  private notation(): Notation {
    const [used, written] = [new Set<Signal>(), new Set<Signal | undefined>()];
    const onPorts = groupBy(this.module.ports, ({ signal }) => signal);
    for (const { type, pins } of this.module.components) {
      for (const signal of pins.values()) used.add(signal);
      for (const { bus } of this.units.interfaceOf(type).ports)
        if (bus.direction !== 'in') for (const bit of bus.bits) written.add(bit && pins.get(bit.name));
    }
    return {
      claim: (name) => this.scope.claim(name),
      bit: (vector, index, range) => `${vector}(${natural(index, range)})`,
      constant: (value) => this.constant(value),
      // An output cannot be read, and an input cannot meet a pad's bidirectional pin.
      isDirect: ({ direction, signal }) =>
        direction === 'in'
          ? !written.has(signal)
          : direction === 'inout' || (!used.has(signal) && onPorts.get(signal)?.length === 1),
    };
  }

  private attributes(owner: string, properties: Properties): string[] {
    return Object.entries(properties).map(
      ([key, { value }]) => `attribute ${this.attribute(key)} of ${owner} is ${quoted(value)};`,
    );
  }

  private instance(component: Component, label: string): string[] {
    const { library, allParameters } = this.units;
    const { type, params } = component;
    const target = this.units.interfaceOf(type);
    const links = target.ports.flatMap(({ name, bus }) => {
      const { range } = bus;
      const formals = range ? indexesOf(range).map((index) => `${name}(${natural(index, range)})`) : [name];
      return (this.schematic.actuals(component, bus, true) ?? []).map(
        (actual, at) => [formals[at], actual] as const,
      );
    });
    if (type === TRISTATE) {
      const { A, E, Y = this.schematic.signal(-1) } = Object.fromEntries(links);
      return [`${label} : ${Y} <= ${A} when ${E} = '1' else 'Z';`];
    }
    const generics =
      typeof type === 'string' ? genericsOf(library, type, params, allParameters ? 'all' : 'changed') : [];
    const isEntity = typeof type !== 'string' && !type.isBlackBox;
    const statement = (name: string): string[] =>
      [
        `${name} : ${isEntity ? 'entity work.' : ''}${target.name}`,
        ...list(
          'generic map',
          generics.map((each) => `${each.name} => ${each.value}`),
          ',',
          '',
        ),
        ...list(
          'port map',
          links.map((link) => link.join(' => ')),
          ',',
          '',
        ),
      ].map((line, at, all) => (at === all.length - 1 ? `${line};` : line));
    const types = new Map(target.generics.map((each) => [each.name, each.type]));
    if (generics.every((each) => types.get(each.name) === each.type)) return statement(label);
    // The library does not describe one of its parameters, so it gets a component of its own.
    const own = declare('component', { ...target, generics });
    return [
      `${label} : block`,
      ...indent(own),
      'begin',
      ...indent(statement(this.scope.claim('inst'))),
      'end block;',
    ];
  }
}

export class VhdlPrinter implements Units {
  private readonly names = new Scope();
  private readonly interfaces = new Map<Component['type'], Interface>();

  constructor(
    readonly library: Library,
    readonly allParameters: boolean,
  ) {
    for (const type of library.primitives.keys()) this.names.claim(type);
  }

  interfaceOf(type: Component['type']): Interface {
    const primitive =
      typeof type === 'string' && !this.interfaces.has(type) && this.library.primitives.get(type);
    if (primitive) this.interfaces.set(type, interfaceOfPrimitive(primitive, this.library));
    const found = this.interfaces.get(type);
    if (!found) throw new Error('A module is used before it is printed');
    return found;
  }

  /** The top chooses its name first. */
  readonly nameOf = memo((module: Module): string => this.names.claim(module.name));

  /** Those that `module` uses must have been printed. */
  print(module: Module): { entity: string; architecture: string } {
    const body = new Architecture(module, this);
    const entity = { name: this.nameOf(module), generics: [], ports: body.schematic.ports };
    this.interfaces.set(module, entity);
    const unit = (lines: readonly string[]): string => [...CONTEXT, '', ...lines, ''].join('\n');
    return { entity: unit(declare('entity', entity)), architecture: unit(body.print(entity.name)) };
  }
}
