import type { Figures } from '../timing/figures.ts';
import { figuresOf } from '../timing/figures.ts';
import type { Block, ChipFile, Die, Grade, Pad } from './format.ts';
import { loadChip, loadGrade } from './load.ts';

interface Model {
  readonly die: Die;
  readonly grade: Grade;
  readonly packages: readonly string[];
}

/** A 4K part is the 8K die in a package with its own pin list, and Weft uses the whole die. */
const MODELS: Readonly<Record<string, Model>> = {
  hx1k: { die: '1k', grade: 'hx1k', packages: ['tq144', 'vq100', 'cb132'] },
  hx8k: { die: '8k', grade: 'hx8k', packages: ['ct256', 'bg121', 'cb132', 'cm225'] },
  up5k: { die: '5k', grade: 'up5k', packages: ['sg48', 'uwg30'] },
  lp8k: { die: '8k', grade: 'lp8k', packages: ['cm81', 'cm121', 'cm225'] },
  lp1k: {
    die: '1k',
    grade: 'lp1k',
    packages: ['cb81', 'cb121', 'cm36', 'cm49', 'cm81', 'cm121', 'qn84', 'swg16tr'],
  },
  hx4k: { die: '8k', grade: 'hx8k', packages: ['tq144', 'bg121', 'cb132'] },
  lp4k: { die: '8k', grade: 'lp8k', packages: ['cm81', 'cm121', 'cm225'] },
};

export const PART_NAMES: readonly string[] = Object.entries(MODELS).flatMap(([model, { packages }]) =>
  packages.map((name) => `ice40${model}-${name}`),
);

export function padKey(pad: readonly (number | string)[]): string {
  return pad.join();
}

/** One die in one package. */
export class Target {
  readonly chip: ChipFile;
  readonly grade: Grade;
  readonly figures: Figures;
  /** The bonded pads, by package pin. */
  readonly pins: ReadonlyMap<string, Pad>;
  /** The hard blocks that this package can use. */
  readonly blocks: readonly Block[];
  private readonly pinByPad: ReadonlyMap<string, string>;

  /** `name` is one of `PART_NAMES`. */
  constructor(readonly name: string) {
    const [model, packageName] = name.replace('ice40', '').split('-');
    const pinList = model.endsWith('4k') ? `${packageName}:4k` : packageName;
    this.chip = loadChip(MODELS[model].die);
    this.grade = MODELS[model].grade;
    this.figures = figuresOf(loadGrade(this.grade).cells);
    this.pins = new Map(Object.entries(this.chip.packages[pinList]));
    this.blocks = this.chip.blocks.filter(({ locked }) => !locked.includes(pinList));
    this.pinByPad = new Map([...this.pins].map(([pin, pad]) => [padKey(pad), pin]));
  }

  /** The package pin of a pad, if it is bonded. */
  pinAt(pad: readonly (number | string)[]): string | undefined {
    return this.pinByPad.get(padKey(pad));
  }

  blocksOf(type: string): Block[] {
    return this.blocks.filter((block) => block.type === type);
  }

  /** The positions of the tiles of one kind. */
  tilesOf(kind: string): [x: number, y: number][] {
    const { tiles, width } = this.chip;
    return tiles.flatMap((found, tile) => (found === kind ? [[tile % width, Math.floor(tile / width)]] : []));
  }
}
