// Tcl's matching rules are not JavaScript's: of the matches that start earliest the longest wins, whatever
// the order of alternatives, unless the pattern's first quantifier is lazy. So, as Henry Spencer's library
// does, an automaton first finds the extent of the match, which is then divided among the groups.
import { cached } from '../cache.ts';
import { toLower } from '../characters.ts';
import { fail } from '../errors.ts';
import { MAX_BACKREF_STEPS } from '../limits.ts';
import { Automaton, type Subject } from './automaton.ts';
import { LinearPattern } from './linear.ts';
import { PatternParser } from './parser.ts';
import type { Flags, Node, Preference } from './syntax.ts';

/** The start and end of the whole match and of each group, or -1 for a group that took no part. */
export type Spans = number[];

interface Traits {
  prefers: Preference;
  /** Whether it holds both preferences. */
  mixed: boolean;
  /** The numbers of the groups inside it. */
  groups: number[];
  refers: boolean;
}

function memoised<T>(compute: (node: Node) => T): (node: Node) => T {
  const known = new WeakMap<Node, T>();
  return (node) => {
    let value = known.get(node);
    if (value === undefined) known.set(node, (value = compute(node)));
    return value;
  };
}

const automatonOf = memoised((node) => new Automaton(node));

const traitsOf = memoised((node): Traits => {
  const gone = node.kind === 'lookahead' || (node.kind === 'repeat' && node.max === 0);
  const parts = (gone ? [] : 'items' in node ? node.items : 'inner' in node ? [node.inner] : []).map(
    traitsOf,
  );
  const own = node.kind === 'choice' ? 'long' : node.kind === 'repeat' && !gone ? node.prefers : undefined;
  const preferences = [own, ...parts.map((part) => part.prefers)].filter((x) => x !== undefined);
  return {
    prefers: preferences[0],
    mixed: parts.some((part) => part.mixed) || new Set(preferences).size > 1,
    groups: [...(node.kind === 'group' ? [node.index] : []), ...parts.flatMap((part) => part.groups)],
    refers: node.kind === 'backref' || parts.some((part) => part.refers),
  };
});

function needsDividing(node: Node): boolean {
  const { groups, refers } = traitsOf(node);
  return groups.length > 0 || refers;
}

/** Cuts a sequence after its first interesting part. Plain parts of one preference count as one. */
const halvesOf = memoised((node): [Node, Node] => {
  if (node.kind === 'repeat') {
    const prefers = traitsOf(node).prefers;
    return [withoutGroups({ ...node, min: node.min - 1, max: node.max - 1, prefers }), node.inner];
  }
  const { items } = node as Node & { kind: 'sequence' };
  let prefers: Preference;
  const cut = items.findIndex((item) => {
    const traits = traitsOf(item);
    prefers ??= traits.prefers;
    return needsDividing(item) || traits.mixed || (traits.prefers ?? prefers) !== prefers;
  });
  const [head, tail] = [items.slice(0, cut || 1), items.slice(cut || 1)];
  return [
    { kind: 'sequence', items: head },
    { kind: 'sequence', items: tail },
  ];
});

function withoutGroups(node: Node): Node {
  if (node.kind === 'group') return withoutGroups(node.inner);
  if ('items' in node) return { ...node, items: node.items.map(withoutGroups) };
  return 'inner' in node ? { ...node, inner: withoutGroups(node.inner) } : node;
}

/** Shares out one match among the groups. It fails only where a back reference does not hold. */
class Division {
  private steps = 0;

  constructor(
    private readonly subject: Subject,
    readonly spans: Spans,
    private readonly pattern: Pattern,
  ) {}

  /** Where `node` can end, the preferred place first. */
  ends(node: Node, from: number, limit: number): number[] {
    if (this.pattern.hasBackrefs && ++this.steps > MAX_BACKREF_STEPS)
      fail(`back references need more than the limit of ${MAX_BACKREF_STEPS} steps`, 'TCL LIMIT REGEXP');
    const ends = automatonOf(node).ends(this.subject, from, limit);
    return traitsOf(node).prefers === 'short' ? ends : ends.reverse();
  }

  divide(node: Node, from: number, to: number): boolean {
    if (!needsDividing(node)) return true;
    for (const index of traitsOf(node).groups) this.spans[2 * index] = this.spans[2 * index + 1] = -1;
    switch (node.kind) {
      case 'group':
        this.spans[2 * node.index] = from;
        this.spans[2 * node.index + 1] = to;
        return this.divide(node.inner, from, to);
      case 'backref':
        return this.repeats(node.index, from, to);
      case 'choice':
        return node.items.some((item) => this.fits(item, from, to) && this.divide(item, from, to));
      case 'repeat':
        if (node.min > 0 && !traitsOf(node).refers) return this.halve(node, from, to);
        if (from < to) return this.iterate(node, from, to);
        return node.min === 0 || this.divide(node.inner, from, to);
      case 'sequence':
        return node.items.length === 1 ? this.divide(node.items[0], from, to) : this.halve(node, from, to);
      default:
        return true;
    }
  }

