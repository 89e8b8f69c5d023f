import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Design } from '../../support/design.ts';
import { succeeded } from '../../support/process.ts';
import { runScript, tclWord } from '../../support/weft.ts';

export interface BuildOptions {
  /** The period of each clock port, in nanoseconds. */
  periods?: Readonly<Record<string, number>>;
  /** More lines of XDC. They follow those that give each port its pin and LVCMOS33. */
  constraints?: string;
  /** XDC files to read instead of those lines. `pins` must then say what they say. */
  xdc?: readonly string[];
  /** More options for `synth_design`. */
  synthesis?: string;
  /** Tcl to run on the routed design. */
  script?: string;
}

/** Gives the script that takes a design through Weft in `folder`, and writes its XDC there. */
export function flowScript(design: Design, folder: string, options: BuildOptions): string {
  const { periods = {}, constraints = '', xdc = [], synthesis = '', script = '' } = options;
  const pins = Object.entries(xdc.length > 0 ? {} : design.pins).map(
    ([bit, pin]) => `set_property -dict {PACKAGE_PIN ${pin} IOSTANDARD LVCMOS33} [get_ports {${bit}}]`,
  );
  const clocks = Object.entries(periods).map(
    ([port, ns]) => `create_clock -period ${ns} [get_ports {${port}}]`,
  );
  writeFileSync(join(folder, 'pins.xdc'), [...pins, ...clocks, constraints].join('\n'));
  const generics = Object.entries(design.generics ?? {}).map(([name, value]) => `-generic ${name}=${value}`);
  return `read_verilog [list ${design.sources.map(tclWord).join(' ')}]
read_xdc [list ${[...xdc, 'pins.xdc'].map(tclWord).join(' ')}]
synth_design -top ${design.top} -part ${design.part} ${generics.join(' ')} ${synthesis}
opt_design
place_design
route_design
${script}
write_bitstream -force design.bit
`;
}

export interface Build {
  folder: string;
  bitstream: string;
  /** All that Weft printed. */
  output: string;
}

/** Builds with no judge. */
export async function build(design: Design, folder: string, options: BuildOptions = {}): Promise<Build> {
  writeFileSync(join(folder, 'build.tcl'), flowScript(design, folder, options));
  const { output } = succeeded(await runScript('build.tcl', folder), 'weft');
  return { folder, bitstream: join(folder, 'design.bit'), output };
}
