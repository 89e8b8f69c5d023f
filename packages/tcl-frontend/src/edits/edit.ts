// One command's changes, from the open design to the next.

import { changedRows, disturbLayout, isConstant, reached, WeftError, withFields } from '@weft/ir';
import type { Value } from '@weft/tcl';
import { shownCollection } from '../commands/query.ts';
import type { Session } from '../session.ts';
import { dropStaleConstraints } from './constraints.ts';
import { Draft } from './draft.ts';
import { drives, endsOn, markEdited } from './ends.ts';
import { forgetPlaces } from './layout.ts';

/** Marks the loads of each net that has lost its driver, or that was split from it. The flow refuses those. */
function markOrphans(draft: Draft): void {
  const [old, now] = [draft.design.netlist, draft.netlist];
  const suspects = new Set(changedRows(old.nets, now.nets).flatMap(({ after }) => after?.name ?? []));
  for (const { before } of changedRows(old.ports, now.ports)) if (before) suspects.add(before.net);
  for (const { before, after } of changedRows(old.cells, now.cells))
    for (const [pin, net] of Object.entries(before?.pins ?? {}))
      if (after?.pins[pin] !== net && draft.library.direction(before!.type, pin) !== 'in') suspects.add(net);
  const orphans = [...suspects].flatMap((net) => {
    const ends = isConstant(net) ? [] : endsOn(draft, net);
    return ends.some(drives) ? [] : ends;
  });
  markEdited(draft, orphans);
}

/** Runs a command's changes on the open design. If they fail, it stays as it was. */
export function edit<Result>(session: Session, command: string, changes: (draft: Draft) => Result): Result {
  if (!reached(session.design, 'netlist'))
    throw new WeftError(
      'Edit 1-1',
      `${command} cannot edit an elaborated design. Run synth_design without -rtl.`,
    );
  const draft = new Draft(session);
  const result = changes(draft);
  if (draft.disturbed) markOrphans(draft);
  const { design, netlist, disturbed } = draft;
  if (disturbed && reached(design, 'placed')) {
    const text = 'The design has changed. place_design and route_design will redo what the edits touch.';
    session.log.info('Edit 1-2', text);
  }
  const constraints = dropStaleConstraints(draft);
  const removed = changedRows(design.netlist.cells, netlist.cells).flatMap(({ name, after }) =>
    after ? [] : name,
  );
  const next = disturbed ? forgetPlaces(disturbLayout(design), new Set(removed)) : design;
  session.design = withFields(next, { netlist, constraints, edited: true });
  return result;
}

/** For a command that gives the objects that it made. */
export function create(
  session: Session,
  kind: 'cell' | 'net' | 'pin' | 'port',
  changes: (draft: Draft) => readonly string[],
): Value {
  const names = edit(session, `create_${kind}`, changes);
  return shownCollection(
    session,
    kind,
    names.map((name) => ({ name })),
  );
}
