// Which Yosys maps, and the cache of the built-in one.

import fs from 'node:fs';
import path from 'node:path';
import { library } from '@weft/ice40';
import { findDifference } from '@weft/testing';
import { describe, expect, it } from 'vitest';
import { tempFolder } from '../../../tests/support/folders.ts';
import { needNativeYosys } from '../../../tests/support/tools.ts';
import { yosysBinary } from '../src/yosys/binary.ts';
import { failure, synthesise } from './support.ts';

const SOURCE = `module top(input clk, input [3:0] a, b, output reg [7:0] q = 3);
  always @(posedge clk) q <= a[0] ? q + a : q ^ (b << a[2:1]);
endmodule`;

describe('a native Yosys', () => {
  it('gives a netlist that does what the built-in one does', (context) => {
    const { design, messages } = synthesise(SOURCE, { yosys: needNativeYosys(context) });
    expect(messages.filter(({ severity }) => severity !== 'INFO')).toEqual([]);
    expect(findDifference(synthesise(SOURCE).design, design, library)).toBeUndefined();
  });

  it('is refused if it is missing or is another program', () => {
    for (const yosys of ['no-such-yosys', process.execPath])
      expect(failure(SOURCE, { yosys })).toMatch(/^Synth 1-70 .* is no Yosys that can be run/);
  });

  it('is refused if it is too old, and fails the pass if it dies', (context) => {
    if (process.platform === 'win32') context.skip('needs a POSIX shell');
    const claiming = (version: string) => {
      const folder = tempFolder({ yosys: `#!/bin/sh\necho Yosys ${version}\nexit 3\n` });
      fs.chmodSync(path.join(folder, 'yosys'), 0o755);
      return failure(SOURCE, { yosys: path.join(folder, 'yosys') });
    };
    expect(claiming('0.9')).toMatch(/^Synth 1-70 .* is Yosys 0\.9, and Weft needs 0\.69 or later/);
    expect(claiming('1.0')).toMatch(/^Synth .*status 3/);
  });
});

it('the rewritten WebAssembly is cached, and a damaged or unwritable cache costs only time', () => {
  const empty = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);
  const root = tempFolder({ 'package.json': '{"version":"1.2"}', 'gen/yosys.core.wasm': empty, file: '' });
  const load = (cache = 'cache') => [...yosysBinary(path.join(root, 'gen'), path.join(root, cache))];
  const file = path.join(root, 'cache', 'yosys-1', '1.2.wasm');
  expect([load(), load('file')]).toEqual([[...empty], [...empty]]);
  const whole = fs.readFileSync(file);
  for (const damaged of [whole.subarray(0, 6), whole.with(4, 2), Buffer.alloc(0)]) {
    fs.writeFileSync(file, damaged);
    expect(load()).toEqual([...empty]);
    expect(fs.readFileSync(file)).toEqual(whole);
  }
  fs.rmSync(path.join(root, 'gen'), { recursive: true });
  expect(load()).toEqual([...empty]);
});
