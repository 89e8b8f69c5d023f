// The registers and the adder of each inferred SB_MAC16. Yosys's `ice40_dsp` gets pipelined and widened products wrong.

import { allOf, extend, newWord, Product, setParameter, spells, Words } from '@weft/device';
import type { Controls, Level, Word, YosysCell, YosysModule } from '@weft/device';

/** Marks the blocks that the HDL names. */
export const INSTANTIATED = 'weft_instantiated';
const [HALF, WIDTH] = [16, 32];

const isPlain = ({ enable, reset, clear }: Controls): boolean => !enable && !clear && reset.length === 0;
/** The chip data gives no way to invert the block's clock. */
const rises = ({ clock }: Controls): boolean => clock.high;

function factor(cell: YosysCell, words: Words, port: string): Word {
  const bits = words.port(cell, port);
  const isSigned = [...cell.parameters].some(
    ([name, value]) => name.endsWith(`\\${port}_SIGNED`) && value.endsWith('1'),
  );
  return isSigned ? bits : [...bits, '0'];
}

class Mac extends Product {
  /** The register between the multiplier and the adder, which has no controls of its own. */
  private isPipelined = false;
  private adder?: { form: 'Z+M' | 'Z-M'; term: Word };
  private accumulates = false;
  private output?: Controls;

  constructor(cell: YosysCell, words: Words) {
    super(cell, words, [factor(cell, words, 'A'), factor(cell, words, 'B')], words.port(cell, 'O'));
  }

  absorbOutputs(): void {
    this.isPipelined =
      this.takeFollowingRegister((controls) => rises(controls) && isPlain(controls)) !== undefined;
    const adder = (this.adder = this.takeFollowingSum(WIDTH, ['Z+M', 'Z-M']));
    const sum = this.result;
    const feedsBack = adder?.term.every(
      (bit, place) => sum.get(this.words.registers.get(bit)?.data ?? '') === place,
    );
    // A synchronous reset loads zero through the pins that another term would need.
    this.output = this.takeFollowingRegister(
      (controls) => rises(controls) && (controls.reset.length === 0 || !adder || feedsBack === true),
    );
    this.accumulates =
      !!adder && !!this.output && spells(adder.term, (bit) => this.result.get(bit), this.range);
  }

  /** What precedes the product is copied in, and stays outside too if something else reads it. */
  configure(): void {
    const { cell, words, adder, output } = this;
    const level = (levels: readonly (Level | undefined)[]): string[] => {
      const present = levels.flatMap((each) => each ?? []);
      return [present.length > 0 ? allOf(words.module, present) : '0'];
    };
    const off = (on?: Level): Level | undefined => on && { ...on, high: !on.high };
    const pins: Record<string, Word> = { CE: ['1'], O: newWord(words, WIDTH) };
    for (const [port, half] of Object.entries({ A: 'TOP', B: 'BOT' })) {
      const { data = [], controls } = this.earlier(words.port(cell, port)) ?? {};
      // B's reset also clears the product's register.
      if (
        !controls ||
        !rises(controls) ||
        controls.reset.length > 0 ||
        (port === 'B' && this.isPipelined && controls.clear)
      )
        continue;
      Object.assign(pins, {
        [port]: data,
        [`${port}HOLD`]: level([off(controls.enable)]),
        [`IRST${half}`]: level([controls.clear]),
      });
      setParameter(cell, `${port}_REG`, "1'1");
      this.clock = controls.clock;
    }
    if (this.clock) pins.CLK = [this.clock.bit];
    if (this.isPipelined) setParameter(cell, 'PIPELINE_16x16_MULT_REG2', "1'1");
    if (adder || output) {
      const term = extend(adder && !this.accumulates ? adder.term : ['0'], WIDTH);
      const load = level(output?.reset ?? []);
      const hold = output?.enable
        ? level([off(output.enable), output.reset.length > 0 ? { bit: load[0], high: false } : undefined])
        : ['0'];
      const controls = {
        ADDSUB: [adder?.form === 'Z-M' ? '1' : '0'],
        OLOAD: load,
        OHOLD: hold,
        ORST: level([output?.clear]),
      };
      Object.assign(pins, { C: term.slice(HALF), D: term.slice(0, HALF) });
      for (const half of ['TOP', 'BOT']) {
        for (const [pin, word] of Object.entries(controls)) pins[pin + half] = word;
        setParameter(cell, `${half}OUTPUT_SELECT`, output ? "2'01" : "2'00");
        setParameter(cell, `${half}ADDSUB_LOWERINPUT`, "2'10");
        setParameter(cell, `${half}ADDSUB_UPPERINPUT`, this.accumulates ? "1'0" : "1'1");
      }
      setParameter(cell, 'TOPADDSUB_CARRYSELECT', "2'10");
    }
    for (const [pin, word] of Object.entries(pins)) cell.ports.set(`\\${pin}`, [...word]);
    this.redirect(pins.O);
  }
}

export function fillMacs(module: YosysModule): void {
  const words = new Words(module, { block: ['\\SB_MAC16', '\\O'], withClear: true });
  const macs = module.cells
    .filter(({ type, attributes }) => type === '\\SB_MAC16' && !attributes.has(INSTANTIATED))
    .map((cell) => new Mac(cell, words));
  // A register between two blocks serves best as the first one's output.
  for (const mac of macs) mac.absorbOutputs();
  for (const mac of macs) mac.configure();
}
