// Taking ends off their nets.

import { findNet, isConstant, nameList, reached, WeftError } from '@weft/ir';
import { replicasOf } from '../objects/replicas.ts';
import { presentNet } from './connect.ts';
import type { Draft } from './draft.ts';
import { assign, describe, isBoundary, markEdited, netAt, type End } from './ends.ts';
import { constantOf } from './names.ts';
import { guardConnection, guardLevel } from './protection.ts';
import { prune } from './prune.ts';
import { Segments, type Segment } from './segments.ts';

/** Without `net`, it takes each end off whichever net it is on. */
export function disconnect(
  draft: Draft,
  given: readonly End[],
  net: string | undefined,
  prunes: boolean,
): void {
  const ends = given.filter((end) => mayDisconnect(draft, end, net));
  warnOfCopies(draft, ends);
  const leaving = new Set(ends.map(({ cell }) => cell));
  // Most disconnections change one row, however many loads the net has.
  const isPlain = (end: End): boolean => {
    const record = findNet(draft.netlist, netAt(draft, end)!);
    if (!record) return true;
    // A segment that keeps two cells leaves nothing to prune.
    return (
      end.kind === 'leaf' &&
      !record.segments &&
      (!prunes || draft.joinsCells(record.name, end.level, leaving))
    );
  };
  const [plain, others] = [ends.filter(isPlain), ends.filter((end) => !isPlain(end))];
  assign(
    draft,
    plain.map((end) => [end, undefined]),
  );
  const segments = new Segments(draft);
  const sides = others.map((end) => ({ end, near: segments.at(end), far: segments.beyond(end) }));
  for (const end of others) segments.detach(end);
  for (const { end, near, far } of sides)
    if (near && far) warnOfDetours(draft, end, segments.joinedTo(near), segments.joinedTo(far));
  if (prunes)
    prune(
      draft,
      segments,
      sides.flatMap(({ near }) => near ?? []),
      others,
    );
  else segments.commit();
  markEdited(draft, ends);
}

function mayDisconnect(draft: Draft, end: End, net: string | undefined): boolean {
  const present = netAt(draft, end);
  const action = `disconnect ${describe(end)}`;
  if (present === undefined && net === undefined) {
    draft.log.warning('Edit 1-15', `The ${describe(end)} is on no net, so there is nothing to disconnect.`);
    return false;
  }
  if (net !== undefined && present !== (constantOf(net) ?? findNet(draft.netlist, net)?.name)) {
    const actual = present === undefined ? 'no net' : `net '${presentNet(draft, end) ?? present}'`;
    throw new WeftError('Edit 1-16', `Cannot ${action} from net '${net}': it is on ${actual}.`);
  }
  guardLevel(draft, end.level, action);
  guardConnection(draft, end, action);
  if (isBoundary(end)) refuseConstantPin(draft, end, action);
  return true;
}

/** Loads that a constant reached through a pin hold the constant itself, so the pin no longer governs them. */
function refuseConstantPin(draft: Draft, { cell, pin, direction }: End, action: string): void {
  const instance = draft.instance(cell)!;
  if (!isConstant(instance.pins[pin].net) || (instance.blackBox && direction === 'in')) return;
  const text = `Cannot ${action}: it carries a constant, which synthesis has built into the cells behind it. Edit the pins of those cells.`;
  throw new WeftError('Edit 1-17', text);
}

/** Synthesis moves logic across boundaries, so a pin may not part what its module's source suggests. */
function warnOfDetours(draft: Draft, end: End, near: readonly Segment[], far: readonly Segment[]): void {
  const warn = (text: string): void => draft.log.critical('Edit 1-18', text);
  if (near.includes(far[0]))
    return warn(`The two sides of ${describe(end)} stay joined, through another pin on the same net.`);
  const [outer, inner] = end.kind === 'outside' ? [near, far] : [far, near];
  const isUsed = (side: readonly Segment[]): boolean =>
    side.some(({ ends }) => [...ends].some((other) => !isBoundary(other)));
  const { source, blackBox } = draft.instance(end.cell)!;
  if (source && !blackBox && isUsed(outer) && !isUsed(inner))
    warn(
      `No cell in '${end.cell}' is on ${describe(end)}. Synthesis may have moved its logic out: KEEP_HIERARCHY prevents that.`,
    );
}

/** Packing copies cells, and a script that was written for the netlist knows only the original. */
function warnOfCopies(draft: Draft, ends: readonly End[]): void {
  if (!reached(draft.design, 'packed') && !draft.design.previous) return;
  const given = new Set(ends.map(({ name }) => name));
  for (const end of ends.filter(({ kind, direction }) => kind === 'leaf' && direction === 'in')) {
    const copies = replicasOf(draft.design, end.cell).filter(
      ({ pins }) => pins[end.pin] === netAt(draft, end),
    );
    const left = copies.map(({ name }) => `${name}/${end.pin}`).filter((name) => !given.has(name));
    if (left.length > 0)
      draft.log.critical(
        'Edit 1-29',
        `The ${describe(end)} is disconnected, but not its copies: ${nameList(left)}.`,
      );
  }
}
