import { parsePcf, type PcfClock, type PcfPin } from '@weft/formats';
import { lookup, rows } from '@weft/ir';
import { readText } from '@weft/pipeline';
import { listOf } from '@weft/tcl';
import { BUILT_IN_SOURCE } from '../dialect.ts';
import { exists } from '../objects/search.ts';
import type { ConstraintFile, Session } from '../session.ts';
import { createClock, type ClockSource } from '../timing/define-clock.ts';
import { review } from '../timing/review.ts';
import { setProperty } from './set-property.ts';

/** The port that a PCF name means. A vector of one bit may be written with or without its index. */
function pcfPort({ design }: Session, name: string): string | undefined {
  const { ports } = design.netlist;
  if (lookup(ports, name)) return name;
  const bits = rows(ports).filter(({ bus }) => bus === name);
  if (bits.length === 1) return bits[0].name;
  return name.endsWith('[0]') ? lookup(ports, name.slice(0, -3))?.name : undefined;
}

function applyPin(session: Session, { port, pin, pullup, pullupResistor, optional, source }: PcfPin): void {
  const name = pcfPort(session, port);
  if (name === undefined) {
    if (!optional) session.log.warning('Constraints 1-12', `set_io: no port is named '${port}'.`, source);
    return;
  }
  const values = {
    PACKAGE_PIN: pin,
    PULLUP: pullup?.toString().toUpperCase(),
    PULLUP_RESISTOR: pullupResistor,
  };
  for (const [property, value] of Object.entries(values)) {
    if (value !== undefined)
      setProperty(session, [{ kind: 'port', name }], { name: property, value, source });
  }
}

function applyFrequency(session: Session, { net, megahertz, source }: PcfClock): void {
  const port = pcfPort(session, net);
  const target: ClockSource = port === undefined ? { kind: 'net', name: net } : { kind: 'port', name: port };
  const period = Math.round(1e6 / megahertz);
  if (exists(session, target)) createClock(session, { period, sources: [target], source });
  else session.log.critical('Constraints 1-1', `set_frequency: no port or net is named '${net}'.`, source);
}

function applyScript(session: Session, { path, format }: ConstraintFile): void {
  const { interp } = session;
  // Constraint files share the global variables, whichever procedure reads them.
  const run = (): unknown => interp.invoke('::uplevel', ['#0', listOf([BUILT_IN_SOURCE, path])]);
  session.reading = format;
  const added = (session.unreviewed = []);
  if (format === 'xdc') interp.restricted(run);
  else run();
  if (session.isOpen) review(session, added);
}

/** Applies a constraint file to the open design: all of it or, after an error, none. */
export function applyConstraints(session: Session, file: ConstraintFile): void {
  session.transaction(() => {
    if (file.format !== 'pcf') return applyScript(session, file);
    const { pins, clocks } = parsePcf(readText(file.path), file.path);
    for (const pin of pins) applyPin(session, pin);
    for (const clock of clocks) applyFrequency(session, clock);
  });
}
