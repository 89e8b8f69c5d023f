// Written by `npm run api`.

export { z } from 'zod';
import {
  Named,
  Cell,
  Net,
  Port,
  Design,
  CheckSeverity,
  Stage,
  Part,
  SourceLocation,
  Pack,
  Geometry,
  PassContext,
  Pass,
  Message,
  Netlist,
  Library,
  FlatNetlist,
  PassRecord,
} from './shared.js';
export {
  CONST0,
  CONST1,
  Device,
  FlatNet,
  FlatPin,
  IR_VERSION,
  Logic,
  Register,
  Table,
  WeftError,
  definePass,
  isConstant,
  lookup,
  rows,
  tableOf,
  withFields,
} from './shared.js';

declare const RULE_OBJECT_KINDS: readonly [
  'port',
  'cell',
  'pin',
  'net',
  'clock',
  'site',
  'iobank',
  'clock_region',
];
/** What a violation is about. */
interface RuleObject {
  readonly kind: (typeof RULE_OBJECT_KINDS)[number];
  readonly name: string;
}

interface CellPin {
  readonly cell: string;
  readonly pin: string;
}
/** Pending changes over a table. Reads see them. */
interface Overlay<T extends Named> {
  get(name: string): T | undefined;
  put(row: T): void;
  remove(name: string): void;
  all(): T[];
}
/** A batch of netlist edits. Hierarchy pins and constraints follow them at the commit. */
interface NetlistEditor {
  readonly cells: Overlay<Cell>;
  readonly nets: Overlay<Net>;
  readonly ports: Overlay<Port>;
  /** Adds a net under a free name near `base`, and returns that name. */
  addNet(base: string): string;
  /** Adds a cell under a free name near the one given, and returns it. */
  addCell(cell: Omit<Cell, 'properties'> & Partial<Cell>): Cell;
  /** Connects a pin to `net`, or opens it. */
  connect(cellName: string, pin: string, net: string | undefined): void;
  /** Moves everything on the net `from` to `into`, which keeps the old name as an alias. */
  mergeNet(from: string, into: string): void;
  /** Gives a copy of a cell the timing constraints on the original and on its pins, but for the `unshared` ones. */
  shareConstraints(original: string, copy: string, unshared?: readonly string[]): void;
  /** Hands the timing constraints on a pin to the one that now does its job. */
  moveConstraints(from: CellPin, to: CellPin): void;
}
declare function editNetlist(design: Design, edits: (editor: NetlistEditor) => void): Design;

/** What the user's properties and constraints hold in place. Each answer is the reason, for the log. */
interface Protection {
  ofCell(cell: Cell): string | undefined;
  readonly nets: ReadonlyMap<string, string>;
}
declare function findProtection(design: Design): Protection;

/**
 * The text form: a version line, then a line for each record, made of its kind and its JSON with
 * sorted keys. Equal designs print the same, so the text serves for fixtures, diffs and checksums.
 */
declare function printDesign(design: Design): string;

/** One place where a design breaks a rule. */
interface Finding {
  /** What is wrong, and how to mend it. */
  readonly text: string;
  readonly objects?: readonly RuleObject[];
  readonly location?: SourceLocation;
}
/** A design rule, which `report_drc` and `write_bitstream` check. */
interface Rule {
  /** Such as `BOARD-1`. */
  readonly name: string;
  readonly summary: string;
  /** An error stops `write_bitstream`. */
  readonly severity: CheckSeverity;
  /** The earliest stage at which it can be checked. Absent means `netlist`. */
  readonly needs?: Stage;
  check(design: Design, part: Part): readonly Finding[];
}
/** It only gives the type. */
declare function defineRule(rule: Rule): Rule;

/**
 * A placement in the making, which is legal at every moment. Packs are numbered as in `packs`, slots as in
 * `geometry`, and -1 stands for none.
 */
