// Runs OpenSTA on what Weft wrote. It is given no arrival, requirement or slack of Weft's.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Library } from '@weft/device';
import { mustRun } from '../support/process.ts';
import { withLiberty } from './liberty.ts';

export const CORNERS = ['slow', 'fast'] as const;
export const MODES = ['setup', 'hold'] as const;
export const TOLERANCE = 2;
/** In seconds. It catches a hang. */
const LIMIT = '120';

/** In picoseconds, by `corner mode endpoint`. */
export type Slacks = Record<string, number>;

/** OpenSTA's defaults that are not Vivado's, and a procedure that its set_clock_sense calls but it lacks. */
export const SETTINGS = `set sta_gated_clock_checks_enabled 0
set sta_recovery_removal_checks_enabled 1
proc sta::sdc_warn {args} {}
set_operating_conditions -analysis_type on_chip_variation`;

export const readSdf = (file: string): string =>
  `read_sdf -analysis_type on_chip_variation -min_type sdf_min -max_type sdf_max ${file}`;

/** In Vivado, a latency's -min is for the fast corner and its -max for the slow one. In SDC they are early and late. */
function atCorner(sdc: string, corner: string): string {
  const [own, other] = corner === 'slow' ? [' -max', ' -min'] : [' -min', ' -max'];
  return sdc.replace(/^set_clock_latency .*$/gm, (line) => {
    if (!line.includes(other)) return line.replace(own, '');
    return line.includes(' -source') ? '' : `unset_propagated_clock ${line.slice(line.indexOf('['))}`;
  });
}

const script = (top: string, corner: string, sdc: string): string => `
link_design ${top}
${SETTINGS}
${atCorner(sdc, corner)}
${readSdf(`judge-${corner}.sdf`)}
foreach {mode delay} {setup max hold min} {
  set options [list -path_delay $delay -group_count 1000000 -endpoint_count 1]
  foreach end [find_timing_paths {*}$options] {
    # OpenSTA also holds paths with no clock to output delays, and ends a path delay at any pin that leads nowhere.
    set isLoose [expr {[$end is_path_delay] && [$end path_delay_margin_is_external]}]
    if {[$end is_output_delay] || $isLoose && ![[[$end vertex] pin] is_top_level_port]} continue
    show "${corner} $mode" $end
  }
  if {[all_outputs] eq {}} continue
  foreach end [find_timing_paths {*}$options -from [all_clocks] -to [all_outputs]] { show "${corner} $mode" $end }
}`;

const SHOW =
  'proc show {check end} { puts "slack $check [get_full_name [[$end vertex] pin]] [expr {[$end slack] * 1e12}]" }';

/** `folder` holds top.v, slow.sdf and fast.sdf. Any complaint of OpenSTA's is an error. */
export async function openSta(folder: string, library: Library, sdc: string, top = 'top'): Promise<Slacks> {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  const given = { verilog: read('top.v'), sdfs: CORNERS.map((corner) => read(`${corner}.sdf`)) };
  const { verilog, sdfs, liberty } = withLiberty(given, library);
  write('judge.v', verilog);
  write('judge.lib', liberty);
  CORNERS.forEach((corner, at) => write(`judge-${corner}.sdf`, sdfs[at]));
  const runs = CORNERS.map((corner) => `read_verilog judge.v${script(top, corner, sdc)}`);
  write('judge.tcl', ['read_liberty -no_latch_infer judge.lib', SHOW, ...runs, 'puts done'].join('\n'));
  const { output } = await mustRun(
    'timeout',
    [LIMIT, 'sta', '-no_init', '-no_splash', '-exit', 'judge.tcl'],
    folder,
  );
  const complaints = output.replace(/^(slack|Warning: propagated logic value) .*\n/gm, '');
  if (complaints !== 'done\n') throw new Error(`OpenSTA says:\n${complaints.slice(0, 2000)}`);
  const slacks: Slacks = {};
  for (const [, end, slack] of output.matchAll(/^slack (.*) (\S+)$/gm)) {
    const key = end.replaceAll('\\', '');
    slacks[key] = Math.min(Number(slack), slacks[key] ?? Infinity);
  }
  return slacks;
}

/** Empty if both time the same endpoints, with the same slacks. */
export function differences(ours: Slacks, theirs: Slacks): string[] {
  return Object.keys({ ...ours, ...theirs })
    .filter((key) => !(Math.abs(ours[key] - theirs[key]) <= TOLERANCE))
    .map((key) => `${key}: Weft ${ours[key]}, OpenSTA ${theirs[key]?.toFixed(0)}`);
}
