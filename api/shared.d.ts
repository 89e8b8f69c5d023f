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
/** A limit in periods of the launching clock, the capturing one or the faster. Analysis puts it in place of the time. */
interface Periods {
  readonly count: number;
  readonly clock: 'start' | 'end' | 'faster';
}
interface PathDelay extends OnPaths {
  readonly kind: 'max_delay' | 'min_delay';
  readonly delay: number;
  readonly datapathOnly?: boolean;
  readonly periods?: Periods;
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
  readonly periods?: Periods;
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

interface Named {
  readonly name: string;
}
/**
 * Named records, sharded by a hash of the name so that an edit copies one shard.
 * Each shard is sorted, so tables with equal contents are deeply equal whatever their history.
 */
type Table<T extends Named> = readonly (readonly T[])[];
declare function lookup<T extends Named>(table: Table<T>, name: string): T | undefined;
/** A later row replaces an earlier one of the same name. */
declare function tableOf<T extends Named>(items: Iterable<T>): Table<T>;
/** Every record, sorted by name. */
declare function rows<T extends Named>(table: Table<T>): readonly T[];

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
  /** The place of its declaration among the ports, by which a netlist file may be instantiated. */
  readonly order?: number;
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
  readonly language: 'verilog' | 'systemverilog' | 'vhdl' | 'json' | 'edif' | 'checkpoint';
  /** Of a VHDL file, which is otherwise VHDL-93. */
  readonly standard?: '2008';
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
  /** From the `placed` stage on: it has had edits that its layout survived, so placement keeps that layout. */
  readonly edited?: true;
  /** Until it is routed: the layout that it has only guides it, so critical cells and routes may leave their places. */
  readonly guided?: true;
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
  /** The function of a combinational cell with one output: a LUT or a carry bit. Open inputs show as constants. */
  logic(cell: Cell): Logic | undefined;
  /** A LUT for a function of at most `lutSize` inputs. */
  lut(logic: Logic): CellBody;
  /** Open inputs show as constants. */
  register(cell: Cell): Register | undefined;
  /** The primitive for a register, if the family has one. */
  flipFlop(register: Register): CellBody | undefined;
}

/** Picoseconds at the two process corners. */
interface Delay {
  readonly slow: number;
  readonly fast: number;
}
type Corner = keyof Delay;

/** One chip in one package. Only `device()` needs the device data. */
interface Part {
  /** The canonical name. */
  readonly name: string;
  readonly family: string;
  readonly library: Library;
  /** Loaded on first use. */
  device(): Device;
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
  /**
   * Lists the PIPs that leave `node`, with about their `hopDelay` at the slow corner, and returns their count.
   * It may leave out those that can lead only to pins away from the grid position (`x`, `y`).
   */
  expand(node: number, via: number, x: number, y: number, out: Fanout): number;
  /** The delay from entering a node by `via` (`NONE` at a source) to entering the next one by `pip`. */
  hopDelay(via: number, pip: number, corner: Corner): number;
  pipSource(pip: number): number;
  pipTarget(pip: number): number;
  nodeName(node: number): string;
  /** `TILE/FROM->TO`. Ids change with the device data and names do not, so checkpoints hold names. */
  pipName(pip: number): string;
  /** `NONE` if there is no such PIP. */
  findPip(name: string): number;
}
/** A guess at routing delay, at the slow corner. */
interface DelayEstimate {
  /** From a cell output to a cell input, indexed by `|dy| * width + |dx|`. */
  readonly pinToPin: Float32Array;
}
/** One part's data, split by consumer. It is read-only, and may be shared between runs. */
interface Device {
  readonly geometry: Geometry;
  readonly graph: RoutingGraph;
  readonly estimate: DelayEstimate;
}

type Severity = 'INFO' | 'WARNING' | 'CRITICAL WARNING' | 'ERROR';
interface Message {
  readonly severity: Severity;
  /** An area and a number, such as `Place 1-3`. */
  readonly id: string;
  readonly text: string;
  readonly location?: SourceLocation;
}
interface Log {
  info(id: string, text: string, location?: SourceLocation): void;
  warning(id: string, text: string, location?: SourceLocation): void;
  critical(id: string, text: string, location?: SourceLocation): void;
}

/** A small seeded generator (mulberry32). Integer arithmetic keeps it the same on every machine. */
interface Random {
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

export { CONST0, CONST1, IR_VERSION, WeftError, definePass, isConstant, lookup, rows, tableOf, withFields };
export type {
  Cell,
  CheckSeverity,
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
  Netlist,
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
