/** What the user may tune in a family's Yosys recipe. */
export interface RecipeOptions {
  /** Trade quality for time. */
  readonly quick: boolean;
  readonly maxDsp?: number;
  readonly maxBram?: number;
}

/** Yosys commands, in the order in which the `synth` pass runs them around its own. */
export interface SynthesisRecipe {
  /** Declares the primitives, before the user's sources are read. */
  readonly library: readonly string[];
  /** Maps multipliers and memories, after word-level optimisation. */
  readonly mapBlocks: readonly string[];
  /** Maps arithmetic and flip-flops. */
  readonly mapRegisters: readonly string[];
  /** Maps what is left to LUTs. */
  readonly mapLuts: readonly string[];
}
