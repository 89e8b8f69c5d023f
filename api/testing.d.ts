// Written by `npm run api`.

import { Stage, Design, Pass } from './index.js';
import fc from 'fast-check';
import 'zod';

/** What one run of a pass can be held to. */
type Check =
  | 'protection kept'
  | 'constraints kept'
  | 'function preserved'
  | 'packing legal'
  | 'placement legal'
  | 'routing sound'
  | 'bitstream faithful';

/** The first three are laws of any transform. `--verify` checks the others too. */
type Law = 'input untouched' | 'well formed' | 'deterministic' | Check;

type Options = Readonly<Record<string, unknown>>;
interface DesignChoices {
  /** How far the designs have come, from `netlist` on. */
  readonly stage?: Stage;
  /** A part or several, where `toy` means generated parts. Without it, `toy` and the smallest iCE40. */
  readonly part?: string | readonly string[];
  /** The most pieces in a design, 12 unless given. A piece is a cell, or a carry chain. */
  readonly size?: number;
}
interface CheckOptions extends DesignChoices {
  /** The pass's own options. */
  readonly options?: Options;
  /** How many designs to try on each part. Without it, 100, or 10 on a real part from packing on. */
  readonly runs?: number;
  /** Decides the designs, and the seeds that the pass gets. It is 1 unless given, so a test always ends alike. */
  readonly seed?: number;
  /** Laws that the pass does not promise. */
  readonly except?: readonly Law[];
  /** A law of your own, which throws or returns false if it is broken. */
  also?(before: Design, after: Design): unknown;
}
interface TestKit {
  /** Holds a pass to the laws on generated designs. It throws the broken law with the smallest design that it finds. */
  checkPass(pass: Pass, options?: CheckOptions): void;
  /** Generated designs, for properties of your own. */
  designs(choices?: DesignChoices): fc.Arbitrary<Design>;
  /** Runs a pass once. The design may be the text that a failure printed. */
  runPass(pass: Pass, design: Design | string, options?: Options, seed?: number): Design;
}

declare const checkPass: TestKit['checkPass'];
declare const runPass: TestKit['runPass'];
declare const designs: TestKit['designs'];

export { checkPass, designs, runPass };
export type { CheckOptions, DesignChoices, Law };
