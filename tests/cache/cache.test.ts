import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run, succeeded } from '../support/process.ts';
import { Random } from '../support/random.ts';
import { THOROUGH } from '../support/seeds.ts';
import { BATCH, WEFT, weft } from '../support/weft.ts';
import { config, pins, plugin, project } from './support.ts';

const ALWAYS_RUN = ['read_constraints'];
const withoutTimes = (text) =>
  text.replace(/^ {2}Time [^]*?(?=^ {2}Files)/m, '').replace(/^\w+: \d+% .*\n/gm, '');

describe('the pass cache', () => {
  it('changes neither bits nor messages, and recomputes what is damaged', async () => {
    const { build, record, entries, folder } = project({
      'weft.json': config({
        reports: [{ report: 'report_timing_summary' }, { report: 'report_utilization' }],
      }),
    });
    const plain = await build('--no-cache');
    expect(entries).toThrow('ENOENT');
    expect((await build()).computed).toEqual(plain.computed);
    const { results } = record();
    fs.rmSync(join(folder, 'out'), { recursive: true });
    const warm = await build();
    expect([warm.computed, warm.bits]).toEqual([ALWAYS_RUN, plain.bits]);
    expect(withoutTimes(warm.stdout)).toBe(withoutTimes(plain.stdout));
    expect(warm.stdout).toMatch(/route .*cached/);
    expect(record()).toMatchObject({ format: 'weft-run', version: 1, status: 0, results });
    expect(record().files).toEqual([join(folder, 'out/top.bin')]);
    expect(warm.stdout).toContain(`met: setup slack ${results.timing.wns.toFixed(3)} ns`);

    for (const file of entries()) {
      const bytes = fs.readFileSync(file);
      bytes[bytes.length >> 1] ^= 1;
      if (bytes.length > 1000) fs.writeFileSync(file, bytes);
    }
    const mended = await build();
    expect(mended.stdout).toContain('[Cache 1-1]');
    expect([mended.computed, mended.bits]).toEqual([expect.arrayContaining(['link', 'bitgen']), plain.bits]);

    expect((await weft(['cache'], folder)).stdout).toContain(`Entries: ${entries().length}\n`);
    succeeded(await weft(['cache', 'clear'], folder));
    expect(entries()).toEqual([]);
  });

  it('synthesises again for an include, a memory file or a define, and not for a pin', async () => {
    const settings = { sources: ['rtl/top.v'], includeDirs: ['first', 'second'] };
    const { build, write } = project({
      'weft.json': config(settings),
      'first/other.vh': '',
      'second/op.vh': '`define OP ^\n',
      'rtl/rom.hex': '0 1\n',
      'rtl/top.v': `\`include "op.vh"
        module top(input clk, a, output reg y);
          reg rom [0:1];
          initial $readmemh("rom.hex", rom);
          always @(posedge clk) y <= \`ifdef INVERT ~ \`endif (rom[a] \`OP y);
        endmodule\n`,
    });
    const seen = [(await build()).bits.toString('hex')];
    const changes = [
      ['pins.xdc', pins(97), false],
      // It hides the one that was found.
      ['first/op.vh', '`define OP |\n', true],
      ['rtl/rom.hex', '1 0\n', true],
      ...(THOROUGH ? [['weft.json', config({ ...settings, defines: { INVERT: 1 } }), true]] : []),
    ];
    for (const [file, text, synthesises] of changes) {
      write(file, text);
      const { computed, bits } = await build();
      expect([file, computed.includes('synth')]).toEqual([file, synthesises]);
      expect(seen).not.toContain(bits.toString('hex'));
      seen.push(bits.toString('hex'));
    }
  });

  it("follows a plug-in's helper, and does not cache one that reads on its own", async () => {
    const { build, write } = project({
      'weft.json': config({ plugins: ['./mine.cjs'] }),
      'mine.cjs': plugin("context.log.info('Mine 1-1', helper.text)"),
      'helper.cjs': "exports.text = 'one';",
    });
    await build();
    expect((await build()).computed).toEqual(ALWAYS_RUN);
    write('helper.cjs', "exports.text = require('fs').readFileSync(__dirname + '/note', 'utf8');");
    for (const note of ['two', 'three']) {
      write('note', note);
      const { computed, stdout } = await build();
      expect(computed).toEqual([...ALWAYS_RUN, 'mine']);
      expect(stdout).toContain(`[Mine 1-1] ${note}`);
      expect(stdout).toContain('[Cache 1-3]');
    }
  });

  it('keeps -force and failing on timing under Tcl', async () => {
    const { folder, record, read } = project({
      'pins.xdc': pins(99, 0.5),
      'run.tcl': `read_json top.json; read_xdc pins.xdc; link_design -part ice40hx1k-tq144 -top top
        place_design; route_design; write_bitstream top.bin\n`,
    });
    const script = () => weft(['-fail_on_timing', '-record', 'record.json', ...BATCH, 'run.tcl'], folder);
    const cold = await script();
    const bits = read('top.bin');
    expect((await script()).stderr).toContain("[Bitgen 1-4] 'top.bin' exists");
    expect(record()).toMatchObject({ status: 1, failedPass: 'bitgen' });
    fs.rmSync(join(folder, 'top.bin'));
    const warm = await script();
    expect([warm.status, warm.stderr, read('top.bin')]).toEqual([1, cold.stderr, bits]);
    expect(warm.stderr).toContain('[Timing 1-3]');
    expect(record().passes.filter(({ cached }) => !cached)).toEqual([]);
    expect(record().results.timing.verdict).toMatch(/^FAILED/);
  });

  /** Ends the process in the middle of its Nth write, or just before its Nth rename. */
  const KILLER = `const fs = require('node:fs');
    let left = Number(process.argv.pop());
    for (const name of ['appendFileSync', 'renameSync']) {
      const real = fs[name];
      fs[name] = (file, data, ...rest) => {
        if (left-- > 0) return real(file, data, ...rest);
        if (name !== 'renameSync') real(file, data.slice(0, data.length >> 1));
        process.kill(process.pid, 'SIGKILL');
      };
    }`;

  it('is left sound, as are earlier outputs, by runs that are killed or run side by side', async () => {
    const { build, write, read, folder, entries } = project({ 'killer.cjs': KILLER });
    const old = (await build('--no-cache')).bits;
    write('pins.xdc', pins(97));
    const killed = async (moment, ...words) => {
      const command = ['-r', './killer.cjs', WEFT, 'run', 'weft.json', ...words, String(moment)];
      const { status } = await run(process.execPath, command, folder);
      expect([status, read('out/top.bin')]).toEqual([null, old]);
    };
    // Each run gets a little further, on what the earlier ones left.
    const random = new Random('kill');
    for (let i = 0; i < (THOROUGH ? 12 : 2); i++) await killed(random.int(0, 9));
    await killed(0, '--no-cache');
    const leftOver = () =>
      [...entries(), ...fs.readdirSync(join(folder, 'out'))].filter((f) => /\.tmp$/.test(f));
    expect(leftOver()).toHaveLength(2);

    const both = await Promise.all([build(), build()]);
    const { bits } = await build('--no-cache');
    expect(bits).not.toEqual(old);
    for (const each of both) expect([each.bits, each.stdout.includes('[Cache ')]).toEqual([bits, false]);
    expect(leftOver()).toEqual([]);
  });
});
