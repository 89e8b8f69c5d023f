// Modules in the JSON that Yosys's `read_json` and nextpnr take.

import type { Library } from '@weft/device';
import type { Properties } from '@weft/ir';
import { busProperties, FIRST_SIGNAL, interfaceOf, modulesUnder, splitIndex } from '../netlist/module.ts';
import type { Bus, Component, Module, ModulePort, Signal } from '../netlist/module.ts';
import { typedParameters, type TypedValue } from '../netlist/parameters.ts';
import { publicProperties } from '../netlist/schematic.ts';
import { Names } from './naming.ts';
import type { YosysBit, YosysCell, YosysModule, YosysPort, YosysValues, YosysWire } from './schema.ts';

const DIRECTIONS = { in: 'input', out: 'output', inout: 'inout' } as const;
const TRUE = '1'.padStart(32, '0');

/** Yosys marks text that would read as bits with a space. */
const textOf = (text: string): string => (/^[01xz]* *$/.test(text) ? `${text} ` : text);

function valueOf(typed: TypedValue): string {
  if (typed.type !== 'bits' && typed.type !== 'integer') return textOf(typed.value);
  const width = typed.type === 'bits' ? typed.width : 32;
  return BigInt.asUintN(width, typed.value).toString(2).padStart(width, '0');
}

function attributesOf(properties: Properties): YosysValues {
  const entries = Object.entries(publicProperties(properties)).filter(([name]) => !splitIndex(name));
  return Object.fromEntries(entries.map(([name, { value }]) => [yosysName(name), textOf(value)]));
}

/** Yosys takes a name that starts with a dollar for one of its own, and allows no blank in one. */
export const yosysName = (name: string): string => name.replace(/^[$\\]|[^!-\uFFFF]/g, '_');

class ModulePrinter {
  private readonly names = new Names();
  private spare = FIRST_SIGNAL;

  constructor(
    private readonly module: Module,
    private readonly library: Library,
  ) {
    for (const { signal } of [...module.ports, ...module.wires])
      this.spare = Math.max(this.spare, signal + 1);
    for (const { pins } of module.components)
      for (const signal of pins.values()) this.spare = Math.max(this.spare, signal + 1);
  }

  print(marks: YosysValues): YosysModule {
    const { module, names } = this;
    const netnames: [string, YosysWire][] = [];
    const ports = (interfaceOf(module) as Bus<ModulePort>[]).map(
      ({ name, direction, range, bits }): [string, YosysPort] => {
        const shape = {
          ...(range && Math.min(...range) !== 0 && { offset: Math.min(...range) }),
          ...(range && range[0] < range[1] && { upto: 1 }),
        };
        const wire = { ...shape, bits: bits.map((bit) => this.bitOf(bit?.signal)).reverse() };
        const attributes = {
          ...attributesOf(busProperties(bits)),
          ...(range && bits.length === 1 && { single_bit_vector: TRUE }),
        };
        const own = names.claim(yosysName(name));
        netnames.push([own, { hide_name: 0, ...wire, attributes }]);
        return [own, { direction: DIRECTIONS[direction], ...wire }];
      },
    );
    const cells = module.components.map((each): [string, YosysCell] => [
      names.claim(yosysName(each.name)),
      this.cellOf(each),
    ]);
    const onPorts = new Map(module.ports.map(({ name, signal }) => [name, signal]));
    for (const { name, signal, properties } of module.wires) {
      if (onPorts.get(name) === signal) continue;
      netnames.push([
        names.claim(yosysName(name)),
        { hide_name: 0, bits: [signal], attributes: attributesOf(properties) },
      ]);
    }
    return {
      attributes: { ...attributesOf(module.properties), ...marks },
      ports: Object.fromEntries(ports),
      cells: Object.fromEntries(cells),
      netnames: Object.fromEntries(netnames),
    };
  }

  private bitOf(signal: Signal | undefined): YosysBit {
    return signal === undefined ? this.spare++ : signal < FIRST_SIGNAL ? String(signal) : signal;
  }

  private cellOf({ type, params, pins, properties }: Component): YosysCell {
    const { library } = this;
    const primitive = typeof type === 'string' ? library.primitives.get(type) : undefined;
    const buses = typeof type === 'string' ? (primitive ? interfaceOf(primitive) : []) : interfaceOf(type);
    const names = new Names();
    const used = buses
      .map((bus) => ({ ...bus, name: names.claim(yosysName(bus.name)) }))
      .filter(({ bits }) => bits.some((bit) => bit && pins.has(bit.name)));
    const values = primitive ? typedParameters(library, primitive.type, params) : [];
    return {
      hide_name: 0,
      type: typeof type === 'string' ? type : type.name,
      parameters: Object.fromEntries(values.map(([name, value]) => [name, valueOf(value)])),
      attributes: attributesOf(properties),
      port_directions: Object.fromEntries(used.map(({ name, direction }) => [name, DIRECTIONS[direction]])),
      connections: Object.fromEntries(
        used.map(({ name, bits }) => [
          name,
          bits.map((bit) => this.bitOf(bit && pins.get(bit.name))).reverse(),
        ]),
      ),
    };
  }
}

export function printYosysJson(top: Module, library: Library): string {
  const modules = modulesUnder(top).map((module) => {
    const marks: YosysValues = module === top ? { top: TRUE } : module.isBlackBox ? { blackbox: TRUE } : {};
    return [module.name, new ModulePrinter(module, library).print(marks)];
  });
  return `${JSON.stringify({ creator: 'Weft', modules: Object.fromEntries(modules) }, undefined, 1)}\n`;
}
