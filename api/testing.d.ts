// Written by `npm run api`.

import * as fc from 'fast-check';
import { Stage, Design, Pass } from './index.js';
import 'zod';

/** What one run of a pass can be held to. */
type Check =
  | 'protection kept'
  | 'constraints kept'
  | 'function preserved'
  | 'packing legal'
  | 'placement legal'
  | 'routing sound';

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

declare const checkPass: (pass: Pass, options?: CheckOptions) => void;
declare const designs: (choices?: DesignChoices) => fc.Arbitrary<Design>;
declare const runPass: (
  pass: Pass,
  design: Design,
  options?: Readonly<Record<string, unknown>>,
  seed?: number,
) => Design;

export { checkPass, designs, runPass };
export type { CheckOptions, DesignChoices, Law };
