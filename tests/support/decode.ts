import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Design, portBits, toPcf } from './design.ts';
import { checkEnables } from './enables.ts';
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

/** Turns an .asc into Verilog with `icebox_vlog`, wrapped in a module that has the design's ports. */
export async function decode(asc: string, design: Pick<Design, 'part' | 'ports' | 'pins'>): Promise<Model> {
  const bits = design.ports.flatMap(portBits);
  const unplaced = bits.filter((bit) => !(bit in design.pins));
  if (unplaced.length > 0) throw new Error(`No pin is given for ${unplaced.join(', ')}`);
  // Named after the pins, since icebox_vlog makes vectors of ports only when they share a direction.
  const pad = (bit: string): string => `pin_${design.pins[bit]}`;
  const pcf = `${asc}.pcf`;
  writeFileSync(pcf, toPcf(Object.fromEntries(bits.map((bit) => [pad(bit), design.pins[bit]]))));
  const args = ['-d', parsePart(design.part).package, '-p', pcf, asc];
  const { stdout: chip } = await mustRun('icebox_vlog', args, '.');

  const stray = /^module chip .*?\b(?:output|inout) (io_\w+)/m.exec(chip);
  if (stray) throw new Error(`The bitstream drives ${stray[1]}, which is no pin of the design`);
  checkEnables(design.part, readFileSync(asc, 'latin1'), chip);

  const ports = design.ports.map((p) => `${p.direction} ${p.width ? `[${p.width - 1}:0] ` : ''}${p.name}`);
  const wrapper = `module decoded (${ports.join(', ')});
  chip chip (${bits.map((bit) => `.${pad(bit)}(${bit})`).join(', ')});
endmodule
`;
  writeFileSync(`${asc}.v`, chip + wrapper);
  return { top: 'decoded', sources: [`${asc}.v`], ports: design.ports };
}
