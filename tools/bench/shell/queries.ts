// Times queries and changes of properties on a large netlist, in the built command and with undo history on.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { succeeded } from '../../../tests/support/process.ts';
import { runScript } from '../../../tests/support/weft.ts';
import { median } from '../figures.ts';

const RUNS = 3;
const [CORES, LANES, STAGES] = [100, 10, 50];
export const CELLS = CORES * LANES * STAGES * 2;
const CALLS = 10_000;

export interface Timed {
  readonly name: string;
  readonly wallMs: number;
  readonly cpuMs: number;
  readonly limitMs?: number;
}

interface Case {
  readonly name: string;
  readonly script: string;
  /** A script that must then give this count, so that no case is timed doing nothing. */
  readonly check: readonly [script: string, count: number];
  readonly limitMs?: number;
}

const query = (words: string, count: number, limitMs?: number): Case => ({
  name: words,
  script: `set found [${words}]`,
  check: ['llength $found', count],
  limitMs,
});

const setting = (property: string, value: string, names: string, target: string): Case => ({
  name: `${CALLS} x set_property ${property} ${value} ${target}`,
  script: `foreach name $${names} {set_property ${property} ${value} ${target}}`,
  check: [`llength [get_cells -hier -filter {${property} == ${value}}]`, CALLS],
  limitMs: 2000,
});

/** The first is the first query of its process. */
const CASES: readonly Case[] = [
  query('get_cells -hier -filter {REF_NAME == FDRE}', CELLS / 2, 200),
  query('get_cells -hier -filter {IS_SEQUENTIAL && NAME =~ *lane3/*}', CELLS / 2 / LANES, 200),
  query('get_cells -hier -filter {IS_PRIMITIVE}', CELLS, 200),
  query("get_cells -hier -filter {ASYNC_REG == TRUE || INIT == 4'h7}", CORES * LANES, 200),
  query('get_cells -hier -regexp -filter {NAME =~ {.*/q_reg\\[1\\d\\]}}', CORES * LANES * 10, 200),
  query('get_cells -hier -regexp {.*/q_reg\\[1\\d\\]}', CORES * LANES * 10),
  query('get_pins -hier -filter {REF_PIN_NAME == CE}', CELLS / 2),
  query('get_nets -hier -filter {NAME =~ */q[7]}', CORES * LANES),
  setting('DONT_TOUCH', 'TRUE', 'registers', '[get_cells $name]'),
  setting('INIT', "4'h9", 'luts', '[get_cells $name]'),
  setting('NOTE', 'seen', 'registers', '$name'),
  {
    ...query('get_cells -hier -filter {IS_PRIMITIVE}', CELLS, 200),
    name: 'The query for IS_PRIMITIVE, after those changes',
  },
];

/** Cores of lanes, each lane a chain of LUTs and registers, as Yosys JSON. */
function netlist(): object {
  const ports = {
    clk: { direction: 'input', bits: [2] },
    d: { direction: 'input', bits: [3] },
    o: { direction: 'output', bits: [4] },
  };
  const chain = (
    count: number,
    net: string,
    link: (at: number, from: number, to: number) => object,
  ): object => {
    const bits = Array.from({ length: count }, (_, at) => (at === count - 1 ? 4 : 5 + at));
    const cells: unknown = Object.assign({}, ...bits.map((bit, at) => link(at, bits[at - 1] ?? 3, bit)));
    return { ports, cells, netnames: { ...ports, [net]: { bits } } };
  };
  const instances = (type: string, count: number): object =>
    chain(count, 'link', (at, from, to) => ({
      [`${type}${at}`]: { type, connections: { clk: [2], d: [from], o: [to] } },
    }));
  const lane = chain(STAGES, 'q', (at, from, to) => ({
    [`mix${at}`]: {
      type: 'LUT2',
      parameters: { INIT: '0110' },
      connections: { I0: [from], I1: [to], O: [1000 + at] },
    },
    [`q_reg[${at}]`]: {
      type: 'FDRE',
      attributes: at === 0 ? { ASYNC_REG: 'TRUE' } : {},
      connections: { C: [2], CE: ['1'], R: ['0'], D: [1000 + at], Q: [to] },
    },
  }));
  return { modules: { top: instances('core', CORES), core: instances('lane', LANES), lane } };
}

/** Linux gives a process's CPU time in hundredths of a second. */
const PRELUDE = `read_json large.json
link_design -top top -part xc7a200tsbg484-1 -mode out_of_context
create_property NOTE cell
for {set i 0} {$i < ${CALLS}} {incr i} {
  set lane core[expr {$i % ${CORES}}]/lane[expr {$i / ${CORES} % ${LANES}}]
  set stage [expr {$i / ${CORES * LANES}}]
  lappend registers "$lane/q_reg\\[$stage\\]"
  lappend luts $lane/mix$stage
}
proc now {} {
  set file [open /proc/self/stat]
  lassign [lrange [lindex [split [read $file] )] end] 11 12] user system
  close $file
  list [expr {[clock microseconds] / 1000.0}] [expr {10 * ($user + $system)}]
}`;

export async function queryTimes(folder: string): Promise<Timed[]> {
  mkdirSync(folder, { recursive: true });
  const steps = CASES.map(
    ({ script, check }) => `set start [now]\n${script}\nputs "timed $start [now] [${check[0]}]"`,
  );
  writeFileSync(join(folder, 'large.json'), JSON.stringify(netlist()));
  writeFileSync(join(folder, 'queries.tcl'), [PRELUDE, ...steps].join('\n'));
  const runs: number[][][] = [];
  while (runs.length < RUNS) {
    const { stdout } = succeeded(await runScript('queries.tcl', folder), 'weft');
    runs.push([...stdout.matchAll(/^timed (.*)$/gm)].map(([, figures]) => figures.split(' ').map(Number)));
  }
  return CASES.map(({ name, check: [, count], limitMs }, at) => {
    const own = runs.map((run) => run[at]);
    const wrong = own.find((figures) => figures[4] !== count);
    if (wrong) throw new Error(`${name} gave ${wrong[4]} objects, not ${count}.`);
    const [wallMs, cpuMs] = [0, 1].map((i) => median(own.map((figures) => figures[i + 2] - figures[i])));
    return { name, wallMs, cpuMs, limitMs };
  });
}
