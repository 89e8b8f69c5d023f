// Weft's side of the comparison, and the files that it hands to OpenSTA.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sdfPlugin, verilogPlugin } from '@weft/formats';
import { memo } from '@weft/ir';
import { analyse } from '@weft/sta';
import { createHarness } from '@weft/testing';
import { worstSlacks } from '../../packages/sta/test/support.ts';
import { writeXdc, xdcPass } from '../../packages/tcl-frontend/src/xdc/plugin.ts';
import { CORNERS, MODES, type Slacks } from './opensta.ts';

/** Weft also checks hold between unclocked registers, which OpenSTA does not. */
const isClocked = ({ requirement: { capture, exceptions } }): boolean =>
  capture?.clock.constrained !== false || exceptions.some((rule) => 'delay' in rule);

export function weftSlacks(design, part): Slacks {
  const analysis = analyse(design, part);
  const entries = CORNERS.flatMap((corner) =>
    MODES.flatMap((mode) =>
      Object.entries(worstSlacks(analysis, analysis.select({}, mode, [corner]).filter(isClocked))).map(
        ([name, slack]) => [`${corner} ${mode} ${name}`, slack],
      ),
    ),
  );
  return Object.fromEntries(entries);
}

/** XDC's spellings as SDC's. In XDC a clock is propagated until it is given a network latency. */
function asSdc(xdc: string): string {
  const lines = xdc
    .replace(
      /^set_max_delay -datapath_only (.*) (\S+)$/gm,
      'set_max_delay -ignore_clock_latency $1 $2\nset_false_path -hold $1',
    )
    .replace(/^config_timing_analysis -enable_preset_clear_arcs true$/m, '')
    .split('\n');
  const isClock = (line: string): boolean => line.startsWith('create_');
  const real = lines.flatMap((line) => /^create_.*-name (\S+) .*\]$/.exec(line)?.[1] ?? []);
  const propagated = `set_propagated_clock [get_clocks {${real.join(' ')}}]`;
  return [...lines.filter(isClock), propagated, ...lines.filter((line) => !isClock(line))].join('\n');
}

const manager = memo((part) => {
  const family = { name: part.family, partNames: () => [part.name], findPart: () => part };
  return createHarness([
    { families: [family], passes: [xdcPass], steps: [writeXdc] },
    verilogPlugin,
    sdfPlugin,
  ]).manager;
});

/** Runs the three commands into `folder`, and returns the constraints as SDC. */
export function writeFiles(design, part, folder: string, dialect: 'xdc' | 'sdc'): string {
  const run = (name, options) => manager(part).runStep(design, name, options, { seed: 1, cwd: folder });
  run('write_verilog', { file: 'top.v', mode: 'sta', force: true });
  for (const processCorner of CORNERS)
    run('write_sdf', { file: `${processCorner}.sdf`, mode: 'sta', processCorner, force: true });
  const choice = dialect === 'sdc' ? { sdc: true } : { constraints: 'all' };
  run('write_xdc', { file: 'top.xdc', force: true, ...choice });
  const text = readFileSync(join(folder, 'top.xdc'), 'utf8');
  // SDC has no word for this setting.
  const resets = `set sta_preset_clear_arcs_enabled ${Number(design.constraints.settings.presetClearArcs ?? false)}`;
  return `${resets}\n${dialect === 'sdc' ? text : asSdc(text)}`;
}
