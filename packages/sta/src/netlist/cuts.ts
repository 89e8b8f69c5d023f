import type { Part } from '@weft/device';
import { groupBy, type Cell, type DisabledTiming, type Edge, type TimingConstraint } from '@weft/ir';
import { stableRules } from '../rules.ts';
import { Constants } from './constants.ts';
import { isPin, type Locator, type Point } from './locator.ts';

export const cutRules = stableRules('case_analysis', 'logic', 'disable_timing');

/** Why an arc is not timed. */
export type CutReason = 'constant' | 'loop' | TimingConstraint;

/** What the constraints take out of the timing graph. */
export class Cuts {
  readonly constants: Constants;
  /** Points at which only one transition is analysed. */
  readonly onlyEdge = new Map<Point, Edge>();
  /** The constraints that found something to act on. */
  readonly used = new Set<TimingConstraint>();
  private readonly points = new Map<Point, TimingConstraint>();
  private readonly byCell: ReadonlyMap<Cell, { rule: DisabledTiming }[]>;
  private readonly isEmpty: boolean;

  constructor(locator: Locator, part: Part, rules: ReturnType<typeof cutRules>) {
    const levels = new Map<Point, 0 | 1>();
    const cells: { cell: Cell; rule: DisabledTiming }[] = [];
    for (const rule of rules) {
      for (const object of rule.objects) {
        if (rule.kind === 'disable_timing' && (object.kind === 'cell' || object.kind === 'type')) {
          const found =
            object.kind === 'cell'
              ? locator.cells(object.name)
              : locator.flat.cells.filter(({ type }) => type === object.name);
          for (const cell of found) cells.push({ cell, rule });
          continue;
        }
        for (const point of object.kind === 'type' ? [] : locator.passed(object)) {
          const value = rule.kind === 'disable_timing' ? undefined : rule.value;
          this.used.add(rule);
          if (value === 0 || value === 1) {
            levels.set(point, value);
            this.onlyEdge.delete(point);
          } else if (value === 'rise' || value === 'fall') {
            this.onlyEdge.set(point, value);
            levels.delete(point);
          } else this.points.set(point, rule);
        }
      }
    }
    this.byCell = groupBy(cells, ({ cell }) => cell);
    this.constants = new Constants(locator.flat, part, levels);
    this.isEmpty = rules.length + this.constants.levels.size === 0;
  }

  /** For a connection, or for an arc or a check from `from` to `to` in one cell. */
  between(from: Point, to: Point, inCell: boolean): CutReason | undefined {
    if (this.isEmpty) return undefined;
    const { levels } = this.constants;
    const narrowed = (inCell && isPin(from) && this.byCell.get(from.cell)) || [];
    const rules = narrowed.filter(
      ({ rule }) => (rule.from ?? from.name) === from.name && (rule.to ?? to.name) === to.name,
    );
    for (const { rule } of rules) this.used.add(rule);
    const rule = rules.at(0)?.rule ?? this.points.get(from) ?? this.points.get(to);
    return rule ?? (levels.has(from) || levels.has(to) ? 'constant' : undefined);
  }
}
