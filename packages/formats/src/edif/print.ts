// A hierarchy of modules as EDIF 2 0 0, laid out as Vivado expects it.

import type { Library } from '@weft/device';
import { memo, type Properties } from '@weft/ir';
import { busProperties, interfaceOf, modulesUnder, ONE, ZERO } from '../netlist/module.ts';
import type { Bus, Component, Module, ModulePort, Signal } from '../netlist/module.ts';
import { nameModules } from '../netlist/naming.ts';
import { literalOf, specOf, typedParameters, type TypedValue } from '../netlist/parameters.ts';
import { Names } from '../yosys/naming.ts';
import { quoted } from './syntax.ts';

const DIRECTIONS = { in: 'INPUT', out: 'OUTPUT', inout: 'INOUT' } as const;
const [PRIMITIVES, WORK] = ['hdi_primitives', 'work'];
/** The standard allows 255 characters, and a number may have to follow. */
const LONGEST_STEM = 240;
const TIES = [
  { signal: ZERO, type: 'GND', pin: 'G', net: '<const0>' },
  { signal: ONE, type: 'VCC', pin: 'P', net: '<const1>' },
];

/** Identifiers that differ by more than their case. */
class Identifiers {
  private readonly taken = new Names();

  /** The identifier for a name, and the form that defines it. */
  claim(name: string, shown = name): { id: string; definition: string } {
    const stem = name
      .slice(-LONGEST_STEM)
      .replace(/\W/g, '_')
      .replace(/^(?![A-Za-z])/, 'n');
    const id = stem + this.taken.claim(stem.toLowerCase()).slice(stem.length);
    return { id, definition: id === shown ? id : `(rename ${id} ${quoted(shown)})` };
  }
}

interface Declared {
  readonly reference: string;
  /** How a net refers to each port bit. */
  readonly members: ReadonlyMap<string, string>;
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function block(head: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`(${head}`, ...indent(lines), ')'] : [`(${head})`];
}

/** An array has every index of its range, so a bus that lacks some is written a bit at a time. */
function withoutHoles(bus: Bus): Bus[] {
  return bus.bits.every(Boolean) ? [bus] : bus.bits.flatMap((bit) => (bit ? { ...bit, bits: [bit] } : []));
}

function valueOf(typed: TypedValue): string {
  if (typed.type === 'integer') return `(integer ${typed.value})`;
  return `(string ${quoted(typed.type === 'bits' ? literalOf(typed) : typed.value)})`;
}

function propertyLines(properties: Properties, params: readonly [string, TypedValue][] = []): string[] {
  const ids = new Identifiers();
  return [
    ...params.map(([name, value]) => [name, valueOf(value)]),
    ...Object.entries(properties).map(([name, { value }]) => [name, `(string ${quoted(value)})`]),
  ].map(([name, value]) => `(property ${ids.claim(name).definition} ${value})`);
}

class EdifPrinter {
  private readonly cellIds = new Identifiers();
  private readonly cells: Record<string, string[][]> = { [PRIMITIVES]: [], [WORK]: [] };
  private readonly modules = new Map<Component['type'], Declared>();

  private readonly primitive = memo((type: string): Declared => {
    const tie = TIES.find((each) => each.type === type);
    const primitive = this.library.primitives.get(type);
    const output = { name: tie?.pin ?? '', direction: 'out' as const };
    return this.declare(
      PRIMITIVES,
      type,
      primitive ? interfaceOf(primitive) : [{ ...output, bits: [output] }],
      () => [],
    );
  });

  constructor(private readonly library: Library) {}

