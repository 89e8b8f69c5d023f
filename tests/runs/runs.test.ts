import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { judge } from '../support/judge.ts';
import { run } from '../support/process.ts';
import { randomStimulus } from '../support/stimulus.ts';
import { JUDGE_TOOLS, needTools } from '../support/tools.ts';
import { tclWord } from '../support/weft.ts';
import {
  CREATE,
  designIn,
  FILES,
  filesBelow,
  heldProcess,
  holdingHook,
  HOSTILE,
  isRunning,
  OPEN,
  PART,
  synthesised,
  tcl,
  until,
} from './support.ts';

const copy = synthesised();
const read = (...parts: string[]) => fs.readFileSync(join(...parts), 'utf8');

describe('a run', () => {
  it('of synthesis links a project that has only a netlist', async () => {
    const folder = copy();
    const { said } = await tcl(
      folder,
      `${OPEN}; open_run synth_1; write_edif top.edif; close_project
      create_project q q -part ${PART}; read_edif top.edif; set_property TOP top [current_fileset]
      launch_runs synth_1; wait_on_run synth_1; say state [state synth_1]`,
    );
    expect(said.state).toBe('synth_design Complete! 100%');
  });

  it('goes on from its INCREMENTAL_CHECKPOINT', async () => {
    const folder = copy();
    const again = 'reset_run impl_1; launch_runs impl_1; wait_on_run impl_1';
    await tcl(
      folder,
      `${OPEN}; ${again}; file copy p/p.runs/impl_1/top_routed.dcp last.dcp
      set_property INCREMENTAL_CHECKPOINT [file normalize last.dcp] [get_runs impl_1]; ${again}`,
    );
    expect(read(folder, 'p/p.runs/impl_1/runme.log')).toMatch(/Kept the routes of \d+ nets, routed 0,/);
  });

  it('builds what the project was at its launch, under any names, and tells how it went', async (context) => {
    needTools(context, JUDGE_TOOLS);
    const root = fs.realpathSync(tempFolder());
    const folder = join(root, HOSTILE);
    fs.mkdirSync(folder);
    const files = {
      ...FILES,
      [`${HOSTILE}.xdc`]: FILES['pins.xdc'],
      [`${HOSTILE}.tcl`]: 'puts "hook in [file tail [pwd]] of [get_property TOP [current_design]]"; cd ..',
    };
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
    const { said, stdout } = await tcl(
      folder,
      `set name ${tclWord(HOSTILE)}
      create_project $name p -part ${PART}; add_files top.v; add_files -fileset constrs_1 [list $name.xdc]
      create_run "s $name" -flow {Vivado Synthesis 2022}
      set run [create_run $name -flow {Vivado Implementation 2022} -parent_run "s $name"]
      set_property GENERIC MASK=4 [current_fileset]
      set_property -name {STEPS.SYNTH_DESIGN.ARGS.MORE OPTIONS} -value {-generic MASK=5} -objects [get_runs "s $name"]
      set_property STEPS.PLACE_DESIGN.TCL.POST $name.tcl $run
      set_property STEPS.WRITE_BITSTREAM.ARGS.BIN_FILE true $run
      say before [state $name]
      launch_runs $run -to_step write_bitstream
      say queued [state $name]
      say twice [failure {launch_runs $run}]
      set_property TOP absent [current_fileset]
      set_property TOP top [current_fileset]
      wait_on_run $name
      say synthesis [state "s $name"]
      say after [state $name]
      say again [failure {launch_runs $run}]
      foreach property {DIRECTORY NEEDS_REFRESH STATS.WNS STATS.TNS STATS.WHS STATS.FAILED_NETS STATS.ELAPSED} {
        say [string map {. _} $property] [get_property $property $run]
      }
      say unfinished [get_runs -filter {PROGRESS < 100}]
      open_run $run
      say slack [get_property SLACK [get_timing_paths]]
      open_run "s $name" -name netlist
      say netlist "[current_design] [get_property PERIOD [get_clocks]] [get_property PACKAGE_PIN [get_ports clk]]"`,
      { flags: ['-verify'] },
    );
    const directory = join(folder, 'p', `${HOSTILE}.runs`, HOSTILE);
    expect(said).toMatchObject({
      before: 'Not started 0%',
      queued: 'Queued... 0%',
      twice: expect.stringContaining('is already running and cannot be relaunched'),
      synthesis: 'synth_design Complete! 100%',
      after: 'write_bitstream Complete! 100%',
      again: expect.stringContaining('needs to be reset before launching'),
      DIRECTORY: directory,
      NEEDS_REFRESH: '0',
      STATS_TNS: '0.000000',
      STATS_FAILED_NETS: '0',
      STATS_ELAPSED: expect.stringMatching(/^00:\d\d:\d\d$/),
      unfinished: 'synth_1 impl_1',
      netlist: 'netlist 20.000 21',
    });
    expect(Number(said.STATS_WNS)).toBe(Number(said.slack));
    expect(stdout).toContain(`hook in ${HOSTILE} of top`);
    const outputs =
      'runme.log runme.sh top.tcl top.vdi top.bit top.bin top_opt.dcp top_placed.dcp top_routed.dcp top_utilization_placed.rpt top_timing_summary_routed.rpt top_route_status.rpt .vivado.end.rst .route_design.end.rst';
    expect(fs.readdirSync(directory)).toEqual(expect.arrayContaining(outputs.split(' ')));
    expect(read(directory, 'runme.log')).not.toMatch(/^ERROR/m);
    expect(JSON.parse(read(directory, '.weft/launch.json')).flags).toContain('-verify');
    expect(filesBelow(root).filter((name) => /(^|\/)ran\d$/.test(name))).toEqual([]);

    const work = tempFolder({ 'rom.hex': FILES['rom.hex'] });
    const design = designIn(work, { MASK: 5 });
    await judge(
      design,
      join(directory, 'top.bit'),
      randomStimulus(design.ports, { clocks: ['clk'], cycles: 60 }),
      work,
    );
  });

  it('goes step by step, and back, to the same bits', async () => {
    const folder = copy();
    const { said } = await tcl(
      folder,
      `${OPEN}
      proc go args {launch_runs impl_1 {*}$args; wait_on_run impl_1; state impl_1}
      cd p/p.runs
      say placed [go -to_step place_design]
      put impl_1/mine.rpt {}
      say next [go -next_step]
      set_property STEPS.WRITE_BITSTREAM.ARGS.BIN_FILE 1 impl_1
      say written [go -to_step write_bitstream]
      file copy impl_1/top.bit ../first.bit
      reset_run impl_1 -prev_step
      say back "[state impl_1] [lsort [glob -directory impl_1 -tails *.dcp *.bi? *.rpt]]"
      reset_run impl_1 -from_step place_design
      say further "[state impl_1] [lsort [glob -directory impl_1 -tails *.dcp]] <[get_property STATS.WNS impl_1]>"
      go -to_step write_bitstream
      reset_run synth_1 -noclean_dir
      say reset "[get_property STATUS [get_runs]] [file tail [get_property DIRECTORY impl_1]]"`,
    );
    expect(said).toEqual({
      placed: 'Not started phys_opt_design 60%',
      next: 'Not started route_design 80%',
      written: 'write_bitstream Complete! 100%',
      back: 'route_design Complete! 100% mine.rpt top_opt.dcp top_physopt.dcp top_placed.dcp top_routed.dcp',
      further: 'Not started place_design 40% top_opt.dcp <>',
      reset: '{Not started} {Not started} impl_1_2',
    });
    expect(fs.readFileSync(join(folder, 'p/p.runs/impl_1/top.bit'))).toEqual(
      fs.readFileSync(join(folder, 'p/first.bit')),
    );
  });

  it('is out of date when anything that it read or was told changes, and only then', async () => {
    const folder = copy();
    fs.writeFileSync(join(folder, 'hook.tcl'), '');
    const { said, output } = await tcl(
      folder,
      String.raw`${OPEN}
      set_property STEPS.OPT_DESIGN.TCL.PRE hook.tcl impl_1
      copy_run -name idle impl_1; launch_runs -quiet synth_1 impl_1; wait_on_runs -quiet [get_runs]; delete_run idle
      say built [state impl_1]
      proc stale {} {join [get_property NEEDS_REFRESH [get_runs]] ""}
      proc edited {file more} {
        set f [open $file]; set text [read $f]; close $f
        put $file $text$more; set changed [stale]; put $file $text
        return "$changed [stale]"
      }
      proc altered {property value object} {
        set old [get_property $property $object]
        set_property $property $value $object; set changed [stale]; set_property $property $old $object
        return "$changed [stale]"
      }
      foreach file {top.v step.vh rom.hex pins.xdc hook.tcl} {say [file rootname $file] [edited $file \n]}
      say generic [altered GENERIC MASK=1 [current_fileset]]
      say part [altered PART ice40hx8k-ct256 synth_1]
      say argument [altered STEPS.SYNTH_DESIGN.ARGS.FLATTEN_HIERARCHY full synth_1]
      say strategy [altered STRATEGY Flow_Quick impl_1]
      say enabled [altered STEPS.OPT_DESIGN.IS_ENABLED 0 impl_1]
      say later [altered STEPS.WRITE_BITSTREAM.ARGS.BIN_FILE 1 impl_1]
      file copy pins.xdc more.xdc; add_files -fileset constrs_1 more.xdc
      say added [stale]
      create_run other -flow {Vivado Implementation 2023} -parent_run synth_1
      say constrained [failure {launch_runs other -scripts_only}]
      put more.xdc {set_property RAM_STYLE block [get_cells rom_reg]}
      say steered [failure {launch_runs other -scripts_only}]
      remove_files more.xdc
      put rom.hex "1\n2\n3\n4\n"
      say continued [failure {launch_runs impl_1 -to_step write_bitstream}]
      say implemented [failure {launch_runs other}]
      open_run impl_1
      set_property NEEDS_REFRESH false synth_1
      say forced "[stale] [state synth_1]"`,
    );
    expect(said).toEqual({
      ...Object.fromEntries(
        ['top', 'step', 'rom', 'pins', 'generic', 'part', 'argument'].map((name) => [name, '11 00']),
      ),
      ...Object.fromEntries(['hook', 'strategy', 'enabled'].map((name) => [name, '01 00'])),
      built: 'route_design Complete! 100%',
      later: '00 00',
      added: '11',
      constrained: '',
      steered: expect.stringContaining("Run 'synth_1' needs to be reset before launching"),
      continued: expect.stringMatching(/needs to be reset before launching: '.*rom.hex' has changed/),
      implemented: expect.stringMatching(
        /'synth_1' needs to be reset before launching: '.*rom.hex' has changed/,
      ),
      forced: '000 synth_design Complete! 100%',
    });
    expect(output).toMatch(
      /CRITICAL WARNING: \[Runs 1-6\] Run 'impl_1' is out of date: '.*rom.hex' has changed/,
    );
  });

  it('outlives its shell, shows in another, and stops at a reset', async () => {
    const folder = copy();
    await tcl(
      folder,
      `${OPEN}; set_property STEPS.OPT_DESIGN.TCL.PRE ${holdingHook(folder)} impl_1
      copy_run -name second impl_1; copy_run -name third impl_1
      launch_runs impl_1 second third -jobs 2`,
    );
    const [first] = await Promise.all(
      ['impl_1', 'second'].map((name) => heldProcess(join(folder, 'p/p.runs', name))),
    );
    const { said } = await tcl(
      folder,
      `${OPEN}
      say running [get_property STATUS [get_runs -filter IS_IMPLEMENTATION]]
      say opened [failure {open_run impl_1}]
      wait_on_run impl_1 -timeout 0.001
      reset_run impl_1
      say reset "[state impl_1] [file exists p/p.runs/impl_1]"
      await p/p.runs/third/held
      delete_run third
      put go {}
      wait_on_runs second
      say second [state second]`,
    );
    expect(said).toEqual({
      running: '{Running opt_design...} {Running opt_design...} Queued...',
      opened: expect.stringContaining('is still running'),
      reset: 'Not started 0% 0',
      second: 'route_design Complete! 100%',
    });
    expect(isRunning(first)).toBe(false);
    expect(fs.readdirSync(join(folder, 'p/p.runs')).sort()).toEqual(['second', 'synth_1']);
  });

  it('takes the seed, environment, rules and pipeline of its session', async () => {
    const folder = copy();
    fs.writeFileSync(
      join(folder, 'hook.tcl'),
      'puts "sees [get_param general.seed] $env(MINE) [get_property DIRECTORY [current_project]]"; send_msg_id {Own 1-1} WARNING raised',
    );
    const { said, stdout } = await tcl(
      folder,
      `${OPEN}; set_property STEPS.OPT_DESIGN.TCL.POST hook.tcl impl_1
      set_param general.seed 7; set env(MINE) yes; edit_pipeline -remove propconst
      set_msg_config -id {Own 1-1} -new_severity ERROR
      launch_runs impl_1
      say waited [failure {wait_on_run impl_1}]`,
    );
    expect(stdout).toContain(`sees 7 yes ${join(folder, 'p/p.runs/impl_1')}`);
    expect(stdout).toContain('Pass sweep');
    expect(stdout).not.toContain('Pass propconst');
    expect(said.waited).toMatch(/failed at opt_design: \[Own 1-1\] raised/);
  });

  it('implements a netlist project, with no synthesis', async () => {
    const { said } = await tcl(
      copy(),
      `open_project p/p.xpr; open_run synth_1; write_edif top.edf; close_project
      create_project q q -part ${PART}; set_property DESIGN_MODE GateLvl [current_fileset]
      add_files top.edf; add_files -fileset constrs_1 pins.xdc; set_property TOP top [current_fileset]
      set_property REPORT_STRATEGY {No Reports} impl_1
      launch_runs impl_1 -to_step opt_design; wait_on_run impl_1
      say states [get_property STATUS [get_runs]]`,
    );
    expect(said.states).toBe('{Not started} {Not started place_design}');
  });

  it('can be left as scripts, for someone else to start', async () => {
    const folder = copy();
    for (const name of ['before', 'after'])
      fs.writeFileSync(join(folder, `${name}.sh`), `echo ${name} $(ls *.dcp 2>/dev/null) >> order`);
    fs.mkdirSync(join(folder, 'taken/impl_1'), { recursive: true });
    fs.writeFileSync(join(folder, 'taken/impl_1/mine.v'), '');
    const { said } = await tcl(
      folder,
      `${OPEN}
      say taken [failure {launch_runs impl_1 -dir taken}]
      launch_runs impl_1 -scripts_only -dir elsewhere -to_step opt_design -pre_launch_script before.sh -post_launch_script after.sh
      say scripts [state impl_1]
      exec elsewhere/impl_1/runme.sh &
      wait_on_run impl_1
      say done [state impl_1]`,
    );
    expect(said).toEqual({
      taken: expect.stringContaining('holds other files'),
      scripts: 'Scripts Generated 0%',
      done: 'Not started place_design 40%',
    });
    await until(() => read(folder, 'elsewhere/impl_1/order') === 'before\nafter top_opt.dcp\n');
  });
});

