import type { Design } from '@weft/ir';

/** What the user may tune in a family's Yosys recipe. */
export interface RecipeOptions {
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
export interface YosysCell {
  readonly type: string;
  readonly attributes: Map<string, string>;
  readonly parameters: Map<string, string>;
  readonly ports: Map<string, string[]>;
}

/** The flat design inside Yosys, for a recipe that rewrites it itself. */
export interface YosysModule {
  readonly cells: readonly YosysCell[];
  readonly assignments: { target: string; readonly value: string }[];
  /** Each bit of the wires that are ports or have attributes. `init` is its value at power-up, or `x`. */
  markedBits(): { bit: string; init: string; isPort: boolean; attributes: ReadonlyMap<string, string> }[];
  addWire(): string;
  /** Names of ports and parameters are given without their backslash. */
  addCell(type: string, ports: Record<string, string[]>, parameters?: Record<string, string>): YosysCell;
}

/** A running Yosys that holds one flat module. A command that fails throws a `WeftError`. */
export interface YosysShell {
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
export interface SynthesisRecipe {
  /** The one of Yosys's files that has simulation models of the primitives. */
  readonly models?: string;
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
