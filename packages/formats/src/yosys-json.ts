import type { Library, Primitive } from '@weft/device';
import { CONST0, CONST1, nameList, tableOf, WeftError } from '@weft/ir';
import type { Cell, Instance, Net, Netlist, Port, Properties, SourceLocation } from '@weft/ir';
import { Expansion, FLOATING, ONE, UNKNOWN, ZERO, type Label, type Leaf } from './yosys/expand.ts';
import { bestLabel, nameCells, Names, type Nameable, type Pin } from './yosys/naming.ts';
import { DIRECTIONS, type YosysModule } from './yosys/schema.ts';
import {
  attributeText,
  bitName,
  isLibraryModule,
  paramsOf,
  propertiesOf,
  registerName,
} from './yosys/values.ts';

export { parseYosysJson } from './yosys/schema.ts';
export type { YosysBit, YosysCell, YosysModule, YosysPort, YosysWire } from './yosys/schema.ts';
export { bitName as yosysBitName, isLibraryModule, propertiesOf, registerName };

export interface YosysNetlistOptions {
  readonly library: Library;
  /** By default, the module that Yosys marked, or the only one that no other uses. */
  readonly top?: string;
  /** Accept Yosys's word-level cells, for a design that is elaborated and not mapped. */
  readonly wordLevel?: boolean;
  /** The netlist's file, for errors about cells that have no source. */
  readonly file?: string;
  /** Turns a file name in a `src` attribute into the user's, or into nothing. */
  readonly sourceFile?: (name: string) => string | undefined;
}

interface DraftCell extends Nameable {
  readonly leaf: Leaf;
}

type DraftPort = Omit<Port, 'net'> & { readonly signal: number };

/** Builds a netlist from Yosys's modules, flat or not. */
export function yosysNetlist(
  modules: ReadonlyMap<string, YosysModule>,
  options: YosysNetlistOptions,
): { top: string; netlist: Netlist } {
  const { library } = options;
  const [top, module] = findTop(modules, options);
  const expansion = new Expansion(module, {
    modules,
    isPrimitive: (type) => library.primitives.has(type),
    locate: locator(options.sourceFile ?? ((name) => name)),
  });
  const ports = draftPorts(module, expansion);
  const cells = expansion.leaves.map((leaf) => draftCell(leaf, expansion, options));
  const labels = new Map<number, Label[]>();
  for (const label of expansion.labels) {
    const signal = expansion.resolve(label.signal);
    if (!labels.get(signal)?.push(label)) labels.set(signal, [label]);
  }

  const names = new Names();
  for (const scope of expansion.scopes) names.claim(scope.name);
  const boxPins = expansion.scopes.flatMap(({ name, blackBox, pins }) =>
    blackBox
      ? pins.map((pin) => ({ ...pin, name: `${name}_${pin.name}`, signal: expansion.resolve(pin.signal) }))
      : [],
  );
  nameCells(
    cells,
    [...ports.filter((port) => port.direction !== 'in'), ...boxPins.filter((pin) => pin.direction !== 'out')],
    labels,
    names,
  );
  labelInOwnLevel(cells, labels);
  checkDrivers(ports, cells, labels, options.file);
  const nets = nameNets(ports, cells, boxPins, labels);
  const netOf = (signal: number): string | undefined =>
    signal === ONE ? CONST1 : signal === ZERO || signal === UNKNOWN ? CONST0 : nets.get(signal)?.name;

  const instances = expansion.scopes.map(
    ({ name, module, parent, domain, blackBox, pins, properties, source }): Instance => {
      const connected = pins.flatMap(({ name: pin, signal, ...shape }) => {
        // As in Vivado, a black box reads 0 from an input that nothing drives.
        const net =
          netOf(expansion.resolve(signal)) ?? (blackBox && shape.direction === 'in' ? CONST0 : undefined);
        if (net !== undefined) return [[pin, { ...shape, net }] as const];
        return blackBox || domain === name ? [[pin, shape] as const] : [];
      });
      const place = { ...(blackBox && { blackBox }), ...placed(parent?.name, source) };
      return { name, module, pins: Object.fromEntries(connected), properties, ...place };
    },
  );
  const netlist = {
    ports: tableOf(ports.map(({ signal, ...port }): Port => ({ ...port, net: netOf(signal) ?? CONST0 }))),
    cells: tableOf(cells.map((cell) => finishCell(cell, netOf, library.primitives.get(cell.leaf.cell.type)))),
    nets: tableOf(nets.values()),
    instances: tableOf(instances),
  };
  return { top, netlist };
}

