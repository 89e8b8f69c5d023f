// `set_property` on a parameter of a primitive, such as INIT.

import { bitsParam, lookup, nameList, paramBits, parseFlag, reached, WeftError, type Cell } from '@weft/ir';
import { findCell, scopeOf } from '../objects/model.ts';
import { cellsFrom } from '../objects/names.ts';
import { inverterOf } from '../objects/properties/cells.ts';
import { findParameter, parseParameter, readParameter } from '../objects/properties/parameters.ts';
import { bareCell } from '../objects/properties/primitives.ts';
import { replicasOf } from '../objects/replicas.ts';
import type { Session } from '../session.ts';
import { parameterImpact, type Impact } from './keep-layout.ts';
import { storeCells, type Setting } from './store.ts';

const shortened = (text: string): string => (text.length > 80 ? `${text.slice(0, 80)}...` : text);

/** Whether a cell's primitive has the parameter, whose name is in upper case. */
export function hasParameter({ design, part }: Session, name: string, parameter: string): boolean {
  const cell = findCell(design, name);
  return !!cell && !!findParameter(part.library, 'type' in cell ? cell : bareCell(cell.module), parameter);
}

function leafNamed({ design }: Session, name: string, { name: parameter }: Setting): Cell {
  const cell = lookup(design.netlist.cells, name);
  if (cell) return cell;
  const pieces = nameList(
    cellsFrom(design, `${name}/`)
      .map((piece) => piece.name)
      .sort(),
  );
  const text = `Packing has split '${name}' into ${pieces}. Set ${parameter} before place_design, or on those cells.`;
  throw new WeftError('Object 1-6', text);
}

/** A copy that packing made has a parameter of its own, which the script may not know. */
function warnOfCopies(session: Session, changed: readonly string[], { name, source }: Setting): void {
  const { design } = session;
  const given = new Set(changed);
  for (const cell of changed) {
    const copies = [...replicasOf(design, cell), lookup(design.netlist.cells, `${cell}_Q31`) ?? []].flat();
    const left = copies.flatMap((copy) => (given.has(copy.name) ? [] : copy.name));
    if (left.length === 0) continue;
    session.log.critical(
      'Object 1-7',
      `${name} of '${cell}' has changed, but not that of its copies: ${nameList(left)}.`,
      source,
    );
  }
}

/** Each of the cells has the parameter. */
export function setParameter(session: Session, names: readonly string[], setting: Setting): Impact[] {
  const { design, part } = session;
  const impacts = new Set<Impact>();
  let onlyContents = true;
  const cells = names.flatMap((name) => {
    const cell = leafNamed(session, name, setting);
    const parameter = findParameter(part.library, cell, setting.name)!;
    const parsed = parseParameter(parameter, setting.value);
    if ('rule' in parsed) {
      const text = `Cannot set ${parameter.name} to '${shortened(setting.value)}' on ${cell.type} '${name}': it must be ${parsed.rule}.`;
      throw new WeftError('Object 1-5', text);
    }
    const next = { ...cell, params: { ...cell.params, [parameter.name]: parsed.stored } };
    if (readParameter(next, parameter) === readParameter(cell, parameter)) return [];
    onlyContents &&= parameter.spec.isContents === true;
    if (!parameter.spec.isContents && reached(design, 'packed'))
      impacts.add(parameterImpact(part.library, cell, next));
    return next;
  });
  if (cells.length === 0) return [];
  session.design = storeCells(design, cells, onlyContents);
  if (reached(design, 'packed') || design.previous) warnOfCopies(session, names, setting);
  return [...impacts];
}

/** IS_INVERTED of a pin is a bit of a parameter of its cell. */
export function setInverted(session: Session, pins: readonly string[], setting: Setting): Impact[] {
  const wanted = setting.value === '' ? false : parseFlag(setting.value);
  return pins.flatMap((pin) => {
    const cell = leafNamed(session, scopeOf(pin), setting);
    const [name, bit] = inverterOf(pin.slice(cell.name.length + 1));
    const spec = findParameter(session.part.library, cell, name)?.spec;
    if (wanted === undefined || spec?.type !== 'bits') {
      const reason = wanted === undefined ? 'it must be TRUE or FALSE' : 'the pin has no inverter';
      throw new WeftError(
        'Object 1-5',
        `Cannot set IS_INVERTED to '${shortened(setting.value)}' on '${pin}': ${reason}.`,
      );
    }
    const bits = (paramBits(cell, name) & ~(1n << bit)) | (BigInt(wanted) << bit);
    return setParameter(session, [cell.name], { ...setting, name, value: bitsParam(bits, spec.width) });
  });
}
