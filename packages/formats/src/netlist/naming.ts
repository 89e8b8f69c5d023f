// Names for formats in which modules share one scope, and so do the ports, wires and components of each.

import type { Library } from '@weft/device';
import { groupBy, type Properties } from '@weft/ir';
import { Names } from '../yosys/naming.ts';
import { bitProperties, interfaceOf, MARKS, modulesUnder, splitIndex, withMark } from './module.ts';
import type { Bus, Component, Module, ModulePort, PortBit, Signal, Wire } from './module.ts';

/** Where a port and its wire are one declaration, this stands before the names of the wire's properties. */
const OF_NET = 'NET.';
/** Written on a port, these are meant for its net too. */
const SHARED = /^(KEEP|DONT_TOUCH|MARK_DEBUG|CLOCK_BUFFER_TYPE|CLOCK_DEDICATED_ROUTE)$/;

/** An escaped identifier may hold any printable ASCII, but preprocessors act on quotes and comments in one. */
export const printable = (name: string): string => name.replace(/[^!-~]|["`*]|(?<=\/)\//g, '_') || '_';

/** Gives each module a name of its own that no primitive has. Black boxes choose first, since they are filled by name. */
export function nameModules(top: Module, library: Library, spell = (name: string): string => name): Module {
  const modules = modulesUnder(top);
  const names = new Names();
  for (const type of new Set([...library.primitives.keys(), 'GND', 'VCC'])) names.claim(type);
  const chosen = new Map<Module, string>();
  for (const module of [top, ...modules.filter(({ isBlackBox }) => isBlackBox), ...modules]) {
    const name = spell(module.name);
    if (!chosen.has(module)) chosen.set(module, names.has(name) ? names.numbered(`${name}_`, 0) : names.claim(name));
  }
  const renamed = new Map<Component['type'], Module>();
  for (const module of modules) {
    const name = chosen.get(module) ?? module.name;
    renamed.set(module, {
      ...module,
      name,
      properties: name === module.name ? module.properties : withMark(module.properties, MARKS.module, module.name),
      components: module.components.map((each) => ({ ...each, type: renamed.get(each.type) ?? each.type })),
    });
  }
  return renamed.get(top) ?? top;
}

function named<Item extends Pick<Wire, 'name' | 'properties'>>(item: Item, name: string): Item {
  return name === item.name ? item : { ...item, name, properties: withMark(item.properties, MARKS.name, item.name) };
}

/** Makes all names printable and distinct. A wire that is called after its port becomes part of that port. */
export function withLegalNames(top: Module, library: Library): Module {
  const done = new Map<Component['type'], { module: Module; pins: ReadonlyMap<string, string> }>();
  const root = nameModules(top, library, printable);
  for (const module of modulesUnder(root)) {
    const names = new Names();
    const wires = new Map(module.wires.map((wire) => [wire.name, wire]));
    const pins = new Map<string, string>();
    const ports = (interfaceOf(module) as Bus<ModulePort>[]).flatMap(({ name, range, bits }) => {
      const bus = names.claim(printable(name));
      return bits.flatMap((bit) => {
        if (!bit) return [];
        const wire = wires.get(bit.name)?.signal === bit.signal ? wires.get(bit.name) : undefined;
        if (wire) wires.delete(bit.name);
        const ofNet = Object.entries(wire?.properties ?? {}).map(([key, value]) => [OF_NET + key, value] as const);
        const properties = { ...bit.properties, ...Object.fromEntries(ofNet) };
        const spelt = range ? `${bus}[${splitIndex(bit.name)?.[1]}]` : bus;
        pins.set(bit.name, spelt);
        return named({ ...bit, bus: range && bus, properties }, spelt);
      });
    });
    const components = module.components.map((component) => {
      const inner = done.get(component.type);
      const moved = inner && new Map([...component.pins].map(([pin, signal]) => [inner.pins.get(pin) ?? pin, signal]));
      const linked = inner && moved ? { ...component, type: inner.module, pins: moved } : component;
      return named(linked, names.claim(printable(component.name)));
    });
    const own = [...wires.values()].map((wire) => named(wire, names.claim(printable(wire.name))));
    done.set(module, { module: { ...module, ports, components, wires: own }, pins });
  }
  return done.get(root)?.module ?? root;
}

/** The ports and the wires that one declaration stands for. `isTop` is false where a port can have no properties. */
export function declarePorts(
  bits: readonly (PortBit & Pick<Wire, 'source'> & { readonly signal: Signal })[],
  written: Properties,
  isTop: boolean,
): { ports: ModulePort[]; wires: Wire[] } {
  const propertiesOf = bitProperties(written);
  const pairs = bits.map((bit): [ModulePort, Wire] => {
    const groups = groupBy(Object.entries(propertiesOf(bit)), ([key]) => key.startsWith(OF_NET));
    const own = groups.get(false) ?? [];
    const ofNet = [
      ...own.filter(([key]) => !isTop || SHARED.test(key) || key === MARKS.name),
      ...(groups.get(true) ?? []).map(([key, value]) => [key.slice(OF_NET.length), value] as const),
    ];
    const { name, signal, source } = bit;
    return [
      { ...bit, properties: Object.fromEntries(own) },
      { name, signal, source, isImplicit: true, properties: Object.fromEntries(ofNet) },
    ];
  });
  return { ports: pairs.map(([port]) => port), wires: pairs.map(([, wire]) => wire) };
}
