// Each of these cells can have only one site, so it is fixed, or refused, before placement.

import { editNetlist, flatten, pinName, rows, WeftError, type Cell, type Design, type Pack } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import type { Site } from '../../chip/tiles.ts';
import { isPadPin } from '../../buffers/io.ts';
import { library } from '../../library/library.ts';
import { withInputsTied } from '../clocks/prepare.ts';
import { isSignal, label } from '../hard-cells.ts';
import { locatedSite } from '../location.ts';
import { indexOf, kindOf, SYSTEM_KINDS } from './kinds.ts';

const cellsOf = ({ netlist }: Design): Cell[] =>
  rows(netlist.cells).filter(({ type }) => SYSTEM_KINDS.has(type));

function siteOf(cell: Cell, target: Target): Site {
  const site = target.chip().sitesOfType(kindOf(cell).site).at(indexOf(cell));
  if (site) return locatedSite(cell, [site]) ?? site;
  throw new WeftError('XC7 4-20', `${target.info.name} has no site for ${label(cell)}.`, cell.source);
}

/** The pads of the processor have no way to or from the fabric. */
function checkPads(cell: Cell, design: Design): void {
  for (const pad of flatten(design.netlist, library).pinsOf(cell.name).filter(isPadPin)) {
    const { name, drivers, loads } = pad.net;
    const other = isSignal(name) ? [...drivers, ...loads].find((pin) => pin !== pad) : undefined;
    if (!other) continue;
    const text = `${pad.name} of ${label(cell)} is a pad of the processor, so it cannot connect to '${pinName(other)}'.`;
    throw new WeftError('XC7 4-22', text, cell.source);
  }
}

export function prepareSystem(design: Design): Design {
  return editNetlist(design, (editor) => {
    for (const cell of cellsOf(design)) {
      // Reading the settings checks them.
      kindOf(cell).features?.(cell);
      if (cell.type === 'PS7') checkPads(cell, design);
      const tied = withInputsTied(cell);
      if (tied !== cell) editor.cells.put(tied);
    }
  });
}

export function packSystem(design: Design, target: Target): Pack[] {
  const taken = new Map<Site, Cell>();
  return cellsOf(design).map((cell) => {
    const site = siteOf(cell, target);
    const rival = taken.get(site);
    if (rival) {
      const rule =
        cell.type === 'BSCANE2' ? 'each needs a JTAG_CHAIN of its own' : 'Weft can configure only one';
      throw new WeftError(
        'XC7 4-21',
        `${label(cell)} and '${rival.name}' both need ${site.name}: ${rule}.`,
        cell.source,
      );
    }
    taken.set(site, cell);
    return { name: cell.name, kind: site.type, cells: { cell: cell.name }, slots: [site.name] };
  });
}
