import { NONE, type Geometry, type Part } from '@weft/device';
import { lookup, nameList, rows, type Design, type Pack } from '@weft/ir';

/** How many slots of its kind come before a slot at its position. */
function indexAt({ slotKind, slotX, slotY }: Geometry, wanted: Iterable<number>): Map<number, number> {
  const keyOf = (slot: number): number => (slotKind[slot] * 0x10000 + slotY[slot]) * 0x10000 + slotX[slot];
  const slots = new Set(wanted);
  const counts = new Map([...slots].map((slot) => [keyOf(slot), 0]));
  const indexes = new Map<number, number>();
  for (let slot = 0; slot < slotKind.length && indexes.size < slots.size; slot++) {
    const count = counts.get(keyOf(slot));
    if (count === undefined) continue;
    counts.set(keyOf(slot), count + 1);
    if (slots.has(slot)) indexes.set(slot, count);
  }
  return indexes;
}

function* macroFaults(
  design: Design,
  geometry: Geometry,
  slots: ReadonlyMap<string, number>,
): Iterable<string> {
  const members = rows(design.packs).filter(({ macro }) => macro);
  const slotOf = (pack: Pack): number => slots.get(pack.name) as number;
  const indexes = indexAt(geometry, members.map(slotOf));
  const shiftOf = (pack: Pack): number => (indexes.get(slotOf(pack)) ?? 0) - (pack.macro?.index ?? 0);
  for (const pack of members) {
    const { root: rootName, dx, dy, step } = pack.macro as NonNullable<Pack['macro']>;
    const root = lookup(design.packs, rootName) ?? pack;
    const [slot, base, shift] = [slotOf(pack), slotOf(root), shiftOf(pack)];
    const isInStep = shift === shiftOf(root) && (step ? shift % step === 0 : shift === 0);
    const { slotX, slotY } = geometry;
    if (isInStep && slotX[slot] === slotX[base] + dx && slotY[slot] === slotY[base] + dy) continue;
    yield `The macro of '${rootName}', such as a carry chain, is split: '${pack.name}' is on ${geometry.slotName(slot)}, and its root on ${geometry.slotName(base)}.`;
  }
}

export function* placementFaults(design: Design, part: Part): Iterable<string> {
  const device = part.device();
  const { geometry } = device;
  const packs = rows(design.packs);
  const occupant = new Int32Array(geometry.slotCount).fill(NONE);
  const slots = new Map<string, number>();
  for (const [index, { name, kind, slots: allowed }] of packs.entries()) {
    const given = lookup(design.placement, name)?.slot;
    const slot = given === undefined ? NONE : geometry.findSlot(given);
    if (slot === NONE)
      return yield `Pack '${name}' ${given ? `is on ${given}, which ${part.name} lacks` : 'has no slot'}.`;
    if (occupant[slot] !== NONE)
      return yield `Packs '${packs[occupant[slot]].name}' and '${name}' are both on ${given}.`;
    const found = geometry.kinds[geometry.slotKind[slot]];
    if (found !== kind)
      return yield `Pack '${name}' needs a slot of kind ${kind}, but ${given} is of kind ${found}.`;
    if (allowed && !allowed.includes(geometry.slotName(slot)))
      yield `Pack '${name}' is on ${given}, but may take only ${nameList(allowed)}.`;
    occupant[slot] = index;
    slots.set(name, slot);
  }
  for (const { name } of rows(design.placement))
    if (!slots.has(name)) yield `'${name}' has a slot, but is no pack.`;
  yield* macroFaults(design, geometry, slots);

  const rules = device.siteRules(design, packs);
  for (const site of new Set([...slots.values()].map((slot) => geometry.slotSite[slot]))) {
    if (rules.allows(site, occupant)) continue;
    const inside = [...occupant.subarray(geometry.siteStart[site], geometry.siteStart[site + 1])];
    const names = inside.flatMap((index) => (index === NONE ? [] : `'${packs[index].name}'`));
    yield `The site of ${geometry.slotName(geometry.siteStart[site])} cannot hold ${nameList(names)}. ${rules.description}`;
  }
}

export function* positionFaults(design: Design): Iterable<string> {
  for (const { name } of rows(design.packs)) {
    const { x, y } = lookup(design.positions, name) ?? {};
    if (!Number.isFinite(x) || !Number.isFinite(y))
      yield `Pack '${name}' is at (${x}, ${y}), which is no position.`;
  }
}
