// Three one-line edits of the RISC-V example, each built from the start and from the unedited design's layout.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyExample } from '../../../tests/support/examples.ts';
import { tclWord } from '../../../tests/support/weft.ts';
import { geometricMean, table } from '../figures.ts';
import { fmaxByIcetime } from '../flows.ts';
import { emptyFolder } from '../timed.ts';
import { build, runScript } from '../weft.ts';

const EDITS: Record<string, [file: string, old: string, now: string]> = {
  'Invert the LEDs': ['soc.v', 'lights <= write_data', 'lights <= ~write_data'],
  'Widen a comparison': ['rv32i_core.v', 'state == HALT;', 'state >= HALT;'],
  'Drop an opcode': ['rv32i_core.v', "is_fence = opcode == 7'b0001111", 'is_fence = 0'],
};

/** Gives the command that opens the netlist, whose clock is tighter than it can meet. */
async function synthesise(folder: string, edit?: (typeof EDITS)[string]): Promise<[string, string]> {
  const { part, top, sources } = copyExample('riscv', emptyFolder(folder));
  if (edit) {
    const [file, text] = [join(folder, 'rtl', edit[0]), readFileSync(join(folder, 'rtl', edit[0]), 'utf8')];
    if (!text.includes(edit[1])) throw new Error(`${edit[0]} has no "${edit[1]}"`);
    writeFileSync(file, text.replace(edit[1], edit[2]));
  }
  const script = [
    `read_verilog [list ${sources.map(tclWord).join(' ')}]; read_xdc pins.xdc`,
    `synth_design -top ${top} -part ${part}`,
    'create_clock -period 12.5 [get_ports clk]; opt_design; write_checkpoint netlist.dcp',
  ];
  await runScript('synth', script, folder);
  return [`open_checkpoint ${tclWord(join(folder, 'netlist.dcp'))}`, part];
}

export async function incremental(seeds: readonly number[], checks: boolean, home: string): Promise<string> {
  const [openOld, part] = await synthesise(join(home, 'old'));
  for (const seed of seeds) {
    const script = `set_param general.seed ${seed}; ${openOld}; place_design; route_design`;
    await runScript('old', [script, `write_checkpoint -force ${seed}.dcp`], home);
  }
  const rows: string[][] = [];
  for (const [name, edit] of Object.entries(EDITS)) {
    const [open] = await synthesise(join(home, 'new'), edit);
    const figures = async (isGuided: boolean): Promise<number[]> => {
      const [seconds, megahertz]: number[][] = [[], []];
      for (const seed of seeds) {
        const [folder, guide] = [emptyFolder(join(home, 'run')), join(home, `${seed}.dcp`)];
        const settings = { seed, checks, guide: isGuided ? guide : undefined };
        seconds.push((await build([open], 'design.bin', settings, folder)).layoutSeconds);
        megahertz.push(await fmaxByIcetime(part, folder));
      }
      return [seconds, megahertz].map(geometricMean);
    };
    const [full, guided] = [await figures(false), await figures(true)];
    const cells = [0, 1].flatMap((at) => [full[at], guided[at], guided[at] / full[at]]);
    rows.push([name, ...cells.map((value) => value.toFixed(2))]);
  }
  return table(['Edit', 'Full s', 'Incremental s', 'Ratio', 'Full MHz', 'Incremental MHz', 'Ratio'], rows, 1);
}
