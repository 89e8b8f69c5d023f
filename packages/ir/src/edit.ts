import { findNet } from './aliases.ts';
import { mapObjects } from './constrained.ts';
import {
  disturbLayout,
  isConstant,
  withFields,
  type Cell,
  type Constraints,
  type Design,
  type Instance,
  type Net,
  type Port,
} from './design.ts';
import { mapPowerObjects } from './power.ts';
import { lookup, rows, updateTable, type Named, type Table } from './table.ts';
import { objectsOfConstraint, type Terminal, type TimingObject } from './timing.ts';

interface CellPin {
  readonly cell: string;
  readonly pin: string;
}

/** Pending changes over a table. Reads see them. */
class Overlay<T extends Named> {
  private readonly changes = new Map<string, T | undefined>();

  constructor(private readonly base: Table<T>) {}

  get changed(): boolean {
    return this.changes.size > 0;
  }

  get(name: string): T | undefined {
    return this.changes.has(name) ? this.changes.get(name) : lookup(this.base, name);
  }

  put(row: T): void {
    this.changes.set(row.name, row);
  }

  remove(name: string): void {
    this.changes.set(name, undefined);
  }

  all(): T[] {
    return [...rows(this.base).filter((row) => !this.changes.has(row.name)), ...this.added()];
  }

  /** `base`, or `base` with a number if that is taken. */
  freeName(base: string, taken: (name: string) => boolean = () => false): string {
    let name = base;
    for (let n = 1; this.get(name) || taken(name); n++) name = `${base}_${n}`;
    return name;
  }

  commit(): Table<T> {
    return updateTable(this.base, this.added(), this.changes.keys());
  }

  private added(): T[] {
    return [...this.changes.values()].filter((row) => row !== undefined);
  }
}

/** A batch of netlist edits. Hierarchy pins and constraints follow them at the commit. */
export class NetlistEditor {
  readonly cells: Overlay<Cell>;
  readonly nets: Overlay<Net>;
  readonly ports: Overlay<Port>;
  private readonly merged = new Map<string, string>();
  private readonly copies = new Map<string, { name: string; unshared: readonly string[] }[]>();
  private readonly movedPins = new Map<string, CellPin>();

  constructor(private readonly design: Design) {
    this.cells = new Overlay(design.netlist.cells);
    this.nets = new Overlay(design.netlist.nets);
    this.ports = new Overlay(design.netlist.ports);
  }

  /** Adds a net under a free name near `base`, and returns that name. */
  addNet(base: string): string {
    const isAlias = (candidate: string): boolean => {
      const owner = findNet(this.design.netlist, candidate);
      return (
        owner !== undefined && this.nets.get(this.resolve(owner.name))?.aliases.includes(candidate) === true
      );
    };
    const name = this.nets.freeName(base, (candidate) => this.merged.has(candidate) || isAlias(candidate));
    this.nets.put({ name, aliases: [], properties: {} });
    return name;
  }

  /** Adds a cell under a free name near the one given, and returns it. */
  addCell(cell: Omit<Cell, 'properties'> & Partial<Cell>): Cell {
    const isInstance = (name: string): boolean => lookup(this.design.netlist.instances, name) !== undefined;
    const added = { properties: {}, ...cell, name: this.cells.freeName(cell.name, isInstance) };
    this.cells.put(added);
    return added;
  }

  /** Connects a pin to `net`, or opens it. */
  connect(cellName: string, pin: string, net: string | undefined): void {
    const cell = this.cells.get(cellName);
    if (!cell) throw new Error(`No cell '${cellName}' to connect`);
    // V8 gives a shape of its own to each spread copy that gains a key, and is slow with one that loses a key.
    const others = net === undefined && Object.entries(cell.pins).filter(([name]) => name !== pin);
    const pins = others ? Object.fromEntries(others) : Object.assign({}, cell.pins, { [pin]: net });
    this.cells.put({ ...cell, pins });
  }

  /** Moves everything on the net `from` to `into`, which keeps the old name as an alias. */
  mergeNet(from: string, into: string): void {
    const [loser, winner] = [this.resolve(from), this.resolve(into)];
    if (loser === winner) return;
    const gone = this.nets.get(loser);
    if (!gone) throw new Error(`No net '${loser}' to merge`);
    const kept = this.nets.get(winner);
    if (kept) {
      const aliases = [...kept.aliases, gone.name, ...gone.aliases];
      const properties = { ...gone.properties, ...kept.properties };
      const segments = (kept.segments ?? gone.segments) && {
        segments: { ...gone.segments, ...kept.segments },
      };
      const ascending = [...(kept.ascending ?? []), ...(gone.ascending ?? [])].sort();
      this.nets.put({
        ...kept,
        aliases,
        properties,
        ...segments,
        ...(ascending.length > 0 && { ascending }),
      });
    }
    this.nets.remove(loser);
    this.merged.set(loser, winner);
  }