  private fits(node: Node, from: number, to: number): boolean {
    return this.ends(node, from, to).includes(to);
  }

  private halve(node: Node, from: number, to: number): boolean {
    const [head, tail] = halvesOf(node);
    const ends = this.ends(head, from, to);
    return ends.some(
      (middle) =>
        (ends.length === 1 || this.fits(tail, middle, to)) &&
        this.divide(head, from, middle) &&
        this.divide(tail, middle, to),
    );
  }

  /** Cuts a span into rounds that are not empty. The groups keep what the last round gave them. */
  private iterate({ inner, min, max }: Node & { kind: 'repeat' }, from: number, to: number): boolean {
    const { refers } = traitsOf(inner);
    const roundFrom = (start: number): { start: number; ends: number[] } => ({
      start,
      ends: this.ends(inner, start, to).reverse(),
    });
    const rounds = [roundFrom(from)];
    const deadEnds = new Set<number>();
    while (rounds.length > 0) {
      const { start, ends } = rounds[rounds.length - 1];
      const end = ends.pop();
      if (end === undefined) {
        if (max === Infinity && rounds.length >= min) deadEnds.add(start);
        rounds.pop();
      } else if (end === to) {
        if (rounds.length >= min && this.divide(inner, start, end)) return true;
      } else if (end > start && rounds.length < max && !deadEnds.has(end)) {
        if (!refers || this.divide(inner, start, end)) rounds.push(roundFrom(end));
      }
    }
    return false;
  }

  private repeats(index: number, from: number, to: number): boolean {
    const { text } = this.subject;
    if (this.spans[2 * index] < 0) return false;
    const [a, b] = [text.slice(this.spans[2 * index], this.spans[2 * index + 1]), text.slice(from, to)];
    return this.pattern.ignoreCase ? toLower(a) === toLower(b) : a === b;
  }
}

export class Pattern {
  readonly groupCount: number;
  readonly hasBackrefs: boolean;
  readonly ignoreCase: boolean;
  private readonly root: Node;
  private readonly automaton: Automaton;
  private readonly shortest: boolean;
  private readonly linear: LinearPattern | undefined;

  constructor(source: string, flags: Flags) {
    const parser = new PatternParser(source, flags);
    this.root = parser.parse();
    this.groupCount = parser.groups.length - 1;
    this.hasBackrefs = parser.hasBackrefs;
    this.ignoreCase = parser.flags.ignoreCase ?? false;
    this.automaton = automatonOf(this.root);
    this.shortest = traitsOf(this.root).prefers === 'short';
    this.linear = LinearPattern.of(this.root, this.groupCount);
  }

  /** The first match at or after `offset`. As in Tcl, the pattern cannot see the text before that. */
  match(text: string, offset = 0, wantsGroups = true): Spans | undefined {
    const subject = { text: text.slice(offset), atLineStart: offset === 0 || text[offset - 1] === '\n' };
    const spans = this.find(subject, wantsGroups);
    return offset === 0 ? spans : spans?.map((at) => (at < 0 ? at : at + offset));
  }

  test(text: string): boolean {
    return this.match(text, 0, false) !== undefined;
  }

  private find(subject: Subject, wantsGroups: boolean): Spans | undefined {
    const quick = this.linear ? this.linear.search(subject) : null;
    if (quick !== null) return quick;
    let extent = this.automaton.search(subject, 0, this.shortest);
    if (!extent || this.groupCount === 0 || !(wantsGroups || this.hasBackrefs)) return extent;
    const { length } = subject.text;
    const division = new Division(subject, new Array<number>(2 * this.groupCount + 2).fill(-1), this);
    while (extent) {
      const start: number = extent[0];
      const ends = this.hasBackrefs ? division.ends(this.root, start, length) : [extent[1]];
      const end = ends.find((candidate) => division.divide(this.root, start, candidate));
      if (end !== undefined) return [start, end, ...division.spans.slice(2)];
      extent = start < length ? this.automaton.search(subject, start + 1, this.shortest) : undefined;
    }
    return undefined;
  }
}

const compilers: ((source: string) => Pattern)[] = [];

export function compilePattern(source: string, flags: Flags = {}): Pattern {
  const key =
    (flags.ignoreCase ? 8 : 0) +
    (flags.expanded ? 4 : 0) +
    (flags.lineStop ? 2 : 0) +
    (flags.lineAnchor ? 1 : 0);
  return (compilers[key] ??= cached((text) => new Pattern(text, flags)))(source);
}
