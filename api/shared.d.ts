// Written by `npm run api`.

import { z } from 'zod';

interface SourceLocation {
  readonly file: string;
  readonly line?: number;
}
/** A failure that the user can act on. It is printed as a numbered message, never with a stack. */
declare class WeftError extends Error {
  readonly id: string;
  readonly location?: SourceLocation | undefined;
  /** `id` is an area and a number, such as `Place 1-3`. */
  constructor(id: string, message: string, location?: SourceLocation | undefined);
}

interface Named {
  readonly name: string;
}
/**
 * Named records, sharded by a hash of the name so that an edit copies one shard.
 * Each shard is sorted, so tables with equal contents are deeply equal whatever their history.
 */
type Table<T extends Named> = readonly (readonly T[])[];
declare function lookup<T extends Named>(table: Table<T>, name: string): T | undefined;
declare function tableOf<T extends Named>(items: Iterable<T>): Table<T>;
/** Every record, sorted by name. */
declare function rows<T extends Named>(table: Table<T>): readonly T[];

type Edge = 'rise' | 'fall';
type CheckKind = 'setup' | 'hold';
/** A constraint's `-min` or `-max`. Absent means both. */
type Bound = 'min' | 'max';
/** Where a clock enters. There, a `pin` is always a pin of a leaf cell. */
type Terminal =
  | {
      readonly kind: 'port';
      readonly name: string;
    }
  | {
      readonly kind: 'net';
      readonly name: string;
    }
  | {
      readonly kind: 'pin';
      readonly cell: string;
      readonly pin: string;
    };
/** Cells and pins may be hierarchical. A net keeps the name that it was given by, which says which segment is meant. */
type TimingObject =
  | Terminal
  | {
      readonly kind: 'cell';
      readonly name: string;
    }
  | {
      readonly kind: 'clock';
      readonly name: string;
    };
interface Located {
  readonly source?: SourceLocation;
}
/** A `create_clock`. Times are in picoseconds, here and throughout Weft. */
interface ClockConstraint extends Located {
  readonly name: string;
  readonly period: number;
  readonly rise: number;
  readonly fall: number;
  /** The edges of any further pulses in one period. */
  readonly laterEdges?: readonly number[];
  /** Empty for a virtual clock. */
  readonly targets: readonly Terminal[];
}
interface GeneratedClock extends Located {
  readonly kind: 'generated_clock';
  readonly name: string;
  readonly targets: readonly Terminal[];
  /** The `-source`. Without it, the constraint only renames the clock that a cell derives at its target. */
  readonly masterPin?: Terminal;
  readonly master?: string;
  readonly divideBy?: number;
  readonly multiplyBy?: number;
  /** In percent. */
  readonly dutyCycle?: number;
  readonly edges?: readonly number[];
  readonly edgeShift?: readonly number[];
  readonly invert?: boolean;
  readonly combinational?: boolean;
}
/** One `-from`, `-through` or `-to`. With no objects it matches nothing. */
interface PathPoints {
  readonly objects: readonly TimingObject[];
  readonly edge?: Edge;
}
interface PathSpec {
  readonly from?: PathPoints;
  readonly through?: readonly PathPoints[];
  readonly to?: PathPoints;
  /** `-rise` or `-fall`: the data's change at the endpoint. */
  readonly endEdge?: Edge;
}
interface OnPaths extends Located {
  readonly path: PathSpec;
  /** It cancels the earlier exceptions that have the same points. */
  readonly reset?: boolean;
}
interface FalsePath extends OnPaths {
  readonly kind: 'false_path';
  readonly check?: CheckKind;
}
interface PathDelay extends OnPaths {
  readonly kind: 'max_delay' | 'min_delay';
  readonly delay: number;
  readonly datapathOnly?: boolean;
}
interface Multicycle extends OnPaths {
  readonly kind: 'multicycle';
  readonly check: CheckKind;
  readonly cycles: number;
  /** Whose periods are counted: the launching clock's or the capturing one's. */
  readonly clock: 'start' | 'end';
}
interface PathGroup extends OnPaths {
  readonly kind: 'group_path';
  /** Absent for `-default`. */
  readonly name?: string;
}
type PathException = FalsePath | PathDelay | Multicycle | PathGroup;
interface BusSkew extends Located {
  readonly kind: 'bus_skew';
  readonly path: PathSpec;
  readonly skew: number;
}
interface ClockGroups extends Located {
  readonly kind: 'clock_groups';
  readonly name?: string;
  readonly relation: 'asynchronous' | 'logically_exclusive' | 'physically_exclusive';
  /** A single group stands against all other clocks. */
  readonly groups: readonly (readonly string[])[];
  readonly allowPaths?: boolean;
}
interface PortDelay extends Located {
  readonly kind: 'input_delay' | 'output_delay';
  readonly ports: readonly string[];
  readonly delay: number;
  readonly clock?: string;
  readonly clockFall?: boolean;
  readonly referencePin?: Terminal;
  readonly edge?: Edge;
  readonly bound?: Bound;
  readonly add?: boolean;
  readonly networkIncluded?: boolean;
  readonly sourceIncluded?: boolean;
}
interface ClockLatency extends Located {
  readonly kind: 'clock_latency';
  readonly objects: readonly TimingObject[];
  readonly clocks?: readonly string[];
  readonly latency: number;
  /** A network latency replaces the real delays, which makes the clock ideal. */
  readonly part: 'source' | 'network';
  readonly edge?: Edge;
  /** The fast corner, or the slow one. */
  readonly bound?: Bound;
  readonly arrival?: 'early' | 'late';
}
/** Undoes the earlier network latencies on its objects. */
interface PropagatedClock extends Located {
  readonly kind: 'propagated_clock';
  readonly objects: readonly TimingObject[];
}
/** Either `objects`, or `from` and `to`, which hold clocks. */
interface ClockUncertainty extends Located {
  readonly kind: 'clock_uncertainty';
  readonly uncertainty: number;
  readonly check?: CheckKind;
  readonly objects?: readonly TimingObject[];
  readonly from?: PathPoints;
  readonly to?: PathPoints;
}
interface InputJitter extends Located {
  readonly kind: 'input_jitter';
  readonly clocks: readonly string[];
  readonly jitter: number;
}
interface SystemJitter extends Located {
  readonly kind: 'system_jitter';
  readonly jitter: number;
}
interface ClockSense extends Located {
  readonly kind: 'clock_sense';
  readonly objects: readonly Terminal[];
  readonly clocks?: readonly string[];
  readonly sense: 'positive' | 'negative' | 'stop';
}
interface CaseAnalysis extends Located {
  readonly kind: 'case_analysis';
  readonly objects: readonly Terminal[];
  readonly value: 0 | 1 | Edge;
}
/** `set_logic_zero` and its kin. No path passes a pin that is `dc` or `unconnected`. */
interface LogicValue extends Located {
  readonly kind: 'logic';
  readonly objects: readonly Terminal[];
  readonly value: 0 | 1 | 'dc' | 'unconnected';
}
interface DisabledTiming extends Located {
  readonly kind: 'disable_timing';
  /** A `type` is every cell of a primitive. */
  readonly objects: readonly (
    | TimingObject
    | {
        readonly kind: 'type';
        readonly name: string;
      }
  )[];
  /** Pin names, which narrow the arcs of a cell or a type. */
  readonly from?: string;
  readonly to?: string;
}
interface DataCheck extends Located {
  readonly kind: 'data_check';
  readonly from: PathPoints;
  readonly to: PathPoints;
  readonly check?: CheckKind;
  readonly clock?: string;
  readonly margin: number;
}
interface BorrowLimit extends Located {
  readonly kind: 'borrow_limit';
  readonly objects: readonly TimingObject[];
  readonly limit: number;
}
/** The board's part of a PLL's feedback loop, between two ports. */
interface ExternalDelay extends Located {
  readonly kind: 'external_delay';
  readonly from: string;
  readonly to: string;
  readonly bound?: Bound;
  readonly delay: number;
}
/** It bears on power, not on timing. */
interface Load extends Located {
  readonly kind: 'load';
  readonly objects: readonly Terminal[];
  readonly picofarads: number;
  readonly edge?: Edge;
  readonly bound?: Bound;
}
type TimingConstraint =
  | GeneratedClock
  | PathException
  | BusSkew
  | ClockGroups
  | PortDelay
  | ClockLatency
  | PropagatedClock
  | ClockUncertainty
  | InputJitter
  | SystemJitter
  | ClockSense
  | CaseAnalysis
  | LogicValue
  | DisabledTiming
  | DataCheck
  | BorrowLimit
  | ExternalDelay
  | Load;
