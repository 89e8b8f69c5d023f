// Properties as `set_property` commands.

import { siteOfCell, type Part, type PropertyOwner } from '@weft/device';
import { flatten, reached, rows, type Design, type Port, type Properties, type TimingObject } from '@weft/ir';
import { formatList } from '@weft/tcl';
import { netScope } from '../objects/model.ts';
import { inside } from './select.ts';
import { spell, XDC } from './spelling.ts';

export type PhysicalType = 'io' | 'physical' | 'misc';

export interface PhysicalChoice {
  readonly types: readonly string[];
  /** Also the places that the placer chose. */
  readonly placed: boolean;
  readonly instance?: string;
}

const PLACEMENT = /^(LOC|BEL|IOB|LOCK_PINS)$/;

function placedPin(design: Design, part: Part, port: Port): string | undefined {
  const { drivers = [], loads = [] } = flatten(design.netlist, part.library).net(port.net) ?? {};
  const pad = [...drivers, ...loads].find(
    ({ cell, name }) => part.library.primitives.get(cell.type)?.pins[name].pad,
  );
  const site = pad && siteOfCell(design, part, pad.cell.name);
  return site && part.pinOfSlot?.(site);
}

export function printProperties(design: Design, part: Part, choice: PhysicalChoice): string[] {
  const { netlist, properties, constraints } = design;
  const { types, instance } = choice;
  const placed = choice.placed && reached(design, 'placed');
  const lines: string[] = [];
  const emit = (pairs: readonly (readonly [string, string])[], target: string): void => {
    if (pairs.length > 0)
      lines.push(`set_property -dict ${formatList([formatList(pairs.flat())])} ${target}`);
  };
  // HDL attributes that mean nothing to the part are no constraints.
  const pairsOf = (
    owner: PropertyOwner,
    own: Properties,
    more: Record<string, string | undefined> = {},
  ): [string, string][] =>
    Object.entries({
      ...more,
      ...Object.fromEntries(Object.entries(own).map(([name, { value }]) => [name, value])),
    })
      .filter((pair): pair is [string, string] => !!pair[1])
      .filter(([name, value]) => (part.judgeProperty(owner, name, value)?.verdict ?? 'refused') !== 'refused')
      .filter(([name]) => types.includes(typeOf(owner, name)))
      .sort(([a], [b]) => (a < b ? -1 : 1));
  const emitFor = (object: TimingObject, pairs: [string, string][]): void => {
    const [own] = instance === undefined || pairs.length === 0 ? [object] : inside(design, instance)(object);
    if (own && pairs.length > 0) emit(pairs, spell(XDC, [own]));
  };

  for (const port of rows(netlist.ports)) {
    const pin = placed ? placedPin(design, part, port) : undefined;
    emitFor({ kind: 'port', name: port.name }, pairsOf('port', port.properties, { PACKAGE_PIN: pin }));
  }
  for (const { name, properties: own } of rows(netlist.instances))
    emitFor({ kind: 'cell', name }, pairsOf('cell', own));
  for (const { name, properties: own } of rows(netlist.cells))
    emitFor(
      { kind: 'cell', name },
      pairsOf('cell', own, { LOC: placed ? siteOfCell(design, part, name) : undefined }),
    );
  for (const net of rows(netlist.nets)) {
    const pairs = pairsOf('net', net.properties);
    const isWithin = (name: string): boolean => `${netScope(design, name)}/`.startsWith(`${instance}/`);
    const name =
      instance === undefined || pairs.length === 0 ? net.name : [net.name, ...net.aliases].find(isWithin);
    if (name !== undefined) emitFor({ kind: 'net', name }, pairs);
  }
  if (instance !== undefined) return lines;

  for (const [name, value] of pairsOf('design', properties)) {
    const [, own, bank] = BANK.exec(name) ?? [];
    emit([[own ?? name, value]], bank ? `[get_iobanks ${bank}]` : '[current_design]');
  }
  for (const [rule, severity] of types.includes('misc') ? Object.entries(constraints.severities) : [])
    emit(
      [['SEVERITY', severity.replace(/\b\w/g, (letter) => letter.toUpperCase())]],
      `[get_drc_checks ${rule}]`,
    );
  return lines;
}

/** The design holds the properties of its banks. */
const BANK = /^(\w+)\.(\d+)$/;

function typeOf(owner: PropertyOwner, name: string): PhysicalType {
  if (owner === 'port' || BANK.test(name)) return 'io';
  return PLACEMENT.test(name) ? 'physical' : 'misc';
}
