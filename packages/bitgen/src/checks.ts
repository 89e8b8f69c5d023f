import {
  inspectRoutes,
  isSound,
  NONE,
  placedSlot,
  slotIndexes,
  type Part,
  type Violation,
} from '@weft/device';
import { lookup, nameList, rows, WeftError, type Design } from '@weft/ir';
import type { Log } from '@weft/pipeline';

function fault(rule: string, text: string, names: readonly string[]): Violation[] {
  return names.length === 0 ? [] : [{ rule, text: `${text}: ${nameList(names)}.`, waivable: false }];
}

/** A placer or router may come from anywhere, so its work is checked here once more. */
function placementFaults(design: Design, part: Part): Violation[] {
  const { geometry } = part.device();
  const packs = rows(design.packs);
  const slotOf = (name: string): number => placedSlot(design, geometry, name);
  const slots = packs.map(({ name }) => slotOf(name));
  const occupant = new Int32Array(geometry.slotCount).fill(NONE);
  slots.forEach((slot, pack) => (occupant[slot] = pack));
  const rules = part.device().siteRules(design, packs);
  const indexes = slotIndexes(geometry);
  const illegal = packs.filter(({ kind, macro, slots: allowed }, pack) => {
    const slot = slots[pack];
    if (slot === NONE || occupant[slot] !== pack || geometry.kinds[geometry.slotKind[slot]] !== kind)
      return true;
    const site = geometry.slotSite[slot];
    if (allowed?.includes(geometry.slotName(slot)) === false || !rules.allows(site, occupant)) return true;
    if (!macro) return false;
    const root = slotOf(macro.root);
    const [dx, dy] = [
      geometry.slotX[slot] - geometry.slotX[root],
      geometry.slotY[slot] - geometry.slotY[root],
    ];
    const shift = indexes[root] - (lookup(design.packs, macro.root)?.macro?.index ?? 0);
    const isAligned = shift % (macro.step ?? Infinity) === 0 && indexes[slot] === macro.index + shift;
    return dx !== macro.dx || dy !== macro.dy || !isAligned;
  });
  return fault(
    'PLACE-2',
    'These cells are not placed legally',
    illegal.map(({ name }) => name),
  );
}

function routingFaults(design: Design, part: Part): Violation[] {
  const { nets, strays } = inspectRoutes(design, part);
  const unsound = nets.filter((state) => !isSound(state)).map(({ demand }) => demand.net.name);
  return fault('RTSTAT-1', 'These nets are not routed soundly', [...unsound, ...strays]);
}

/** Logs every violation, and throws if any is an error. */
export function checkDesignRules(design: Design, part: Part, log: Log): void {
  const misplaced = placementFaults(design, part);
  const violations =
    misplaced.length > 0 ? misplaced : [...part.device().check(design), ...routingFaults(design, part)];
  const errors: string[] = [];
  for (const { rule, text, location, waivable } of violations) {
    const severity = (waivable && design.constraints.severities[rule]) || 'error';
    const waiver = waivable ? ` To allow it: set_property SEVERITY Warning [get_drc_checks ${rule}]` : '';
    if (severity === 'error') errors.push(rule);
    const method = (
      { error: 'error', 'critical warning': 'critical', warning: 'warning', advisory: 'info' } as const
    )[severity];
    log[method](`DRC ${rule}`, severity === 'error' ? text + waiver : text, location);
  }
  if (errors.length > 0)
    throw new WeftError(
      'Bitgen 1-1',
      `No bitstream was written, since the design breaks ${nameList([...new Set(errors)])}.`,
    );
}
