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

function start(args: string[], cwd: string, input = '', env = {}) {
  return spawnSync(process.execPath, [WEFT, ...args], {
    cwd,
    input,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
}

function piped(input: string, args: string[] = [], folder = tempFolder()) {
  return start([...SHELL, ...args], folder, input);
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

  test('keeps a log, a journal that replays, and the earlier ones', async () => {
    const folder = tempFolder({ 'a b.tcl': 'puts stderr "run $argv"' });
    for (const n of ['1', '2\nexit 9'])
      await weft(['-mode', 'batch', '-source', 'a b.tcl', '-tclargs', n], folder);
    expect(read(folder, 'weft.backup.log')).toMatch(/\nrun 1\n$/);
    expect(read(folder, 'weft.log')).toContain('run {2');
    expect(read(folder, 'weft.jou')).toMatch(/\nsource \{a b.tcl\}\n$/);
    const replay = await weft(['-mode', 'batch', '-source', 'weft.jou'], folder);
    expect(replay).toMatchObject({ status: 0, output: 'run {2\nexit 9}\n' });
    expect(read(folder, 'weft_2.backup.log')).toMatch(/\nrun 1\n$/);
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

describe('starting up', () => {
  const mark = (name: string) => `lappend order ${name}`;
  const home = (folder: string) => ({
    HOME: folder,
    XDG_CONFIG_HOME: '',
    XILINX_VIVADO: join(folder, 'site'),
  });

  test("sources the site's init script, then the user's, then that of -init", () => {
    const folder = tempFolder({
      'site/scripts/init.tcl': mark('site'),
      '.Xilinx/Vivado/Vivado_init.tcl': mark('user'),
      '.Xilinx/Vivado/init.tcl': mark('outdated'),
      '.config/weft/init.tcl': mark('weft'),
      'vivado.tcl': mark('here'),
      'a.tcl': 'puts $order',
    });
    const order = (...args: string[]) => start([...args, ...BATCH, 'a.tcl'], folder, '', home(folder)).stdout;
    expect(order('-init')).toMatch(/^(INFO: \[Shell 1-21\] .*\n){3}site user weft here\n$/);
    expect(order('-noinit', '-init', 'vivado.tcl')).toBe('here\n');
  });

  test('stops at an error in an init script', () => {
    const folder = tempFolder({ '.Xilinx/Vivado/init.tcl': '\nset_param no.such 1', 'a.tcl': 'puts late' });
    const { status, stdout, stderr } = start([...BATCH, 'a.tcl'], folder, '', home(folder));
    expect([status, stdout.includes('late')]).toEqual([1, false]);
    expect(stderr).toMatch(/no parameter 'no.such'.*init\.tcl:2\]/);
  });

  test("takes the flags of Vivado's own launch scripts", () => {
    const folder = tempFolder({ 'a.tcl': 'set_msg_limit 0; send_msg_id A-1 INFO seen' });
    const flags = ['-m64', '-product', 'Vivado', '-messageDb', 'v.pb', '-notrace', '-verbose'];
    const { status, stdout } = start([...flags, ...BATCH, 'a.tcl'], folder);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^(INFO: \[Shell 1-20\] -\w+ has no effect.*\n){3}INFO: \[A-1\] seen\n$/);
  });
});

describe('the shell', () => {
  test('leaves a journal that repeats the session, errors and all, and that a later one continues', () => {
    const folder = tempFolder({ 'a.tcl': 'set n $argv; error early' });
    const session = [
      'proc twice {} {',
      'set ::n [expr {$::n * 2}]',
      '}',
      'twice',
      '!!',
      'incr n; nope \\}',
      '# note',
      'exit',
    ];
    start(['-nolog', '-source', 'a.tcl', '-tclargs', '5'], folder, session.join('\n'));
    const replay = (input: string) => start(['-nolog', '-source', 'weft.jou'], folder, input);
    expect(replay('incr n 100')).toMatchObject({ status: 0, stdout: '121\n' });
    expect(replay('set n')).toMatchObject({ status: 0, stdout: '121\n' });
  });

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

  test('completes, remembers and returns to its prompt after Ctrl-C on a terminal', async (context) => {
    const hasScript = spawnSync('script', ['--version']).status === 0;
    if (!hasScript && !process.env.CI) context.skip('needs script (apt-get install bsdutils)');
    const folder = tempFolder({ history: 'puts old[expr 5*5]\n' });
    const command = `exec "$NODE" "$WEFT" ${SHELL.join(' ')}`;
    const variables = [`NODE=${process.execPath}`, `WEFT=${WEFT}`, 'WEFT_HISTORY=history', 'TERM=xterm'];
    const args = [...variables, 'script', '-qec', command, '/dev/null'];
    const { child, sees, status } = converse('env', args, folder);
    await sees('weft% ');
    child.stdin.write('\x1b[A\r');
    await sees('old25');
    child.stdin.write('get_param general.se');
    await sees('general.se');
    child.stdin.write('\t');
    await sees('general.seed');
    child.stdin.write('\r');
    await expect
      .poll(() => read(folder, 'history'), { timeout: 120_000 })
      .toContain('get_param general.seed\n');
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

  test("stops at a latch, by Vivado's id for it", async () => {
    const folder = tempFolder({
      'top.v': 'module top (input g, d, output reg q);\n  always @* if (g) q = d;\nendmodule',
      'a.tcl': `set_msg_config -id {Synth 8-327} -new_severity ERROR
        read_verilog top.v; synth_design -quiet -top top -part ice40hx1k-tq144; puts late`,
    });
    const { status, stdout, stderr } = await runScript('a.tcl', folder);
    expect([status, stdout.includes('late')]).toEqual([1, false]);
    expect(stderr).toMatch(/^ERROR: \[Synth 1-14\] Inferred a latch .*top\.v:2\]\n$/);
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
