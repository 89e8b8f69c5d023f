import { freeze, produce, type Draft } from 'immer';
import type { CheckSettings } from './checks.ts';
import type { SourceLocation } from './errors.ts';
import type { Floorplan } from './floorplan.ts';
import type { PinPlan } from './pin-plan.ts';
import type { PowerSettings } from './power.ts';
import { EMPTY_TABLE, type Table } from './table.ts';
import type { ClockConstraint, TimingConstraint, TimingSettings } from './timing.ts';

export const IR_VERSION = 1;

/** The two constant nets. They exist in every netlist and have no record and no driver. */
export const CONST0 = '<const0>';
export const CONST1 = '<const1>';

export type Direction = 'in' | 'out' | 'inout';

/** An HDL attribute or a `set_property` value, with the line that gave it. */
export interface Property {
  readonly value: string;
  /** On a net, where it holds for some segments only: its value in each such instance, with '' for the top level. */
  readonly levels?: Readonly<Record<string, string>>;
  readonly source?: SourceLocation;
}

/** What `create_property` declares. */
export interface PropertyDefinition {
  readonly name: string;
  readonly owner: 'design' | 'net' | 'cell' | 'pin' | 'port';
  readonly type: 'string' | 'int' | 'long' | 'double' | 'bool' | 'enum';
  readonly choices?: readonly string[];
  readonly fallback?: string;
  readonly description?: string;
}

/** Keyed by upper-case name. */
export type Properties = Readonly<Record<string, Property>>;

/** One bit of a top-level port, named like `led[3]`. */
export interface Port {
  readonly name: string;
  readonly direction: Direction;
  readonly net: string;
  /** The vector that this bit belongs to. */
  readonly bus?: string;
  /** The vector is declared from its lowest index, as in `[0:7]`. */
  readonly ascending?: true;
  /** The place of its declaration among the ports, by which a netlist file may be instantiated. */
  readonly order?: number;
  readonly properties: Properties;
  readonly source?: SourceLocation;
}

/** A primitive. Its name is its full path, such as `u0/count_reg[3]`. */
export interface Cell {
  readonly name: string;
  readonly type: string;
  /** The instance that holds it. Absent at the top level. */
  readonly parent?: string;
  /** Bit vectors are written `16'h00FF`; anything else is text. */
  readonly params: Readonly<Record<string, string>>;
  /** Pin to net, a bit at a time (`RDATA[3]`). An open pin is absent. */
  readonly pins: Readonly<Record<string, string>>;
  /** The pins that edits have made, opened or connected since it was last packed. An open input among them may be an oversight. */
  readonly edited?: readonly string[];
  readonly properties: Properties;
  /** By pin. */
  readonly pinProperties?: Readonly<Record<string, Properties>>;
  readonly source?: SourceLocation;
}

/** A whole signal, across the hierarchy. */
export interface Net {
  readonly name: string;
  /** Its other names, such as the port names that it has inside instances. */
  readonly aliases: readonly string[];
  /**
   * Its names in one level are one segment, but for those here. Each of these is a segment of its own, with
   * the pins (by full name) and ports that it lists.
   */
  readonly segments?: Readonly<Record<string, readonly string[]>>;
  /** Those of its names that are bits of a bus that is declared from its lowest index. */
  readonly ascending?: readonly string[];
  readonly properties: Properties;
}

/** One bit of an instance's boundary. */
export interface InstancePin {
  readonly direction: Direction;
  /** Absent if it is open on both sides. */
  readonly net?: string;
  /** The side on which it is open, so that `net` is on the other alone. */
  readonly open?: 'inside' | 'outside';
  /** Its bus is declared from its lowest index. */
  readonly ascending?: true;
}

/** A hierarchical cell. Instances are a view for queries: connections run between leaves. */
export interface Instance {
  readonly name: string;
  readonly module: string;
  readonly parent?: string;
  /** Its module has no definition, so it holds nothing. Such a design cannot be placed. */
  readonly blackBox?: true;
  /** The boundary pins that survived optimisation. */
  readonly pins: Readonly<Record<string, InstancePin>>;
  readonly properties: Properties;
  /** By pin. */
  readonly pinProperties?: Readonly<Record<string, Properties>>;
  readonly source?: SourceLocation;
}

export interface Netlist {
  readonly ports: Table<Port>;
  readonly cells: Table<Cell>;
  readonly nets: Table<Net>;
  readonly instances: Table<Instance>;
}

export type CheckSeverity = 'error' | 'critical warning' | 'warning' | 'advisory';

export interface Constraints {
  readonly clocks: readonly ClockConstraint[];
  /** In the order in which they were given, since a later one can replace an earlier one. */
  readonly timing: readonly TimingConstraint[];
  readonly settings: TimingSettings;
  /** Overrides for design rule checks, by rule name. */
  readonly severities: Readonly<Record<string, CheckSeverity>>;
  readonly floorplan?: Floorplan;
  readonly pinPlan?: PinPlan;
  readonly checks?: CheckSettings;
  readonly power?: PowerSettings;
}

