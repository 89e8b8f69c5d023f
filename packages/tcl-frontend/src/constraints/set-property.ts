import type { PropertyOwner } from '@weft/device';
import {
  EMPTY_TABLE,
  lookup,
  parseFlag,
  reached,
  updateTable,
  WeftError,
  withFields,
  type CheckSeverity,
  type Design,
  type Named,
  type Properties,
  type SourceLocation,
  type Table,
} from '@weft/ir';
import { locate } from '../errors.ts';
import { isPartKind } from '../objects/device.ts';
import type { DesignObject } from '../objects/model.ts';
import { readProperty } from '../objects/properties.ts';
import { canonical } from '../objects/resolve.ts';
import { shareStructure } from '../objects/structure.ts';
import type { Session } from '../session.ts';

export interface Setting {
  readonly name: string;
  /** Empty to remove the property. */
  readonly value: string;
  readonly source?: SourceLocation;
}

const SEVERITIES: readonly CheckSeverity[] = ['error', 'critical warning', 'warning', 'advisory'];
/** The rules for which `write_bitstream` reads a severity. */
const WAIVABLE_RULES = ['NSTD-1', 'UCIO-1'];

/** Older spellings of the same setting, or newer ones. The later of two must win. */
const SUPERSEDES = new Map([
  ['PACKAGE_PIN', ['LOC']],
  ['PULLTYPE', ['PULLUP', 'PULLDOWN', 'KEEPER']],
  ['PULLUP', ['PULLTYPE']],
  ['PULLDOWN', ['PULLTYPE']],
  ['KEEPER', ['PULLTYPE']],
]);

export function withSeverities(design: Design, severities: Design['constraints']['severities']): Design {
  const merged = { ...design.constraints.severities, ...severities };
  return withFields(design, { constraints: { ...design.constraints, severities: merged } });
}

/** A rule that is switched off is still mentioned, as an advisory. */
function severityOf(name: string, value: string): CheckSeverity | undefined {
  const isEnabled = name === 'IS_ENABLED' ? parseFlag(value) : undefined;
  if (isEnabled !== undefined) return isEnabled ? 'error' : 'advisory';
  const word = value.toLowerCase().replace('_', ' ');
  return name === 'SEVERITY' ? SEVERITIES.find((candidate) => candidate === word) : undefined;
}

function setSeverity(session: Session, rules: readonly string[], { name, value }: Setting): void {
  const severity = severityOf(name, value);
  if (!severity) {
    throw new WeftError(
      'Constraints 1-3',
      `A design rule takes only IS_ENABLED, or SEVERITY as Error, Critical Warning, Warning or Advisory, not ${name} '${value}'.`,
    );
  }
  for (const rule of rules.filter((candidate) => !WAIVABLE_RULES.includes(candidate))) {
    const reason = `Weft either lacks the rule or always enforces it. Only ${WAIVABLE_RULES.join(', ')} can change`;
    session.noteOnce('Constraints 1-6', `The ${name} of ${rule} has no effect: ${reason}.`);
  }
  const changes = Object.fromEntries(rules.map((rule) => [rule, severity]));
  const { design, severities } = session.state;
  session.update({ severities: { ...severities, ...changes }, design: withSeverities(design, changes) });
}

/** Whether the part acts on a property. One that it cannot honour is an error. */
function isHonoured(session: Session, owner: PropertyOwner, first: string, setting: Setting): boolean {
  const { name, value, source } = setting;
  const { part } = session;
  const judged = part.judgeProperty(owner, name, value);
  if (!judged) {
    throw new WeftError('Constraints 1-4', `Weft knows no ${owner} property ${name} for ${part.name}.`);
  }
  // Removing a property asks nothing of the part.
  if (judged.verdict === 'honoured' || value === '') return judged.verdict !== 'no effect';
  const reason = judged.reason.replace(/\.$/, '');
  if (judged.verdict === 'refused') {
    throw new WeftError(
      'Constraints 1-5',
      `Cannot set ${name} to '${value}' on ${owner} '${first}': ${reason}.`,
    );
  }
  session.noteOnce('Constraints 1-6', `Property ${name} has no effect: ${reason}.`, source);
  return false;
}

