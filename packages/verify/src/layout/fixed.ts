import type { Part } from '@weft/device';
import { flatten, lookup, once, rows, type Design } from '@weft/ir';

const siteOf = (slot: string): string => slot.split('/')[0];

/**
 * Holds the packs, or their slots once they have them, to the user's own PACKAGE_PIN and LOC. A packer that
 * overlooks one leaves the placer free, so `Pack.slots` cannot be the judge.
 */
export function* fixedPlaceFaults(design: Design, part: Part, isPlaced: boolean): Iterable<string> {
  const flat = flatten(design.netlist, part.library);
  const packOf = new Map(
    rows(design.packs).flatMap((pack) => Object.values(pack.cells).map((cell) => [cell, pack])),
  );
  const sites = once(() => part.objects?.(design).classes.site);
  function* check(what: string, cell: string, isRight: (slot: string) => boolean): Iterable<string> {
    const pack = packOf.get(cell);
    const slots = isPlaced ? [lookup(design.placement, pack?.name ?? '')?.slot ?? 'no slot'] : pack?.slots;
    const wrong = slots ? slots.find((slot) => !isRight(slot)) : 'any slot';
    if (wrong) yield `${what}, but '${cell}' ${isPlaced ? 'is' : 'may be placed'} on ${wrong}.`;
  }

  for (const { name, net, properties } of flat.ports) {
    const pin = (properties.PACKAGE_PIN ?? properties.LOC)?.value.toUpperCase();
    const { drivers = [], loads = [] } = flat.net(net) ?? {};
    const pad = [...drivers, ...loads].find(
      (end) => part.library.primitives.get(end.cell.type)?.pins[end.name].pad,
    );
    // The second pad of a pair follows the first, and a hard block has pads of its own.
    if (
      !pin ||
      !pad ||
      /^(I|O|IO)B$/.test(pad.name) ||
      !/^IO(B\d*)?$/.test(packOf.get(pad.cell.name)?.kind ?? '')
    )
      continue;
    yield* check(`Port '${name}' has pin ${pin}`, pad.cell.name, (slot) =>
      part.pinOfSlot ? part.pinOfSlot(slot) === pin : sites()?.find(pin) === siteOf(slot),
    );
  }
  for (const { name, properties } of flat.cells) {
    const site = properties.LOC?.value.toUpperCase();
    // A block RAM is placed by its halves, and a buffer's LOC may be a pin.
    if (!site || !/^(SLICE|DSP48|RAMB18|BUF\w+|MMCME2_ADV|PLLE2_ADV)_X/.test(site)) continue;
    yield* check(`Cell '${name}' has LOC ${site}`, name, (slot) => siteOf(slot) === site);
  }
}
