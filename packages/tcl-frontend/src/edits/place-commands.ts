// The commands that give cells a place, or take it from them.

import { disturbLayout, WeftError, type Cell } from '@weft/ir';
import { toStr } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { setProperty } from '../constraints/set-property.ts';
import { leaves } from '../objects/resolve.ts';
import { Draft, unpinned } from './draft.ts';
import { edit } from './edit.ts';
import { forgetPlaces } from './layout.ts';
import { namesIn, objectsIn } from './names.ts';
import { positionals } from './options.ts';

function unplace(draft: Draft, names: readonly string[]): void {
  const cells = names.flatMap((name): Cell[] => {
    const leaf = draft.leaf(name);
    return leaf ? [leaf] : draft.contentsOf(draft.instance(name)!).cells;
  });
  draft.put('cells', cells.filter(({ properties }) => 'LOC' in properties).map(unpinned));
  draft.design = forgetPlaces(disturbLayout(draft.design), new Set(cells.map(({ name }) => name)));
}

const unplaceCell = defineCommand({
  name: 'unplace_cell',
  summary: 'Take cells off their places and drop their LOC, so that place_design finds them new ones',
  differs: "A buffer keeps its port's PACKAGE_PIN.",
  options: () => z.object({ cellList: positionals('The cells') }),
  run(session, { cellList }) {
    // Scripts pass whichever cells are placed, which may be none.
    if (leaves(cellList).length > 0)
      edit(session, 'unplace_cell', (draft) => unplace(draft, namesIn(draft, cellList, 'cell')));
  },
});

const placeCell = defineCommand({
  name: 'place_cell',
  summary: 'Hold cells to sites, as LOC does',
  differs:
    'It needs a 7-series part, and refuses a BEL. The cells move at the next place_design or route_design, and push free ones aside.',
  options: () => z.object({ cellSiteList: positionals('Pairs of a cell and its site') }),
  run(session, { cellSiteList }) {
    const items = leaves(cellSiteList);
    if (items.length === 0 || items.length % 2 === 1)
      throw usageError('place_cell takes pairs of a cell and a site.');
    for (let at = 0; at < items.length; at += 2) {
      const [cells, value] = [objectsIn(new Draft(session), [items[at]], ['cell']), toStr(items[at + 1])];
      if (value.includes('/'))
        throw new WeftError(
          'Edit 1-27',
          `place_cell cannot honour '${value}': Weft fixes a cell's site, but not its BEL.`,
        );
      setProperty(session, cells, { name: 'LOC', value, source: session.location() });
    }
  },
});

export const placeCommands: readonly Command[] = [placeCell, unplaceCell];
