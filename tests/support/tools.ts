import { existsSync } from 'node:fs';
import { machine } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';

export const CELL_MODELS = '/usr/share/yosys/ice40/cells_sim.v';
export const XC7_CELL_MODELS = '/usr/share/yosys/xilinx/cells_sim.v';
export const CHIPDB = '/usr/share/fpga-icestorm/chipdb';
export const SSHD = '/usr/sbin/sshd';
export const MUNGED = '/usr/sbin/munged';
export const SLURMCTLD = '/usr/sbin/slurmctld';
export const SLURMD = '/usr/sbin/slurmd';
export const NSS_WRAPPER = `/usr/lib/${machine()}-linux-gnu/libnss_wrapper.so`;

/** Each outside program or data file, with the Debian package that holds it. */
const PACKAGES = {
  iverilog: 'iverilog',
  vvp: 'iverilog',
  ghdl: 'ghdl',
  icepack: 'fpga-icestorm',
  iceunpack: 'fpga-icestorm',
  icetime: 'fpga-icestorm',
  icebox_explain: 'fpga-icestorm',
  icebox_vlog: 'fpga-icestorm',
  'nextpnr-ice40': 'nextpnr-ice40',
  sta: 'opensta',
  yosys: 'yosys',
  openFPGALoader: 'openfpgaloader',
  srec_cat: 'srecord',
  tclsh: 'tcl',
  time: 'time',
  python3: 'python3 python3-numpy',
  sbatch: 'slurm-wlm',
  ssh: 'openssh-client',
  'ssh-keygen': 'openssh-client',
  [SSHD]: 'openssh-server',
  [MUNGED]: 'munge',
  [SLURMCTLD]: 'slurm-wlm',
  [SLURMD]: 'slurm-wlm',
  [NSS_WRAPPER]: 'libnss-wrapper',
  [XC7_CELL_MODELS]: 'yosys',
  [CELL_MODELS]: 'yosys',
  [CHIPDB]: 'fpga-icestorm-chipdb',
} as const;

export type Tool = Extract<keyof typeof PACKAGES, string>;

export const ICARUS: readonly Tool[] = ['iverilog', 'vvp', CELL_MODELS];
/** All that `decode` and `judge` use. */
export const JUDGE_TOOLS: readonly Tool[] = [...ICARUS, 'icepack', 'iceunpack', 'icebox_vlog', CHIPDB];

function isInstalled(tool: Tool): boolean {
  if (isAbsolute(tool)) return existsSync(tool);
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, tool)));
}

/** Says what is absent and how to get it, or gives undefined when nothing is. */
export function missingTools(tools: readonly Tool[]): string | undefined {
  const missing = tools.filter((tool) => !isInstalled(tool));
  if (missing.length === 0) return undefined;
  const packages = new Set(missing.map((tool) => PACKAGES[tool]));
  return `needs ${missing.join(', ')} (apt-get install ${[...packages].join(' ')})`;
}

/** Skips the test when a tool is absent. In CI it fails instead, so that no judge drops out unseen. */
export function needTools(context: { skip(reason: string): void }, tools: readonly Tool[]): void {
  const reason = missingTools(tools);
  if (reason === undefined) return;
  if (process.env.CI) throw new Error(`This test ${reason}`);
  context.skip(reason);
}

/** A Yosys that is new enough for `synth_design -yosys`, which Debian's is not. */
export function needNativeYosys(context: { skip(reason: string): void }): string {
  const program = process.env.WEFT_TEST_YOSYS ?? '';
  const reason = 'needs WEFT_TEST_YOSYS to name a Yosys of 0.69 or later';
  if (!program && process.env.CI) throw new Error(`This test ${reason}`);
  if (!program) context.skip(reason);
  return program;
}
