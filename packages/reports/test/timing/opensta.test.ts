import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '@weft/pipeline';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../../tests/support/folders.ts';
import { mustRun } from '../../../../tests/support/process.ts';
import { needTools } from '../../../../tests/support/tools.ts';
import { writeFiles } from '../../../../tests/timing/compare.ts';
import { openSta, readSdf, SETTINGS } from '../../../../tests/timing/opensta.ts';
import { buf, circuit, clock, dff, lut, varied } from '../../../sta/test/support.ts';
import { open } from './support.ts';

/** Four registers on two branches of a clock, round layers of gates whose paths part and meet again. */
function lattice() {
  const random = new Random(1);
  const delay = () => 50 + random.int(400);
  const cells = { root: buf('clk', 'ck'), b0: buf('ck', 'ck0', 130), b1: buf('ck', 'ck1', 270) };
  for (let at = 0; at < 4; at++) {
    cells[`r${at}`] = dff(`ck${at % 2}`, `n3_${at}`, `n0_${at}`, { DELAY: delay() });
    for (let layer = 1; layer <= 3; layer++) {
      const inputs = [at, (at + layer) % 4].map((from) => `n${layer - 1}_${from}`);
      const delays = { DELAY_I0: delay(), DELAY_I1: delay(), WIRE_I1: delay() };
      cells[`g${layer}_${at}`] = lut(at % 2 ? 0b0111 : 0b1000, inputs, `n${layer}_${at}`, delays);
    }
  }
  return circuit(cells, 'clk:in q:out:n0_0', { clocks: [clock('clk', 2000)], settings: { fast: [] } });
}

const QUERIES = [
  '-to [get_pins r1/D]',
  '-from [get_pins r2/C]',
  '-through [get_pins g2_1/O]',
  '-through [get_pins {g1_0/O g1_3/O}] -through [get_pins g3_2/O]',
  '-rise_through [get_pins g1_1/O] -rise_through [get_pins g3_1/O]',
  '-fall_through [get_pins g2_3/O] -fall_to [get_pins r0/D]',
  // The gates between allow neither of these.
  '-rise_through [get_pins g1_1/O] -fall_through [get_pins g3_1/O]',
  '-fall_through [get_pins g2_3/O] -rise_to [get_pins r0/D]',
].flatMap((points) => ['max', 'min'].map((type) => [points, type]));

test('OpenSTA finds the same paths, with the same slacks, for each query', async (context) => {
  needTools(context, ['sta']);
  const [design, folder] = [lattice(), tempFolder()];
  const sdc = writeFiles(design, varied, folder, 'sdc');
  await openSta(folder, varied.library, sdc);
  const theirs = QUERIES.map(
    ([points, type]) =>
      `puts [lsort -real [lmap end [find_timing_paths -path_delay ${type} ${points} -group_count 99 -endpoint_count 99 -unique_paths_to_endpoint] {format %.3f [expr {[$end slack] * 1e9}]}]]`,
  );
  const setUp = ['read_liberty judge.lib', 'read_verilog judge.v', 'link_design top', SETTINGS, sdc];
  writeFileSync(join(folder, 'paths.tcl'), [...setUp, readSdf('judge-slow.sdf'), ...theirs].join('\n'));
  const { output } = await mustRun('sta', ['-no_init', '-no_splash', '-exit', 'paths.tcl'], folder);
  const { tcl } = open(design, '', varied);
  const ours = QUERIES.map(([points, type]) =>
    tcl(
      `lmap p [get_timing_paths -delay_type ${type} ${points} -nworst 99 -unique_pins] {get_property SLACK $p}`,
    ),
  );
  expect(ours).toEqual(output.split('\n').slice(0, -1));
  expect(ours.filter((slacks) => slacks === '')).toHaveLength(4);
});
