// The cells of an EDIF file, as modules.

import type { Library, Primitive } from '@weft/device';
import type { Properties } from '@weft/ir';
import { bitProperties, FIRST_SIGNAL, interfaceOf, MAX_DEPTH, ONE, ZERO } from '../netlist/module.ts';
import type { Component, Module, ModulePort, PortBit, Signal, Wire } from '../netlist/module.ts';
import { specOf } from '../netlist/parameters.ts';
import { Directory, Forms, parameterOf, withBrackets, type PropertyValue } from './forms.ts';
import { isList, listOf, listsOf, parseEdif, type List } from './syntax.ts';

/** Of all the cells that a design uses, each counted once. */
const MAX_PORT_BITS = 1_000_000;
/** A primitive in one of these is the part's, even where the file spells out what is inside it. */
const VENDOR_LIBRARY = /^(hdi_primitives|unisims?|unilib|virtex\w*|xilinx\w*)$/i;
/** These are parameters even where the library does not list them, so that none is lost as a mere property. */
const PARAMETER = /^(INITP?(_[\dA-F]+)?|IS_\w+_INVERTED)$/;
/** What cannot change a netlist's meaning. */
const REMARKS = new Set(
  'comment userdata property designator transform criticality netdelay figure commentgraphics timing simulate boundingbox'.split(
    ' ',
  ),
);
const CONSTANTS = new Map([
  ['GND', ZERO],
  ['VCC', ONE],
]);

interface Definition {
  readonly name: string;
  readonly library: string;
  readonly cell: List;
  readonly views: Directory<List>;
}

/** What an instance can refer to. Its ports give the name of each member. */
interface Target {
  readonly type: string | Module;
  readonly ports: Directory<readonly string[]>;
  readonly defaults: ReadonlyMap<string, PropertyValue>;
}

type Draft = Component & { readonly pins: Map<string, Signal>; readonly target: Target };

function propertiesOf(values: Iterable<[string, PropertyValue]>): Properties {
  return Object.fromEntries([...values].map(([name, { text, source }]) => [name, { value: text, source }]));
}

/** The pin of a primitive that a file means. Case may differ, and a bus may have shrunk to its first bit. */
function pinOf({ pins }: Primitive, name: string): string | undefined {
  const upper = name.toUpperCase();
  return [name, upper, `${upper}[0]`, upper.replace(/\[0\]$/, '')].find((pin) => Object.hasOwn(pins, pin));
}

export class EdifFile {
  /** The cell that the file calls its design. */
  readonly top?: string;
  readonly part?: PropertyValue;
  private readonly forms: Forms;
  private readonly libraries = new Directory<Directory<Definition>>();
  private readonly definitions = new Map<string, Definition>();
  private readonly design?: List;
  private readonly targets = new Map<List | string, Target>();
  private portBits = 0;

  constructor(text: string, file: string) {
    const forms = (this.forms = new Forms(file));
    const root = parseEdif(text, file);
    const version = forms.child(root, 'edifversion');
    if (version.items[0] !== '2') forms.unsupported(version, 'any version but 2 0 0');
    const aliases = listOf(root, 'keywordmap')?.items.find(
      (item) => isList(item) && !/^(keywordlevel|comment)$/.test(item.keyword),
    );
    if (isList(aliases)) forms.unsupported(aliases);
    for (const list of root.items)
      if (isList(list) && /^(library|external)$/.test(list.keyword)) this.addLibrary(list);
    this.design = listsOf(root, 'design').at(-1);
    if (!this.design) return;
    const top =
      this.find(forms.child(this.design, 'cellref')) ??
      forms.fail(this.design, 'The cell of the design is not in the file.');
    this.definitions.set((this.top = top.name), top);
    this.part =
      forms.properties(this.design).get('PART') ??
      forms.properties(top.views.values()[0] ?? top.cell).get('PART');
  }

