// Makes a Liberty file for a netlist. It holds no delays, which come from the SDF. OpenSTA knows no parameters,
// so each function of a LUT and each set of arcs becomes a cell type of its own.

import type { Library } from '@weft/device';
import { groupBy, memo } from '@weft/ir';

export interface Netlist {
  readonly verilog: string;
  /** One for each corner. */
  readonly sdfs: readonly string[];
}

const INSTANCE = /^ {2}(\w+) (?:#\(\n([^]*?)\n {2}\) )?(\\\S+ |[\w$]+) \($/gm;
const SDF_CELL = /^\(CELL \(CELLTYPE "\w+"\) \(INSTANCE (\S+)\)\n([^]*?)^\)$/gm;
const SDF_ENTRY = /\((IOPATH|SETUPHOLD|RECREM) (?:\((\w+) (\S+)\)|(\S+)) (?:\((\w+) (\S+)\)|(\S+)) /g;
const ZERO = '(scalar) { values ("0"); }';
const DELAY_TABLES = ['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition'];

interface Logic {
  readonly inputs: readonly string[];
  readonly output: string;
  readonly table: bigint;
}

function logicOf(type: string, init: string): Logic | undefined {
  if (/^MUXF\d$/.test(type)) return { inputs: ['I0', 'I1', 'S'], output: 'O', table: 0xcan };
  if (type === 'SB_CARRY') return { inputs: ['I0', 'I1', 'CI'], output: 'CO', table: 0xe8n };
  if (type === 'BUF') return { inputs: ['I'], output: 'O', table: 2n };
  const size = /^(?:SB_)?LUT(\d)$/.exec(type)?.[1];
  if (!size) return undefined;
  return {
    inputs: Array.from({ length: Number(size) }, (_, k) => `I${k}`),
    output: 'O',
    table: BigInt(`0x${init}`),
  };
}

/** The sum of all prime implicants, which OpenSTA's three-valued logic evaluates exactly. Empty for never. */
function primes(inputs: readonly string[], holds: (row: number) => boolean): string {
  const rows = Array.from({ length: 1 << inputs.length }, (_, row) => row);
  const truth = rows.map(holds);
  // By the inputs that a cube leaves free, and then by the values of the others.
  const covers = [truth];
  for (const free of rows.slice(1)) {
    const bit = free & -free;
    covers[free] = rows.map((row) => covers[free ^ bit][row] && covers[free ^ bit][row ^ bit]);
  }
  const terms = rows.flatMap((free) =>
    rows
      .filter((row) => !(row & free) && covers[free][row])
      .filter((row) => inputs.every((_, k) => (free >> k) & 1 || !covers[free | (1 << k)][row]))
      .map((row) => inputs.flatMap((name, k) => ((free >> k) & 1 ? [] : (row >> k) & 1 ? name : `!${name}`))),
  );
  return terms.map((term) => (term.length > 0 ? `(${term.join('&')})` : '1')).join('|');
}

const timing = (from: string, fields: string, tables = DELAY_TABLES): string =>
  `timing () { related_pin : "${from}"; ${fields} ${tables.map((table) => `${table} ${ZERO}`).join(' ')} }`;

function logicGroups({ inputs, table }: Logic, conditions: boolean): string[] {
  const at = (row: number): boolean => ((table >> BigInt(row)) & 1n) === 1n;
  const arcs = inputs.flatMap((from, k) => {
    const [rises, falls] = [true, false].map((high) =>
      primes(inputs, (row) => at(row | (1 << k)) === high && at(row & ~(1 << k)) !== high),
    );
    if (!conditions && rises && falls) return timing(from, 'timing_sense : non_unate;');
    return Object.entries({ positive: rises, negative: falls }).flatMap(([sense, when]) =>
      when
        ? timing(
            from,
            `timing_sense : ${sense}_unate; ${conditions && when !== '1' ? `when : "${when}";` : ''}`,
          )
        : [],
    );
  });
  return [`function : "${primes(inputs, at) || '0'}";`, ...arcs];
}

const logicCells = new Map<string, string[]>();

/** By pin: its timing groups, for the entries that the SDF has. */
function blockGroups(type: string, entries: readonly RegExpExecArray[]): [string, string][] {
  const resets = entries.flatMap(([, kind, , , pin]) => (kind === 'RECREM' ? pin : []));
  const EDGES: Record<string, string> = { posedge: 'rising', negedge: 'falling' };
  return entries.flatMap(([, kind, edge, onEdge, from, clockEdge, clock, to]): [string, string][] => {
    if (kind !== 'IOPATH') {
      const roles = kind === 'RECREM' ? ['recovery', 'removal'] : ['setup', 'hold'];
      return roles.map((role) => [
        from,
        timing(clock, `timing_type : ${role}_${EDGES[clockEdge]};`, ['rise_constraint', 'fall_constraint']),
      ]);
    }
    if (edge) return [[to, timing(onEdge, `timing_type : ${EDGES[edge]}_edge;`)]];
    if (!resets.includes(from)) return [[to, timing(from, 'timing_sense : positive_unate;')]];
    const sense = 'timing_sense : negative_unate;';
    return type.startsWith('LD')
      ? []
      : ['clear', 'preset'].map((role) => [to, timing(from, `timing_type : ${role}; ${sense}`)]);
  });
}

function cellGroup(name: string, pins: [string, string][], groups: [string, string][], head: string): string {
  const byPin = groupBy(groups, ([pin]) => pin);
  const pinGroup = ([pin, direction]: [string, string]): string =>
    `pin ("${pin}") { direction : ${direction}; ${(byPin.get(pin) ?? []).map(([, text]) => text).join('\n')} }`;
  const ports = [...groupBy(pins, ([pin]) => pin.replace(/\[\d+\]$/, ''))].map(([bus, bits]) =>
    bits[0][0] === bus
      ? pinGroup(bits[0])
      : `bus (${bus}) { bus_type : bits${bits.length}; direction : ${bits[0][1]};\n${bits.map(pinGroup).join('\n')} }`,
  );
  return `cell (${name}) { ${head}\n${ports.join('\n')}\n}`;
}

const HEADER = `library (judge) { delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf);
${['input_threshold', 'output_threshold', 'slew_lower_threshold', 'slew_upper_threshold']
  .flatMap((name, k) => ['rise', 'fall'].map((edge) => `${name}_pct_${edge} : ${[50, 50, 20, 80][k]};`))
  .join(' ')}`;

/** Without `conditions`, OpenSTA has less to do, but cannot tell which arcs a constant shuts. */
export function withLiberty(
  { verilog, sdfs }: Netlist,
  { primitives }: Pick<Library, 'primitives'>,
  conditions = true,
): Netlist & { liberty: string } {
  const unescaped = (name: string): string => name.replace(/\\(.)/g, '$1');
  const entriesOf = new Map([...sdfs[0].matchAll(SDF_CELL)].map(([, name, body]) => [unescaped(name), body]));
  const [cells, widths, typeOf] = [[] as string[], new Set<number>(), new Map<string, string>()];
  const variant = memo((key: string): string => {
    const [type, init, arcs] = key.split('\t');
    const pins = Object.entries(primitives.get(type)?.pins ?? {}).map(
      ([pin, { direction }]): [string, string] => [
        pin,
        { in: 'input', out: 'output', inout: 'inout' }[direction],
      ],
    );
    for (const [pin] of pins) widths.add(Number(/\[(\d+)\]$/.exec(pin)?.[1] ?? 0) + 1);
    const [logic, entries] = [logicOf(type, init), [...arcs.matchAll(SDF_ENTRY)]];
    const known = `${key} ${conditions}`;
    if (logic && !logicCells.has(known)) logicCells.set(known, logicGroups(logic, conditions));
    const groups = logic
      ? (logicCells.get(known) ?? []).map((text): [string, string] => [logic.output, text])
      : blockGroups(type, entries);
    const [, , edge, gate] = (type.startsWith('LD') && entries.find((entry) => entry[2])) || [];
    const latch = gate
      ? `latch (IQ, IQN) { enable : "${edge === 'negedge' ? '!' : ''}${gate}"; data_in : "D"; }`
      : '';
    if (latch) groups.unshift(['Q', 'function : "IQ";']);
    const name = `${type}_${cells.length}`;
    cells.push(cellGroup(name, pins, groups, latch));
    return name;
  });
  const renamed = verilog
    .replace(/\(\* .*? \*\) /g, '')
    .replace(INSTANCE, (_, type: string, params: string = '', identifier: string) => {
      const name = identifier.replace(/^\\| $/g, '');
      const init = /LUT\d$/.test(type) ? (/INIT\(\d+'h(\w+)\)/.exec(params)?.[1] ?? '0') : '';
      const arcs = init ? '' : (entriesOf.get(name) ?? '').replace(/\([-\d.:]+\)/g, '');
      typeOf.set(name, variant([type, init, arcs].join('\t')));
      return `  ${typeOf.get(name)} ${identifier} (`;
    });
  const types = [...widths].map(
    (width) =>
      `type (bits${width}) { base_type : array; data_type : bit; bit_width : ${width}; bit_from : ${width - 1}; bit_to : 0; }`,
  );
  return {
    verilog: renamed,
    sdfs: sdfs.map((sdf) =>
      sdf.replace(
        /\(CELLTYPE "\w+"\) \(INSTANCE (\S+)\)$/gm,
        (_, name) => `(CELLTYPE "${typeOf.get(unescaped(name))}") (INSTANCE ${name})`,
      ),
    ),
    liberty: [HEADER, ...types, ...cells, '}', ''].join('\n'),
  };
}
