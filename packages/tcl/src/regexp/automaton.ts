import { type CharTest, classTest } from '../characters.ts';
import { MAX_PATTERN_STATES } from '../limits.ts';
import { type Anchor, type Node, refusePattern } from './syntax.ts';

export interface Subject {
  text: string;
  /** Whether `^` may match at offset 0. It may not where the text was cut from the middle of a line. */
  atLineStart: boolean;
}

export type Guard = (subject: Subject, at: number) => boolean;

/** A state consumes a character, checks a guard, or forks. State 0 accepts. */
interface State {
  test: CharTest | undefined;
  guard: Guard | undefined;
  next: number;
  fork: number;
}

export function anchorGuard(anchor: Anchor): Guard {
  if (anchor === 'textStart') return (_subject, at) => at === 0;
  if (anchor === 'textEnd') return ({ text }, at) => at === text.length;
  if (anchor === 'start') return ({ atLineStart }, at) => at === 0 && atLineStart;
  if (anchor === 'lineStart')
    return ({ text, atLineStart }, at) => (at ? text[at - 1] === '\n' : atLineStart);
  if (anchor === 'lineEnd') return ({ text }, at) => at === text.length || text[at] === '\n';
  const inWord = classTest('wordchar');
  return ({ text }, at) => {
    const before = at > 0 && inWord(text.charCodeAt(at - 1));
    const after = at < text.length && inWord(text.charCodeAt(at));
    if (before === after) return anchor === 'Y';
    return anchor === 'y' || anchor === (after ? 'm' : 'M');
  };
}

/**
 * Thompson's construction, run with all threads in step, so that a match takes time in proportion to the
 * text. It knows where a pattern can end, and nothing of groups. A back reference passes for its group.
 */
export class Automaton {
  private readonly states: State[] = [{ test: undefined, guard: undefined, next: -1, fork: -1 }];
  private readonly start: number;
  /** Tests of which the first character must pass one, or nothing if the match may be empty. */
  private readonly openers: CharTest[] | undefined;
  private readonly visited: Float64Array;
  private round = 0;
  /** Pairs of a state and the offset at which its thread began, the earliest first. */
  private threads: Int32Array;
  private spare: Int32Array;
  private count = 0;
  /** Where the earliest thread that accepted in this round began, or -1. */
  private accepted = -1;
  private readonly pending: number[] = [];

  constructor(node: Node) {
    this.start = this.build(node, 0, true);
    this.visited = new Float64Array(this.states.length);
    this.threads = new Int32Array(2 * this.states.length);
    this.spare = new Int32Array(2 * this.states.length);
    this.nextRound();
    this.spawn(this.start, 0, undefined, 0);
    const first = Array.from({ length: this.count / 2 }, (_, i) => this.states[this.threads[2 * i]].test!);
    this.openers = this.accepted < 0 ? first : undefined;
  }

  /** The offsets up to `limit` at which a match from `from` can end, in rising order. */
  ends(subject: Subject, from: number, limit: number, wanted = Infinity): number[] {
    const ends: number[] = [];
    this.nextRound();
    this.spawn(this.start, from, subject, from);
    for (let at = from; ; at++) {
      if (this.accepted >= 0) ends.push(at);
      if (at >= limit || this.count === 0 || ends.length >= wanted) return ends;
      this.advance(subject, at, Infinity);
    }
  }

  /** The match that starts earliest, and of those the longest or the shortest. */
  search(subject: Subject, from: number, shortest: boolean): [start: number, end: number] | undefined {
    const { text } = subject;
    let start = Infinity;
    let end = -1;
    this.nextRound();
    for (let at = from; ; at++) {
      if (end < 0) {
        if (this.count === 0 && this.accepted < 0) {
          while (at < text.length && !this.canOpen(text.charCodeAt(at))) at++;
          this.round++;
        }
        this.spawn(this.start, at, subject, at);
      }
      if (this.accepted >= 0) {
        start = this.accepted;
        end = at;
      }
      if (at >= text.length || (end >= 0 && this.count === 0)) return end < 0 ? undefined : [start, end];
      this.advance(subject, at, shortest ? start - 1 : start);
    }
  }

  private canOpen(code: number): boolean {
    const { openers } = this;
    if (!openers) return true;
    for (let i = 0; i < openers.length; i++) if (openers[i](code)) return true;
    return false;
  }

  private nextRound(): void {
    this.round++;
    this.count = 0;
    this.accepted = -1;
  }

  /** Consumes one character, and drops the threads that began after `latest`. */
  private advance(subject: Subject, at: number, latest: number): void {
    const { threads, count } = this;
    const code = subject.text.charCodeAt(at);
    this.threads = this.spare;
    this.spare = threads;
    this.nextRound();
    for (let i = 0; i < count && threads[i + 1] <= latest; i += 2) {
      const state = this.states[threads[i]];
      if (state.test!(code)) this.spawn(state.next, threads[i + 1], subject, at + 1);
    }
  }

  /** Adds a thread for each state that `first` reaches without input. With no subject, guards pass. */
  private spawn(first: number, began: number, subject: Subject | undefined, at: number): void {
    const { pending, visited, round } = this;
    for (let id: number | undefined = first; id !== undefined; id = pending.pop()) {
      if (visited[id] === round) continue;
      visited[id] = round;
      const { test, guard, next, fork } = this.states[id];
      if (test) {
        this.threads[this.count++] = id;
        this.threads[this.count++] = began;
      } else if (id === 0) this.accepted = began;
      else if (!guard) pending.push(next, fork);
      else if (!subject || guard(subject, at)) pending.push(next);
    }
  }

  private add(next: number, fork: number, test?: CharTest, guard?: Guard): number {
    if (this.states.length >= MAX_PATTERN_STATES) refusePattern('ETOOBIG');
    return this.states.push({ test, guard, next, fork }) - 1;
  }

  /** The state that matches `node` and goes on to `next`. */
  private build(node: Node, next: number, guarded: boolean): number {
    switch (node.kind) {
      case 'char':
        return this.add(next, -1, node.test);
      case 'anchor':
        return guarded ? this.add(next, -1, undefined, anchorGuard(node.anchor)) : next;
      case 'lookahead': {
        if (!guarded) return next;
        let ahead: Automaton | undefined;
        return this.add(next, -1, undefined, (subject, at) => {
          ahead ??= new Automaton(node.inner);
          return ahead.ends(subject, at, subject.text.length, 1).length > 0 === node.positive;
        });
      }
      case 'sequence':
        if (node.items.length === 0) return this.add(next, next);
        return node.items.reduceRight((after, item) => this.build(item, after, guarded), next);
      case 'choice':
        return node.items.map((item) => this.build(item, next, guarded)).reduce((a, b) => this.add(a, b));
      case 'group':
        return this.build(node.inner, next, guarded);
      case 'backref':
        return this.build(node.group, next, false);
      case 'repeat': {
        let entry = this.add(next, next);
        if (node.max === Infinity) this.states[entry].fork = this.build(node.inner, entry, guarded);
        else
          for (let i = node.min; i < node.max; i++)
            entry = this.add(next, this.build(node.inner, entry, guarded));
        for (let i = 0; i < node.min; i++) entry = this.build(node.inner, entry, guarded);
        return entry;
      }
    }
  }
}