  /** The cells that have contents. */
  names(): string[] {
    return [...this.definitions.keys()];
  }

  /** One of `names`, with all that it uses. */
  module(name: string, library: Library): Module {
    const definition = this.definitions.get(name);
    if (!definition) throw new Error(`No cell '${name}' in ${this.forms.file}`);
    const module: Module = this.readModule(definition, this.viewOf(definition), library, 0).type;
    const ofDesign = name === this.top && this.design ? this.forms.properties(this.design) : [];
    const all = Object.entries({ ...module.properties, ...propertiesOf(ofDesign) });
    return { ...module, properties: Object.fromEntries(all.filter(([key]) => key !== 'PART')) };
  }

  private addLibrary(list: List): void {
    const { forms } = this;
    const library = forms.name(list);
    this.libraries.add(library.id, new Directory());
    for (const cell of listsOf(list, 'cell')) {
      const { id, name } = forms.name(cell);
      const definition = { name, library: library.id, cell, views: new Directory<List>() };
      for (const view of listsOf(cell, 'view')) definition.views.add(forms.name(view).id, view);
      if (!this.libraries.get(library.id)?.add(id, definition))
        forms.fail(cell, `Cell '${name}' is defined twice.`);
      const isFilled = definition.views.values().some((view) => listOf(view, 'contents'));
      if (isFilled && !VENDOR_LIBRARY.test(library.id)) this.definitions.set(name, definition);
    }
  }

  private find(reference: List, home?: string): Definition | undefined {
    const named = listOf(reference, 'libraryref');
    const { id } = this.forms.name(reference);
    const own = this.libraries.get(named ? this.forms.name(named).id : (home ?? ''))?.get(id);
    return (
      own ??
      (named
        ? undefined
        : this.libraries
            .values()
            .findLast((cells) => cells.get(id))
            ?.get(id))
    );
  }

  private viewOf({ name, cell, views }: Definition, id?: string): List {
    const all = views.values();
    const view =
      id === undefined || all.length === 1
        ? (all.find((each) => listOf(each, 'contents')) ?? all.at(0))
        : views.get(id);
    return view ?? this.forms.fail(cell, `Cell '${name}' has no view${id === undefined ? '' : ` '${id}'`}.`);
  }

  private readInterface(view: List): {
    bits: (PortBit & Pick<ModulePort, 'properties' | 'source'>)[];
    ports: Target['ports'];
  } {
    const { forms } = this;
    const ports = new Directory<readonly string[]>();
    const names = new Set<string>();
    const bits = forms.child(view, 'interface').items.flatMap((list) => {
      if (!isList(list) || REMARKS.has(list.keyword)) return [];
      if (list.keyword !== 'port') forms.unsupported(list);
      const port = forms.port(list);
      if ((this.portBits += port.bits.length) > MAX_PORT_BITS)
        forms.fail(list, `The cells have more than the limit of ${MAX_PORT_BITS} port bits.`, 'EDIF 1-2');
      const members = port.bits.map(({ name }) => name);
      if (!ports.add(port.id, members) || members.some((name) => names.size === names.add(name).size))
        forms.fail(list, `Port '${port.id}' is declared twice.`);
      const ofBit = bitProperties(propertiesOf(forms.properties(list)));
      return port.bits.map((bit) => ({ ...bit, properties: ofBit(bit), source: forms.at(list) }));
    });
    return { bits, ports };
  }

