import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Configuration } from './configuration.ts';
import { type Design, portBits, toPcf } from './design.ts';
import { checkColumnBuffers, checkInputBuffers } from './enables.ts';
import { missingInstances } from './hard-blocks.ts';
import { Nets } from './nets.ts';
import { parsePart } from './parts.ts';
import { mustRun } from './process.ts';
import type { Model } from './simulate.ts';

/** Unpacks a bitstream under `work`, checks that `icepack` gives back its bytes, and gives the .asc's path. */
export async function unpack(bitstream: string, work: string): Promise<string> {
  const folder = mkdtempSync(join(work, 'decoded-'));
  await mustRun('iceunpack', [bitstream, 'chip.asc'], folder);
  await mustRun('icepack', ['chip.asc', 'repacked.bin'], folder);
  if (!readFileSync(bitstream).equals(readFileSync(join(folder, 'repacked.bin')))) {
    throw new Error(`icepack does not give back the bytes of ${bitstream}`);
  }
  return join(folder, 'chip.asc');
}

export function readConfiguration(asc: string, part: string): Configuration {
  return new Configuration(part, readFileSync(asc, 'latin1'));
}

/**
 * The NegClk bit of a RAM tile inverts the clock that enters that tile (IceStorm's RAM tile documentation).
 * The UP5K takes its read clock in the lower tile, as the 8k die does, but `icebox_vlog` reads the two bits
 * as on the 1k die. So it gets them swapped.
 */
function swapRamClockEdges(bits: Configuration): void {
  for (const { kind, x, y } of bits.tiles.values()) {
    if (kind !== 'ramb') continue;
    const [lower, upper] = [bits.get(x, y, 'NegClk'), bits.get(x, y + 1, 'NegClk')];
    bits.set(x, y, 'NegClk', upper);
    bits.set(x, y + 1, 'NegClk', lower);
  }
}

/** Turns an .asc into Verilog with `icebox_vlog`, wrapped in a module that has the design's ports. */
export async function decode(asc: string, design: Pick<Design, 'part' | 'ports' | 'pins'>): Promise<Model> {
  const bits = design.ports.flatMap(portBits);
  const unplaced = bits.filter((bit) => !(bit in design.pins));
  if (unplaced.length > 0) throw new Error(`No pin is given for ${unplaced.join(', ')}`);
  // Named after the pins, since icebox_vlog makes vectors of ports only when they share a direction.
  const pad = (bit: string): string => `pin_${design.pins[bit]}`;
  const pcf = `${asc}.pcf`;
  writeFileSync(pcf, toPcf(Object.fromEntries(bits.map((bit) => [pad(bit), design.pins[bit]]))));
  const configuration = readConfiguration(asc, design.part);
  if (parsePart(design.part).die === '5k') swapRamClockEdges(configuration);
  writeFileSync(`${asc}.corrected`, configuration.text());
  const args = ['-d', parsePart(design.part).package, '-p', pcf, `${asc}.corrected`];
  const { stdout: chip } = await mustRun('icebox_vlog', args, '.');

  const stray = /^module chip .*?\b(?:output|inout) (io_\w+)/m.exec(chip);
  if (stray) throw new Error(`The bitstream drives ${stray[1]}, which is no pin of the design`);
  const nets = new Nets(chip);
  checkInputBuffers(configuration, nets);
  checkColumnBuffers(configuration, nets);
  const whole = chip.replace(/^endmodule/m, (end) => missingInstances(configuration, nets) + end);

  const ports = design.ports.map((p) => `${p.direction} ${p.width ? `[${p.width - 1}:0] ` : ''}${p.name}`);
  const wrapper = `module decoded (${ports.join(', ')});
  chip chip (${bits.map((bit) => `.${pad(bit)}(${bit})`).join(', ')});
endmodule
`;
  writeFileSync(`${asc}.v`, whole + wrapper);
  return { top: 'decoded', sources: [`${asc}.v`], ports: design.ports };
}
