import { inspectRoutes, placedSlot, type Corner, type Part } from '@weft/device';
import { flatten, reached, rows, type Design, type FlatPin } from '@weft/ir';

/** By `FlatPin.index`: the delay from each load's driver. */
export type WireDelays = Readonly<Record<Corner, Float32Array>>;

/** The delay to each load by where the two packs stand. */
function placedEstimate(design: Design, part: Part): (driver: FlatPin, load: FlatPin) => number {
  const { geometry, estimate } = part.device();
  const wiring = part.device().packedWiring(design);
  const slots = new Map<string, number>();
  for (const pack of rows(design.packs)) {
    const slot = placedSlot(design, geometry, pack.name);
    for (const cell of Object.values(pack.cells)) slots.set(cell, slot);
  }
  return (driver, load) => {
    const [a, b] = [slots.get(driver.cell.name) ?? 0, slots.get(load.cell.name) ?? 0];
    const dx = Math.abs(geometry.slotX[a] - geometry.slotX[b]);
    const dy = Math.abs(geometry.slotY[a] - geometry.slotY[b]);
    return (
      wiring.fixedDelay(driver, load) ??
      estimate.pinToPin[dy * geometry.width + dx] + wiring.extraDelay(driver, load)
    );
  };
}

/** From the routes where there are any, else from the placement, else typical. */
export function wireDelays(design: Design, part: Part): WireDelays {
  const { pins } = flatten(design.netlist, part.library);
  const { interconnect = 'actual' } = design.constraints.settings;
  if (interconnect === 'none')
    return { slow: new Float32Array(pins.length), fast: new Float32Array(pins.length) };
  const routing = reached(design, 'placed') ? inspectRoutes(design, part) : undefined;
  const slow = routing?.slow.slice() ?? new Float32Array(pins.length);
  const fast = routing?.fast.slice() ?? new Float32Array(pins.length);
  const open =
    routing?.nets.flatMap(({ missing, demand }) =>
      interconnect === 'actual' ? missing : demand.sinks.map(({ pin }) => pin),
    ) ?? pins.filter(({ direction }) => direction !== 'out');
  const estimate = routing && open.length > 0 ? placedEstimate(design, part) : undefined;
  for (const load of open) {
    const driver = load.net.drivers.at(0);
    if (!driver) continue;
    const typical = part.timing.unplacedDelay(driver.cell, driver.name, load.cell, load.name);
    slow[load.index] = Math.round(estimate?.(driver, load) ?? typical.slow);
    fast[load.index] = typical.slow > 0 ? Math.round((slow[load.index] * typical.fast) / typical.slow) : 0;
  }
  return { slow, fast };
}
