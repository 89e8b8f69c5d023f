import { formatLocation, nameList, WeftError, type SourceLocation } from '@weft/ir';
import type { Log } from '@weft/pipeline';
import { splitBit, type Attributes, type RtlCell, type Wire } from './rtlil.ts';
import { bitAt, isPrimitive, rewire, type Signal, type Signals } from './signals.ts';
import type { Tristates } from './tristates.ts';

/** Where the HDL gives a cell, a wire or an assignment. */
export type Locate = (item: { name?: string; attributes?: Attributes }) => SourceLocation | undefined;

/** The signals that can affect a port, a primitive, a memory or something kept. */
function liveSignals(signals: Signals): Set<Signal> {
  const { cells, wires } = signals.module;
  const live = new Set(
    signals.all.filter(
      ({ output, bidirectional, drivers }) =>
        output || bidirectional || drivers.some(({ kind }) => kind === 'port'),
    ),
  );
  const seen = new Set<RtlCell>();
  const visit = (cell: RtlCell): void => {
    if (seen.has(cell)) return;
    seen.add(cell);
    for (const bit of [...cell.ports.values()].flat()) {
      const signal = signals.of(bit);
      if (signal) live.add(signal);
    }
  };
  for (const wire of wires.values())
    if (wire.attributes.has('keep')) signals.ofWire(wire).forEach((signal) => live.add(signal));
  for (const cell of cells) if (isPrimitive(cell) || cell.type.startsWith('$memwr')) visit(cell);
  for (const { drivers } of live)
    for (const driver of drivers) if (driver.kind === 'cell') visit(driver.cell);
  return live;
}

/** The wire that the user is most likely to know a signal by. */
function publicWire(signal: Signal, signals: Signals): { wire: Wire; name: string } | undefined {
  const written = signal.drivers.flatMap((driver) => (driver.kind === 'cell' ? bitAt(driver) : []));
  const named = signal.bits
    .filter((bit) => !bit.includes('$'))
    .sort((a, b) => a.split('/').length - b.split('/').length);
  const bit = named.find((candidate) => written.includes(candidate)) ?? named.at(0);
  const wire = bit === undefined ? undefined : signals.wireOf(bit);
  if (bit === undefined || !wire) return undefined;
  const [position, offset] = [splitBit(bit)[1], Number(/offset (\S+)/.exec(wire.options)?.[1] ?? 0)];
  const index = offset + (wire.options.includes('upto') ? wire.width - 1 - position : position);
  return { wire, name: wire.name.slice(1) + (wire.width > 1 ? `[${index}]` : '') };
}

function shortError(signal: Signal, signals: Signals, locate: Locate): WeftError {
  const drivers = signal.drivers.map((driver) => {
    if (driver.kind === 'port') return { what: `the input ${driver.wire.name.slice(1)}` };
    if (driver.kind === 'constant') return { what: `the constant ${driver.assignment.value}` };
    const source = locate(driver.cell);
    return { what: source ? `the logic at ${formatLocation(source)}` : 'logic', source };
  });
  drivers.sort((a, b) => (a.source?.line ?? 0) - (b.source?.line ?? 0) || (a.what < b.what ? -1 : 1));
  const known = publicWire(signal, signals);
  const assignments = signals.module.assignments.filter(({ target }) => signals.of(target) === signal);
  const places = [known?.wire ?? {}, ...assignments].map(locate).concat(drivers.map(({ source }) => source));
  const text = `${known ? `'${known.name}'` : 'A signal'} has more than one driver: ${nameList(drivers.map(({ what }) => what))}.`;
  return new WeftError('Synth 1-10', text, places.findLast(Boolean));
}

/**
 * Leaves each signal with one driver, or a bus of tristate ones. A short is an error. As in Vivado,
 * logic reads 0 from a signal with no driver, and a primitive's pin stays open.
 */
export function settleDrivers(signals: Signals, tristates: Tristates, locate: Locate, log: Log): void {
  const live = liveSignals(signals);
  const undriven = new Map<Wire, string[]>();
  for (const signal of signals.all) {
    const { drivers } = signal;
    const values = new Set(
      drivers.map((driver) => (driver.kind === 'constant' ? driver.assignment.value : driver)),
    );
    if (values.size > 1 && !tristates.shares(signal)) {
      if (live.has(signal)) throw shortError(signal, signals, locate);
      // Two blocks may share a loop counter that nothing else reads.
      for (const driver of drivers.splice(1)) signals.detach(driver);
    }
    if (drivers.length > 0 || signal.bidirectional) continue;
    const floats = tristates.floats(signal);
    for (const load of signal.loads) rewire(load, floats || isPrimitive(load.cell) ? 'z' : '0');
    const known = !floats && live.has(signal) ? publicWire(signal, signals) : undefined;
    if (known && !undriven.get(known.wire)?.push(known.name)) undriven.set(known.wire, [known.name]);
  }
  for (const [wire, names] of undriven) {
    const what = names.length === wire.width ? wire.name.slice(1) : nameList(names, 4);
    const effect = wire.options.includes('output') ? 'The pin floats' : 'It reads as 0';
    log.warning('Synth 1-11', `Nothing drives ${what}. ${effect}.`, locate(wire));
  }
}
