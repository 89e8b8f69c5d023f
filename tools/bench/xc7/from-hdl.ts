// Blinky from its Verilog to a .bit: Weft with its own Yosys, against a native Yosys and the peer.

import { join } from 'node:path';
import { readExample } from '../../../tests/support/examples.ts';
import { tclWord } from '../../../tests/support/weft.ts';
import type { Flows } from '../runs.ts';
import { oneAfterAnother, timed } from '../timed.ts';
import { build } from '../weft.ts';
import { judge, nextpnr, writeConstraints, type Job, type Peer } from './flows.ts';

export function flowsFromHdl(yosys: string, checks: boolean, peer?: Peer): Flows<Job> {
  const { top, sources } = readExample('blinky');
  const flows: Flows<Job> = {
    async weft(job, seed, folder) {
      writeConstraints(job, folder);
      const opening = [
        `read_verilog [list ${sources.map(tclWord).join(' ')}]`,
        'read_xdc pins.xdc',
        `synth_design -top ${top} -part ${tclWord(job.part)}`,
        'opt_design',
      ];
      const built = await build(opening, 'design.bit', { seed, checks }, folder);
      return { ...built, ...(await judge(job, 'design.bit', folder)) };
    },
  };
  if (peer)
    flows.nextpnr = async (job, seed, folder) => {
      const script = `synth_xilinx -flatten -top ${top}; write_json netlist.json`;
      const mapping = await timed('yosys', [yosys, '-q', '-p', script, ...sources], folder);
      const rest = await nextpnr(peer, { ...job, netlist: join(folder, 'netlist.json') }, seed, folder);
      return { ...rest, ...oneAfterAnother([mapping, rest]) };
    };
  return flows;
}
