import type { Delay } from '@weft/device';
import { memo } from '@weft/ir';
import type { Figure } from '../compile/delays.ts';

/** The medians over the PIPs of a switch box. Those over a slice's arcs are within 0.02 of them. */
export const VARIATION = { slowEarly: 0.82, fastLate: 1.23 } as const;

export const addDelays = (a: Delay, b: Delay): Delay => ({ slow: a.slow + b.slow, fast: a.fast + b.fast });

/** Text must match whole. */
export type FigureQuery = { readonly [Field in Exclude<keyof Figure, 'delay' | 'file'>]?: string | RegExp };

/** The delays inside sites. */
export class Figures {
  private readonly inFile = memo((file: string) => this.all.filter((figure) => figure.file === file));

  constructor(private readonly all: readonly Figure[]) {}

  find(file: string, query: FigureQuery): Figure[] {
    const tests = Object.entries(query) as [keyof FigureQuery, string | RegExp][];
    return this.inFile(file).filter((figure) =>
      tests.every(([field, test]) =>
        typeof test === 'string' ? figure[field] === test : test.test(figure[field]),
      ),
    );
  }

  /** The most cautious of the figures that match, or `undefined` if none does. */
  worst(file: string, query: FigureQuery): Delay | undefined {
    const found = this.find(file, query);
    if (found.length === 0) return undefined;
    const fast = found.map(({ delay }) => delay.fast);
    const isPath = found[0].kind === 'IOPATH' || found[0].kind === 'INTERCONNECT';
    return {
      slow: Math.max(...found.map(({ delay }) => delay.slow)),
      fast: isPath ? Math.min(...fast) : Math.max(...fast),
    };
  }
}