  print(top: Module, part: string): string {
    for (const module of modulesUnder(top)) {
      const body = (members: Declared['members']): string[] => [
        ...(module.isBlackBox ? [] : block('contents', this.contents(module, members))),
        ...(module === top ? [] : propertyLines(module.properties)),
      ];
      this.modules.set(module, this.declare(WORK, module.name, interfaceOf(module), body));
    }
    const { definition } = new Identifiers().claim(top.name);
    const libraries = Object.entries(this.cells).flatMap(([name, cells]) =>
      block(`library ${name}`, ['(edifLevel 0)', '(technology (numberDefinition))', ...cells.flat()]),
    );
    const lines = block(`edif ${definition}`, [
      '(edifVersion 2 0 0)',
      '(edifLevel 0)',
      '(keywordMap (keywordLevel 0))',
      // The standard wants a time here. A fixed one keeps the file the same from run to run.
      '(status (written (timeStamp 1970 1 1 0 0 0) (program "Weft")))',
      ...libraries,
      ...block(`design ${definition}`, [
        this.declared(top).reference,
        ...propertyLines({ ...top.properties, PART: { value: part } }),
      ]),
    ]);
    return `${lines.join('\n')}\n`;
  }

  private declared(type: Component['type']): Declared {
    return this.modules.get(type) ?? this.primitive(String(type));
  }

  private declare(
    library: string,
    name: string,
    buses: readonly Bus[],
    body: (members: Declared['members']) => string[],
  ): Declared {
    const ids = new Identifiers();
    const members = new Map<string, string>();
    const ports = buses.flatMap(withoutHoles).flatMap(({ name, direction, range, bits }) => {
      const { id, definition } = ids.claim(name, range ? `${name}[${range.join(':')}]` : name);
      bits.forEach((bit, at) => bit && members.set(bit.name, range ? `(member ${id} ${at})` : id));
      const head = `port ${range ? `(array ${definition} ${bits.length})` : definition} (direction ${DIRECTIONS[direction]})`;
      return block(head, library === WORK ? propertyLines(busProperties(bits as readonly ModulePort[])) : []);
    });
    const { id, definition } = this.cellIds.claim(name);
    const view = block('view netlist (viewType NETLIST)', [...block('interface', ports), ...body(members)]);
    this.cells[library].push(block(`cell ${definition} (cellType GENERIC)`, view));
    return { reference: `(cellRef ${id} (libraryRef ${library}))`, members };
  }

  private contents({ ports, wires, components }: Module, members: Declared['members']): string[] {
    const ends = new Map<Signal, string[]>();
    const join = (signal: Signal, end: string): unknown =>
      ends.get(signal)?.push(end) ?? ends.set(signal, [end]);
    const [instanceIds, instanceNames] = [new Identifiers(), new Names()];
    const instantiate = ({ name, type, params, pins, properties }: Component): string[] => {
      const { id, definition } = instanceIds.claim(instanceNames.claim(name));
      const target = this.declared(type);
      for (const [pin, signal] of pins)
        join(signal, `(portRef ${target.members.get(pin)} (instanceRef ${id}))`);
      const primitive = typeof type === 'string' ? type : '';
      // EDIF has one list for both, and an attribute must not set a parameter.
      const own = Object.entries(properties).filter(
        ([key]) => !specOf(this.library, primitive, key) && !(key in params),
      );
      const lines = propertyLines(Object.fromEntries(own), typedParameters(this.library, primitive, params));
      return block(`instance ${definition} (viewRef netlist ${target.reference})`, lines);
    };
    const instances = components.flatMap(instantiate);
    for (const { name, signal } of ports) join(signal, `(portRef ${members.get(name)})`);
    const ties = TIES.filter(({ signal }) => ends.has(signal));
    const drivers = ties.flatMap(({ signal, type, pin }) =>
      instantiate({ name: type, type, params: {}, pins: new Map([[pin, signal]]), properties: {} }),
    );
    const netIds = new Identifiers();
    const nets = [
      ...ties.map(({ net, signal }) => ({ name: net, signal, properties: {} })),
      ...wires,
    ].flatMap(({ name, signal, properties }) =>
      block(`net ${netIds.claim(name).definition}`, [
        ...block('joined', ends.get(signal) ?? []),
        ...propertyLines(properties),
      ]),
    );
    // With nothing in its contents, a cell would be a black box.
    return instances.length + nets.length > 0 ? [...drivers, ...instances, ...nets] : ['(comment "Empty")'];
  }
}

export function printEdif(top: Module, library: Library, part: string): string {
  return new EdifPrinter(library).print(nameModules(top, library), part);
}
