import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Design, toXdc } from './design.ts';
import { succeeded } from './process.ts';
import { runScript, tclWord } from './weft.ts';

export interface BuildOptions {
  /** The period of each clock port, in nanoseconds. */
  periods?: Readonly<Record<string, number>>;
  /** More lines of XDC. */
  constraints?: string;
  /** The commands between `opt_design` and `write_bitstream`. */
  layout?: readonly string[];
}

/** Takes a design through Weft's usual script in `folder`, and gives the path of its bitstream. */
export async function build(design: Design, folder: string, options: BuildOptions = {}): Promise<string> {
  const generics = Object.entries(design.generics ?? {}).map(([name, value]) => `-generic ${name}=${value}`);
  const flags = [`-top ${design.top} -part ${design.part}`, ...generics];
  const script = [
    `read_verilog [list ${design.sources.map(tclWord).join(' ')}]`,
    'read_xdc pins.xdc',
    `synth_design ${flags.join(' ')}`,
    'opt_design',
    ...(options.layout ?? ['place_design', 'route_design']),
    'write_bitstream -force design.bin',
  ];
  writeFileSync(join(folder, 'pins.xdc'), toXdc(design.pins, options.periods) + (options.constraints ?? ''));
  writeFileSync(join(folder, 'build.tcl'), `${script.join('\n')}\n`);
  succeeded(await runScript('build.tcl', folder), 'weft');
  return join(folder, 'design.bin');
}
