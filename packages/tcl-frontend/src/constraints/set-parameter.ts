// `set_property` on a parameter of a primitive, such as INIT.

import { bitsParam, parseFlag, parseLiteral, reached, WeftError, type Cell, type Instance } from '@weft/ir';
import { findCell, scopeOf } from '../objects/model.ts';
import { readProperty } from '../objects/properties.ts';
import { inverterOf } from '../objects/properties/cells.ts';
import { shareOfValue, sharesOf } from '../objects/properties/macros.ts';
import {
  findParameter,
  parseParameter,
  readParameter,
  type Parameter,
} from '../objects/properties/parameters.ts';
import { bareCell } from '../objects/properties/primitives.ts';
import { replicasOf } from '../objects/replicas.ts';
import type { Session } from '../session.ts';
import { parameterImpact, type Impact } from './keep-layout.ts';
import { storeCells, type Setting } from './store.ts';

const shortened = (text: string): string => (text.length > 80 ? `${text.slice(0, 80)}...` : text);

/** A parameter of a cell's primitive, by its name in upper case. */
export function parameterOf(
  { design, part }: Session,
  name: string,
  parameter: string,
): Parameter | undefined {
  const cell = findCell(design, name);
  return cell && findParameter(part.library, 'type' in cell ? cell : bareCell(cell.module), parameter);
}

/** The parameter of a cell's primitive, and the form in which the cell would store the value. */
function parsed({ part }: Session, cell: Cell, setting: Setting): [Parameter, string] {
  const parameter = findParameter(part.library, cell, setting.name)!;
  const result = parseParameter(parameter, setting.value);
  if ('stored' in result) return [parameter, result.stored];
  const text = `Cannot set ${parameter.name} to '${shortened(setting.value)}' on ${cell.type} '${cell.name}': it must be ${result.rule}.`;
  throw new WeftError('Object 1-5', text);
}

type Change = readonly [cell: Cell, setting: Setting];

/** A primitive that packing has split passes each piece its share. */
function changesOfMacro(session: Session, macro: Instance, setting: Setting): Change[] {
  const [, stored] = parsed(session, { ...bareCell(macro.module), name: macro.name }, setting);
  const [shares, value] = [sharesOf(session, macro, setting.name), parseLiteral(stored)];
  if (!shares || value === undefined || (shares.length === 0 && !setting.name.startsWith('INIT')))
    throw new WeftError(
      'Object 1-6',
      `'${macro.name}' is no primitive, so set ${setting.name} on the cells inside it.`,
    );
  return shares.map((share) => [
    share.piece,
    { ...setting, name: share.parameter, value: shareOfValue(share, value) },
  ]);
}

/** A copy that packing made of a cell does a part of its job, so it changes too. */
function changesOfCopies(
  session: Session,
  cell: Cell,
  setting: Setting,
  given: ReadonlySet<string>,
): Change[] {
  const { design, part, log } = session;
  if (!reached(design, 'packed') && !design.previous) return [];
  const { name, source } = setting;
  const valueOf = (each: Cell): string | undefined => {
    const parameter = findParameter(part.library, each, name);
    return parameter && readParameter(each, parameter);
  };
  return replicasOf(design, cell.name).flatMap((copy): Change[] => {
    if (given.has(copy.name)) return [];
    if (copy.type !== cell.type || valueOf(copy) !== valueOf(cell)) {
      const text = `'${cell.name}' has the copy '${copy.name}', whose ${name} is not the same. Set it before place_design, or on both at once.`;
      throw new WeftError('Object 1-6', text);
    }
    log.info(
      'Object 1-7',
      `${name} of '${copy.name}' changes too, since it is a copy of '${cell.name}'.`,
      source,
    );
    return [[copy, setting]];
  });
}

/** Each of the cells has the parameter. */
export function setParameter(session: Session, names: readonly string[], setting: Setting): Impact[] {
  const { design, part } = session;
  const given = new Set(names);
  const changes = names.flatMap((name): Change[] => {
    const cell = findCell(design, name)!;
    if (!('type' in cell)) return changesOfMacro(session, cell, setting);
    return [[cell, setting], ...changesOfCopies(session, cell, setting, given)];
  });
  const impacts = new Set<Impact>();
  let onlyContents = true;
  const cells = changes.flatMap(([cell, own]) => {
    const [parameter, stored] = parsed(session, cell, own);
    const next = { ...cell, params: { ...cell.params, [parameter.name]: stored } };
    if (readParameter(next, parameter) === readParameter(cell, parameter)) return [];
    onlyContents &&= parameter.spec.isContents === true;
    if (!parameter.spec.isContents && reached(design, 'packed'))
      impacts.add(parameterImpact(part.library, cell, next));
    return next;
  });
  session.design = cells.length > 0 ? storeCells(design, cells, onlyContents) : design;
  return [...impacts];
}

/** IS_INVERTED of a pin is a bit of a parameter of its cell. */
export function setInverted(session: Session, pins: readonly string[], setting: Setting): Impact[] {
  const wanted = setting.value === '' ? false : parseFlag(setting.value);
  return pins.flatMap((pin) => {
    const cell = scopeOf(pin);
    const [name, bit] = inverterOf(pin.slice(cell.length + 1));
    const spec = parameterOf(session, cell, name)?.spec;
    if (wanted === undefined || spec?.type !== 'bits') {
      const reason = wanted === undefined ? 'it must be TRUE or FALSE' : 'the pin has no inverter';
      throw new WeftError(
        'Object 1-5',
        `Cannot set IS_INVERTED to '${shortened(setting.value)}' on '${pin}': ${reason}.`,
      );
    }
    const old = parseLiteral(readProperty(session, { kind: 'cell', name: cell }, name)) ?? 0n;
    const bits = (old & ~(1n << bit)) | (BigInt(wanted) << bit);
    return setParameter(session, [cell], { ...setting, name, value: bitsParam(bits, spec.width) });
  });
}