describe('a run that fails', () => {
  it('fails wait_on_run, and what implements it, and says so by mail', async () => {
    const folder = tempFolder({ ...FILES, 'top.v': 'module top(input clk);\n  wire = ;\nendmodule\n' });
    fs.writeFileSync(
      join(folder, 'mail'),
      `#!/bin/sh\n{ echo "$@"; cat; } > '${folder}/m'; mv '${folder}/m' '${folder}/sent'`,
      { mode: 0o755 },
    );
    const { said, stderr } = await tcl(
      folder,
      `${CREATE}; set_property TOP top [current_fileset]
      launch_runs impl_1 -to_step write_bitstream -email_to me@example.invalid
      wait_on_run -quiet synth_1
      failure {wait_on_run impl_1}
      say states "[state synth_1], [state impl_1]"
      say opened [failure {open_run synth_1}]
      say again [failure {launch_runs impl_1}]
      wait_on_run impl_1`,
      { status: 1, env: { PATH: `${folder}:${process.env.PATH}` } },
    );
    expect(said).toEqual({
      states: 'synth_design ERROR 0%, Design Initialization ERROR 0%',
      opened: expect.stringContaining('failed at synth_design'),
      again: expect.stringContaining("Run 'synth_1' needs to be reset before launching"),
    });
    expect(stderr).toMatch(/ERROR: \[Runs 1-15\] Failed runs\(s\) : 'synth_1', 'impl_1'.*top\.v:2/);
    await until(() => fs.existsSync(join(folder, 'sent')));
    expect(read(folder, 'sent')).toMatch(
      /^-s Weft: synth_1, impl_1 failed me@example.invalid\nsynth_1 in .*top\.v:2/,
    );
  });

  it('is not complete if a hook exits, and shows timing that fails', async () => {
    const folder = copy();
    fs.writeFileSync(join(folder, 'exit.tcl'), 'exit 0');
    fs.writeFileSync(join(folder, 'pins.xdc'), FILES['pins.xdc'].replace('-period 20', '-period 0.5'));
    const { said, output } = await tcl(
      folder,
      `${OPEN}; set_property STEPS.WRITE_BITSTREAM.TCL.PRE exit.tcl impl_1
      launch_runs impl_1; wait_on_run impl_1
      say late "[state impl_1] [expr {[get_property STATS.TNS impl_1] < [get_property STATS.WNS impl_1] && [get_property STATS.WNS impl_1] < 0}]"
      launch_runs impl_1 -next_step
      say exited [failure {wait_on_run impl_1}]
      say state [state impl_1]
      reset_run impl_1 -prev_step; reset_property STEPS.WRITE_BITSTREAM.TCL.PRE [get_runs impl_1]
      set_param general.failOnTiming 1
      launch_runs impl_1 -next_step
      say gated "[failure {wait_on_run impl_1}] [state impl_1]"`,
    );
    expect(said).toEqual({
      late: 'route_design Complete, Failed Timing! 100% 1',
      exited: expect.stringContaining('A script called exit 0'),
      state: 'write_bitstream ERROR 83.33%',
      gated: expect.stringMatching(
        /fails setup timing.*write_bitstream ERROR 83.33%$|fails pulse.*write_bitstream ERROR 83.33%$/,
      ),
    });
    expect(output).toContain("CRITICAL WARNING: [Runs 1-13] Run 'impl_1' fails timing.");
  });

  it('shows as failed when it is killed, with its queue or without', async () => {
    const folder = copy();
    const runs = join(folder, 'p/p.runs');
    await tcl(
      folder,
      `${OPEN}; set_property STEPS.OPT_DESIGN.TCL.PRE ${holdingHook(folder)} impl_1
      copy_run -name second impl_1; copy_run -name third impl_1
      launch_runs impl_1 second third`,
    );
    process.kill(await heldProcess(join(runs, 'impl_1')), 'SIGKILL');
    const second = await heldProcess(join(runs, 'second'));
    const queue = JSON.parse(read(runs, 'second/.weft/launch.json')).queue.pid;
    process.kill(queue, 'SIGKILL');
    await until(() => !isRunning(queue));
    const again = await run('sh', [join(runs, 'second/runme.sh')], folder);
    expect([again.status, read(runs, 'second/runme.log')]).toEqual([
      1,
      expect.stringContaining('is already running'),
    ]);
    const { said } = await tcl(
      folder,
      `${OPEN}
      say orphan [state second]
      exec sh -c {kill -9 ${second}}
      foreach run {impl_1 second third} {say $run "[failure {wait_on_run $run}] [state $run]"}`,
    );
    expect(said).toEqual({
      orphan: 'Running opt_design... 20%',
      impl_1: expect.stringMatching(/was killed by SIGKILL.*opt_design ERROR 20%$/),
      second: expect.stringMatching(/was killed, or its machine went down.*opt_design ERROR 20%$/),
      third: expect.stringMatching(/was to start it has been killed.*ERROR 0%$/),
    });
  });

  it('refuses records that are damaged or newer, until it is reset', async () => {
    const folder = copy();
    const { said } = await tcl(
      folder,
      `${OPEN}
      put p/p.runs/synth_1/.weft/launch.json {{"format": "weft-launch", "version": 2}}
      say newer [failure {state synth_1}]
      put p/p.runs/synth_1/.weft/launch.json {{"form}}
      say damaged [failure {launch_runs impl_1}]
      reset_run synth_1
      say reset [state synth_1]`,
    );
    expect(said).toEqual({
      newer: expect.stringContaining('from a newer Weft'),
      damaged: expect.stringContaining('is damaged'),
      reset: 'Not started 0%',
    });
  });
});

it('launches once when two shells launch one run together, and leaves no job behind', async () => {
  const folder = copy();
  await tcl(folder, `${OPEN}; set_property STEPS.INIT_DESIGN.TCL.PRE ${holdingHook(folder)} impl_1`);
  const race = (own: string, other: string) =>
    tcl(
      folder,
      `open_project p/p.xpr; put ${own} {}; await ${other}; say failure [failure {launch_runs impl_1}]`,
    );
  const failures = (await Promise.all([race('a', 'b'), race('b', 'a')]))
    .map(({ said }) => said.failure)
    .sort();
  expect(failures).toEqual(['', expect.stringContaining('is already running')]);
  // With its queue dead and its project deleted, a job ends by itself.
  const pid = await heldProcess(join(folder, 'p/p.runs/impl_1'));
  process.kill(JSON.parse(read(folder, 'p/p.runs/impl_1/.weft/launch.json')).queue.pid, 'SIGKILL');
  fs.rmSync(join(folder, 'p'), { recursive: true });
  await until(() => !isRunning(pid));
});
