import type { Library } from '@weft/device';
import { groupBy, memo, type Design, type SourceLocation } from '@weft/ir';
import { FALSE, type Literal } from '../logic/aig.ts';
import { prove } from '../logic/prove.ts';
import type { State } from '../models/network.ts';
import { circuitOf, type Circuit } from './circuit.ts';
import { Correspondence, demandsOn, leaving } from './correspondence.ts';
import { explain } from './counterexample.ts';
import { AFTER, BEFORE, CONSTANT, Frame, type Both, type Member } from './frame.ts';
import { kindOf, pairByName, settingFault } from './pairs.ts';
import { portFault, probesOf, type Probe } from './probes.ts';
import { LANES, simulate, stepsFor } from './simulation.ts';

export interface Comparison {
  /** A difference, with its counterexample. */
  readonly fault?: string;
  readonly location?: SourceLocation;
  /** How many ports, marked nets and cut points were proved, given that the others agree. */
  readonly proved: number;
  /** The points that depend on state with no counterpart, or that were too hard to prove. */
  readonly simulated: readonly string[];
  /** The changes of input that they were simulated for, over all runs. */
  readonly steps?: number;
  /** The points that depend on a block with no counterpart, which cannot be simulated. */
  readonly unchecked: readonly string[];
}

export interface CompareOptions {
  /** Leaves out kept nets, protected cells and the sources of clocks. */
  readonly portsOnly?: boolean;
  /** State may not be moved or recoded, as in a bitstream. So a difference is a fault, whatever state it reads. */
  readonly sameState?: boolean;
  /** The most conflicts that the solver may spend on one point. */
  readonly conflicts?: number;
}

const NOTHING = { proved: 0, simulated: [], unchecked: [] };

function faulty(text: string, location?: SourceLocation): Comparison {
  return { ...NOTHING, fault: text[0].toUpperCase() + text.slice(1), location };
}

/** Whether two netlists behave alike from power-up. Only their ports need have the same names. */
export function compareLogic(
  before: Design,
  after: Design,
  library: Library,
  { portsOnly = false, sameState = false, conflicts = 20_000 }: CompareOptions = {},
): Comparison {
  const fault = portFault([before, after]);
  if (fault) return faulty(fault);
  const { networks, probes } = probesOf([before, after], library, portsOnly);
  const observed = (side: number): number[] => probes.map(({ signals }) => signals[side]);
  const early = circuitOf(networks[BEFORE], observed(BEFORE));
  const late = circuitOf(networks[AFTER], observed(AFTER), early);
  return new Comparer([early, late], probes, conflicts, sameState).run();
}

class Comparer {
  private readonly members = new Map<State, Member>();
  /** From the later state to the earlier. */
  private readonly pairs: Map<State, State>;
  private readonly kindOf = memo(kindOf);

  constructor(
    private readonly circuits: Both<Circuit>,
    private readonly probes: readonly Probe[],
    private readonly conflicts: number,
    private readonly sameState: boolean,
  ) {
    for (const side of [BEFORE, AFTER] as const)
      for (const state of circuits[side].states) this.members.set(state, { state, side, group: CONSTANT });
    this.pairs = pairByName(circuits, !sameState);
  }

  run(): Comparison {
    const { pairs, kindOf } = this;
    const search = new Correspondence(this.circuits, this.members, this.conflicts);
    const alike = new Map([...pairs].filter(([now, old]) => kindOf(now) === kindOf(old)));
    const named = new Set(alike.values());
    const byName = ({ state }: Member): unknown =>
      alike.get(state) ?? (named.has(state) ? state : kindOf(state));
    // Names are only a guess, which saves time. Without them, the search finds every class that there is.
    const isProved =
      this.isProved(search.refine(byName, false)) ||
      this.isProved(search.refine(({ state }) => kindOf(state), true));
    if (!isProved) return this.diagnose();
    return { ...NOTHING, proved: this.probes.length + this.circuits[AFTER].states.length };
  }

  private literalsOf(frame: Frame, { signals }: Probe): [Literal, Literal] {
    return [frame.literal(BEFORE, signals[BEFORE]), frame.literal(AFTER, signals[AFTER])];
  }

  /** The states whose class has none from the other design. */
  private strangers(): Member[] {
    return [...groupBy([...this.members.values()], ({ group }) => group)].flatMap(([group, members]) =>
      group === CONSTANT || members.some(({ side }) => side !== members[0].side) ? [] : members,
    );
  }

  private isProved(frame: Frame): boolean {
    return (
      !this.strangers().some(({ state }) => state.isRoot) &&
      this.probes.every(
        (probe) => prove(frame.aig, ...this.literalsOf(frame, probe), this.conflicts) === 'equal',
      )
    );
  }

