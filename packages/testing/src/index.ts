export { designs, type DesignOptions } from './designs.ts';
export { findDifference, type EquivalenceOptions } from './equivalence.ts';
export { createHarness, familyOf, type Harness } from './harness.ts';
export { createTestKit, type CheckOptions, type DesignChoices, type TestKit } from './kit.ts';
export { checkLaws, type Law, type LawOptions } from './laws.ts';
export type { Builder, Fragment } from './recipe.ts';
export { createSimulator, type Bit, type CellModels, type Simulator } from './simulator.ts';
export { toy } from './toy/family.ts';
