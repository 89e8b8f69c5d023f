import { parsePcf, type PcfClock, type PcfPin } from '@weft/formats';
import { lookup, rows, type Instance } from '@weft/ir';
import { readText } from '@weft/pipeline';
import { listOf } from '@weft/tcl';
import { BUILT_IN_SOURCE } from '../dialect.ts';
import { exists, search } from '../objects/search.ts';
import { DEFAULT_OBJECT_SETTINGS } from '../objects/settings.ts';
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

/** The instances that a scoped file applies to. */
function scopesOf(session: Session, { path, ref, cells }: ConstraintFile): string[] {
  const { instances } = session.design.netlist;
  const warn = (text: string): void =>
    session.log.critical('Constraints 1-22', `'${path}' is not applied: ${text}.`);
  const isOfRef = ({ module, properties }: Instance): boolean =>
    ref === undefined || module === ref || properties.ORIG_REF_NAME?.value === ref;
  const sought = ref === undefined ? 'instance' : `instance of '${ref}'`;
  if (!cells) {
    const names = rows(instances).flatMap((instance) => (isOfRef(instance) ? instance.name : []));
    if (ref === session.design.top) return [''];
    if (names.length === 0) warn(`the design has no ${sought}`);
    return names;
  }
  if (cells.length === 0) warn('-cells has no objects');
  const names = cells.flatMap((pattern) => {
    const found = search(session, 'cell', pattern, { isName: true })
      .flatMap(({ name }) => lookup(instances, name) ?? [])
      .filter(isOfRef);
    if (found.length === 0) warn(`no ${sought} is named '${pattern}'`);
    return found.map(({ name }) => name);
  });
  return [...new Set(names)];
}

function applyScript(session: Session, file: ConstraintFile): void {
  const { interp } = session;
  const { path, format, ref, cells, outOfContext } = file;
  if (outOfContext && !session.design.outOfContext)
    return session.log.info('Constraints 1-23', `'${path}' is for out-of-context designs, and is skipped.`);
  // Constraint files share the global variables, whichever procedure reads them.
  const run = (): unknown => interp.invoke('::uplevel', ['#0', listOf([BUILT_IN_SOURCE, path])]);
  session.reading = format;
  const added = (session.unreviewed = []);
  // A file means the same wherever the script stands, and what it changes of that ends with it.
  const { instance, objects } = session.state;
  const start = { instance: '', objects: DEFAULT_OBJECT_SETTINGS };
  session.update({ instance: '' });
  for (const scope of ref === undefined && !cells ? [session.scope] : scopesOf(session, file)) {
    session.update(start);
    session.scope = scope;
    if (format === 'xdc') interp.restricted(run);
    else run();
  }
  session.update({ instance, objects });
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
