// Bits that silicon needs and `icebox_vlog` takes for granted.

import type { Configuration } from './configuration.ts';
import type { Nets } from './nets.ts';
import { chipTable, globalPads, parsePart } from './parts.ts';

/** Each pad that is read must have its input buffer on. For bitstreams with no PLL or oscillator. */
export function checkInputBuffers(bits: Configuration, nets: Nets): void {
  const read = [...nets.wires.values()].flat().flatMap((wire) => {
    return /^(\d+),(\d+),io_(\d)\/D_IN_\d$/.exec(wire)?.slice(1).join() ?? [];
  });
  for (const network of bits.directGlobals) {
    const pad = globalPads(bits.part).get(network);
    if (!pad) throw new Error(`Global network ${network} is set to its oscillator, and has no pad`);
    read.push(pad);
  }
  const on = parsePart(bits.part).die === '1k' ? '0' : '1';
  for (const [x, y, z, ...control] of chipTable(bits.part, 'ieren')) {
    if (!read.includes([x, y, z].join())) continue;
    if (bits.get(+control[0], +control[1], `IoCtrl.IE_${control[2]}`) !== on) {
      throw new Error(`The input buffer of pad (${x}, ${y}, ${z}) is off`);
    }
  }
}

/** Each tile that takes a signal from a global network must have the column buffer for it on. */
export function checkColumnBuffers(bits: Configuration, nets: Nets): void {
  const buffers = new Map(chipTable(bits.part, 'colbuf').map((row) => [row.slice(2).join(), row]));
  for (const [net, wires] of nets.wires) {
    const network = nets.globalOf(net);
    if (network === undefined) continue;
    for (const wire of wires) {
      // Only these wires can be switched to a global network.
      const tile = /^(\d+,\d+),(?:(?:lutff_global|io_global)\/|ram\/[RW](?:CLK|E)|glb2local_|clk$)/.exec(
        wire,
      )?.[1];
      const buffer = tile === undefined || wire.endsWith('/latch') ? undefined : buffers.get(tile);
      if (buffer && bits.get(+buffer[0], +buffer[1], `ColBufCtrl.glb_netwk_${network}`) !== '1') {
        throw new Error(`The column buffer of global network ${network} for tile (${tile}) is off`);
      }
    }
  }
}