  private targetOf(instance: List, home: string, library: Library, depth: number): Target {
    const { forms } = this;
    const viewReference = forms.child(instance, 'viewref');
    const reference = forms.child(viewReference, 'cellref');
    const definition = this.find(reference, home);
    const name = definition?.name ?? forms.name(reference).name;
    const view = definition && this.viewOf(definition, forms.name(viewReference).id);
    const known = this.targets.get(view ?? name);
    if (known) return known;
    const type = [name, name.toUpperCase()].find(
      (each) => library.primitives.has(each) || CONSTANTS.has(each),
    );
    const hasContents =
      view && listOf(view, 'contents')?.items.some((item) => isList(item) && !REMARKS.has(item.keyword));
    let target: Target;
    if (
      definition &&
      view &&
      (type === undefined || (hasContents && !VENDOR_LIBRARY.test(definition.library)))
    )
      target = this.readModule(definition, view, library, depth + 1);
    else if (type === undefined)
      return forms.fail(
        reference,
        `Cell '${name}' is not declared in this file, and is no primitive of this part.`,
      );
    else if (view) target = { type, ports: this.readInterface(view).ports, defaults: forms.properties(view) };
    else target = undeclared(type, library);
    this.targets.set(view ?? name, target);
    return target;
  }

  private readInstance(list: List, target: Target, library: Library): Draft {
    const { forms } = this;
    for (const item of list.items.slice(1)) {
      const isIdle = !isList(item) || item.keyword === 'viewref' || REMARKS.has(item.keyword);
      if (!isIdle && (item.keyword !== 'portinstance' || listOf(item, 'property'))) forms.unsupported(item);
    }
    const { type } = target;
    const values = forms.properties(list);
    const params: Record<string, string> = {};
    if (typeof type === 'string') {
      // Lattice spells a few parameters in mixed case.
      const spellings = mixedCase(library, type);
      for (const [key, value] of [...target.defaults, ...values]) {
        const name = spellings.get(key) ?? key;
        const spec = specOf(library, type, name);
        if (!spec && !PARAMETER.test(name)) continue;
        params[name] = parameterOf(name, value, spec);
        values.delete(key);
      }
    }
    const [name, properties] = [forms.name(list).name, propertiesOf(values)];
    return { name, type, params, pins: new Map(), properties, source: forms.at(list), target };
  }

  private readModule(
    definition: Definition,
    view: List,
    library: Library,
    depth: number,
  ): Target & { type: Module } {
    const { forms } = this;
    const { name, cell } = definition;
    if (depth > MAX_DEPTH)
      forms.fail(
        cell,
        `Cell '${name}' holds itself, or lies deeper than the limit of ${MAX_DEPTH} levels.`,
        'EDIF 1-2',
      );
    const { bits, ports } = this.readInterface(view);
    const contents = listOf(view, 'contents');
    const lists = (contents?.items ?? []).filter(isList).filter(({ keyword }) => !REMARKS.has(keyword));
    const stray = lists.find(({ keyword }) => keyword !== 'instance' && keyword !== 'net');
    if (stray) forms.unsupported(stray);

    const drafts = new Directory<Draft>();
    for (const list of lists.filter(({ keyword }) => keyword === 'instance')) {
      const draft = this.readInstance(list, this.targetOf(list, definition.library, library, depth), library);
      if (!drafts.add(forms.name(list).id, draft))
        forms.fail(list, `Instance '${draft.name}' is defined twice.`);
    }
    const own = new Map<string, Signal>();
    const wires: Wire[] = [];
    const ids = new Directory<true>();
    let count = FIRST_SIGNAL;
    for (const list of lists.filter(({ keyword }) => keyword === 'net')) {
      const net = forms.name(list);
      if (!ids.add(net.id, true)) forms.fail(list, `Net '${net.name}' is defined twice.`);
      const signal = this.readNet(list, count++, { ports, pins: own }, drafts, library);
      wires.push({ name: withBrackets(net.name), signal, properties: propertiesOf(forms.properties(list)) });
    }
    const owners = [cell, view, forms.child(view, 'interface')];
    const module: Module = {
      name,
      isBlackBox: !contents || (lists.length === 0 && !listOf(contents, 'comment')),
      ports: bits.map((bit) => ({ ...bit, signal: own.get(bit.name) ?? count++ })),
      wires,
      components: drafts.values().filter(({ type }) => typeof type !== 'string' || !CONSTANTS.has(type)),
      properties: propertiesOf(owners.flatMap((owner) => [...forms.properties(owner)])),
      source: forms.at(cell),
    };
    return { type: module, ports, defaults: new Map() };
  }

