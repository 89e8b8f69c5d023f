import type { Pass } from '@weft/pipeline';
import type { Options, PipelineEdit, Plugin } from '../extend/plugin.ts';

/** In flow order. `netlist` comes before `opt_design` and `optimised` after it. */
export const FLOW_STAGES = ['netlist', 'optimised', 'packed', 'spread', 'placed', 'routed'] as const;

/** A point at which a flow can start, stop, report or write a checkpoint. */
export type FlowStage = (typeof FLOW_STAGES)[number];

export interface ConfigReport {
  /** The report's command, such as `report_utilization`. */
  readonly report: string;
  /** Without it, the report is printed. */
  readonly file?: string;
  readonly options?: Options;
  /** Without it, the report is made where the flow stops. */
  readonly at?: FlowStage;
}

/** A flow as data. Paths start from the config's folder. docs/config.md has the details. */
export interface Config {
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
export function defineConfig(config: Config): Config {
  return config;
}