  /** A fault parts all the states behind it from their namesakes. Joined again, they show where it is. */
  private joinPairs(): void {
    const member = (state: State): Member => this.members.get(state) as Member;
    const early = new Set(this.circuits[BEFORE].states.map((state) => member(state).group)).add(CONSTANT);
    const moves = new Map([...this.pairs].map(([now, old]) => [member(now).group, member(old).group]));
    for (const state of this.circuits[AFTER].states) {
      const [own, old] = [member(state), this.pairs.get(state)];
      if (old) own.group = member(old).group;
      else if (!early.has(own.group)) own.group = moves.get(own.group) ?? own.group;
    }
  }

  /** The inputs of a pair, but for those that cannot matter. */
  private probesOfPair(frame: Frame, old: State, now: State): Probe[] {
    const owner = `${now.noun} '${now.name}'`;
    const probe = (k: number, role: string, polarity = 0): Probe => ({
      what: `${role} of ${owner}`,
      signals: [old.inputs[k] ^ polarity, now.inputs[k] ^ polarity],
    });
    if (now.noun === 'block') return now.inputNames.map((pin, k) => probe(k, `input ${pin}`));
    const members = [old, now].map((state) => this.members.get(state) as Member);
    const demands = members.map((member) => demandsOn(frame, member, this.conflicts));
    const isStill = (): boolean =>
      prove(frame.aig, leaving(frame, demands[AFTER]), FALSE, this.conflicts) === 'equal';
    if (members[AFTER].group === CONSTANT && isStill()) return [];
    const [away, back] = now.init ? ['clear', 'set'] : ['set', 'clear'];
    const forcing = [probe(2, `the asynchronous ${away}`), probe(3, `the asynchronous ${back}`)];
    if (demands.every(([clock]) => clock === FALSE)) return forcing;
    return [
      probe(0, 'the clock, as seen past its inverter,'),
      probe(1, 'the next value', now.init),
      ...forcing,
    ];
  }

  private diagnose(): Comparison {
    for (const [now, old] of this.pairs) {
      const fault = settingFault(old, now);
      if (fault) return faulty(fault, now.source);
    }
    this.joinPairs();
    const strangers = this.strangers();
    const root = strangers.find(({ state }) => state.isRoot);
    if (root) {
      const fate = root.side === BEFORE ? 'is gone' : 'is new';
      return faulty(`block '${root.state.name}', which acts outside the logic, ${fate}.`, root.state.source);
    }

    const frame = new Frame(this.circuits, this.members, true);
    const points = [...this.pairs].map(([now, old]) => this.probesOfPair(frame, old, now));
    points.push(...this.probes.map((probe) => [probe]));
    // State that has only been removed must have been constant, a copy or unread, which would have been proved.
    // Two designs may cut a loop at different nets.
    const isRestructured = strangers.some(
      ({ side, state }) => (side === AFTER && !this.sameState) || state.noun === 'loop',
    );
    const isTainted = taintedBy(frame, new Set(isRestructured ? strangers : []));
    const open: Probe[] = [];
    let proved = 0;
    for (const probes of points) {
      const count = open.length;
      for (const probe of probes) {
        const literals = this.literalsOf(frame, probe);
        const verdict = prove(frame.aig, ...literals, this.conflicts);
        if (verdict === 'equal') continue;
        if (verdict === 'undecided' || literals.some(isTainted)) open.push(probe);
        else {
          const { text, location } = explain(frame, probe, verdict);
          return faulty(text, location);
        }
      }
      if (open.length === count) proved++;
    }

    const names = open.map(({ what }) => what);
    if (open.length === 0) return { ...NOTHING, proved };
    if (isRestructured && strangers.some(({ state }) => state.noun === 'block'))
      return { ...NOTHING, proved, unchecked: names };
    const plain = new Frame(this.circuits, this.members, false);
    const fault = simulate(plain, open);
    return fault ? faulty(fault) : { ...NOTHING, proved, simulated: names, steps: LANES * stepsFor(plain) };
  }
}

/** Whether a literal reads one of `members`. */
function taintedBy({ aig, variables }: Frame, members: ReadonlySet<Member>): (literal: Literal) => boolean {
  const marks = new Uint8Array(aig.size);
  for (let node = 1; node < aig.size; node++) {
    const variable = variables.get(node);
    if (variable) marks[node] = +('member' in variable && members.has(variable.member));
    else marks[node] = marks[aig.left[node] >> 1] | marks[aig.right[node] >> 1];
  }
  return (literal) => marks[literal >> 1] === 1;
}
