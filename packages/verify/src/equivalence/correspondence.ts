// Finds the states that always agree, after van Eijk, "Sequential equivalence checking based on structural
// similarities" (2000). All states of a class agree at power-up. If that makes their inputs agree, they
// agree for ever. A class that fails this is split, until none does.

import { groupBy } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { FALSE, mix, randomWord, TRUE, wordOf, type Assignment, type Literal } from '../logic/aig.ts';
import { prove, type Verdict } from '../logic/prove.ts';
import type { State } from '../models/network.ts';
import type { Circuit } from './circuit.ts';
import { CONSTANT, Frame, type Both, type Member } from './frame.ts';

/** Simulation gives way to proof after this many rounds that split nothing. */
const QUIET_ROUNDS = 9;

/** The literals that must agree in a class. Without a clock that moves, a next value means nothing. */
export function demandsOn(frame: Frame, member: Member, conflicts: number): Literal[] {
  const inputs = frame.inputsOf(member);
  if (member.state.noun === 'block') return inputs;
  const [clock, , away, back] = inputs;
  const isStuckAt = (level: Literal): boolean =>
    frame.aig.fingerprint(clock) === frame.aig.fingerprint(level) &&
    prove(frame.aig, clock, level, conflicts) === 'equal';
  return isStuckAt(FALSE) || isStuckAt(TRUE) ? [FALSE, FALSE, away, back] : inputs;
}

/** When a bit can leave its initial value. */
export function leaving({ aig }: Frame, [, next, away, back]: readonly Literal[]): Literal {
  return aig.or(away, aig.and(next, back ^ 1));
}

export class Correspondence {
  private readonly classes: Member[][] = [[]];
  private readonly random = new Random(1, 'correspondence');
  private plain?: { frame: Frame; inputs: Map<Member, Literal[]> };

  constructor(
    private readonly circuits: Both<Circuit>,
    private readonly members: ReadonlyMap<State, Member>,
    private readonly conflicts: number,
  ) {}

  /** Starts from the classes that `guess` gives, where `undefined` is the constant one. Returns their last frame. */
  refine(guess: (member: Member) => unknown, isRough: boolean): Frame {
    this.classes.length = 1;
    this.classes[CONSTANT] = [];
    for (const [key, group] of groupBy([...this.members.values()], guess))
      this.settle(group, key === undefined ? CONSTANT : this.classes.length);
    if (isRough) this.splitBySimulation();
    for (;;) {
      const frame = new Frame(this.circuits, this.members, true);
      if (!this.splitByProof(frame)) return frame;
      this.splitBySimulation();
    }
  }

  private settle(members: Member[], group: number): void {
    this.classes[group] = members;
    for (const member of members) member.group = group;
  }

  /** `wordsOf` gives a member's inputs in 32 patterns that respect the classes. */
  private split(groups: Iterable<number>, wordsOf: (member: Member) => number[]): boolean {
    const count = this.classes.length;
    for (const group of groups) {
      const members = this.classes[group];
      if (members.length < (group === CONSTANT ? 1 : 2)) continue;
      const keys = members.map((member) => {
        const words = wordsOf(member);
        const stays = group === CONSTANT && (words[2] | (words[1] & ~words[3])) === 0;
        return stays ? undefined : words.reduce(mix, 0);
      });
      const home = group === CONSTANT ? undefined : keys[0];
      if (keys.every((key) => key === home)) continue;
      this.classes[group] = [];
      for (const [key, places] of groupBy([...members.keys()], (at) => keys[at]))
        this.settle(
          places.map((at) => members[at]),
          key === home ? group : this.classes.length,
        );
    }
    return this.classes.length > count;
  }

  private splitBySimulation(): void {
    if (!this.plain) {
      const frame = new Frame(this.circuits, this.members, false);
      const inputs = new Map([...this.members.values()].map((member) => [member, frame.inputsOf(member)]));
      this.plain = { frame, inputs };
    }
    const { frame, inputs } = this.plain;
    const values = new Int32Array(frame.aig.size);
    for (let round = 0, quiet = 0; quiet < QUIET_ROUNDS; round++) {
      const drawn = new Map<string | number, number>();
      frame.aig.evaluate((node) => {
        const variable = frame.variables.get(node);
        if (!variable || 'port' in variable) return randomWord(this.random);
        const { member, output } = variable;
        if (member.group === CONSTANT) return 0;
        const key = output === '' ? member.group : `${member.group} ${output}`;
        if (!drawn.has(key)) drawn.set(key, randomWord(this.random, (round % 3) - 1));
        return drawn.get(key) as number;
      }, values);
      const hasSplit = this.split([...this.classes.keys()], (member) => {
        const words = (inputs.get(member) as Literal[]).map((literal) => wordOf(values, literal));
        const isUnclocked = member.state.noun !== 'block' && (words[0] === 0 || words[0] === -1);
        return isUnclocked ? words.fill(0, 0, 2) : words;
      });
      quiet = hasSplit ? 0 : quiet + 1;
    }
  }

  private splitByProof(frame: Frame): boolean {
    const count = this.classes.length;
    const demands = new Map<Member, Literal[]>();
    for (const member of this.members.values()) demands.set(member, demandsOn(frame, member, this.conflicts));
    const of = (member: Member): Literal[] => demands.get(member) as Literal[];
    const judge = (member: Member): Verdict => {
      if (member.group === CONSTANT)
        return prove(frame.aig, leaving(frame, of(member)), FALSE, this.conflicts);
      const first = of(this.classes[member.group][0]);
      for (const [k, literal] of of(member).entries()) {
        const verdict = prove(frame.aig, first[k], literal, this.conflicts);
        if (verdict !== 'equal') return verdict;
      }
      return 'equal';
    };

    for (const member of this.members.values()) {
      // A class that this round has made waits for the next frame.
      const { group } = member;
      const verdict = group < count ? judge(member) : 'equal';
      if (verdict === 'equal') continue;
      if (verdict !== 'undecided') {
        const values = this.around(frame, verdict);
        this.split([...this.classes.keys()], (each) => of(each).map((literal) => wordOf(values, literal)));
      }
      if (member.group !== group) continue;
      this.classes[group] = this.classes[group].filter((other) => other !== member);
      this.settle([member], this.classes.length);
    }
    return this.classes.length > count;
  }

  /** 32 patterns that share a counterexample's values, and so split many classes at once. */
  private around({ aig }: Frame, assignment: Assignment): Int32Array {
    return aig.evaluate((node) => {
      const value = assignment.get(node);
      return value === undefined ? randomWord(this.random) : -value;
    });
  }
}
