// Files as a release wrote them. They are never written again: a new version of the format adds a folder.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { realShell } from '../../packages/tcl-frontend/test/real-shell.ts';

const stored = (name: string) => readFileSync(new URL(`checkpoint-1/${name}.dcp`, import.meta.url));
const records = (bytes) => strFromU8(unzipSync(bytes)['design.txt']).split('\n').sort();

test.each(['routed', 'edited'])('version 1 of the UART example, %s, opens whole and builds', (name) => {
  const { tcl, folder, log } = realShell({}, { 'old.dcp': stored(name) });
  tcl('open_checkpoint old.dcp; write_checkpoint new.dcp');
  expect(records(readFileSync(join(folder, 'new.dcp')))).toEqual(records(stored(name)));
  expect(tcl('get_property OWNER [get_cells queue]')).toBe('équipe 1');
  expect(tcl('get_property PERIOD [get_clocks clk]')).toBe('83.333');
  if (name === 'edited') tcl('remove_cell spare; place_design; route_design');
  expect(tcl('write_bitstream uart.bin')).toBe('uart.bin');
  expect(log.filter((line) => /^(CRITICAL|ERROR)/.test(line))).toEqual([]);
});
