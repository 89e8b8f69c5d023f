import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Design, portBits } from '../../support/design.ts';
import { succeeded } from '../../support/process.ts';
import type { Model } from '../../support/simulate.ts';
import { runScript, tclWord } from '../../support/weft.ts';

export interface ReadBack extends Model {
  /** What `write_verilog` wrote. */
  netlist: string;
  /** The CRITICAL WARNING lines of `read_bitstream`. */
  losses: string[];
}

/** Reads a bitstream in a run that has seen nothing else, and wraps the result in the design's ports. */
export async function readBack(
  bitstream: string,
  design: Pick<Design, 'part' | 'ports' | 'pins'>,
  work: string,
): Promise<ReadBack> {
  const folder = mkdtempSync(join(work, 'read-'));
  const script = `read_bitstream -part ${design.part} ${tclWord(bitstream)}\nwrite_verilog -rename_top chip chip.v\n`;
  writeFileSync(join(folder, 'read.tcl'), script);
  const { output } = succeeded(await runScript('read.tcl', folder), 'read_bitstream');
  const netlist = readFileSync(join(folder, 'chip.v'), 'utf8');

  const bitOfPin = new Map(
    design.ports.flatMap((port) => portBits(port).map((bit) => [design.pins[bit], { bit, port }] as const)),
  );
  const connections = [...netlist.matchAll(/\b(input|output|inout) wire (\w+)/g)].flatMap(
    ([, direction, pin]) => {
      const { bit, port } = bitOfPin.get(pin) ?? {};
      if (direction !== 'input' && (port?.direction ?? 'input') === 'input')
        throw new Error(`The bitstream drives ${pin}, which is no output of the design`);
      return bit ? `.${pin}(${bit})` : [];
    },
  );
  const ports = design.ports.map((p) => `${p.direction} ${p.width ? `[${p.width - 1}:0] ` : ''}${p.name}`);
  const wrapper = `module decoded (${ports.join(', ')});\n  chip chip (${connections.join(', ')});\nendmodule\n`;
  writeFileSync(join(folder, 'decoded.v'), wrapper);
  return {
    top: 'decoded',
    sources: ['decoded.v', 'chip.v'].map((name) => join(folder, name)),
    ports: design.ports,
    netlist,
    losses: output.split('\n').filter((line) => line.startsWith('CRITICAL WARNING')),
  };
}
