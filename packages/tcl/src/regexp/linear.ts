// Most patterns are a row of single characters, each repeated greedily, with groups around some. Of two ways to
// match such a row, taking the later boundary everywhere is a third way. So the first match that backtracking
// finds is the longest, and is divided as Tcl divides it. That is several times quicker than the automaton.
import type { CharTest } from '../characters.ts';
import { type Guard, type Subject, anchorGuard } from './automaton.ts';
import type { Node } from './syntax.ts';

interface Item {
  test: CharTest | undefined;
  /** What `test` says of each ASCII character. */
  ascii: Uint8Array;
  min: number;
  max: number;
  guard: Guard | undefined;
  /** The index of the span boundary that stands here, or -1. */
  boundary: number;
}

const NO_TABLE = new Uint8Array(0);
const MAX_ITEMS = 200;
/** Beyond this much work for each character, the automaton is the quicker. */
const STEPS_PER_CHARACTER = 16;
const OUT_OF_STEPS = -2;

function flatten(node: Node, items: Item[]): boolean {
  const add = (test?: CharTest, min = 0, max = 0, guard?: Guard, boundary = -1): boolean => {
    const ascii = test ? new Uint8Array(128) : NO_TABLE;
    return items.push({ test, ascii, min, max, guard, boundary }) <= MAX_ITEMS;
  };
  const mark = (boundary: number): boolean => add(undefined, 0, 0, undefined, boundary);
  if (node.kind === 'char') return add(node.test, 1, 1);
  if (node.kind === 'anchor') return add(undefined, 0, 0, anchorGuard(node.anchor));
  if (node.kind === 'sequence') return node.items.every((item) => flatten(item, items));
  if (node.kind === 'group')
    return mark(2 * node.index) && flatten(node.inner, items) && mark(2 * node.index + 1);
  return (
    node.kind === 'repeat' &&
    node.prefers !== 'short' &&
    node.inner.kind === 'char' &&
    add(node.inner.test, node.min, node.max)
  );
}

export class LinearPattern {
  private steps = 0;

  private constructor(
    private readonly items: readonly Item[],
    private readonly groupCount: number,
    private readonly anchored: boolean,
  ) {}

  static of(root: Node, groupCount: number): LinearPattern | undefined {
    const items: Item[] = [];
    const first = root.kind === 'sequence' ? root.items[0] : undefined;
    const anchored = first?.kind === 'anchor' && (first.anchor === 'start' || first.anchor === 'textStart');
    return flatten(root, items) ? new LinearPattern(items, groupCount, anchored) : undefined;
  }

  /** The spans of the first match, nothing if there is none, or `null` if finding out takes too long. */
  search(subject: Subject): number[] | undefined | null {
    const spans = new Array<number>(2 * this.groupCount + 2);
    const last = this.anchored ? 0 : subject.text.length;
    this.steps = STEPS_PER_CHARACTER * (subject.text.length + this.items.length);
    for (let start = 0; start <= last; start++) {
      const end = this.match(subject, spans, 0, start);
      if (end === OUT_OF_STEPS) return null;
      if (end < 0) continue;
      spans[0] = start;
      spans[1] = end;
      return spans;
    }
    return undefined;
  }

  private match(subject: Subject, spans: number[], index: number, at: number): number {
    const { items } = this;
    const { text } = subject;
    for (; index < items.length; index++) {
      const { test, ascii, min, max, guard, boundary } = items[index];
      if (test === undefined) {
        if (guard === undefined) spans[boundary] = at;
        else if (!guard(subject, at)) return -1;
        continue;
      }
      const limit = max > text.length - at ? text.length : at + max;
      let end = at;
      for (; end < limit; end++) {
        const code = text.charCodeAt(end);
        if (code < 128 ? (ascii[code] ||= test(code) ? 1 : 2) === 2 : !test(code)) break;
      }
      if ((this.steps -= end - at + 1) < 0) return OUT_OF_STEPS;
      if (end < at + min) return -1;
      for (; end > at + min; end--) {
        const found = this.match(subject, spans, index + 1, end);
        if (found !== -1) return found;
      }
      at = end;
    }
    return at;
  }
}