  /** Connects the pins that a net joins. Returns its signal, which is `fresh` unless GND or VCC is among them. */
  private readNet(
    net: List,
    fresh: Signal,
    module: { ports: Target['ports']; pins: Map<string, Signal> },
    drafts: Directory<Draft>,
    library: Library,
  ): Signal {
    const { forms } = this;
    for (const item of net.items.slice(1))
      if (isList(item) && item.keyword !== 'joined' && !REMARKS.has(item.keyword)) forms.unsupported(item);
    let signal = fresh;
    const ends: [Map<string, Signal>, string, List][] = [];
    for (const list of listsOf(net, 'joined').flatMap(({ items }) => items)) {
      if (!isList(list)) return forms.fail(net, "A 'joined' may hold only references to ports.");
      if (list.keyword !== 'portref') forms.unsupported(list);
      const owner = list.items.slice(1).find(isList);
      if (owner && (owner.keyword !== 'instanceref' || owner.items.length > 1))
        forms.unsupported(owner, 'a reference through several levels');
      const id = owner && forms.name(owner).id;
      const draft =
        id === undefined ? undefined : (drafts.get(id) ?? forms.fail(list, `There is no instance '${id}'.`));
      const type = typeof draft?.type === 'string' ? draft.type : undefined;
      const constant = CONSTANTS.get(type ?? '');
      if (constant !== undefined) {
        if (signal !== fresh && signal !== constant)
          forms.fail(list, `Net '${forms.name(net).name}' is driven by both GND and VCC.`);
        signal = constant;
        continue;
      }
      const member = this.member(list, draft?.target.ports ?? module.ports, draft);
      const primitive = library.primitives.get(type ?? '');
      const pin = primitive ? pinOf(primitive, member) : member;
      ends.push([
        draft?.pins ?? module.pins,
        pin ?? forms.fail(list, `Instance '${draft?.name}' (${type}) has no pin ${member}.`),
        list,
      ]);
    }
    for (const [pins, pin, list] of ends) {
      if ((pins.get(pin) ?? signal) !== signal) forms.fail(list, `Pin '${pin}' is on two nets.`);
      pins.set(pin, signal);
    }
    return signal;
  }

  private member(reference: List, ports: Target['ports'], owner: Draft | undefined): string {
    const { forms } = this;
    const [first] = reference.items;
    const member = isList(first) && first.keyword === 'member' ? first : undefined;
    const { id } = forms.name(member ?? reference);
    const members =
      ports.get(id) ??
      forms.fail(reference, `${owner ? `Instance '${owner.name}'` : 'This cell'} has no port '${id}'.`);
    if (!member && members.length > 1) forms.unsupported(reference, 'a reference to a whole array');
    if (member && member.items.length > 2) forms.unsupported(member, 'an array of several dimensions');
    const index = member ? forms.integer(member, member.items[1]) : '0';
    return members[Number(index)] ?? forms.fail(reference, `Port '${id}' has no member ${index}.`);
  }
}

function undeclared(type: string, library: Library): Target {
  const primitive = library.primitives.get(type);
  const ports = new Directory<readonly string[]>();
  for (const { name, bits } of primitive ? interfaceOf(primitive) : [])
    ports.add(
      name,
      bits.map((bit) => bit?.name ?? ''),
    );
  return { type, ports, defaults: new Map() };
}

const spellings = new WeakMap<object, ReadonlyMap<string, string>>();

function mixedCase(library: Library, type: string): ReadonlyMap<string, string> {
  const specs = library.parameters?.(type) ?? {};
  let found = spellings.get(specs);
  if (!found)
    spellings.set(specs, (found = new Map(Object.keys(specs).map((name) => [name.toUpperCase(), name]))));
  return found;
}
