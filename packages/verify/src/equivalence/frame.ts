import { Aig, FALSE, TRUE, type Literal } from '../logic/aig.ts';
import { prove } from '../logic/prove.ts';
import type { Node, Signal, State } from '../models/network.ts';
import type { Circuit } from './circuit.ts';

export const BEFORE = 0;
export const AFTER = 1;
export type Side = typeof BEFORE | typeof AFTER;
export type Both<T> = readonly [before: T, after: T];

/** A state of either design, with the class of states that it is supposed to equal. */
export interface Member {
  readonly state: State;
  readonly side: Side;
  group: number;
}

/** The class of the bits that never leave their initial values. */
export const CONSTANT = 0;

/** What an input of the graph stands for. */
export type Variable = { readonly port: string } | { readonly member: Member; readonly output: string };

/** A net is merged with an earlier one only if the proof is easy. */
const SWEEP_CONFLICTS = 300;

/** The logic of two designs between their cut points, in one graph. */
export class Frame {
  readonly aig = new Aig();
  readonly variables = new Map<number, Variable>();
  private readonly literals: Int32Array[] = [];
  private readonly inputs = new Map<string, Literal>();
  /** The earlier design's nets, by fingerprint. */
  private readonly landmarks = new Map<number, Literal>();
  private readonly early = new Map<string, Literal>();
  private firstLate = 0;

  /**
   * With `isReduced`, the states of a class are one variable, and nets that are proved equal are one node, which
   * keeps each proof local. Without it, each state is a variable of its own.
   */
  constructor(
    readonly circuits: Both<Circuit>,
    private readonly members: ReadonlyMap<State, Member>,
    private readonly isReduced: boolean,
  ) {
    for (const side of [BEFORE, AFTER] as const) {
      const { network, order } = circuits[side];
      this.firstLate = 2 * this.aig.size;
      const literals = (this.literals[side] = new Int32Array(network.nodes.length));
      for (const at of order) literals[at] = this.build(side, network.nodes[at]);
    }
  }

  literal(side: Side, signal: Signal): Literal {
    return this.literals[side][signal >> 1] ^ (signal & 1);
  }

  /** What a net of the earlier design carries, if anything observes it. */
  earlyNet(name: string): Literal | undefined {
    return this.early.get(name);
  }

  inputsOf({ side, state }: Member): Literal[] {
    return state.inputs.map((signal) => this.literal(side, signal));
  }

  private build(side: Side, node: Node): Literal {
    switch (node.kind) {
      case 'zero':
        return FALSE;
      case 'gate':
        return this.aig.table(
          node.inputs.map((signal) => this.literal(side, signal)),
          node.rows,
        );
      case 'port':
        return this.variable(`port ${node.name}`, { port: node.name });
      case 'state': {
        const member = this.members.get(node.state) as Member;
        if (this.isReduced && member.group === CONSTANT) return FALSE;
        const owner = this.isReduced ? member.group : this.inputs.size;
        return this.variable(`${owner} ${node.output}`, { member, output: node.output });
      }
      case 'net': {
        const literal = this.literal(side, node.driver);
        if (!this.isReduced) return literal;
        if (side === AFTER) return this.sweep(node.name, literal);
        this.early.set(node.name, literal);
        this.landmarks.set(this.aig.fingerprint(literal), literal);
        return literal;
      }
    }
  }

  private variable(key: string, meaning: Variable): Literal {
    let literal = this.inputs.get(key);
    if (literal === undefined) {
      this.inputs.set(key, (literal = this.aig.input()));
      this.variables.set(literal >> 1, meaning);
    }
    return literal;
  }

  /** The earlier design's literal for the same function, if one is found. */
  private sweep(name: string, literal: Literal): Literal {
    const { aig, landmarks } = this;
    const namesake = this.early.get(name);
    if (namesake === literal || literal <= TRUE) return literal;
    const print = aig.fingerprint(literal);
    const candidates = namesake === undefined ? [] : [namesake, namesake ^ 1];
    if (literal >= this.firstLate) {
      const [same, opposite] = [landmarks.get(print), landmarks.get(aig.fingerprint(literal ^ 1))];
      if (same !== undefined) candidates.push(same);
      if (opposite !== undefined) candidates.push(opposite ^ 1);
    }
    const isSame = (other: Literal): boolean =>
      aig.fingerprint(other) === print && prove(aig, literal, other, SWEEP_CONFLICTS) === 'equal';
    return [...new Set(candidates)].find(isSame) ?? literal;
  }
}