/** Cells that share one slot, such as a LUT and its flip-flop. The placer moves packs. */
export interface Pack {
  readonly name: string;
  /** The kind of slot that it needs. */
  readonly kind: string;
  /** Role in the slot to cell name. */
  readonly cells: Readonly<Record<string, string>>;
  /** When present, the only slots that it may take. */
  readonly slots?: readonly string[];
  /** Membership of a rigid macro: its offset from the root, and its slot's index among those of its kind there. */
  readonly macro?: {
    readonly root: string;
    readonly dx: number;
    readonly dy: number;
    readonly index: number;
    /** With this, the macro may also stand any multiple of this many slots further into each position. */
    readonly step?: number;
  };
}

/** Where global placement wants a pack, in grid units. Packs may still overlap. */
export interface Position {
  readonly name: string;
  readonly x: number;
  readonly y: number;
}

/** The slot of the pack `name`. */
export interface Placement {
  readonly name: string;
  readonly slot: string;
}

/** The routing tree of the net `name`: device PIP ids, each after the PIP that feeds it. */
export interface Route {
  readonly name: string;
  readonly pips: readonly number[];
}

/** Where a design lay before its netlist was edited. It may name cells and nets that are gone. */
export interface Layout {
  readonly packs: Table<Pack>;
  readonly placement: Table<Placement>;
  readonly routes: Table<Route>;
}

export interface SourceFile {
  /** Absolute. */
  readonly path: string;
  readonly language: 'verilog' | 'systemverilog' | 'vhdl' | 'json' | 'edif' | 'checkpoint';
  /** Of a VHDL file, which is otherwise VHDL-93. */
  readonly standard?: '2008';
  readonly library?: string;
}

/** In flow order. `rtl` is elaborated but not mapped to primitives. */
export const STAGES = ['sources', 'rtl', 'netlist', 'packed', 'spread', 'placed', 'routed'] as const;
export type Stage = (typeof STAGES)[number];

export interface Design {
  readonly irVersion: typeof IR_VERSION;
  readonly stage: Stage;
  readonly name: string;
  readonly top: string;
  readonly part: string;
  readonly outOfContext: boolean;
  readonly sources: readonly SourceFile[];
  readonly properties: Properties;
  readonly userProperties?: readonly PropertyDefinition[];
  readonly netlist: Netlist;
  readonly constraints: Constraints;
  readonly packs: Table<Pack>;
  /** Filled at the `spread` stage only. */
  readonly positions: Table<Position>;
  readonly placement: Table<Placement>;
  /** A `placed` design may hold some routes. A `routed` one holds all that it needs. */
  readonly routes: Table<Route>;
  /** At the `netlist` stage only: the layout that edits have disturbed, of which placement keeps all that it can. */
  readonly previous?: Layout;
  /** From the `placed` stage on: it has had edits that its layout survived, so placement keeps that layout. */
  readonly edited?: true;
  /** Until it is routed: the layout that it has only guides it, so critical cells and routes may leave their places. */
  readonly guided?: true;
}

export function createDesign(fields: Partial<Design> = {}): Design {
  const empty: Design = {
    irVersion: IR_VERSION,
    stage: 'sources',
    name: '',
    top: '',
    part: '',
    outOfContext: false,
    sources: [],
    properties: {},
    netlist: { ports: EMPTY_TABLE, cells: EMPTY_TABLE, nets: EMPTY_TABLE, instances: EMPTY_TABLE },
    constraints: { clocks: [], timing: [], settings: {}, severities: {} },
    packs: EMPTY_TABLE,
    positions: EMPTY_TABLE,
    placement: EMPTY_TABLE,
    routes: EMPTY_TABLE,
  };
  return freeze({ ...empty, ...fields }, true);
}

/** Replaces whole fields. The result is frozen and shares the rest with `design`. */
export function withFields(design: Design, fields: Partial<Design>): Design {
  const { previous, edited, guided, ...next } = { ...design, ...fields };
  if (previous && next.stage === 'netlist')
    return freeze({ ...next, previous, ...(guided && { guided }) }, true);
  if (!reached(next, 'placed')) return freeze(next, true);
  return freeze(
    { ...next, ...(edited && { edited }), ...(guided && next.stage === 'placed' && { guided }) },
    true,
  );
}

/** Takes a design back to the `netlist` stage after a change that its layout may not survive, and remembers that layout. */
export function disturbLayout(design: Design): Design {
  if (!reached(design, 'packed')) return design;
  const { packs, placement, routes } = design;
  const previous = reached(design, 'placed') ? { packs, placement, routes } : undefined;
  const tables = { packs: EMPTY_TABLE, positions: EMPTY_TABLE, placement: EMPTY_TABLE, routes: EMPTY_TABLE };
  return withFields(design, { stage: 'netlist', ...tables, previous });
}

/** It has had edits since it was placed, so placement and routing go on from its layout. */
export function hasEditedLayout({ previous, edited }: Design): boolean {
  return previous !== undefined || edited === true;
}

/** Edits small parts in place, through immer. Change tables with `updateTable` or `editNetlist`. */
export function editDesign(design: Design, recipe: (draft: Draft<Design>) => void): Design {
  return produce(design, (draft) => void recipe(draft));
}

export function reached(design: Pick<Design, 'stage'>, stage: Stage): boolean {
  return STAGES.indexOf(design.stage) >= STAGES.indexOf(stage);
}

export function isConstant(net: string | undefined): boolean {
  return net === CONST0 || net === CONST1;
}