/** What is absent has its default. */
interface TimingSettings {
  /** The checks that each corner makes. Both make both by default. */
  readonly slow?: readonly CheckKind[];
  readonly fast?: readonly CheckKind[];
  readonly interconnect?: 'actual' | 'estimated' | 'none';
  /** Times paths through asynchronous presets and clears. */
  readonly presetClearArcs?: boolean;
  /** An input delay with no clock is launched by the clock that captures it. */
  readonly defaultInputClock?: boolean;
}

declare const IR_VERSION = 1;
/** The two constant nets. They exist in every netlist and have no record and no driver. */
declare const CONST0 = '<const0>';
declare const CONST1 = '<const1>';
type Direction = 'in' | 'out' | 'inout';
/** An HDL attribute or a `set_property` value, with the line that gave it. */
interface Property {
  readonly value: string;
  /** On a net, where it holds for some segments only: its value in each such instance, with '' for the top level. */
  readonly levels?: Readonly<Record<string, string>>;
  readonly source?: SourceLocation;
}
/** What `create_property` declares. */
interface PropertyDefinition {
  readonly name: string;
  readonly owner: 'design' | 'net' | 'cell' | 'pin' | 'port';
  readonly type: 'string' | 'int' | 'long' | 'double' | 'bool' | 'enum';
  readonly choices?: readonly string[];
  readonly fallback?: string;
  readonly description?: string;
}
/** Keyed by upper-case name. */
type Properties = Readonly<Record<string, Property>>;
/** One bit of a top-level port, named like `led[3]`. */
interface Port {
  readonly name: string;
  readonly direction: Direction;
  readonly net: string;
  /** The vector that this bit belongs to. */
  readonly bus?: string;
  /** The vector is declared from its lowest index, as in `[0:7]`. */
  readonly ascending?: true;
  readonly properties: Properties;
  readonly source?: SourceLocation;
}
/** A primitive. Its name is its full path, such as `u0/count_reg[3]`. */
interface Cell {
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
interface Net {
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
interface InstancePin {
  readonly direction: Direction;
  /** Absent if it is open on both sides. */
  readonly net?: string;
  /** The side on which it is open, so that `net` is on the other alone. */
  readonly open?: 'inside' | 'outside';
  /** Its bus is declared from its lowest index. */
  readonly ascending?: true;
}
/** A hierarchical cell. Instances are a view for queries: connections run between leaves. */
interface Instance {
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
interface Netlist {
  readonly ports: Table<Port>;
  readonly cells: Table<Cell>;
  readonly nets: Table<Net>;
  readonly instances: Table<Instance>;
}
type CheckSeverity = 'error' | 'critical warning' | 'warning' | 'advisory';
interface Constraints {
  readonly clocks: readonly ClockConstraint[];
  /** In the order in which they were given, since a later one can replace an earlier one. */
  readonly timing: readonly TimingConstraint[];
  readonly settings: TimingSettings;
  /** Overrides for design rule checks, by rule name. */
  readonly severities: Readonly<Record<string, CheckSeverity>>;
}
/** Cells that share one slot, such as a LUT and its flip-flop. The placer moves packs. */
interface Pack {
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
interface Position {
  readonly name: string;
  readonly x: number;
  readonly y: number;
}
/** The slot of the pack `name`. */
interface Placement {
  readonly name: string;
  readonly slot: string;
}
/** The routing tree of the net `name`: device PIP ids, each after the PIP that feeds it. */
interface Route {
  readonly name: string;
  readonly pips: readonly number[];
}
/** Where a design lay before its netlist was edited. It may name cells and nets that are gone. */
interface Layout {
  readonly packs: Table<Pack>;
  readonly placement: Table<Placement>;
  readonly routes: Table<Route>;
}
interface SourceFile {
  /** Absolute. */
  readonly path: string;
  readonly language: 'verilog' | 'systemverilog' | 'json' | 'edif' | 'checkpoint';
  readonly library?: string;
}
/** In flow order. `rtl` is elaborated but not mapped to primitives. */
declare const STAGES: readonly ['sources', 'rtl', 'netlist', 'packed', 'spread', 'placed', 'routed'];
type Stage = (typeof STAGES)[number];
interface Design {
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
}
/** Replaces whole fields. The result is frozen and shares the rest with `design`. */
declare function withFields(design: Design, fields: Partial<Design>): Design;
declare function isConstant(net: string | undefined): boolean;

/** The part of a cell library that the IR needs. */
interface PinDirections {
  direction(type: string, pin: string): Direction | undefined;
}
interface FlatPin {
  /** Position in `FlatNetlist.pins`. */
  readonly index: number;
  readonly cell: Cell;
  readonly name: string;
  readonly direction: Direction;
  readonly net: FlatNet;
}
interface FlatNet {
  /** Position in `FlatNetlist.nets`. */
  readonly index: number;
  readonly name: string;
  /** Absent for the two constants. */
  readonly record?: Net;
  /** Output pins. A sound net has at most one. */
  readonly drivers: FlatPin[];
  /** Input and bidirectional pins. */
  readonly loads: FlatPin[];
  readonly ports: Port[];
}
/** The leaves and their connections, in name order. */
interface FlatNetlist {
  readonly cells: readonly Cell[];
  readonly ports: readonly Port[];
  readonly nets: readonly FlatNet[];
  readonly pins: readonly FlatPin[];
  net(name: string | undefined): FlatNet | undefined;
  pinsOf(cell: string): readonly FlatPin[];
  pin(cell: string, pin: string): FlatPin | undefined;
}
/** Cached on the identity of the netlist. */
declare function flatten(netlist: Netlist, library: PinDirections): FlatNetlist;

/** Picoseconds at the two process corners. */
interface Delay {
  readonly slow: number;
  readonly fast: number;
}
type Corner = keyof Delay;

/** A combinational path through a cell. */
interface DelayArc {
  readonly from: string;
  readonly to: string;
  readonly delay: Delay;
  /** Whether the output follows the input, inverts it, or may do either. Clocks need to know. */
  readonly sense: 'positive' | 'negative' | 'both';
  /** Levels of other pins, any one of which shuts the path. Case analysis works out a LUT's by itself. */
  readonly blockedBy?: readonly {
    readonly pin: string;
    readonly level: 0 | 1;
  }[];
}
/** An output that changes on a clock edge. */
interface LaunchArc {
  readonly clock: string;
  readonly edge: Edge;
  readonly to: string;
  readonly delay: Delay;
}
/** An input that is sampled on a clock edge. For an `async` reset, the figures are recovery and removal. */
interface TimingCheck {
  readonly clock: string;
  readonly edge: Edge;
  readonly pin: string;
  readonly setup: Delay;
  readonly hold: Delay;
  readonly async?: boolean;
  /** For a latch's data, whose `edge` is the closing one: the path through the open latch. */
  readonly transparent?: {
    readonly to: string;
    readonly delay: Delay;
  };
}
/** A clock that a cell makes: by scaling the clock on `from`, as a PLL does, or as an oscillator. */
type ClockOutput =
  | {
      readonly to: string;
      readonly from: string;
      /** Output period over input period. */
      readonly periodRatio: number;
      /** As a fraction of the output period. */
      readonly phase: number;
      /** The share of its period for which it is high, if that is not a half. */
      readonly duty?: number;
      readonly delay?: Delay;
      /** A PLL's own jitter from peak to peak, and its error in phase. */
      readonly jitter?: number;
      readonly phaseError?: number;
      /** The pins of a loop through clock buffers. The cell runs early by the loop's delay, to cancel it. */
      readonly feedback?: {
        readonly from: string;
        readonly to: string;
      };
    }
  | {
      readonly to: string;
      readonly period: number;
    };
/** What a clock pin asks of its clock, as for the paths that lie wholly inside the cell. */
interface ClockLimits {
  readonly clock: string;
  /** The shortest period and the longest, and the shortest pulses. */
  readonly period?: number;
  readonly longest?: number;
  readonly high?: number;
  readonly low?: number;
}
interface CellTiming {
  readonly arcs: readonly DelayArc[];
  readonly launches: readonly LaunchArc[];
  readonly checks: readonly TimingCheck[];
  readonly clocks: readonly ClockOutput[];
  readonly periods?: readonly ClockLimits[];
  /** From asynchronous presets and clears. They are timed only on request. */
  readonly resets?: readonly DelayArc[];
  /** Says what the device data lacks for this cell. Reports list it. */
  readonly gap?: string;
}
/** Timing that needs no device data, so that a synthesised netlist can be analysed. */
interface TimingModel {
  cell(cell: Cell): CellTiming;
  /** A typical delay for a net that is not placed yet. */
  unplacedDelay(driver: Cell, driverPin: string, load: Cell, loadPin: string): Delay;
  /** Margin taken from every setup check, for jitter and for skew inside a clock network. */
  readonly clockUncertainty: number;
  /** The jitter that supply noise gives each clock, until `set_system_jitter` says otherwise. */
  readonly systemJitter?: number;
  /**
   * A `slow` figure is the latest at its corner, and a `fast` one the earliest. These scale them to the
   * other end of that corner. Without them, a corner has one delay.
   */
  readonly variation?: {
    readonly slowEarly: number;
    readonly fastLate: number;
  };
  /** Where the figures come from, for reports. */
  readonly origin: string;
}

/**
 * Where things can go. A site is a block whose contents share signals and rules (a logic tile, a
 * slice). A slot is a place in a site for one pack. The slots of a site have consecutive ids.
 */
interface Geometry {
  readonly width: number;
  readonly height: number;
  /** How much wire, in grid units, the nets may ask of one position before routing gets hard. */
  readonly wireSupply: number;
  readonly kinds: readonly string[];
  readonly slotCount: number;
  readonly slotKind: Uint8Array;
  readonly slotX: Uint16Array;
  readonly slotY: Uint16Array;
  readonly slotSite: Int32Array;
  /** The first slot of each site, and `slotCount` after the last. */
  readonly siteStart: Int32Array;
  slotName(slot: number): string;
  findSlot(name: string): number;
}
/** Scratch arrays that `RoutingGraph.expand` fills, each at least `maxFanout` long. */
interface Fanout {
  readonly pip: Int32Array;
  readonly node: Int32Array;
  readonly delay: Int32Array;
}
/**
 * Nodes are whole wires and PIPs are the switches between them. The graph is reached through calls,
 * so that a family can store it once for each tile type. It offers only PIPs that it can encode.
 */
interface RoutingGraph {
  readonly nodeCount: number;
  readonly maxFanout: number;
  /** The box of grid positions at which each node can be left, or entered if it is terminal. */
  readonly x0: Uint16Array;
  readonly x1: Uint16Array;
  readonly y0: Uint16Array;
  readonly y1: Uint16Array;
  /** Nodes of one class reach their surroundings alike. Lookahead tables are kept for each class. */
  readonly nodeClass: Uint8Array;
  readonly classes: readonly NodeClass[];
  /**
   * Lists the PIPs that leave `node`, with about their `hopDelay` at the slow corner, and returns their count.
   * It may leave out those that can lead only to pins away from the grid position (`x`, `y`).
   */
  expand(node: number, via: number, x: number, y: number, out: Fanout): number;
  /** The delay from entering a node by `via` (`NONE` at a source) to entering the next one by `pip`. */
  hopDelay(via: number, pip: number, corner: Corner): number;
  /** What the load of `pip` adds to the delay of each other PIP that leaves its node. */
  sideDelay?(via: number, pip: number): number;
  /** The PIP into a node that has just one, else `NONE`. */
  solePip?(node: number): number;
  pipSource(pip: number): number;
  pipTarget(pip: number): number;
  nodeName(node: number): string;
  /** `TILE/FROM->TO`. Ids change with the device data and names do not, so checkpoints hold names. */
  pipName(pip: number): string;
  /** `NONE` if there is no such PIP. */
  findPip(name: string): number;
}
interface NodeClass {
  readonly name: string;
  /** The price of using one such node, in picoseconds, when timing does not matter. */
  readonly cost: number;
  /** No PIP leaves it, so a search enters it only as its goal. */
  readonly terminal: boolean;
  /** It leads only to the pins nearby, so a search passes by one that leads to another pin than its goal. */
  readonly feed?: boolean;
}
/** A guess at routing delay, at the slow corner. */
interface DelayEstimate {
  /** From a cell output to a cell input, indexed by `|dy| * width + |dx|`. */
  readonly pinToPin: Float32Array;
  /** From a node of each class to a cell input, indexed alike by the distance from its box. Infinite if out of reach. */
  readonly fromClass: readonly Float32Array[];
}
/** Legality of shared sites, compiled for one list of packs. */
interface SiteRules {
  /** Whether the site may hold what `occupant` (slot to pack index, or `NONE`) puts there. */
  allows(site: number, occupant: Int32Array): boolean;
  /** What packs in a site must agree on, for a message. */
  readonly description: string;
  /**
   * Packs with different non-zero keys never share a site (their control sets differ). Placers
   * use it to leave room; `allows` remains the judge.
   */
  readonly controlSet: Int32Array;
  /** Non-zero for a pack that only some sites of its kind can take. Placers seat those early. */
  readonly choosy?: ArrayLike<number>;
}
/** A node at which a load pin can be reached, and the delay from there that the cell's arcs leave out. */
interface PinAccess {
  readonly node: number;
  readonly slow: number;
  readonly fast: number;
}
/** How the pins of a placed design meet the routing graph. */
interface Wiring {
  /** The node that an output pin drives, or `NONE` if it reaches only its own site or a pad. */
  source(pin: FlatPin): number;
  /** The delay from an output pin to that node, which the cell's arcs leave out. */
  sourceDelay?(pin: FlatPin): Delay | undefined;
  /**
   * The nodes at which an input pin can be reached, the preferred one first. Any one will do: that is
   * how LUT inputs are permuted. None means that no route is needed.
   */
  access(pin: FlatPin): readonly PinAccess[];
  /** Further nodes that the route to a pin must all reach, as when a block RAM has a pin in each half. */
  alsoReach?(pin: FlatPin): readonly PinAccess[];
  /** The node that stands for all the tie-offs of one level. Without it, constants are not routed. */
  constantSource?(level: 0 | 1): number;
}
interface Sink {
  readonly pin: FlatPin;
  readonly access: readonly PinAccess[];
}
/** A net that needs a route. */
interface Demand {
  readonly net: FlatNet;
  readonly source: number;
  readonly sourceDelay?: Delay;
  readonly sinks: readonly Sink[];
}
/** What a packed design knows of its connections before it is placed. */
interface PackedWiring {
  /** The delay to a load over a dedicated path, which placement cannot change. Otherwise `undefined`. */
  fixedDelay(driver: FlatPin, load: FlatPin): number | undefined;
  /** What leaving the driver and reaching the load add to `DelayEstimate.pinToPin`. */
  extraDelay(driver: FlatPin, load: FlatPin): number;
}
interface Violation {
  /** Vivado's name for the rule where it has one, such as `UCIO-1`. */
  readonly rule: string;
  readonly text: string;
  readonly location?: SourceLocation;
  /** Whether a user may lower its severity. A rule that guards against wrong bits may not be. */
  readonly waivable: boolean;
}
/** By file extension: without a header, as text, its readback mask, its logic locations, and its features. */
type BitstreamForm = 'bin' | 'rbt' | 'msk' | 'll' | 'fasm';
interface Bitstream {
  /** The family's usual file extension, with its dot. */
  readonly extension: string;
  readonly bytes: Uint8Array;
  /** A family whose usual file has a header gives its other files here. */
  readonly forms?: Readonly<Partial<Record<BitstreamForm, () => string | Uint8Array>>>;
}
interface Notes {
  info(id: string, text: string, location?: SourceLocation): void;
  warning(id: string, text: string, location?: SourceLocation): void;
}
/** One part's data, split by consumer. It is read-only, and may be shared between runs. */
interface Device {
  readonly geometry: Geometry;
  readonly graph: RoutingGraph;
  readonly estimate: DelayEstimate;
  /** Adds the cells that the fabric needs (buffers, constants, carry taps) and groups all cells into packs. */
  pack(design: Design, notes: Notes): Design;
  siteRules(design: Design, packs: readonly Pack[]): SiteRules;
  packedWiring(design: Design): PackedWiring;
  wiring(design: Design): Wiring;
  /**
   * Routes that must keep to dedicated wires, such as clocks. The router keeps them as they are, and adds
   * the branches that they lack. A net that has a stored route gets none, and the others avoid those routes.
   */
  dedicatedRoutes?(design: Design, demands: readonly Demand[], notes: Notes): Route[];
  /** The family's design rules, for a placed design. */
  check(design: Design): Violation[];
  /** `reached` gives, by `FlatPin.index`, the node at which the routes meet each load, or `NONE`. */
  encode(design: Design, reached: Int32Array): Bitstream;
}

interface Common {
  /** What an absent parameter stands for, as a script reads it. */
  readonly fallback: string;
  /** It is stored data or a start value, so packing, routes and timing do not depend on it. */
  readonly isContents?: boolean;
}
type ParameterSpec = Common &
  (
    | {
        readonly type: 'bits';
        readonly width: number;
      }
    | {
        readonly type: 'int' | 'double';
        readonly min: number;
        readonly max: number;
      }
    | {
        readonly type: 'enum';
        readonly choices: readonly string[];
      }
    | {
        readonly type: 'string';
      }
  );
/** By name. */
type ParameterSpecs = Readonly<Record<string, ParameterSpec>>;

interface PrimitivePin {
  readonly direction: Direction;
  readonly clock?: boolean;
  /** Bonded to a package pin, so it connects to a top-level port and to nothing else. */
  readonly pad?: boolean;
  /** What an input reads when it is left open. Zero unless given. */
  readonly open?: 0 | 1;
}
type Category = 'lut' | 'register' | 'carry' | 'memory' | 'dsp' | 'io' | 'clock' | 'other';
interface Primitive {
  readonly type: string;
  readonly category: Category;
  readonly pins: Readonly<Record<string, PrimitivePin>>;
  /** It acts on the chip even when nothing reads its outputs, so it is never swept. */
  readonly sideEffects?: boolean;
}
/** A Boolean function of nets. Bit `i` of `table` is its value when input `k` is bit `k` of `i`. */
interface Logic {
  readonly inputs: readonly string[];
  readonly table: bigint;
  readonly output: string | undefined;
}
/** A flip-flop, whatever its primitive is called. */
interface Register {
  readonly clock: string;
  readonly fallingEdge: boolean;
  readonly data: string;
  readonly output: string | undefined;
  readonly enable?: string;
  /** Active high. A synchronous reset with `needsEnable` acts only while the register is enabled. */
  readonly reset?: {
    readonly net: string;
    readonly value: 0 | 1;
    readonly async: boolean;
    readonly needsEnable: boolean;
  };
  readonly init: 0 | 1;
}
/** The parts of a cell that say what it does. */
type CellBody = Pick<Cell, 'type' | 'params' | 'pins'>;
/** A family's primitives, and a neutral view of the simple ones for passes that name no family. */
interface Library extends PinDirections {
  readonly lutSize: number;
  readonly primitives: ReadonlyMap<string, Primitive>;
  /** Absent for a primitive whose parameters are not described. */
  parameters?(type: string): ParameterSpecs | undefined;
  /** The function of a combinational cell with one output: a LUT or a carry bit. Open inputs show as constants. */
  logic(cell: Cell): Logic | undefined;
  /** A LUT for a function of at most `lutSize` inputs. */
  lut(logic: Logic): CellBody;
  /** Open inputs show as constants. */
  register(cell: Cell): Register | undefined;
  /** The primitive for a register, if the family has one. */
  flipFlop(register: Register): CellBody | undefined;
}

declare const DEVICE_KINDS: readonly [
  'site',
  'tile',
  'clock_region',
  'bel',
  'site_pin',
  'bel_pin',
  'site_pip',
  'node',
  'wire',
  'pip',
  'iobank',
];
type DeviceKind = (typeof DEVICE_KINDS)[number];
/** A cell or a pin here is a leaf's, and a net goes by its main name. */
type NetlistKind = 'cell' | 'pin' | 'net' | 'port';
type PropertyValue = string | number | boolean;
/** By upper-case name. Each is worked out only when it is read, and is `undefined` where it is not set. */
type PropertyReaders = Readonly<Record<string, (object: string) => PropertyValue | undefined>>;
interface DeviceClass {
  /** The object's own name, given that or another that it answers to. */
  find(name: string): string | undefined;
  /** All the objects or, where there are `members`, what their names start with. */
  owners(): readonly string[];
  /** The other names that patterns match, such as the package pins of sites. */
  aliases?(): readonly string[];
  /** What follows `OWNER/` in names. Owners of one type should share the array, so that it is matched once. */
  members?(owner: string): readonly string[];
  /** How many slashes each name has. Without it, a pattern is not matched level by level. */
  readonly slashes?: number;
  readonly properties: PropertyReaders;
}
declare const DIRECTIONS: readonly ['uphill', 'downhill', 'flyover'];
/** Narrows a relation. `from` and `to` are nodes, which bound a part of a net's route. */
interface Walk {
  readonly direction?: (typeof DIRECTIONS)[number];
  readonly from?: string;
  readonly to?: string;
}
type Relation = (object: string, walk: Walk) => readonly string[];
/** By the kind that is given, or as `node uphill` where a direction is given too. */
type Relations = Readonly<Record<string, Relation | undefined>>;
/** A view of one design on its part. A family leaves out what it cannot answer. */
interface DeviceObjects {
  readonly classes: Readonly<Partial<Record<DeviceKind, DeviceClass>>>;
  /** By the kind that is sought. */
  readonly relations: Readonly<Partial<Record<DeviceKind | NetlistKind, Relations>>>;
  /** The name under which a placed cell's BEL property gives its place in the site. */
  belProperty?(cell: string): string | undefined;
}
/** The signals that registers must share to lie in one site. */
interface ControlSet {
  readonly clock: string;
  readonly inverted: boolean;
  readonly enable?: string;
  readonly reset?: string;
  /** What its set or reset does, even if that is tied off. Absent for a LUT RAM or a shift register. */
  readonly register?: {
    readonly value: 0 | 1;
    readonly async: boolean;
  };
}
/** How the vendor's tools class a primitive. */
interface CellClass {
  /** As in the table of primitives, such as `Flop & Latch`. */
  readonly category: string;
  /** The first two parts of PRIMITIVE_TYPE, such as `FLOP_LATCH` and `flop`. */
  readonly group: string;
  readonly subgroup: string;
}
/** What reports need to know of cells beyond the `Library`. It needs no device data. */
interface CellFacts {
  classOf(cell: Cell): CellClass;
  controls(cell: Cell): ControlSet | undefined;
  /** The packer added it, and the vendor's tools would show no cell there. */
  isFiller(cell: Cell): boolean;
}

type Both<T> = readonly [designed: T, decoded: T];
/** A pin of a pad or a hard block, where it meets the logic. */
interface BlockPin {
  /** As the design names it. */
  readonly name: string;
  readonly isOutput: boolean;
  /** Only an output may be open. */
  readonly nets: Both<string | undefined>;
}
/** A bitstream, decoded for comparison with the routed design that it was written from. */
interface ReadBack {
  /** The logic alone, without pads and hard blocks. Ports are of no account. */
  readonly logic: Both<Netlist>;
  /** Those that matter in the mode of their block. */
  readonly pins: readonly BlockPin[];
  /** Sentences: a setting of a block that differs, or bits that nothing accounts for. */
  readonly faults: readonly string[];
}

/** What the user may tune in a family's Yosys recipe. */
interface RecipeOptions {
  /** Trade quality for time. */
  readonly quick: boolean;
  /** Prefer fewer LUTs to shorter paths. */
  readonly area?: boolean;
  readonly maxDsp?: number;
  readonly maxBram?: number;
  /** The shortest chain of registers that becomes a shift register primitive. */
  readonly shregMinSize?: number;
  /** Where such a chain keeps flip-flops, as for Vivado's SRL_STYLE. */
  readonly srlStyle?: string;
  /** An enable or a synchronous reset with fewer registers than this becomes logic. */
  readonly controlSetThreshold?: number;
}
/** A cell as RTLIL spells it: `\A` is a port, and a bit is `0`, `1`, `x` or such as `\count [3]`. */
interface YosysCell {
  readonly type: string;
  readonly attributes: Map<string, string>;
  readonly parameters: Map<string, string>;
  readonly ports: Map<string, string[]>;
}
/** The flat design inside Yosys, for a recipe that rewrites it itself. */
interface YosysModule {
  readonly cells: readonly YosysCell[];
  readonly assignments: {
    target: string;
    readonly value: string;
  }[];
  /** Each bit of the wires that are ports or have attributes. `init` is its value at power-up, or `x`. */
  markedBits(): {
    bit: string;
    init: string;
    isPort: boolean;
    attributes: ReadonlyMap<string, string>;
  }[];
  addWire(): string;
  /** Names of ports and parameters are given without their backslash. */
  addCell(type: string, ports: Record<string, string[]>, parameters?: Record<string, string>): YosysCell;
}
/** A running Yosys that holds one flat module. A command that fails throws a `WeftError`. */
interface YosysShell {
  /** The name of that module. */
  readonly top: string;
  run(...commands: string[]): void;
  /** How many objects a selection matches. */
  count(selection: string): number;
  /** A selection, in RTLIL. */
  dump(selection: string): string;
  /** Reads the module, and gives it back to Yosys as `change` leaves it. */
  edit(change: (module: YosysModule) => void): void;
  /** `src` is Yosys's attribute of that name, for the place. */
  warn(id: string, text: string, src?: string): void;
  /** The text of one of Yosys's own files, such as `+/techmap.v`. */
  read(path: string): string;
  /** Gives Yosys a file, and returns its path. */
  provide(text: string): string;
  /**
   * Calls `map` with a selection of `candidates`. If that would add more than `limit` of `blocks`, it
   * maps only those that fit, largest first. `blocks` is a selection, or counts them.
   */
  mapWithin(
    limit: number,
    candidates: string,
    blocks: string | (() => number),
    map: (selection: string) => void,
  ): void;
}
/** A family's part of synthesis, in the order in which the `synth` pass runs it between its own steps. */
interface SynthesisRecipe {
  /** Whether a latch can be given a value to start from. */
  readonly latchInit: boolean;
  /** Whether it acts on the options for shift registers and control sets. */
  readonly tunesRegisters?: boolean;
  /** Whether a module of the user's takes the place of a primitive of the same name. */
  readonly modulesHidePrimitives?: boolean;
  /**
   * Verilog that declares primitives as black boxes, with their parameters. It may leave out any that is not
   * `wanted` and that the recipe does not map to.
   */
  declarations(yosys: YosysShell, wanted: (type: string) => boolean): string;
  /** Maps multipliers to hard blocks, after word-level optimisation. USE_DSP has set `weft_soft` on some. */
  mapMultipliers(yosys: YosysShell): void;
  /** Maps the `$mem_v2` cells that suit hard blocks. The rest become logic. */
  mapMemories(yosys: YosysShell): void;
  /** Maps arithmetic, and leaves everything else as single-bit gates and registers. */
  mapGates(yosys: YosysShell): void;
  /** Maps registers, which keep their cell names, and then the remaining gates to LUTs or `$lut` cells. */
  mapCells(yosys: YosysShell): void;
  /** The steps that need no Yosys, on the named netlist. */
  finish?(design: Design): Design;
}

interface ResourceUse {
  /** The report section, such as `Logic`. */
  readonly group: string;
  readonly name: string;
  readonly used: number;
  /** Absent on a row that breaks down the one above. */
  readonly available?: number;
  /** It belongs in the summary at the end of a run, and in a report by hierarchy. */
  readonly headline?: boolean;
  /** How far it is indented. Without this, a row is indented once if it has no `available`. */
  readonly depth?: number;
  /** Its title in a report by hierarchy. If any row has one, those rows are the columns. */
  readonly column?: string;
  /** It counts something that a constraint cannot fix in place. */
  readonly neverFixed?: boolean;
  /** It has no row in the tables by resource. */
  readonly hidden?: boolean;
  /** Its name in the report of clock resources, if that is another. */
  readonly alias?: string;
}
type PropertyOwner = 'port' | 'cell' | 'net' | 'design';
/** How a family treats a property: it acts on it, it cannot matter, or it cannot be honoured. */
type PropertyVerdict =
  | {
      readonly verdict: 'honoured';
    }
  | {
      readonly verdict: 'no effect';
      readonly reason: string;
    }
  | {
      readonly verdict: 'refused';
      readonly reason: string;
    };
/** One chip in one package. Only `device()` needs the device data. */
interface Part {
  /** The canonical name. */
  readonly name: string;
  readonly family: string;
  readonly library: Library;
  readonly timing: TimingModel;
  recipe(options: RecipeOptions): SynthesisRecipe;
  /** Replaces older primitives with native ones. A second run changes nothing. */
  retarget?(design: Design): Design;
  /** Puts an IO primitive on each port that has none, and absorbs tristate drivers. */
  insertIoBuffers(design: Design): Design;
  /** Puts clocks on global buffers, until the design has `limit` of them. */
  insertClockBuffers(design: Design, limit: number): Design;
  /** What `cells` use of the part. */
  utilization(design: Design, cells: readonly Cell[]): ResourceUse[];
  /** `name` is in upper case. `undefined` means that the family does not know the property. */
  judgeProperty(owner: PropertyOwner, name: string, value: string): PropertyVerdict | undefined;
  /** With these, reports take the vendor's layout and names. */
  readonly cellFacts?: CellFacts;
  /** Sites, wires and the like, for scripts. Call it through `objectsOf`. */
  objects?(design: Design): DeviceObjects;
  /** The package pin of an IO slot, in a family whose buffers take no LOC. */
  pinOfSlot?(slot: string): string | undefined;
  /** It throws a `WeftError` if the bytes are no bitstream for this part. */
  readBack?(design: Design, bytes: Uint8Array): ReadBack;
  /** Loaded on first use. */
  device(): Device;
}

type Severity = 'INFO' | 'WARNING' | 'CRITICAL WARNING' | 'ERROR';
interface Message {
  readonly severity: Severity;
  /** An area and a number, such as `Place 1-3`. */
  readonly id: string;
  readonly text: string;
  readonly location?: SourceLocation;
}
declare class Log {
  /** Hands a message on as it is. */
  readonly deliver: (message: Message) => void;
  /** Turns each message into those to deliver. It may throw, to stop the work that issued the message. */
  filter?: (message: Message) => readonly Message[];
  constructor(
    /** Hands a message on as it is. */
    deliver: (message: Message) => void,
  );
  emit(message: Message): void;
  info(id: string, text: string, location?: SourceLocation): void;
  warning(id: string, text: string, location?: SourceLocation): void;
  critical(id: string, text: string, location?: SourceLocation): void;
  /** One of several errors. The caller still ends by throwing a `WeftError`. */
  error(id: string, text: string, location?: SourceLocation): void;
}

/*! *****************************************************************************
Copyright (C) Microsoft. All rights reserved.
Licensed under the Apache License, Version 2.0 (the "License"); you may not use
this file except in compliance with the License. You may obtain a copy of the
License at http://www.apache.org/licenses/LICENSE-2.0

THIS CODE IS PROVIDED ON AN *AS IS* BASIS, WITHOUT WARRANTIES OR CONDITIONS OF ANY
KIND, EITHER EXPRESS OR IMPLIED, INCLUDING WITHOUT LIMITATION ANY IMPLIED
WARRANTIES OR CONDITIONS OF TITLE, FITNESS FOR A PARTICULAR PURPOSE,
MERCHANTABLITY OR NON-INFRINGEMENT.

See the Apache Version 2.0 License for specific language governing permissions
and limitations under the License.
***************************************************************************** */

declare global {
  namespace Reflect {
    /**
     * Applies a set of decorators to a target object.
     * @param decorators An array of decorators.
     * @param target The target object.
     * @returns The result of applying the provided decorators.
     * @remarks Decorators are applied in reverse order of their positions in the array.
     * @example
     *
     *     class Example { }
     *
     *     // constructor
     *     Example = Reflect.decorate(decoratorsArray, Example);
     *
     */
    function decorate(decorators: ClassDecorator[], target: Function): Function;
    /**
     * Applies a set of decorators to a property of a target object.
     * @param decorators An array of decorators.
     * @param target The target object.
     * @param propertyKey The property key to decorate.
     * @param attributes A property descriptor.
     * @remarks Decorators are applied in reverse order.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod() { }
     *         method() { }
     *     }
     *
     *     // property (on constructor)
     *     Reflect.decorate(decoratorsArray, Example, "staticProperty");
     *
     *     // property (on prototype)
     *     Reflect.decorate(decoratorsArray, Example.prototype, "property");
     *
     *     // method (on constructor)
     *     Object.defineProperty(Example, "staticMethod",
     *         Reflect.decorate(decoratorsArray, Example, "staticMethod",
     *             Object.getOwnPropertyDescriptor(Example, "staticMethod")));
     *
     *     // method (on prototype)
     *     Object.defineProperty(Example.prototype, "method",
     *         Reflect.decorate(decoratorsArray, Example.prototype, "method",
     *             Object.getOwnPropertyDescriptor(Example.prototype, "method")));
     *
     */
    function decorate(
      decorators: (PropertyDecorator | MethodDecorator)[],
      target: Object,
      propertyKey: string | symbol,
      attributes?: PropertyDescriptor,
    ): PropertyDescriptor;
    /**
     * A default metadata decorator factory that can be used on a class, class member, or parameter.
     * @param metadataKey The key for the metadata entry.
     * @param metadataValue The value for the metadata entry.
     * @returns A decorator function.
     * @remarks
     * If `metadataKey` is already defined for the target and target key, the
     * metadataValue for that key will be overwritten.
     * @example
     *
     *     // constructor
     *     @Reflect.metadata(key, value)
     *     class Example {
     *     }
     *
     *     // property (on constructor, TypeScript only)
     *     class Example {
     *         @Reflect.metadata(key, value)
     *         static staticProperty;
     *     }
     *
     *     // property (on prototype, TypeScript only)
     *     class Example {
     *         @Reflect.metadata(key, value)
     *         property;
     *     }
     *
     *     // method (on constructor)
     *     class Example {
     *         @Reflect.metadata(key, value)
     *         static staticMethod() { }
     *     }
     *
     *     // method (on prototype)
     *     class Example {
     *         @Reflect.metadata(key, value)
     *         method() { }
     *     }
     *
     */
    function metadata(
      metadataKey: any,
      metadataValue: any,
    ): {
      (target: Function): void;
      (target: Object, propertyKey: string | symbol): void;
    };
    /**
     * Define a unique metadata entry on the target.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param metadataValue A value that contains attached metadata.
     * @param target The target object on which to define metadata.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     Reflect.defineMetadata("custom:annotation", options, Example);
     *
     *     // decorator factory as metadata-producing annotation.
     *     function MyAnnotation(options): ClassDecorator {
     *         return target => Reflect.defineMetadata("custom:annotation", options, target);
     *     }
     *
     */
    function defineMetadata(metadataKey: any, metadataValue: any, target: Object): void;
    /**
     * Define a unique metadata entry on the target.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param metadataValue A value that contains attached metadata.
     * @param target The target object on which to define metadata.
     * @param propertyKey The property key for the target.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     Reflect.defineMetadata("custom:annotation", Number, Example, "staticProperty");
     *
     *     // property (on prototype)
     *     Reflect.defineMetadata("custom:annotation", Number, Example.prototype, "property");
     *
     *     // method (on constructor)
     *     Reflect.defineMetadata("custom:annotation", Number, Example, "staticMethod");
     *
     *     // method (on prototype)
     *     Reflect.defineMetadata("custom:annotation", Number, Example.prototype, "method");
     *
     *     // decorator factory as metadata-producing annotation.
     *     function MyAnnotation(options): PropertyDecorator {
     *         return (target, key) => Reflect.defineMetadata("custom:annotation", options, target, key);
     *     }
     *
     */
    function defineMetadata(
      metadataKey: any,
      metadataValue: any,
      target: Object,
      propertyKey: string | symbol,
    ): void;
    /**
     * Gets a value indicating whether the target object or its prototype chain has the provided metadata key defined.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @returns `true` if the metadata key was defined on the target object or its prototype chain; otherwise, `false`.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     result = Reflect.hasMetadata("custom:annotation", Example);
     *
     */
    function hasMetadata(metadataKey: any, target: Object): boolean;
    /**
     * Gets a value indicating whether the target object or its prototype chain has the provided metadata key defined.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @param propertyKey The property key for the target.
     * @returns `true` if the metadata key was defined on the target object or its prototype chain; otherwise, `false`.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     result = Reflect.hasMetadata("custom:annotation", Example, "staticProperty");
     *
     *     // property (on prototype)
     *     result = Reflect.hasMetadata("custom:annotation", Example.prototype, "property");
     *
     *     // method (on constructor)
     *     result = Reflect.hasMetadata("custom:annotation", Example, "staticMethod");
     *
     *     // method (on prototype)
     *     result = Reflect.hasMetadata("custom:annotation", Example.prototype, "method");
     *
     */
    function hasMetadata(metadataKey: any, target: Object, propertyKey: string | symbol): boolean;
    /**
     * Gets a value indicating whether the target object has the provided metadata key defined.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @returns `true` if the metadata key was defined on the target object; otherwise, `false`.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     result = Reflect.hasOwnMetadata("custom:annotation", Example);
     *
     */
    function hasOwnMetadata(metadataKey: any, target: Object): boolean;
    /**
     * Gets a value indicating whether the target object has the provided metadata key defined.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @param propertyKey The property key for the target.
     * @returns `true` if the metadata key was defined on the target object; otherwise, `false`.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     result = Reflect.hasOwnMetadata("custom:annotation", Example, "staticProperty");
     *
     *     // property (on prototype)
     *     result = Reflect.hasOwnMetadata("custom:annotation", Example.prototype, "property");
     *
     *     // method (on constructor)
     *     result = Reflect.hasOwnMetadata("custom:annotation", Example, "staticMethod");
     *
     *     // method (on prototype)
     *     result = Reflect.hasOwnMetadata("custom:annotation", Example.prototype, "method");
     *
     */
    function hasOwnMetadata(metadataKey: any, target: Object, propertyKey: string | symbol): boolean;
    /**
     * Gets the metadata value for the provided metadata key on the target object or its prototype chain.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @returns The metadata value for the metadata key if found; otherwise, `undefined`.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     result = Reflect.getMetadata("custom:annotation", Example);
     *
     */
    function getMetadata(metadataKey: any, target: Object): any;
    /**
     * Gets the metadata value for the provided metadata key on the target object or its prototype chain.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @param propertyKey The property key for the target.
     * @returns The metadata value for the metadata key if found; otherwise, `undefined`.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     result = Reflect.getMetadata("custom:annotation", Example, "staticProperty");
     *
     *     // property (on prototype)
     *     result = Reflect.getMetadata("custom:annotation", Example.prototype, "property");
     *
     *     // method (on constructor)
     *     result = Reflect.getMetadata("custom:annotation", Example, "staticMethod");
     *
     *     // method (on prototype)
     *     result = Reflect.getMetadata("custom:annotation", Example.prototype, "method");
     *
     */
    function getMetadata(metadataKey: any, target: Object, propertyKey: string | symbol): any;
    /**
     * Gets the metadata value for the provided metadata key on the target object.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @returns The metadata value for the metadata key if found; otherwise, `undefined`.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     result = Reflect.getOwnMetadata("custom:annotation", Example);
     *
     */
    function getOwnMetadata(metadataKey: any, target: Object): any;
    /**
     * Gets the metadata value for the provided metadata key on the target object.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @param propertyKey The property key for the target.
     * @returns The metadata value for the metadata key if found; otherwise, `undefined`.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     result = Reflect.getOwnMetadata("custom:annotation", Example, "staticProperty");
     *
     *     // property (on prototype)
     *     result = Reflect.getOwnMetadata("custom:annotation", Example.prototype, "property");
     *
     *     // method (on constructor)
     *     result = Reflect.getOwnMetadata("custom:annotation", Example, "staticMethod");
     *
     *     // method (on prototype)
     *     result = Reflect.getOwnMetadata("custom:annotation", Example.prototype, "method");
     *
     */
    function getOwnMetadata(metadataKey: any, target: Object, propertyKey: string | symbol): any;
    /**
     * Gets the metadata keys defined on the target object or its prototype chain.
     * @param target The target object on which the metadata is defined.
     * @returns An array of unique metadata keys.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     result = Reflect.getMetadataKeys(Example);
     *
     */
    function getMetadataKeys(target: Object): any[];
    /**
     * Gets the metadata keys defined on the target object or its prototype chain.
     * @param target The target object on which the metadata is defined.
     * @param propertyKey The property key for the target.
     * @returns An array of unique metadata keys.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     result = Reflect.getMetadataKeys(Example, "staticProperty");
     *
     *     // property (on prototype)
     *     result = Reflect.getMetadataKeys(Example.prototype, "property");
     *
     *     // method (on constructor)
     *     result = Reflect.getMetadataKeys(Example, "staticMethod");
     *
     *     // method (on prototype)
     *     result = Reflect.getMetadataKeys(Example.prototype, "method");
     *
     */
    function getMetadataKeys(target: Object, propertyKey: string | symbol): any[];
    /**
     * Gets the unique metadata keys defined on the target object.
     * @param target The target object on which the metadata is defined.
     * @returns An array of unique metadata keys.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     result = Reflect.getOwnMetadataKeys(Example);
     *
     */
    function getOwnMetadataKeys(target: Object): any[];
    /**
     * Gets the unique metadata keys defined on the target object.
     * @param target The target object on which the metadata is defined.
     * @param propertyKey The property key for the target.
     * @returns An array of unique metadata keys.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     result = Reflect.getOwnMetadataKeys(Example, "staticProperty");
     *
     *     // property (on prototype)
     *     result = Reflect.getOwnMetadataKeys(Example.prototype, "property");
     *
     *     // method (on constructor)
     *     result = Reflect.getOwnMetadataKeys(Example, "staticMethod");
     *
     *     // method (on prototype)
     *     result = Reflect.getOwnMetadataKeys(Example.prototype, "method");
     *
     */
    function getOwnMetadataKeys(target: Object, propertyKey: string | symbol): any[];
    /**
     * Deletes the metadata entry from the target object with the provided key.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @returns `true` if the metadata entry was found and deleted; otherwise, false.
     * @example
     *
     *     class Example {
     *     }
     *
     *     // constructor
     *     result = Reflect.deleteMetadata("custom:annotation", Example);
     *
     */
    function deleteMetadata(metadataKey: any, target: Object): boolean;
    /**
     * Deletes the metadata entry from the target object with the provided key.
     * @param metadataKey A key used to store and retrieve metadata.
     * @param target The target object on which the metadata is defined.
     * @param propertyKey The property key for the target.
     * @returns `true` if the metadata entry was found and deleted; otherwise, false.
     * @example
     *
     *     class Example {
     *         // property declarations are not part of ES6, though they are valid in TypeScript:
     *         // static staticProperty;
     *         // property;
     *
     *         static staticMethod(p) { }
     *         method(p) { }
     *     }
     *
     *     // property (on constructor)
     *     result = Reflect.deleteMetadata("custom:annotation", Example, "staticProperty");
     *
     *     // property (on prototype)
     *     result = Reflect.deleteMetadata("custom:annotation", Example.prototype, "property");
     *
     *     // method (on constructor)
     *     result = Reflect.deleteMetadata("custom:annotation", Example, "staticMethod");
     *
     *     // method (on prototype)
     *     result = Reflect.deleteMetadata("custom:annotation", Example.prototype, "method");
     *
     */
    function deleteMetadata(metadataKey: any, target: Object, propertyKey: string | symbol): boolean;
  }
}

/** A small seeded generator (mulberry32). Integer arithmetic keeps it the same on every machine. */
declare class Random {
  private state;
  /** `stream` gives each pass its own sequence from one seed. */
  constructor(seed: number, stream?: string);
  /** In [0, 1). */
  float(): number;
  /** In [0, limit). */
  int(limit: number): number;
}

interface PassContext {
  readonly log: Log;
  /** The only source of randomness that a pass may use. */
  readonly random: Random;
  /** The folder that relative paths start from. */
  readonly cwd: string;
  /** Finds a part by name. An unknown name is an error that suggests near ones. */
  part(name: string): Part;
  /** `fraction` runs from 0 to 1. Cheap enough to call once per iteration. */
  progress(fraction: number, detail?: string): void;
  /** Reads text in any usual encoding, with `\n` line ends. The cache notices when the file changes. */
  readText(file: string): string;
  /** As `readText`, with no decoding. */
  readBytes(file: string): Uint8Array;
  /** Whether there is a file or folder. The cache notices when the answer changes. */
  exists(file: string): boolean;
  /** An environment variable. The cache notices when it changes. */
  env(name: string): string | undefined;
  /** Writes atomically, and lists the file in the run's summary. */
  writeFile(file: string, data: string | Uint8Array): void;
  /**
   * An interrupt stops a pass without running its `finally` blocks, so a pass that starts a thread
   * or process registers its clean-up here. It runs once, however the pass ends.
   */
  onExit(cleanUp: () => void): void;
}
/** Tcl flags, help and config validation all derive from `options`: describe each field. */
interface Declaration<Schema extends z.ZodObject> {
  readonly name: string;
  readonly summary: string;
  readonly options: Schema;
  /** One sentence on how the command differs from Vivado's of the same name, if it does. */
  readonly differs?: string;
}
interface Work<Schema extends z.ZodObject> extends Declaration<Schema> {
  /** The earliest stage that it can start from. */
  readonly needs: Stage;
  /** The versions of the IR that it accepts. Absent means `[1]`. */
  readonly irVersions?: readonly number[];
  /**
   * A promise that it learns nothing, and does nothing, but through its arguments, and keeps no
   * state between runs. Only then may the cache stand in for it.
   */
  readonly cacheable?: boolean;
}
interface Pass<Schema extends z.ZodObject = z.ZodObject> extends Work<Schema> {
  readonly version: string;
  /** What it changes on purpose, as an edit or a reader of constraints does. `--verify` and the laws hold it to the rest. */
  readonly alters?: readonly ('function' | 'constraints')[];
  /** The stage that it leaves, when that is not the one that it found. */
  yields?(options: z.output<Schema>): Stage;
  run(design: Design, options: z.output<Schema>, context: PassContext): Design;
}
/** One run of a pass, as checkpoints and the record of a run keep it. */
interface PassRecord {
  readonly name: string;
  readonly version: string;
  /** With their defaults filled in. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly seed: number;
}
declare function definePass<Schema extends z.ZodObject>(pass: Pass<Schema>): Pass<Schema>;

export {
  CONST0,
  CONST1,
  IR_VERSION,
  WeftError,
  definePass,
  flatten,
  isConstant,
  lookup,
  rows,
  tableOf,
  withFields,
};
export type {
  Cell,
  Design,
  Device,
  FlatNet,
  FlatNetlist,
  FlatPin,
  Geometry,
  Library,
  Logic,
  Message,
  Named,
  Net,
  Pack,
  Part,
  Pass,
  PassContext,
  PassRecord,
  Port,
  Register,
  SourceLocation,
  Stage,
  Table,
};
