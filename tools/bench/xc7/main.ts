// Measures the 7-series device cache, and gives the same netlists to Weft and to nextpnr-xilinx.

import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { mustRun } from '../../../tests/support/process.ts';
import { missingTools } from '../../../tests/support/tools.ts';
import { ROOT, WEFT } from '../../../tests/support/weft.ts';
import { compare, OPTIONS, usage } from '../comparison.ts';
import { runMain, userPath } from '../options.ts';
import { measure, type Flows } from '../runs.ts';
import { measureCache } from './device-cache.ts';
import { nextpnr, prepare, weft, type Job, type Peer } from './flows.ts';
import { flowsFromHdl } from './from-hdl.ts';
import { PART, SMALL_PART, xc7Benchmarks } from './suite.ts';

const USAGE = `Usage: npm run bench-xc7 -- [options]
  WEFT_XRAY_DB must name a folder with Project X-Ray's database.
${usage(PART)}
  --peer FILE     the nextpnr-xilinx program. Without it, only Weft runs
  --chipdb FILE   its database for the part
  --assembler FILE  a program that takes a part, a FASM file and a .bit to write. Its time counts as the peer's
  --hdl YOSYS     instead build blinky from Verilog for an ${SMALL_PART}. The peer gets this native Yosys
  --warm          use the device cache as it is, and do not measure it`;

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: {
      ...OPTIONS,
      peer: { type: 'string' },
      chipdb: { type: 'string' },
      assembler: { type: 'string' },
      hdl: { type: 'string' },
      warm: { type: 'boolean' },
    },
  });
  const database = process.env.WEFT_XRAY_DB;
  if (values.help || !database) {
    console.log(USAGE);
    return values.help ? 0 : 1;
  }
  if (!values.peer !== !values.chipdb) throw new Error('--peer and --chipdb go together');
  const [program, chipdb, assembler, yosys] = [values.peer, values.chipdb, values.assembler, values.hdl].map(
    (path) => path && userPath(path),
  );
  const peer: Peer | undefined = program && chipdb ? { program, chipdb, assembler } : undefined;
  const missing = missingTools(['yosys', 'time']);
  if (missing) throw new Error(`The benchmark ${missing}`);

  const [work, checks] = [userPath(values.work), !values['no-check']];
  let flows: Flows<Job> = { weft: (job, seed, folder) => weft(job, { seed, checks }, folder) };
  if (!values['no-high'])
    flows.high = (job, seed, folder) => weft(job, { seed, checks, effort: 'high' }, folder);
  if (peer) flows.nextpnr = (...given) => nextpnr(peer, ...given);
  let benchmarks = xc7Benchmarks();
  if (yosys) {
    flows = flowsFromHdl(yosys, checks, peer);
    benchmarks = benchmarks.flatMap((each) => (each.name === 'blinky' ? { ...each, part: SMALL_PART } : []));
  }

  if (!values.warm) console.log(await measureCache(work));
  return compare(values, benchmarks, PART, async (benchmark, seeds) => {
    await mustRun(process.execPath, [WEFT, 'device', 'install', benchmark.part], ROOT);
    const home = join(work, 'runs', `xc7-${benchmark.name}`);
    return measure(benchmark, prepare(benchmark, database, work), flows, seeds, home);
  });
}

await runMain(main);
