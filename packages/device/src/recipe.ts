/** What the user may tune in a family's Yosys recipe. */
export interface RecipeOptions {
  /** Trade quality for time. */
  readonly quick: boolean;
  /** Prefer fewer LUTs to shorter paths. */
  readonly area?: boolean;
  readonly maxDsp?: number;
  readonly maxBram?: number;
}

/** A running Yosys that holds one flat module. A command that fails throws a `WeftError`. */
export interface YosysShell {
  run(...commands: string[]): void;
  /** How many objects a selection matches. */
  count(selection: string): number;
  /** The text of one of Yosys's own files, such as `+/techmap.v`. */
  read(path: string): string;
  /** Gives Yosys a file, and returns its path. */
  provide(text: string): string;
  /**
   * Calls `map` with a selection of `candidates`. If that would add more than `limit` of `blocks`, it
   * maps only those that fit, largest first.
   */
  mapWithin(limit: number, candidates: string, blocks: string, map: (selection: string) => void): void;
}

/** A family's part of synthesis, in the order in which the `synth` pass runs it between its own steps. */
export interface SynthesisRecipe {
  /** Whether a latch can be given a value to start from. */
  readonly latchInit: boolean;
  /** Verilog that declares each primitive as a black box, with its parameters. */
  declarations(yosys: YosysShell): string;
  /** Maps multipliers to hard blocks, after word-level optimisation. */
  mapMultipliers(yosys: YosysShell): void;
  /** Maps the `$mem_v2` cells that suit hard blocks. The rest become logic. */
  mapMemories(yosys: YosysShell): void;
  /** Maps arithmetic, and leaves everything else as single-bit gates and registers. */
  mapGates(yosys: YosysShell): void;
  /** Maps registers, which keep their cell names, and then the remaining gates to LUTs. */
  mapCells(yosys: YosysShell): void;
}