/** Leaves out what is absent, so that a design equals its text form read back. */
function placed(
  parent: string | undefined,
  source: SourceLocation | undefined,
): Pick<Cell, 'parent' | 'source'> {
  return { ...(parent !== undefined && { parent }), ...(source && { source }) };
}

function findTop(
  modules: ReadonlyMap<string, YosysModule>,
  options: YosysNetlistOptions,
): [string, YosysModule] {
  const { top, library, file } = options;
  const own = [...modules].filter(
    ([name, module]) => !isLibraryModule(module) && !library.primitives.has(name),
  );
  const used = new Set(
    own.flatMap(([, module]) => Object.values(module.cells ?? {}).map(({ type }) => type)),
  );
  const roots = own.filter(([name]) => !used.has(name));
  const marked = roots.filter(([, module]) => (attributeText(module.attributes?.top) ?? '0') !== '0');
  const found = top !== undefined ? own.filter(([name]) => name === top) : marked.length > 0 ? marked : roots;
  if (found.length === 1) return found[0];
  const problem =
    top === undefined ? 'Cannot tell the top module. Give -top.' : `There is no module '${top}'.`;
  const candidates = roots.length > 0 ? ` Candidates: ${nameList(roots.map(([name]) => name))}.` : '';
  throw new WeftError('Link 1-3', problem + candidates, file === undefined ? undefined : { file });
}

/** A `src` attribute lists places like `top.v:12.3-14.6`, with bars between. Some lie in Yosys's own files. */
function locator(
  sourceFile: (name: string) => string | undefined,
): (src: string) => SourceLocation | undefined {
  const cache = new Map<string, SourceLocation | undefined>();
  const locate = (src: string): SourceLocation | undefined => {
    for (const place of src.split('|')) {
      const [, name, line] = /^(.+):(\d+)[\d.-]*$/.exec(place) ?? [];
      const file = name && line !== '0' && !/share\/(yosys\/)?(\w+\/)?\w+\.v$/.test(name) && sourceFile(name);
      if (file) return { file, line: Number(line) };
    }
    return undefined;
  };
  return (src) => (cache.has(src) ? cache : cache.set(src, locate(src))).get(src);
}

function draftPorts(module: YosysModule, expansion: Expansion): DraftPort[] {
  let spare = -1;
  return Object.entries(module.ports ?? {}).flatMap(([bus, port], order) => {
    const wire = { ...module.netnames?.[bus], ...port };
    const source = expansion.locate(wire.attributes);
    const direction = DIRECTIONS.get(port.direction) ?? 'in';
    return port.bits.map((bit, position): DraftPort => {
      const name = bitName(bus, wire, position);
      const found = expansion.resolve(expansion.signalOf(bit));
      // A port that floats has a net of its own, with no driver.
      const signal = found === FLOATING || (found === UNKNOWN && direction !== 'out') ? spare-- : found;
      const properties = propertiesOf(wire.attributes, source);
      const vector = name !== bus && { bus, ...(wire.upto ? { ascending: true as const } : {}) };
      return { name, direction, signal, order, properties, ...vector, ...(source && { source }) };
    });
  });
}

function draftCell(leaf: Leaf, expansion: Expansion, options: YosysNetlistOptions): DraftCell {
  const { name, scope, domain, source, cell, signals } = leaf;
  const primitive = options.library.primitives.get(cell.type);
  const refuse = (id: string, problem: string): WeftError => {
    const location = source ?? (options.file === undefined ? undefined : { file: options.file });
    return new WeftError(id, `${name === undefined ? 'A cell' : `Cell '${name}'`} ${problem}.`, location);
  };
  if (!primitive && !(options.wordLevel && cell.type.startsWith('$'))) {
    const advice = cell.type.startsWith('$')
      ? 'is not mapped to a primitive. Use synth_design for this'
      : 'is neither a primitive of this part nor a module with contents';
    throw refuse('Link 1-4', `has the type '${cell.type}', which ${advice}`);
  }
  const pins: Pin[] = [];
  for (const port in signals) {
    const bus = primitive ? !Object.hasOwn(primitive.pins, port) : signals[port].length > 1;
    signals[port].forEach((signal, position) => {
      const pin = bus || position > 0 ? `${port}[${position}]` : port;
      const direction = primitive
        ? primitive.pins[pin]?.direction
        : DIRECTIONS.get(cell.port_directions?.[port]);
      if (!direction) throw refuse('Link 1-5', `(${cell.type}) has no pin ${pin}`);
      pins.push({ name: pin, direction, signal: expansion.resolve(signal) });
    });
  }
  return { leaf, name, scope, domain, source, pins, category: primitive?.category };
}

