// Instances of modules that have no contents. They pass through Yosys as cells, for a netlist to fill.

import type { Library } from '@weft/device';
import type { YosysModule, YosysPort } from '@weft/formats';
import { WeftError, type Direction } from '@weft/ir';
import type { Elaborated } from '../elaborate.ts';
import type { Locate } from './drivers.ts';
import { jsonAttributes, RtlModule } from './rtlil.ts';

/** The first port of a module that only a netlist declares. Nothing but a connection by position can reach it. */
export const BY_POSITION = 'weft_by_position';

const DIRECTIONS: Readonly<Record<string, Direction>> = { input: 'in', output: 'out', inout: 'inout' };

function declarationOf({ attributes, wires }: RtlModule, name: string): YosysModule {
  const ports = [...wires.values()].flatMap(
    ({ name, width, options, attributes }, at): [string, YosysPort][] => {
      const direction = /input|output|inout/.exec(options)?.[0];
      if (!direction || name === `\\${BY_POSITION}`) return [];
      const shape = {
        offset: Number(/offset (\S+)/.exec(options)?.[1] ?? 0),
        upto: Number(options.includes('upto')),
      };
      const bits = Array.from({ length: width }, (_, position) => position * wires.size + at);
      return [[name.slice(1), { direction, bits, ...shape, attributes: jsonAttributes(attributes) }]];
    },
  );
  return {
    attributes: { ...jsonAttributes(attributes), blackbox: 1, hdlname: name },
    ports: Object.fromEntries(ports),
  };
}

/** Gives each black box a plain type of its own, and returns the declarations by those types. */
export function takeBlackBoxes(
  module: RtlModule,
  elaborated: Elaborated,
  library: Library,
  locate: Locate,
): Map<string, YosysModule> {
  const { yosys } = elaborated;
  const boxes = new Map<string, YosysModule>();
  const types = new Map<string, string>();
  for (const cell of module.cells) {
    const name = /^(?:\$paramod(?:\$\w+)?)?\\([^\\]+)/.exec(cell.type)?.[1];
    if (name === undefined || elaborated.isDeclared(name) || library.primitives.has(name)) continue;
    const instance = cell.name.slice(1);
    if (cell.ports.get(`\\${BY_POSITION}`)?.length) {
      const text = `Instance '${instance}' of the netlist '${name}' is connected by position. Connect it by name, or declare the module's ports in Verilog.`;
      throw new WeftError('Synth 1-22', text, locate(cell));
    }
    cell.ports.delete(`\\${BY_POSITION}`);
    if (!elaborated.hasNetlist(name) && [...cell.ports.values()].every((bits) => bits.length === 0)) continue;
    if (cell.type.startsWith('$') || cell.parameters.size > 0) {
      const text = `Instance '${instance}' sets parameters of '${name}', which is a black box. They do not change its netlist.`;
      yosys.warnings.push({ id: 'Synth 1-23', severity: 'warning', text, location: locate(cell) });
    }
    const type = types.get(cell.type) ?? `weft_box_${types.size}`;
    if (!boxes.has(type)) {
      types.set(cell.type, type);
      yosys.run(`copy ${cell.type} ${type}`);
      boxes.set(type, declarationOf(new RtlModule(yosys.dump(`=${type}`)), name));
    }
    cell.type = `\\${type}`;
    cell.parameters.clear();
    cell.attributes.set('keep', '1');
  }
  return boxes;
}

/** A library that also knows which way the ports of black boxes point. */
export function withBlackBoxes(library: Library, boxes: ReadonlyMap<string, YosysModule>): Library {
  return {
    ...library,
    direction: (type, pin) =>
      library.direction(type, pin) ?? DIRECTIONS[boxes.get(type)?.ports?.[pin]?.direction ?? ''],
  };
}
