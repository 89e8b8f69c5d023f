import { expect, test } from 'vitest';
import { needTools } from '../../../tests/support/tools.ts';
import { weftSlacks, writeFiles } from '../../../tests/timing/compare.ts';
import { differences, openSta } from '../../../tests/timing/opensta.ts';
import { part } from '../../ice40/test/support.ts';
import { CLOCKS, timed } from './timing-fixture.ts';

const HALF = 'create_generated_clock -name half -source div/C';

test.for([
  `${HALF} -divide_by 2 div/Q; set_input_delay -clock clk -min -0.5 din; set_output_delay -clock fast 1 [all_outputs]`,
  `${HALF} -divide_by 4 -invert div/Q; set_input_jitter clk2 0.3; set_system_jitter 0.1; set_clock_uncertainty 0.2 fast`,
  `${HALF} -multiply_by 2 -divide_by 8 div/Q; set_logic_one sel; set_disable_timing SB_DFFN; set_max_delay 3 -to u1`,
  `${HALF} -edges {1 3 7} div/Q; set_multicycle_path 2 -through [get_nets u0/i]; set_false_path -through u1/i`,
  `${HALF} -divide_by 2 div/Q; set_max_delay -datapath_only 3 -from [list a [get_clocks clk2]] -to {b c}`,
  `${HALF} -divide_by 2 div/Q; set_max_delay 1 -to [all_outputs]; set_logic_unconnected dout; set_disable_timing b/D`,
  `${HALF} -divide_by 2 div/Q; set_false_path -to b; set_min_delay -reset_path 1 -to b; set_clock_groups -async -group fast`,
])('OpenSTA finds the same slacks from write_xdc -sdc after `%s`', async (script, context) => {
  needTools(context, ['sta']);
  const { shell, folder } = timed(CLOCKS + script);
  const ours = weftSlacks(shell.design, part);
  const theirs = await openSta(folder, part.library, writeFiles(shell.design, part, folder, 'sdc'));
  expect(Object.keys(ours).length).toBeGreaterThan(30);
  expect(differences(ours, theirs)).toEqual([]);
});
