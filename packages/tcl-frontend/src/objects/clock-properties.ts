import type { PropertyReaders } from '@weft/device';
import { objectName, type ClockConstraint, type GeneratedClock } from '@weft/ir';
import { graphOf, rulesOf, type Clock } from '@weft/sta';
import type { Session } from '../session.ts';
import { clockSources, declaration, fraction, networkOf } from './clocks.ts';
import { structureOf } from './structure.ts';

/** Times are in the unit of `set_units`, so that a constraint can take them as they are. */
export function clockReaders(session: Session): PropertyReaders {
  const { design, part } = session;
  const { clocks, timing } = design.constraints;
  const { picoseconds } = session.state.units;
  const time = (value: number): string =>
    (value / picoseconds).toFixed(Math.max(3, Math.ceil(Math.log10(picoseconds))));
  const primary = (name: string): ClockConstraint | undefined => clocks.find((clock) => clock.name === name);
  const traced = (name: string): Clock | undefined => networkOf(session)?.find(name);
  const nodeName = (node: number): string => graphOf(structureOf(design), part).name(node);
  const generated = (name: string): GeneratedClock | undefined => {
    const rule = declaration(design, name);
    return rule && 'kind' in rule ? rule : undefined;
  };
  const ratio = (name: string): { over?: number; under?: number } => {
    const rule = generated(name);
    if (rule?.masterPin) return { over: rule.divideBy, under: rule.multiplyBy };
    const clock = traced(name);
    return clock?.master ? fraction(clock.period / clock.master.clock.period) : {};
  };
  return {
    PERIOD(name) {
      const clock = primary(name) ?? traced(name);
      return clock && time(clock.period);
    },
    WAVEFORM(name) {
      const own = primary(name);
      return (own ? [own.rise, own.fall, ...(own.laterEdges ?? [])] : traced(name)?.waveform)
        ?.map(time)
        .join(' ');
    },
    IS_GENERATED: (name) => !primary(name),
    IS_USER_GENERATED: (name) => generated(name)?.masterPin !== undefined,
    IS_RENAMED: (name) => generated(name) !== undefined && !generated(name)?.masterPin,
    IS_INVERTED: (name) => generated(name)?.invert ?? false,
    IS_VIRTUAL: (name) => primary(name)?.targets.length === 0,
    IS_PROPAGATED(name) {
      const last = rulesOf(timing, 'clock_latency', 'propagated_clock').findLast(
        (rule) =>
          (rule.kind === 'propagated_clock' || rule.part === 'network') &&
          rule.objects.some((object) => object.kind === 'clock' && object.name === name),
      );
      return primary(name)?.targets.length !== 0 && last?.kind !== 'clock_latency';
    },
    SOURCE_PINS: (name) => clockSources(session, name).map(objectName).join(' '),
    SOURCE(name) {
      const pin = generated(name)?.masterPin;
      const master = pin ? undefined : traced(name)?.master;
      return pin ? objectName(pin) : master && nodeName(master.node);
    },
    MASTER_CLOCK: (name) => traced(name)?.master?.clock.name ?? generated(name)?.master,
    DIVIDE_BY: (name) => ratio(name).over,
    MULTIPLY_BY: (name) => ratio(name).under,
    DUTY_CYCLE: (name) => generated(name)?.dutyCycle?.toFixed(3),
    EDGES: (name) => generated(name)?.edges?.join(' '),
    EDGE_SHIFT: (name) => generated(name)?.edgeShift?.map(time).join(' '),
    INPUT_JITTER: (name) =>
      time(rulesOf(timing, 'input_jitter').findLast((rule) => rule.clocks.includes(name))?.jitter ?? 0),
    SYSTEM_JITTER: () =>
      time(rulesOf(timing, 'system_jitter').at(-1)?.jitter ?? part.timing.systemJitter ?? 0),
    FILE_NAME: (name) => declaration(design, name)?.source?.file,
    LINE_NUMBER: (name) => declaration(design, name)?.source?.line,
  };
}
