import {
  parseDesign,
  printDesign,
  reached,
  rows,
  STAGES,
  WeftError,
  type Design,
  type Stage,
} from '@weft/ir';
import { nearest, type FileWrite, type Pass, type Plugin } from '@weft/pipeline';
import fc from 'fast-check';
import { createHarness, type Harness } from './harness.ts';
import { BrokenLaw, holdToLaws, LAWS, type Attempt, type Law } from './laws.ts';
import { designsAt, TOY } from './stages.ts';
import { toy } from './toy/family.ts';

type Options = Readonly<Record<string, unknown>>;

export interface DesignChoices {
  /** How far the designs have come, from `netlist` on. */
  readonly stage?: Stage;
  /** A part or several, where `toy` means generated parts. Without it, `toy` and the smallest iCE40. */
  readonly part?: string | readonly string[];
  /** The most pieces in a design, 12 unless given. A piece is a cell, or a carry chain. */
  readonly size?: number;
}

export interface CheckOptions extends DesignChoices {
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

export interface TestKit {
  /** Holds a pass to the laws on generated designs. It throws the broken law with the smallest design that it finds. */
  checkPass(pass: Pass, options?: CheckOptions): void;
  /** Generated designs, for properties of your own. */
  designs(choices?: DesignChoices): fc.Arbitrary<Design>;
  /** Runs a pass once. The design may be the text that a failure printed. */
  runPass(pass: Pass, design: Design | string, options?: Options, seed?: number): Design;
}

const DEFAULT_PARTS = [TOY, 'ice40hx1k-tq144'];
const CHECK_OPTIONS = ['stage', 'part', 'size', 'options', 'runs', 'seed', 'except', 'also'];

function refuse(text: string): never {
  throw new WeftError('Verify 2-2', text);
}

function requireKnown(what: string, given: readonly string[], known: readonly string[]): void {
  const stray = given.find((name) => !known.includes(name));
  if (stray === undefined) return;
  const guess = nearest(stray, known);
  refuse(
    `There is no ${what} '${stray}'. ${guess ? `Did you mean '${guess}'?` : `Use ${known.join(', ')}.`}`,
  );
}

/** `plugins` hold the families, and the passes that bring designs to a stage. */
export function createTestKit(plugins: readonly Plugin[]): TestKit {
  const harnessWith = (...passes: Pass[]): Harness =>
    createHarness([...plugins, { families: [toy], passes }]);

  function byPart({
    stage = 'netlist',
    part = DEFAULT_PARTS,
    size = 12,
  }: DesignChoices): [string, fc.Arbitrary<Design>][] {
    requireKnown('stage of generated designs', [stage], STAGES.slice(STAGES.indexOf('netlist')));
    if (!Number.isInteger(size) || size < 1) refuse(`size must be a whole number from 1, not ${size}.`);
    if (part.length === 0) refuse('part must name a part.');
    return [part].flat().map((name) => [name, designsAt(harnessWith(), name, stage, size)]);
  }

  const run = (
    { manager }: Harness,
    { name }: Pass,
    design: Design,
    options: Options,
    seed: number,
  ): Design => manager.runPass(design, { pass: name, options }, { seed, cwd: process.cwd() });

  function checkPass(pass: Pass, choices: CheckOptions = {}): void {
    const { options = {}, seed = 1, except = [], also } = choices;
    requireKnown('option of checkPass', Object.keys(choices), CHECK_OPTIONS);
    requireKnown('law', except, LAWS);
    if (pass.needs === 'sources')
      refuse(`Pass '${pass.name}' reads source files, which cannot be generated.`);
    const stage = choices.stage ?? (pass.needs === 'rtl' ? 'netlist' : pass.needs);
    const harness = harnessWith(pass);
    let writes: FileWrite[] = [];
    harness.manager.add({ observers: [{ fileWriting: (write) => void writes.push(write) }] });
    const yielded = harness.manager.check(`Pass '${pass.name}'`, stage, [{ pass: pass.name, options }]);

    const property = (before: Design, passSeed: number): void => {
      const attempt: Attempt = (design) => {
        writes = [];
        try {
          return { after: run(harness, pass, design, options, passSeed), writes };
        } catch (error) {
          if (error instanceof WeftError && error.id === 'Flow 1-6')
            throw new BrokenLaw('well formed', error.message);
          // Designs are frozen, so a write to one throws.
          if (error instanceof TypeError && /read.only|not extensible|Cannot delete/.test(error.message))
            throw new BrokenLaw('input untouched', error.message);
          throw error;
        } finally {
          harness.messages.length = 0;
        }
      };
      const after = holdToLaws(pass, before, attempt, harness.manager.part(before.part), except);
      if (pass.yields && !reached(after, yielded))
        throw new BrokenLaw(
          'well formed',
          `It declares the stage '${yielded}', but left the design at '${after.stage}'.`,
        );
      if (also?.(before, after) === false) throw new BrokenLaw('also', 'It returned false.');
    };

    for (const [part, designs] of byPart({ ...choices, stage })) {
      const isSlow = !part.startsWith(TOY) && (stage !== 'netlist' || yielded !== 'netlist');
      const { runs = isSlow ? 10 : 100 } = choices;
      if (!Number.isInteger(runs) || runs < 1) refuse(`runs must be a whole number from 1, not ${runs}.`);
      const passSeeds = fc.noShrink(fc.integer({ min: 1, max: 9999 }));
      const result = fc.check(fc.property(designs, passSeeds, property), { seed, numRuns: runs });
      if (!result.counterexample) continue;
      const [[design, passSeed], cause] = [result.counterexample, result.errorInstance];
      const cells = rows(design.netlist.cells).length;
      throw new Error(
        `Pass '${pass.name}' fails on ${design.part}. ${cause instanceof Error ? cause.message : String(cause)}\n` +
          `Found with seed ${seed}, and shrunk to ${cells} cell${cells === 1 ? '' : 's'}. ` +
          `runPass repeats it on this design with the seed ${passSeed}:\n\n${printDesign(design)}`,
        cause instanceof BrokenLaw ? {} : { cause },
      );
    }
  }

  return {
    checkPass,
    designs: (choices = {}) => fc.oneof(...byPart(choices).map(([, designs]) => designs)),
    runPass: (pass, design, options = {}, seed = 1) =>
      run(harnessWith(pass), pass, typeof design === 'string' ? parseDesign(design) : design, options, seed),
  };
}