interface Board {
  readonly packs: readonly Pack[];
  readonly geometry: Geometry;
  /** The packs on each net, its driver first. Nets on dedicated wires, such as clocks, are left out. */
  readonly nets: readonly (readonly number[])[];
  slotOf(pack: number): number;
  packAt(slot: number): number;
  /** The slots that a pack could take on an empty chip: those of its kind, less what constraints rule out. */
  slotsFor(pack: number): readonly number[];
  /**
   * Moves a pack, and with it the rest of its macro, such as a carry chain. If neither is in a macro, a pack
   * that has the slot takes the one that is left. A move that would be illegal changes nothing, and gives false.
   */
  move(pack: number, slot: number): boolean;
  /** Takes back the last `move`, if it was made. */
  undo(): void;
  /** Places every pack afresh, on a legal slot near the grid position that `wanted` gives for it. */
  placeNear(
    wanted: (pack: number) => {
      readonly x: number;
      readonly y: number;
    },
  ): void;
  /** The sum of the half perimeters of the nets, in grid units: of all, or of those on the given packs and their macros. */
  wirelength(packs?: readonly number[]): number;
  /**
   * Each connection from a driver to a load, timed with delays that are estimated from the present slots.
   * `criticality` runs from 0 to 1, which is that of the worst path. Every pack must have a slot.
   */
  connections(): {
    readonly from: number;
    readonly to: number;
    readonly criticality: number;
  }[];
  /** The design at the `placed` stage. Every pack must have a slot. */
  commit(): Design;
}
/** A board for a packed design. It starts with the design's placement, if it has one. */
declare function createBoard(design: Design, context: Pick<PassContext, 'part'>): Board;

/** By name, or as a value, which is then registered too. */
type PassReference = string | Pass;
/** Keyed as in the schema of the pass, step or report. */
type Options = Readonly<Record<string, unknown>>;
/** A change to the passes that steps run. A place is named by a pass, such as `sweep`, or a step, such as `opt_design`. */
type PipelineEdit =
  | {
      readonly replace: string | readonly string[];
      readonly with: PassReference;
      readonly options?: Options;
    }
  | {
      readonly insert: PassReference;
      readonly before: string;
      readonly options?: Options;
    }
  | {
      readonly insert: PassReference;
      readonly after: string;
      readonly options?: Options;
    }
  | {
      readonly remove: string;
    }
  | {
      readonly pass: string;
      readonly options: Options;
    };
/** What a module adds to a run. A pass that has the name of an earlier one takes its place. */
interface Plugin {
  readonly passes?: readonly Pass[];
  /** Design rules, which `report_drc` and `write_bitstream` check. */
  readonly rules?: readonly Rule[];
  readonly pipeline?: readonly PipelineEdit[];
}
/** It only gives the type. */
declare function definePlugin(plugin: Plugin): Plugin;

/** In flow order. `netlist` comes before `opt_design` and `optimised` after it. */
declare const FLOW_STAGES: readonly ['netlist', 'optimised', 'packed', 'spread', 'placed', 'routed'];
/** A point at which a flow can start, stop, report or write a checkpoint. */
type FlowStage = (typeof FLOW_STAGES)[number];
interface ConfigReport {
  /** The report's command, such as `report_utilization`. */
  readonly report: string;
  /** Without it, the report is printed. */
  readonly file?: string;
  readonly options?: Options;
  /** Without it, the report is made where the flow stops. */
  readonly at?: FlowStage;
}
/** A flow as data. Paths start from the config's folder. docs/config.md has the details. */
interface Config {
  /** The version of this format. */
  readonly version: 1;
  /** Required, as are `top` and `sources`, unless there is a `checkpoint`. */
  readonly part?: string;
  readonly top?: string;
  /** Files or glob patterns: HDL, Yosys JSON, EDIF or checkpoints. */
  readonly sources?: readonly string[];
  /** A checkpoint to go on from, in place of sources. */
  readonly checkpoint?: string;
  /** Files or glob patterns: XDC or PCF. */
  readonly constraints?: readonly string[];
  /** Parameters of the top module. */
  readonly generics?: Readonly<Record<string, string | number | boolean>>;
  /** Verilog macros. */
  readonly defines?: Readonly<Record<string, string | number | boolean>>;
  readonly includeDirs?: readonly string[];
  readonly vhdl?: {
    readonly standard?: '93' | '2008';
    /** Files or glob patterns among the sources, by library. */
    readonly libraries?: Readonly<Record<string, readonly string[]>>;
  };
  readonly seed?: number;
  /** The most threads for placement and routing. The result is the same with any number. */
  readonly threads?: number;
  /** A checkpoint of the last build, which guides placement and routing if it is there, and is then replaced. */
  readonly incremental?: string;
  /** The directives to start from. */
  readonly preset?: 'default' | 'quick' | 'explore' | 'area';
  /** Options by step, such as `{ opt_design: { remap: true } }`. `phys_opt_design` runs only if it is named. */
  readonly steps?: Readonly<Record<string, Options>>;
  /** Files, packages, or their exports. */
  readonly plugins?: readonly (string | Plugin | Pass)[];
  /** Applied in order, after the edits of the plug-ins. */
  readonly pipeline?: readonly PipelineEdit[];
  /** Skips all up to this stage, and takes the design from a checkpoint. */
  readonly start?: FlowStage;
  /** Ends at this stage, with no bitstream. */
  readonly stop?: FlowStage;
  /** The files in which to keep the design, by stage. */
  readonly checkpoints?: Readonly<Partial<Record<FlowStage, string>>>;
  readonly reports?: readonly ConfigReport[];
  readonly bitstream?: string;
  /** A file for the JSON record of the run. */
  readonly record?: string;
  /** Fails the run if timing fails or a register has no clock. */
  readonly failOnTiming?: boolean;
  /** Checks the result of each pass. */
  readonly verify?: boolean;
  /** False turns the pass cache off. */
  readonly cache?: boolean;
}
/** It only gives the type. */
declare function defineConfig(config: Config): Config;