/** Logic that feeds only the pin of a closed instance has no name in its own level. */
function labelInOwnLevel(cells: readonly DraftCell[], labels: ReadonlyMap<number, Label[]>): void {
  for (const { name, scope, domain, pins } of cells) {
    if (domain === undefined) continue;
    pins
      .filter(({ direction }) => direction === 'out')
      .forEach(({ signal }, index) => {
        const all = signal > FLOATING ? labels.get(signal) : undefined;
        if (all?.every((label) => label.scope !== scope))
          all.push({ name: `${name}_n_${index}`, signal, scope, properties: {} });
      });
  }
}

function checkDrivers(
  ports: readonly DraftPort[],
  cells: readonly DraftCell[],
  labels: ReadonlyMap<number, readonly Label[]>,
  file: string | undefined,
): void {
  const drivers = new Map<number, string>([
    [ZERO, 'the constant 0'],
    [ONE, 'the constant 1'],
  ]);
  const drive = (signal: number, driver: string, source?: SourceLocation): void => {
    const other = drivers.get(signal);
    if (other === undefined)
      return void (signal !== UNKNOWN && signal !== FLOATING && drivers.set(signal, driver));
    const label = signal > ONE ? bestLabel(labels.get(signal)) : undefined;
    const text = `${label ? `Net '${label.name}'` : 'A net'} has more than one driver: ${other} and ${driver}.`;
    throw new WeftError('Link 1-7', text, source ?? (file === undefined ? undefined : { file }));
  };
  for (const port of ports) if (port.direction === 'in') drive(port.signal, `port ${port.name}`, port.source);
  for (const { name, pins, source } of cells)
    for (const pin of pins) if (pin.direction === 'out') drive(pin.signal, `${name}/${pin.name}`, source);
}

/** A net for each signal that has a driver or a port. */
function nameNets(
  ports: readonly DraftPort[],
  cells: readonly DraftCell[],
  boxPins: readonly Pin[],
  labels: ReadonlyMap<number, readonly Label[]>,
): Map<number, Net> {
  const nets = new Map<number, Net>();
  const names = new Names();
  const add = (signal: number, wanted: string): void => {
    if (nets.has(signal) || (signal >= ZERO && signal <= FLOATING)) return;
    const all = labels.get(signal) ?? [];
    const name = names.claim(wanted);
    const aliases = all.map((label) => label.name).filter((alias) => alias !== name);
    const properties = Object.assign({}, ...all.map((label) => label.properties)) as Properties;
    nets.set(signal, { name, aliases: aliases.sort(), properties });
  };
  for (const direction of ['in', 'inout', 'out'])
    for (const port of ports) if (port.direction === direction) add(port.signal, port.name);

  const unlabelled: [number, string][] = [];
  for (const { name, pins, category } of cells) {
    pins
      .filter((pin) => pin.direction !== 'in')
      .forEach(({ signal }, index) => {
        const all = labels.get(signal);
        const written =
          category === 'register' ? all?.find((label) => registerName(label.name) === name) : undefined;
        const own = written ?? bestLabel(all);
        if (own) add(signal, own.name);
        else unlabelled.push([signal, `${name}_n_${index}`]);
      });
  }
  for (const { name, direction, signal } of boxPins)
    if (direction !== 'in') add(signal, bestLabel(labels.get(signal))?.name ?? name);
  for (const [signal, name] of unlabelled) add(signal, name);
  return nets;
}

function finishCell(
  draft: DraftCell,
  netOf: (signal: number) => string | undefined,
  primitive: Primitive | undefined,
): Cell {
  const { type, parameters, attributes } = draft.leaf.cell;
  const pins: Record<string, string> = {};
  for (const { name, direction, signal } of draft.pins) {
    if (signal === UNKNOWN && direction !== 'in') continue;
    // An unknown input takes the value that does no harm: the one that it would have if open.
    const net = signal === UNKNOWN && primitive?.pins[name].open ? CONST1 : netOf(signal);
    if (net !== undefined) pins[name] = net;
  }
  const properties = propertiesOf(attributes, draft.source);
  const place = placed(draft.scope?.name, draft.source);
  return { name: draft.name ?? '', type, params: paramsOf(parameters), pins, properties, ...place };
}