  /** Takes a name from a net's aliases, so that another net can have it. */
  releaseAlias(name: string, alias: string): void {
    const net = this.nets.get(name);
    if (!net?.aliases.includes(alias)) return;
    const { segments, ascending, ...rest } = net;
    const others = Object.entries(segments ?? {}).filter(([each]) => each !== alias);
    const bits = ascending?.filter((each) => each !== alias) ?? [];
    this.nets.put({
      ...rest,
      aliases: net.aliases.filter((each) => each !== alias),
      ...(others.length > 0 && { segments: Object.fromEntries(others) }),
      ...(bits.length > 0 && { ascending: bits }),
    });
  }

  /** Gives a copy of a cell the timing constraints on the original and on its pins, but for the `unshared` ones. */
  shareConstraints(original: string, copy: string, unshared: readonly string[] = []): void {
    this.copies.set(original, [...(this.copies.get(original) ?? []), { name: copy, unshared }]);
  }

  /** Hands the timing constraints on a pin to the one that now does its job. */
  moveConstraints(from: CellPin, to: CellPin): void {
    this.movedPins.set(`${from.cell}/${from.pin}`, to);
  }

  /** The net that `name` has become in this batch. */
  resolve(name: string): string {
    let net = name;
    for (let next = this.merged.get(net); next !== undefined; next = this.merged.get(net)) net = next;
    return net;
  }

  /** The edited design. Any change disturbs the layout. */
  commit(): Design {
    const { design } = this;
    if (!this.cells.changed && !this.nets.changed && !this.ports.changed) return design;
    if (this.merged.size > 0) this.applyMerges();
    return withFields(disturbLayout(design), {
      netlist: {
        cells: this.cells.commit(),
        nets: this.nets.commit(),
        ports: this.ports.commit(),
        instances: this.nets.changed ? this.followInstances() : design.netlist.instances,
      },
      constraints: this.followConstraints(),
    });
  }

  private applyMerges(): void {
    for (const cell of this.cells.all()) {
      for (const pin in cell.pins) {
        if (this.merged.has(cell.pins[pin])) this.connect(cell.name, pin, this.resolve(cell.pins[pin]));
      }
    }
    for (const port of this.ports.all()) {
      if (this.merged.has(port.net)) this.ports.put({ ...port, net: this.resolve(port.net) });
    }
  }

  private followInstances(): Table<Instance> {
    const exists = (net?: string): boolean =>
      net === undefined || isConstant(net) || this.nets.get(net) !== undefined;
    const { instances } = this.design.netlist;
    const stale = rows(instances).filter(({ pins }) => Object.values(pins).some(({ net }) => !exists(net)));
    const updated = stale.map((instance) => {
      const pins = Object.entries(instance.pins)
        .map(([name, pin]) => [name, pin.net ? { ...pin, net: this.resolve(pin.net) } : pin] as const)
        .filter(([, pin]) => exists(pin.net));
      return { ...instance, pins: Object.fromEntries(pins) };
    });
    return updateTable(instances, updated);
  }

  private followConstraints(): Constraints {
    const { constraints } = this.design;
    if (this.merged.size + this.copies.size + this.movedPins.size === 0) return constraints;
    const follow = (target: Terminal): Terminal[] =>
      target.kind === 'net'
        ? [{ kind: 'net', name: this.resolve(target.name) }]
        : (this.heirsOf(target) as Terminal[]);
    const clocks = constraints.clocks.map((clock) => ({ ...clock, targets: clock.targets.flatMap(follow) }));
    const isTouched = (object: TimingObject): boolean => this.heirsOf(object).some((heir) => heir !== object);
    const timing = constraints.timing.map((rule) =>
      objectsOfConstraint(rule).some(isTouched) ? mapObjects(rule, (object) => this.heirsOf(object)) : rule,
    );
    const power = constraints.power && {
      power: mapPowerObjects(constraints.power, (object) => this.heirsOf(object)),
    };
    return { ...constraints, ...power, clocks, timing };
  }

  private heirsOf(object: TimingObject): TimingObject[] {
    if (object.kind === 'cell')
      return [object, ...(this.copies.get(object.name) ?? []).map(({ name }) => ({ ...object, name }))];
    if (object.kind !== 'pin') return [object];
    const moved = this.movedPins.get(`${object.cell}/${object.pin}`);
    if (moved) return [{ kind: 'pin', ...moved }];
    const copies = (this.copies.get(object.cell) ?? []).filter(
      ({ unshared }) => !unshared.includes(object.pin),
    );
    return [object, ...copies.map(({ name }) => ({ ...object, cell: name }))];
  }
}

export function editNetlist(design: Design, edits: (editor: NetlistEditor) => void): Design {
  const editor = new NetlistEditor(design);
  edits(editor);
  return editor.commit();
}