interface FlowOptions {
  /** The folder that a config's file name, or the paths in a config given as a value, start from. */
  readonly cwd?: string;
  /** It gets every file that the config names as an output. */
  readonly outputFolder?: string;
  /** These four take the place of the config's own. */
  readonly seed?: number;
  readonly start?: FlowStage;
  readonly stop?: FlowStage;
  readonly verify?: boolean;
  onMessage?(message: Message): void;
  /** `fraction` runs from 0 to 1 in each pass. */
  onProgress?(pass: string, fraction: number): void;
}

/** The leaf cells and their connections. It is frozen, and computed once for each netlist. */
declare function flatten(netlist: Netlist, library: Library): FlatNetlist;
/** A net that needs a route. Nodes and PIPs are those of the device's `graph`. */
interface RouteRequest {
  readonly net: string;
  /** The node that its driver drives. */
  readonly source: number;
  /** For each load, the nodes of which the route must reach one. */
  readonly sinks: readonly (readonly number[])[];
  /** What it has so far, each PIP after its feeder: its present route, or the dedicated wires that a clock must take. */
  readonly pips: readonly number[];
}
/** What a router must connect in a placed design. */
declare function routeRequests(design: Design, context: PassContext): RouteRequest[];

/** Times are in nanoseconds. A slack is absent if nothing is checked for it. */
interface FlowTiming {
  /** True only of a routed design that passes every check, with every register on a constrained clock. */
  readonly met: boolean;
  /** In the words of the summary that the command prints. */
  readonly verdict: string;
  readonly setupSlack?: number;
  readonly holdSlack?: number;
  readonly failingEndpoints: number;
  /** `period` is absent for a clock with no constraint. `minPeriod` is the shortest that it could have. */
  readonly clocks: readonly {
    readonly name: string;
    readonly period?: number;
    readonly minPeriod?: number;
  }[];
}
interface FlowResult {
  readonly design: Design;
  /** Each pass that has run on the design, in order, from its sources on. */
  readonly passes: readonly PassRecord[];
  readonly resources: readonly {
    readonly name: string;
    readonly used: number;
    readonly available?: number;
  }[];
  /** Absent only if the flow stopped before it needed device data that is not installed. */
  readonly timing?: FlowTiming;
  readonly reports: readonly {
    readonly report: string;
    readonly text: string;
  }[];
  /** The absolute path of each file that was written. */
  readonly files: readonly string[];
}
/**
 * Runs a config, given as a value or by its file, as `weft run` would. It prints nothing, and a failure rejects
 * with a `WeftError`. The work is done on the calling thread.
 */
declare function runFlow(config: Config | string, options?: FlowOptions): Promise<FlowResult>;

export {
  Cell,
  Design,
  FlatNetlist,
  Geometry,
  Library,
  Message,
  Net,
  Pack,
  Part,
  Pass,
  PassContext,
  PassRecord,
  Port,
  SourceLocation,
  Stage,
  createBoard,
  defineConfig,
  definePlugin,
  defineRule,
  editNetlist,
  findProtection,
  flatten,
  printDesign,
  routeRequests,
  runFlow,
};
export type {
  Board,
  Config,
  Finding,
  FlowOptions,
  FlowResult,
  FlowStage,
  FlowTiming,
  NetlistEditor,
  PipelineEdit,
  Plugin,
  Protection,
  RouteRequest,
  Rule,
};
