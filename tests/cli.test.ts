import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { succeeded } from './support/process.ts';
import { BATCH, runConfig, runScript, weft, WEFT } from './support/weft.ts';

const SHELL = ['-mode', 'tcl', '-nolog', '-nojournal'];
const read = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');

/** Starts a program whose output the test waits for, piece by piece. */
function converse(command: string, args: string[], cwd: string) {
  const child = spawn(command, args, { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  return {
    child,
    sees: (text: string) => expect.poll(() => output, { timeout: 120_000 }).toContain(text),
    status: new Promise((resolve) => child.on('close', (code, signal) => resolve(code ?? signal))),
  };
}

function piped(input: string, args: string[] = [], folder = tempFolder()) {
  return spawnSync(process.execPath, [WEFT, ...SHELL, ...args], { cwd: folder, input, encoding: 'utf8' });
}

describe('batch mode', () => {
  test('passes arguments as they are, and takes the exit status from the script', async () => {
    const folder = tempFolder({ 'a.tcl': 'puts "$argv0 $argc"; foreach a $argv {puts $a}; exit 7' });
    const outcome = await runScript('a.tcl', folder, ['two words', '[exit] {', '-mode']);
    expect(outcome).toMatchObject({ status: 7, output: 'a.tcl 3\ntwo words\n[exit] {\n-mode\n' });
    expect(readdirSync(folder)).toEqual(['a.tcl']);
  });

  test('stops at an error, with its file and line and nothing else', async () => {
    const folder = tempFolder({ 'a.tcl': 'proc p {} {\n  set nothing\n}\np\nputs late' });
    const { status, output } = await runScript('a.tcl', folder);
    expect(status).toBe(1);
    expect(output).toMatch(/^ERROR: \[Tcl 1-1\] can't read "nothing": no such variable \[.*a\.tcl:2\]\n$/);
    expect((await runScript('gone.tcl', folder)).stderr).toMatch(/^ERROR: \[Common 1-1\] .*gone\.tcl.*\n$/);
  });

  test('keeps a log and a journal, and the previous pair', async () => {
    const folder = tempFolder({ 'a b.tcl': 'puts stderr "run $argv"' });
    for (const n of ['1', '2\nexit 9'])
      await weft(['-mode', 'batch', '-source', 'a b.tcl', '-tclargs', n], folder);
    expect(read(folder, 'weft.backup.log')).toMatch(/\nrun 1\n$/);
    expect(read(folder, 'weft.log')).toContain('run {2');
    expect(read(folder, 'weft.jou').replace(/^#.*\n/gm, '')).toBe('source {a b.tcl}\n');
    const refused = await weft(['-mode', 'batch', '-source', 'a b.tcl', '-log', 'no/x.log'], folder);
    expect(refused).toMatchObject({ status: 1, output: expect.stringContaining("Cannot write 'no/x.log'") });
  });

  test('finishes its work when its reader has gone', async () => {
    const script = 'for {set i 0} {$i < 100000} {incr i} {puts "line $i"}; close [open done w]';
    const folder = tempFolder({ 'a.tcl': script });
    const { child, status } = converse(process.execPath, [WEFT, ...BATCH, 'a.tcl'], folder);
    child.stdout.destroy();
    expect(await status).toBe(0);
    expect(existsSync(join(folder, 'done'))).toBe(true);
  });

  test('is stopped by Ctrl-C, which no script can catch', async () => {
    const folder = tempFolder({ 'a.tcl': 'puts ready; while 1 {catch {while 1 {}}}' });
    const { child, sees, status } = converse(process.execPath, [WEFT, ...BATCH, 'a.tcl'], folder);
    await sees('ready');
    child.kill('SIGINT');
    expect(await status).toBe(130);
    await sees('ERROR: [Common 1-22] Interrupted.');
  });
});

describe('the shell', () => {
  test('reads a pipe, across lines, and prints results', () => {
    const { status, stdout } = piped('proc f {} {\r\nreturn 4\r\n}\r\nf\r\ngets stdin\r\ntyped\r\nexpr 1+1');
    expect({ status, stdout }).toEqual({ status: 0, stdout: '4\ntyped\n2\n' });
  });

  test('goes on after an error, which shows in the status unless `exit` gives one', () => {
    const folder = tempFolder({ 'a.tcl': 'set x 5; error boom; set x 6' });
    expect(piped('set x', ['-source', 'a.tcl'], folder)).toMatchObject({ status: 1, stdout: '5\n' });
    expect(piped('nope\nputs on\nexit 0\nputs off')).toMatchObject({ status: 0, stdout: 'on\n' });
    expect(piped('puts {open')).toMatchObject({ status: 1, stderr: expect.stringContaining('close-brace') });
  });

  test('returns to its prompt after Ctrl-C on a terminal', async (context) => {
    const hasScript = spawnSync('script', ['--version']).status === 0;
    if (!hasScript && !process.env.CI) context.skip('needs script (apt-get install bsdutils)');
    const folder = tempFolder();
    const command = `exec "$NODE" "$WEFT" ${SHELL.join(' ')}`;
    const args = [`NODE=${process.execPath}`, `WEFT=${WEFT}`, 'script', '-qec', command, '/dev/null'];
    const { child, sees, status } = converse('env', args, folder);
    await sees('weft% ');
    child.stdin.write('proc spin {} {puts spin[expr 6*7]; while 1 {}}; set x 3; spin\r');
    await sees('spin42');
    child.stdin.write('\x03');
    await sees('Interrupted.');
    child.stdin.write('exit [expr {$x + [info level]}]\r');
    expect(await status).toBe(3);
  });
});

describe('a whole flow', () => {
  const files = {
    'top.v': `module top #(parameter N = 2) (input clk, output led);
      reg [N-1:0] count = 0;
      always @(posedge clk) count <= count + \`STEP;
      assign led = count[N-1];
    endmodule`,
    'pins.pcf': 'set_io clk 21\nset_io led 99\n',
    'clock.xdc': 'create_clock -period 50 [get_ports clk]\nset_property PULLUP true [get_ports gone]\n',
  };
  const implement = `read_verilog top.v; read_pcf pins.pcf
    synth_design -top top -part ice40hx1k-tq144 -generic N=12 -verilog_define STEP=3
    opt_design; place_design; route_design`;

  test('gives the same bits from a script and a config, and ends with a summary', async () => {
    const config = {
      ...{ version: 1, part: 'ice40hx1k-tq144', top: 'top', sources: ['*.v'], seed: 9 },
      ...{ constraints: ['pins.pcf', 'clock.xdc'], generics: { N: 12 }, defines: { STEP: 3 } },
      ...{ reports: [{ report: 'report_utilization', file: 'out/u.rpt' }], bitstream: 'out/b.bin' },
    };
    const folder = tempFolder({
      ...files,
      'weft.json': JSON.stringify(config),
      'a.tcl': `set_param general.seed 9; read_xdc clock.xdc; ${implement}; write_bitstream a.bin`,
    });
    const scripted = succeeded(await runScript('a.tcl', folder));
    const configured = succeeded(await runConfig(join(folder, 'weft.json'), tempFolder()));
    expect(readFileSync(join(folder, 'a.bin')).equals(readFileSync(join(folder, 'out/b.bin')))).toBe(true);
    expect(read(folder, 'out/u.rpt')).toContain('ice40hx1k-tq144');
    for (const { stdout } of [scripted, configured]) {
      expect(stdout).toMatch(/\nSummary\n +Design +top on ice40hx1k-tq144\n +Resources .*\d+ of 1280/);
      expect(stdout).toMatch(/Timing +met: setup slack \d.*\n +clock clk needs 20.00 MHz, reaches/);
      expect(stdout).toMatch(
        / total +\d+\.\d\d s\n +Files [^]*\.bin\n +Messages +0 errors, 1 critical warning,/,
      );
    }
  });

  test('does not wait for Yosys after Ctrl-C, and writes nothing', async () => {
    const folder = tempFolder({
      ...files,
      'a.tcl': `${implement}; puts ready; while 1 {synth_design -part ice40hx1k-tq144 -verilog_define STEP=1}`,
    });
    const { child, sees, status } = converse(process.execPath, [WEFT, ...BATCH, 'a.tcl'], folder);
    await sees('ready\nCommand: synth_design');
    child.kill('SIGINT');
    expect(await status).toBe('SIGINT');
    await sees('Interrupted.');
    expect(readdirSync(folder)).toHaveLength(4);
  });

  test('writes no bitstream for a pin that moved after routing, and calls no clock met that has no constraint', async () => {
    const move = 'set_property PACKAGE_PIN 98 [get_ports led]; catch {write_bitstream stale.bin}';
    const folder = tempFolder({ ...files, 'a.tcl': `${implement}; ${move}; place_design; route_design` });
    const { stdout, stderr } = succeeded(await runScript('a.tcl', folder));
    expect(stderr).toContain('write_bitstream needs');
    expect(existsSync(join(folder, 'stale.bin'))).toBe(false);
    expect(stdout).toMatch(/Timing +unconstrained/);
    expect(stdout).not.toMatch(/\bmet\b/);
  });
});
