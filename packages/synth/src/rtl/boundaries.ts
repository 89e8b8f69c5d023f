// Yosys works on one flat module. An instance that must stay as written gets a cell that Yosys cannot see
// through on each signal that crosses its boundary, so that nothing is shared, moved or simplified across it.

import { groupBy } from '@weft/ir';
import { isConstantBit, splitBit, wireBits, type Assignment, type Bit } from './rtlil.ts';
import { bitAt, type Driver, type Signal, type Signals } from './signals.ts';

/** It says in which domain each of its sides lies, and is taken out after mapping. */
export const BOUNDARY = 'weft_boundary';

/** The path of the innermost of `closed` that holds an object, or '' for the top. That is the object's domain. */
export function domainOf(path: string, closed: ReadonlySet<string>): string {
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1))
    if (closed.has(path.slice(0, end))) return path.slice(0, end);
  return '';
}

/** With a slash first, no path reads as a number. */
const pathValue = (path: string): string => `"/${path.replace(/["\\]/g, '\\$&')}"`;

class Boundaries {
  private readonly edges = new Map<Bit, Assignment[]>();
  private readonly dropped = new Set<Assignment>();
  /** The bits that feed a boundary. */
  private readonly leaving = new Set<Bit>();

  constructor(
    private readonly signals: Signals,
    private readonly closed: ReadonlySet<string>,
  ) {
    const links = signals.module.assignments.filter(({ value }) => !isConstantBit(value));
    const ends = links.flatMap((link) => [link.target, link.value].map((bit) => ({ bit, link })));
    for (const [bit, all] of groupBy(ends, (end) => end.bit))
      this.edges.set(
        bit,
        all.map(({ link }) => link),
      );
  }

  close(): void {
    const { signals, closed } = this;
    const { module } = signals;
    const isDirected = (signal: Signal | undefined): boolean =>
      signal?.drivers.length === 1 && !signal.bidirectional;
    for (const signal of signals.all) if (isDirected(signal)) this.cut(signal, signal.drivers[0]);
    module.assignments = module.assignments.filter((assignment) => !this.dropped.has(assignment));
    // The ports stay, with the logic behind them, even where nothing uses them.
    for (const wire of [...module.wires.values()]) {
      const instance = wire.name.slice(1, wire.name.lastIndexOf('/'));
      if (!wire.attributes.has('weft_port') || !wire.name.includes('/') || !closed.has(instance)) continue;
      if (!wireBits(wire).every((bit) => isDirected(signals.of(bit)))) wire.attributes.set('weft_pin', '1');
      if (wire.attributes.get('weft_port') !== '"output"') continue;
      for (const bit of wireBits(wire))
        if (isDirected(signals.of(bit)) && !this.leaving.has(bit))
          this.add(bit, module.addWire(), instance, domainOf(instance, closed));
    }
  }

  /** A wire that was added since flattening has none. */
  private domain(bit: Bit): string | undefined {
    const [wire] = splitBit(bit);
    return wire.startsWith('$weft$')
      ? undefined
      : domainOf(wire.replace(/^(\$flatten)?\\/, '').replaceAll('/\\', '/'), this.closed);
  }

  private add(A: Bit, Y: Bit, from: string, to: string): void {
    const { attributes } = this.signals.module.addCell(`\\${BOUNDARY}`, { A: [A], Y: [Y] });
    attributes.set('keep', '1').set('weft_from', pathValue(from)).set('weft_to', pathValue(to));
    this.leaving.add(A);
  }

  private sourceOf(signal: Signal, driver: Driver): Bit {
    if (driver.kind === 'cell') return bitAt(driver);
    if (driver.kind === 'port')
      return signal.bits.find((bit) => splitBit(bit)[0] === driver.wire.name) ?? signal.bits[0];
    const { target, value } = driver.assignment;
    const [{ name = '', attributes } = {}, domain = ''] = [this.signals.wireOf(target), this.domain(target)];
    const isInput =
      attributes?.get('weft_port') === '"input"' && name.slice(1, name.lastIndexOf('/')) === domain;
    if (isInput && domain !== '') {
      this.dropped.add(driver.assignment);
      this.add(value, target, domainOf(domain, this.closed), domain);
    }
    return target;
  }

  /** Follows a signal from its driver, since an assignment through a port may have been written either way. */
  private cut(signal: Signal, driver: Driver): void {
    const source = this.sourceOf(signal, driver);
    const reached = new Map([[source, this.domain(source)]]);
    const used = new Set<Assignment>();
    for (const [bit, from] of reached) {
      for (const edge of this.edges.get(bit) ?? []) {
        if (used.size === used.add(edge).size) continue;
        const next = edge.target === bit ? edge.value : edge.target;
        if (reached.has(next)) {
          this.dropped.add(edge);
          continue;
        }
        const to = this.domain(next) ?? from;
        reached.set(next, to);
        if (from === undefined || to === undefined || from === to) continue;
        this.dropped.add(edge);
        this.add(bit, next, from, to);
      }
    }
  }
}

/** `closed` has the paths of the instances. */
export function closeBoundaries(signals: Signals, closed: ReadonlySet<string>): void {
  new Boundaries(signals, closed).close();
}