function assign(properties: Properties, { name, value, source }: Setting): Properties {
  const next = { ...properties, [name]: source ? { value, source } : { value } };
  if (value === '') delete next[name];
  for (const other of SUPERSEDES.get(name) ?? []) delete next[other];
  return next;
}

function assignRows<T extends Named & { readonly properties: Properties }>(
  table: Table<T>,
  names: readonly string[],
  setting: Setting,
): Table<T> {
  const found = names.flatMap((name) => lookup(table, name) ?? []);
  return updateTable(
    table,
    found.map((row) => ({ ...row, properties: assign(row.properties, setting) })),
  );
}

function store(design: Design, owner: PropertyOwner, names: readonly string[], setting: Setting): Design {
  if (owner === 'design') return withFields(design, { properties: assign(design.properties, setting) });
  const netlist = { ...design.netlist };
  if (owner === 'port') netlist.ports = assignRows(netlist.ports, names, setting);
  else if (owner === 'net') netlist.nets = assignRows(netlist.nets, names, setting);
  else {
    netlist.cells = assignRows(netlist.cells, names, setting);
    netlist.instances = assignRows(netlist.instances, names, setting);
  }
  const isParameter = (name: string): boolean => setting.name in (lookup(netlist.cells, name)?.params ?? {});
  if (owner !== 'cell' || !names.some(isParameter)) shareStructure(design.netlist, netlist);
  return withFields(design, { netlist });
}

/** Placement rests on the properties that it saw. Dropping it keeps a stale one out of the bitstream. */
function unplace(session: Session, { name, source }: Setting): void {
  const tables = { packs: EMPTY_TABLE, positions: EMPTY_TABLE, placement: EMPTY_TABLE, routes: EMPTY_TABLE };
  session.design = withFields(session.design, { stage: 'netlist', ...tables });
  const text = `Changing ${name} discards placement and routing. Run place_design and route_design again.`;
  session.log.warning('Constraints 1-7', text, source);
}

/** A bank is no part of the netlist, so the design holds its properties, as `NAME.BANK`. */
function setOnBank(session: Session, bank: string, setting: Setting): void {
  const own = { ...setting, name: `${setting.name}.${bank}` };
  const judged = session.part.judgeProperty('design', own.name, own.value);
  if (!judged) throw new WeftError('Constraints 1-4', `Weft knows no iobank property ${setting.name}.`);
  if (judged.verdict === 'refused' && own.value !== '') {
    const text = `Cannot set ${setting.name} to '${own.value}' on iobank '${bank}': ${judged.reason}.`;
    throw new WeftError('Constraints 1-5', text);
  }
  session.design = store(session.design, 'design', [], own);
}

function setOnKind(session: Session, objects: readonly DesignObject[], given: Setting): void {
  const [{ kind, name: first }] = objects;
  // A port's LOC is its package pin. Under one name, the later setting wins.
  const upper = given.name.toUpperCase();
  const setting = { ...given, name: kind === 'port' && upper === 'LOC' ? 'PACKAGE_PIN' : upper };
  if (kind === 'drc_check') {
    const rules = objects.map(({ name }) => name);
    return setSeverity(session, rules, setting);
  }
  if (kind === 'iobank') return objects.forEach(({ name }) => setOnBank(session, name, setting));
  if (kind === 'pin' || kind === 'clock' || isPartKind(kind)) {
    throw new WeftError(
      'Constraints 1-4',
      `Weft cannot set ${upper}, or any property, on ${kind} '${first}'.`,
    );
  }
  const matters = isHonoured(session, kind, first, setting) && kind !== 'design';
  const isNew = (object: DesignObject): boolean =>
    readProperty(session, object, setting.name) !== setting.value;
  if (matters && reached(session.design, 'packed') && objects.some(isNew)) unplace(session, setting);
  const names = objects.map((object) => canonical(session.design, object).name);
  session.design = store(session.design, kind, names, setting);
}

export function setProperty(session: Session, objects: readonly DesignObject[], setting: Setting): void {
  try {
    for (const kind of new Set(objects.map((object) => object.kind))) {
      const ofKind = objects.filter((object) => object.kind === kind);
      setOnKind(session, ofKind, setting);
    }
  } catch (error) {
    throw error instanceof WeftError ? locate(error, setting.source) : error;
  }
}
