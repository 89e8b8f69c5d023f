import { WeftError, withFields, type ClockConstraint, type SourceLocation, type Terminal } from '@weft/ir';
import { allPins, findPin, type DesignObject } from '../objects/model.ts';
import { canonical } from '../objects/resolve.ts';
import type { Session } from '../session.ts';

export type ClockSource = DesignObject<'port' | 'pin' | 'net'>;

/** Times are in nanoseconds, as users write them. */
export interface ClockRequest {
  readonly name?: string;
  readonly period: number;
  readonly waveform?: readonly number[];
  readonly add?: boolean;
  readonly sources: readonly ClockSource[];
  readonly source?: SourceLocation;
}

/** One second. */
const MAX_PERIOD = 1e12;

function terminalOf(session: Session, object: ClockSource, source?: SourceLocation): Terminal {
  const { design } = session;
  const { library } = session.part;
  const { kind, name } = canonical(design, object);
  if (kind !== 'pin') return { kind, name };
  const { isLeaf, cell, pin, net, direction } = findPin(design, library, name)!;
  if (isLeaf) return { kind, cell, pin };
  // Connections run between leaves, so the pin of an instance can stand only for its whole net.
  const outside = allPins(design, library).find(
    (load) => load.isLeaf && load.net === net && load.direction === 'in' && !load.cell.startsWith(`${cell}/`),
  );
  if (direction === 'out' || !outside) return { kind: 'net', name: net! };
  throw new WeftError(
    'Constraints 1-8',
    `A clock on '${name}' would also reach '${outside.name}', outside that instance. Define it on the net's source.`,
    source,
  );
}

function edgesOf({
  period: nanoseconds,
  waveform,
  source,
}: ClockRequest): Omit<ClockConstraint, 'name' | 'targets'> {
  const refuse = (text: string): never => {
    throw new WeftError('Constraints 1-9', text, source);
  };
  const period = Math.round(nanoseconds * 1000);
  if (!(period >= 2 && period <= MAX_PERIOD)) {
    refuse(`A clock period must lie between 0.002 ns and 1 s. It cannot be ${nanoseconds} ns.`);
  }
  if (!waveform) return { period, rise: 0, fall: Math.round(period / 2) };
  if (waveform.length !== 2) {
    refuse(`-waveform takes one rising and one falling edge, not ${waveform.length} edges.`);
  }
  const [rise, fall] = waveform.map((edge) => Math.round(edge * 1000));
  if (!(rise >= 0 && rise < fall && fall - rise < period && rise <= MAX_PERIOD)) {
    refuse(`-waveform {${waveform.join(' ')}} must rise at 0 or later, then fall within one period.`);
  }
  return { period, rise, fall };
}

/** Adds a clock, and gives its name. It replaces one of that name and, without `add`, those on its sources. */
export function createClock(session: Session, request: ClockRequest): string {
  const { add, sources, source } = request;
  const name = request.name || (add ? undefined : sources[0]?.name);
  if (!name) {
    const text = `create_clock needs -name ${add ? 'with -add' : 'for a clock that has no source'}.`;
    throw new WeftError('Constraints 1-10', text, source);
  }
  const targets = sources.map((object) => terminalOf(session, object, source));
  const clock: ClockConstraint = { name, ...edgesOf(request), targets, ...(source && { source }) };
  const taken = new Set(add ? [] : targets.map((target) => JSON.stringify(target)));
  const { design } = session;
  const kept = design.constraints.clocks.flatMap((old) => {
    const left = old.targets.filter((target) => !taken.has(JSON.stringify(target)));
    if (old.name !== name && left.length === old.targets.length) return [old];
    session.log.warning(
      'Constraints 1-11',
      `Clock '${name}' replaces the earlier clock '${old.name}'.`,
      source,
    );
    return old.name === name || left.length === 0 ? [] : [{ ...old, targets: left }];
  });
  session.design = withFields(design, { constraints: { ...design.constraints, clocks: [...kept, clock] } });
  return name;
}
