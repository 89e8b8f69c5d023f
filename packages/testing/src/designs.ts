import type { Library } from '@weft/device';
import { CONST0, CONST1, printDesign, type Design } from '@weft/ir';
import fc from 'fast-check';
import { latches, luts, registers } from './fragments.ts';
import { buildDesign, MARKS, SCOPES, type Choice, type Fragment, type Item } from './recipe.ts';

export interface DesignOptions {
  /** The name that the designs carry. */
  readonly part: string;
  readonly library: Library;
  /** The most fragments in a design, 30 unless given. Most fragments are one cell. */
  readonly size?: number;
  /** The most output ports, 16 unless given. There are also up to six data inputs and three clocks. */
  readonly maxOutputs?: number;
  /** Adds latches made of LUTs, which are combinational loops. */
  readonly latches?: boolean;
  /** Adds family cells, such as carry chains. */
  readonly extra?: fc.Arbitrary<Fragment>;
  /** How often, against 18 for LUTs and registers. It is 3 unless given. */
  readonly extraWeight?: number;
}

/** `value` once in `odds` draws, and otherwise nothing, which is also what it shrinks to. */
function rarely<T>(odds: number, value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> {
  return fc.oneof(
    { withCrossShrink: true },
    { weight: odds - 1, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: value },
  );
}

/**
 * Well-formed netlists with LUTs, every register of the library, constants, hierarchy, several clocks,
 * derived clocks, dead and duplicate logic, `KEEP`, `DONT_TOUCH` and clock constraints. Ports are `clk[n]`,
 * `d[n]` and `q[n]`, without IO cells. A counterexample prints in the IR's text form.
 */
export function designs(options: DesignOptions): fc.Arbitrary<Design> {
  const { library, part, size = 30, maxOutputs = 16 } = options;
  const choice = fc.oneof<fc.WeightedArbitrary<Choice>[]>(
    { weight: 6, arbitrary: fc.nat(3) },
    { weight: 4, arbitrary: fc.noBias(fc.nat(4 * size)) },
    { weight: 5, arbitrary: fc.noBias(fc.integer({ min: -6, max: -1 })) },
    { weight: 1, arbitrary: fc.constantFrom<Choice[]>(CONST0, CONST1) },
  );
  const item: fc.Arbitrary<Item> = fc.record({
    fragment: fc.oneof(
      { withCrossShrink: true },
      { weight: 12, arbitrary: luts(library) },
      { weight: 6, arbitrary: registers(library) },
      { weight: options.latches ? 1 : 0, arbitrary: latches(library) },
      ...(options.extra ? [{ weight: options.extraWeight ?? 3, arbitrary: options.extra }] : []),
    ),
    choices: fc.array(choice, { minLength: 7, maxLength: 7 }),
    clock: fc.option(fc.nat(2), { freq: 6, nil: undefined }),
    scope: rarely(3, fc.constantFrom(...SCOPES)),
    mark: rarely(10, fc.constantFrom(...MARKS)),
    copies: rarely(12, fc.constant(1)).map((copies) => copies ?? 0),
    observed: fc.boolean(),
  });
  return fc
    .record({
      items: fc.array(item, { maxLength: size, size: 'max' }),
      inputs: fc.noBias(fc.integer({ min: 2, max: 6 })),
      clocks: fc.integer({ min: 1, max: 3 }),
      outputs: fc.array(choice, { minLength: 1, maxLength: 3 }),
      untouchable: rarely(4, fc.constantFrom(...SCOPES)),
    })
    .map((recipe) => printable(buildDesign({ ...recipe, part, maxOutputs }, library)));
}

export function printable(design: Design): Design {
  const value = (): string => `\n${printDesign(design)}`;
  return Object.freeze(Object.defineProperty({ ...design }, fc.toStringMethod, { value }));
}
