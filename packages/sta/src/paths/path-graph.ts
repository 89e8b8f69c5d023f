import { cached, NONE } from '@weft/device';
import { once, type CheckKind, type DataCheck } from '@weft/ir';
import type { ClockReach } from '../clocks/clock.ts';
import type { Check } from '../netlist/graph.ts';
import type { Pattern } from './exceptions.ts';
import { expand, type Expansion } from './expansion.ts';
import { modelOf, type Model } from './model.ts';
import type { PortTiming } from './port-delays.ts';
import { endsAt, Requirements, type Capture, type Requirement } from './requirements.ts';
import { listStarts, type Start } from './starts.ts';
import { Tags, type Tag } from './tags.ts';

export const MODES: readonly CheckKind[] = ['setup', 'hold'];

/** One check of the paths with one tag. */
export interface End {
  readonly node: number;
  readonly vertex: number;
  readonly tag: Tag;
  readonly requirement: Requirement;
  /** The capturing clock at the register's pin, or at what an output delay refers to. */
  readonly reach?: ClockReach;
  readonly check?: Check;
  readonly port?: PortTiming;
  /** For a data check: the vertex whose change it is made against. */
  readonly related?: { readonly vertex: number; readonly rule: DataCheck };
}

/** Whether its paths run between the registers of one clock, and are allowed a share of its period. */
export function isInternal({ requirement: { launch, capture, kind, exceptions }, tag }: End): boolean {
  const isRegistered = kind !== 'port' && kind !== 'data' && (tag.anchor?.node ?? NONE) !== NONE;
  return isRegistered && launch?.clock === capture?.clock && exceptions.at(0)?.kind !== 'max_delay';
}

/** Every path of a design, or those that a pattern picks, with what each is held to. It holds no wire delays. */
export class PathGraph {
  readonly expansion: Expansion;
  readonly starts: readonly Start[];
  readonly ends: End[] = [];
  readonly requirements: Requirements;
  /** By vertex: the range of `arcTo` that leaves it. */
  readonly fanout = once(() => {
    const { vertexCount, firstArc, arcFrom } = this.expansion;
    const first = new Int32Array(vertexCount + 2);
    for (const source of arcFrom) first[source + 2]++;
    for (let at = 2; at < first.length; at++) first[at] += first[at - 1];
    const arcTo = new Int32Array(arcFrom.length);
    for (let vertex = 0; vertex < vertexCount; vertex++)
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++)
        arcTo[first[arcFrom[arc] + 1]++] = vertex;
    return { first, arcTo };
  });
  private readonly tags: Tags;

  constructor(
    readonly model: Model,
    private readonly filter?: Pattern,
  ) {
    const { graph, exceptions, needsTransitions } = model;
    this.tags = new Tags(filter ? [...exceptions, filter] : exceptions, graph.nodeCount);
    const starts = listStarts(
      model,
      this.tags,
      needsTransitions || (filter?.needsTransitions ?? false),
      filter,
    );
    this.expansion = expand(model, this.tags, starts);
    this.starts = starts.filter(({ vertex }) => vertex !== NONE);
    this.requirements = new Requirements(model, this.tags);
    this.addRegisters();
    this.addPorts();
    this.addDataChecks();
  }

  tagOf(vertex: number): Tag {
    return this.tags.all[this.expansion.vertexTag[vertex]];
  }

  private addRegisters(): void {
    const { graph, network } = this.model;
    for (const check of graph.checks) {
      const { node, arc } = check;
      const kind = arc.transparent ? 'latch' : arc.async ? 'async' : 'register';
      for (const reach of network.at(check.clock)) {
        const capture = { node, kind, reach, domain: network.domainAt(reach, arc.edge) } as const;
        for (const mode of MODES) this.add(capture, mode, { check });
      }
    }
  }

  private addPorts(): void {
    const { graph, network, outputDelays } = this.model;
    for (const [port, node] of graph.outputs) {
      for (const mode of network.defined[node] ? [] : MODES) {
        const timings =
          outputDelays.get(port)?.filter(({ bound }) => (bound === 'max') === (mode === 'setup')) ?? [];
        if (timings.length === 0) this.add({ node, kind: 'port' }, mode, {});
        for (const timing of timings) {
          const { domain, reach, transition } = timing;
          this.add({ node, kind: 'port', domain, reach }, mode, { port: timing }, transition);
        }
      }
    }
  }

  private addDataChecks(): void {
    const { firstVertex, endVertex } = this.expansion;
    // A later check replaces an earlier one between the same two changes.
    const standing = new Map<string, Parameters<PathGraph['add']>>();
    for (const { rule, related, node } of this.model.dataChecks) {
      for (let vertex = firstVertex[related]; vertex < endVertex[related]; vertex++) {
        const { domain, anchor, bare, transition } = this.tagOf(vertex);
        if (!domain || bare || (rule.from.edge ?? transition) !== transition) continue;
        if ((rule.clock ?? domain.clock.name) !== domain.clock.name) continue;
        const capture = {
          node,
          kind: 'data',
          domain,
          reach: anchor ?? this.model.network.origin(domain.clock),
        } as const;
        for (const mode of rule.check ? [rule.check] : MODES)
          for (const edge of rule.to.edge || !transition ? [rule.to.edge] : (['rise', 'fall'] as const))
            standing.set(`${vertex} ${node} ${mode} ${edge}`, [
              capture,
              mode,
              { related: { vertex, rule } },
              edge,
            ]);
      }
    }
    for (const check of standing.values()) this.add(...check);
  }

  private add(
    capture: Capture,
    mode: CheckKind,
    { check, port, related }: Pick<End, 'check' | 'port' | 'related'>,
    only?: Tag['transition'],
  ): void {
    const { node, reach } = capture;
    const { firstVertex, endVertex } = this.expansion;
    for (let vertex = firstVertex[node]; vertex < endVertex[node]; vertex++) {
      const tag = this.tagOf(vertex);
      if ((only && only !== tag.transition) || !this.isWanted(tag, capture)) continue;
      const requirement = this.requirements.of(tag, capture, mode);
      if (requirement) this.ends.push({ node, vertex, tag, requirement, reach, check, port, related });
    }
  }

  private isWanted(tag: Tag, capture: Capture): boolean {
    const { filter, model } = this;
    if (!filter) return true;
    const isWhole =
      (!filter.from && filter.through.length === 0) ||
      this.tags.completed(tag).at(-1) === model.exceptions.length;
    return isWhole && endsAt(filter, tag, capture);
  }
}

export const pathGraphOf = cached(
  (design, part) => [modelOf(design, part)],
  (design, part) => new PathGraph(modelOf(design, part)),
);
