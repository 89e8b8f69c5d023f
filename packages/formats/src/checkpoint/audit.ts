// Whether the records of a checkpoint make a design, so that no later command trips over one that does not.

import { inspectRoutes, isSound, NONE, type Part } from '@weft/device';
import { lookup, reached, rows, verifyDesign, WeftError, type Design } from '@weft/ir';

function hierarchyFault({ netlist }: Design): string | undefined {
  // A longer name at each level also rules out a ring of instances.
  const stray = rows(netlist.instances).find(({ name, parent }) => parent && !name.startsWith(`${parent}/`));
  return stray && `Instance '${stray.name}' is not named after its parent.`;
}

/** A design may break the rules, and be refused later. It is only a crash in them that shows damage. */
function tryRules(design: Design, part: Part): void {
  try {
    part.device().check(design);
  } catch (error) {
    if (!(error instanceof WeftError)) throw error;
  }
}

function layoutFault(design: Design, part: Part): string | undefined {
  if (!reached(design, 'packed')) return undefined;
  const { geometry } = part.device();
  for (const { name, kind } of rows(design.packs)) {
    if (!geometry.kinds.includes(kind)) return `${part.name} has no kind of slot ${kind}.`;
    const slotName = lookup(design.placement, name)?.slot;
    if (slotName === undefined) continue;
    const slot = geometry.findSlot(slotName);
    if (slot === NONE) return `'${name}' stands on ${slotName}, which ${part.name} lacks.`;
  }
  if (reached(design, 'placed')) tryRules(design, part);
  if (design.stage !== 'routed') return undefined;
  const broken = inspectRoutes(design, part).nets.find((net) => !isSound(net));
  return broken && `The route of '${broken.demand.net.name}' does not join its pins.`;
}

/** A sentence. */
export function designFault(design: Design, part: Part): string | undefined {
  const halfMade = design.stage === 'netlist';
  const fault = hierarchyFault(design) ?? verifyDesign(design, part.library, { halfMade })[0];
  if (fault) return fault;
  // A failure to load the device data is not the checkpoint's.
  if (reached(design, 'packed')) part.device();
  try {
    return layoutFault(design, part);
  } catch (error) {
    // A family takes packs on trust, and may fail in any way on some that it did not make.
    return error instanceof WeftError ? error.message : `Its cells and pins do not fit ${part.name}.`;
  }
}
