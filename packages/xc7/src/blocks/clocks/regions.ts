// Keeps the cells that a clock drives within its reach.

import { flatten, rows, WeftError, type Design, type FlatNet } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import { library } from '../../library/library.ts';
import { isClockPin, KIND_OF, regionOf } from './kinds.ts';

/** The horizontal wires of a clock region, which its global clocks and its BUFHs share. */
export const ROW_WIRES = 12;
/** Of a region's flip-flops: the share that confined clocks may ask for. */
const MAX_FILL = 0.25;
const FLIP_FLOPS_PER_SLICE = 8;

/**
 * Any region can take all the global clocks if it has the wires. Otherwise the smallest clocks are confined to one
 * region each, until the wires suffice. What this cannot settle is left to the router, which fails by name.
 */
function confineGlobals(globals: FlatNet[], used: Map<string, number>, target: Target): Map<FlatNet, string> {
  const chosen = new Map<FlatNet, string>();
  const isShort = (): boolean => globals.length - chosen.size + Math.max(...used.values()) > ROW_WIRES;
  if (!isShort()) return chosen;
  const room = new Map<string | undefined, number>();
  for (const { type, tile } of target.chip().sites)
    if (type.startsWith('SLICE'))
      room.set(tile.clockRegion, (room.get(tile.clockRegion) ?? 0) + FLIP_FLOPS_PER_SLICE * MAX_FILL);
  // Only a clock of plain registers can be put anywhere: other cells are scarce, fixed, or have a second clock.
  const isFree = ({ loads }: FlatNet): boolean =>
    loads.every(
      (pin) =>
        isClockPin(pin) &&
        library.primitives.get(pin.cell.type)?.category === 'register' &&
        !pin.cell.properties.LOC?.value &&
        !pin.cell.properties.IOB?.value,
    );
  for (const net of globals.filter(isFree).sort((a, b) => a.loads.length - b.loads.length)) {
    const open = [...used].filter(([region]) => (room.get(region) ?? 0) >= net.loads.length);
    const [region, count] = open.sort((a, b) => a[1] - b[1])[0] ?? [];
    if (!region || !isShort()) break;
    chosen.set(net, region);
    used.set(region, count + 1);
    room.set(region, (room.get(region) ?? 0) - net.loads.length);
  }
  return chosen;
}

export function clockRegions(design: Design, target: Target): Map<string, string> {
  const [flat, chip] = [flatten(design.netlist, library), target.chip()];
  const confined = new Map<FlatNet, string>();
  const globals: FlatNet[] = [];
  const used = new Map(chip.header.clockRegions.map((region) => [region, 0]));
  const take = (region: string): void => void used.set(region, (used.get(region) ?? 0) + 1);
  for (const { kind, cells, slots } of rows(design.packs)) {
    const site = KIND_OF.has(kind) ? chip.findSite(slots?.[0] ?? '') : undefined;
    const net = site && flat.pin(cells.cell, 'O')?.net;
    if (!net || net.loads.length === 0) continue;
    const region = regionOf(site) ?? '';
    if (kind === 'BUFGCTRL') globals.push(net);
    else confined.set(net, region);
    if (kind === 'BUFHCE') take(region);
  }
  const regions = new Map<string, string>();
  for (const [net, region] of [...confined, ...confineGlobals(globals, used, target)]) {
    for (const { cell } of net.loads.filter(isClockPin)) {
      const other = regions.get(cell.name) ?? region;
      if (other !== region)
        throw new WeftError(
          'XC7 4-8',
          `'${cell.name}' has one clock that reaches only ${region}, and one that reaches only ${other}.`,
          cell.source,
        );
      regions.set(cell.name, region);
    }
  }
  return regions;
}
