// DONT_TOUCH keeps edits off a cell, a net, and all that is inside an instance.

import {
  findNet,
  hasFlag,
  levelOfNet,
  parseFlag,
  segmentAt,
  WeftError,
  type Cell,
  type Instance,
} from '@weft/ir';
import type { Draft } from './draft.ts';
import { netAt, type End } from './ends.ts';

function refuse(action: string, kind: 'cell' | 'net', name: string): never {
  const advice = `To allow it: set_property DONT_TOUCH false [get_${kind}s {${name}}]`;
  throw new WeftError('Edit 1-3', `Cannot ${action}: ${kind} '${name}' has DONT_TOUCH. ${advice}`);
}

const isKept = ({ properties }: Cell | Instance): boolean => hasFlag(properties, 'DONT_TOUCH');

/** `action` is for the message, such as "remove cell 'x'". */
export function guardLevel(draft: Draft, level: string, action: string): void {
  const holder = draft.lineage(level).find(isKept);
  if (holder) refuse(action, 'cell', holder.name);
}

export function guardCell(draft: Draft, cell: Cell | Instance, action: string): void {
  if (isKept(cell)) refuse(action, 'cell', cell.name);
  guardLevel(draft, cell.parent ?? '', action);
}

export function isKeptNet({ netlist }: Draft, name: string): boolean {
  const { value = '', levels } = findNet(netlist, name)?.properties.DONT_TOUCH ?? {};
  const level = levelOfNet(netlist, name);
  return parseFlag(levels ? (Object.hasOwn(levels, level) ? levels[level] : '') : value) === true;
}

export function guardNet(draft: Draft, name: string, action: string): void {
  if (isKeptNet(draft, name)) refuse(action, 'net', name);
}

export function guardConnection(draft: Draft, end: End, action: string): void {
  const net = findNet(draft.netlist, netAt(draft, end) ?? '');
  if (net) guardNet(draft, segmentAt(draft.netlist, net, end.level, end.name) ?? net.name, action);
}

export function isKeptLevel(draft: Draft, level: string): boolean {
  return draft.lineage(level).some(isKept);
}
