// How a new clock takes its place among those that a design has.

import type { Part } from '@weft/device';
import {
  lookup,
  objectName,
  WeftError,
  type ClockConstraint,
  type Design,
  type GeneratedClock,
  type SourceLocation,
  type Terminal,
  type TimingConstraint,
} from '@weft/ir';
import { findPin, type DesignObject } from '../objects/model.ts';
import { pinsOn } from '../objects/names.ts';
import { canonical } from '../objects/resolve.ts';
import type { Session } from '../session.ts';
import { compact, MAX_TIME, updateConstraints } from './call.ts';

export type ClockSource = DesignObject<'port' | 'pin' | 'net'>;

export interface ClockRequest {
  readonly name?: string;
  readonly period: number;
  readonly waveform?: readonly number[];
  readonly add?: boolean;
  readonly sources: readonly ClockSource[];
  readonly source?: SourceLocation;
}

export function terminalOf(session: Session, object: ClockSource, source?: SourceLocation): Terminal {
  const { design } = session;
  const { library } = session.part;
  const { kind, name } = canonical(design, object);
  if (kind !== 'pin') return { kind, name };
  const { isLeaf, cell, pin, net, direction } = findPin(design, library, name)!;
  if (isLeaf) return { kind, cell, pin };
  // Connections run between leaves, so the pin of an instance can stand only for its whole net.
  const outside = pinsOn(design, library, net).find(
    (load) => load.isLeaf && load.direction === 'in' && !load.cell.startsWith(`${cell}/`),
  );
  if (direction === 'out' || !outside) return { kind: 'net', name: net! };
  throw new WeftError(
    'Constraints 1-8',
    `A clock on '${name}' would also reach '${outside.name}', outside that instance. Define it on the net's source.`,
    source,
  );
}

function edgesOf({ period, waveform, source }: ClockRequest): Omit<ClockConstraint, 'name' | 'targets'> {
  const refuse = (text: string): never => {
    throw new WeftError('Constraints 1-9', text, source);
  };
  if (!(period >= 2 && period <= MAX_TIME)) {
    refuse(`A clock period must lie between 0.002 ns and 1 s. It cannot be ${period / 1000} ns.`);
  }
  if (!waveform) return { period, rise: 0, fall: Math.round(period / 2) };
  if (waveform.length === 0 || waveform.length % 2 === 1) {
    refuse(`-waveform takes pairs of a rising and a falling edge, not ${waveform.length} edges.`);
  }
  const [rise, fall, ...later] = waveform;
  const isInOrder = [...waveform, rise + period].every((edge, at, all) => at === 0 || edge > all[at - 1]);
  if (!(rise >= 0 && rise <= MAX_TIME && isInOrder)) {
    const shown = waveform.map((edge) => edge / 1000).join(' ');
    refuse(`-waveform {${shown}} must rise at 0 or later, and have its edges in order within one period.`);
  }
  return { period, rise, fall, laterEdges: later.length > 0 ? later : undefined };
}

/** The name that a clock has if it is given none. */
export function clockName(
  command: string,
  { name, add, sources, source }: Pick<ClockRequest, 'name' | 'add' | 'sources' | 'source'>,
): string {
  const chosen = name || (add ? undefined : sources[0]?.name);
  if (chosen) return chosen;
  const text = `${command} needs -name ${add ? 'with -add' : 'for a clock that has no source'}.`;
  throw new WeftError('Constraints 1-10', text, source);
}

/** A net and the pin or port that drives it are one source. */
export function sourceKey(design: Design, part: Part, target: Terminal): string {
  const pin = target.kind === 'pin' ? findPin(design, part.library, objectName(target)) : undefined;
  const port = target.kind === 'port' ? lookup(design.netlist.ports, target.name) : undefined;
  const net = pin?.direction === 'out' ? pin.net : port && port.direction !== 'out' ? port.net : undefined;
  if (target.kind === 'net') return `net ${canonical(design, target).name}`;
  return net === undefined ? `${target.kind} ${objectName(target)}` : `net ${net}`;
}

/** Removes the clock that has this name, and takes `targets` from those that have them. */
export function makeRoom(
  session: Session,
  name: string,
  targets: readonly Terminal[],
  source?: SourceLocation,
): void {
  const { design, part } = session;
  const keyOf = (target: Terminal): string => sourceKey(design, part, target);
  const taken = new Set(targets.map(keyOf));
  const keep = <Old extends ClockConstraint | GeneratedClock>(old: Old): Old[] => {
    const left = old.targets.filter((target) => !taken.has(keyOf(target)));
    if (old.name !== name && left.length === old.targets.length) return [old];
    const isGone = old.name === name || left.length === 0;
    const sequel = isGone && old.name !== name ? ' Constraints on that one no longer apply.' : '';
    const text = `Clock '${name}' replaces the earlier clock '${old.name}'.${sequel}`;
    session.log.warning('Constraints 1-11', text, source);
    return isGone ? [] : [{ ...old, targets: left }];
  };
  updateConstraints(session, {
    clocks: design.constraints.clocks.flatMap(keep),
    timing: design.constraints.timing.flatMap((rule): TimingConstraint[] =>
      rule.kind === 'generated_clock' ? keep(rule) : [rule],
    ),
  });
}

/** Adds a clock, and gives its name. It replaces one of that name and, without `add`, those on its sources. */
export function createClock(session: Session, request: ClockRequest): string {
  const { add, sources, source } = request;
  const name = clockName('create_clock', request);
  const targets = sources.map((object) => terminalOf(session, object, source));
  const clock = compact<ClockConstraint>({ name, ...edgesOf(request), targets, source });
  makeRoom(session, name, add ? [] : targets, source);
  updateConstraints(session, { clocks: [...session.design.constraints.clocks, clock] });
  return name;
}
