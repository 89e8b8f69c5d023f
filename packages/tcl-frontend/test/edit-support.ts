// A hierarchical design to edit, and random edits for any design.

import { flatten, isConstant, isOpenPortNet, pinName, rows } from '@weft/ir';
import { toList, toStr } from '@weft/tcl';
import fc from 'fast-check';
import { library } from '../../ice40/src/index.ts';
import { realShell } from './real-shell.ts';

/** It adds `y = !s1` to the counter, through `u` and `u/v`, and the empty cell `w`. */
export const HIERARCHY = `
  create_cell -reference outer -black_box u
  create_cell -reference inner -black_box u/v
  create_cell -reference SB_LUT4 u/v/not
  set_property LUT_INIT 16'h5555 [get_cells u/v/not]
  create_pin -direction IN u/a u/v/a
  create_pin -direction OUT u/y u/v/y
  create_port -direction OUT y
  set_property PACKAGE_PIN 98 [get_ports y]
  create_net u/a u/y u/v/a u/v/y inverse
  connect_net -net_object_list {
    s1 u/a   u/a {u/a u/v/a}   u/v/a {u/v/a u/v/not/I0}
    u/v/y {u/v/not/O u/v/y}   u/y {u/v/y u/y}   inverse {u/y y}
  }`;

/** A shell on the counter with that hierarchy, after `script`. */
export function editShell(script = '') {
  const shell = realShell();
  shell.tcl(`open_checkpoint counter; ${HIERARCHY}; ${script}`);
  shell.log.length = 0;
  return withQueries(shell);
}

export function withQueries(shell) {
  const list = (script: string): string[] => toList(shell.shell.interp.eval(script)).map(toStr).sort();
  return { ...shell, list };
}

/** The leaf pins and ports that share each signal, as the flow sees them. */
export function signalsOf(design): string[][] {
  return flatten(design.netlist, library)
    .nets.filter(({ name }) => !isConstant(name))
    .map(({ drivers, loads, ports }) => [
      ...[...drivers, ...loads].map(pinName),
      ...ports.map(({ name }) => `port ${name}`),
    ])
    .filter((ends) => ends.length > 1)
    .map((ends) => ends.sort())
    .sort();
}

export interface Edit {
  readonly kind: string;
  readonly script: string;
  readonly [operand: string]: string;
}

const FRESH = ['x', 'y', 'a', 'bus', 'bus[1]', 'constructor', 'é.1'];

/** Each takes `pick`, which chooses from a list, and the names in the design. Many of them must fail. */
const EDITS: Record<string, (pick, names) => Record<string, string>> = {
  create_cell: (pick, { fresh }) => ({
    script: `-reference ${pick(['SB_LUT4', 'SB_DFF', 'GND', 'box -black_box'])} {${fresh}}`,
  }),
  copy: (pick, { fresh, modules }) => ({ script: `-reference {${pick(modules)}} {${fresh}}`, name: fresh }),
  create_net: (pick, { fresh }) => ({ script: `${pick(['', '', '-from 2 -to 0'])} {${fresh}}` }),
  create_pin: (pick, { fresh }) => ({
    script: `-direction ${pick(['IN', 'OUT', 'INOUT', 'IN -from 0 -to 1'])} {${fresh}}`,
  }),
  create_port: (pick) => ({
    script: `-direction ${pick(['IN', 'OUT', 'OUT -from 1 -to 0'])} {${pick(FRESH)}}`,
  }),
  connect_net(pick, { nets, ends, openEnds }) {
    const [flag, net] = [pick(['', '-hierarchical']), pick([...nets, '<const1>'])];
    const end = pick(pick([ends, openEnds, openEnds]));
    return { script: `${flag} -net {${net}} -objects ${objectOf(end)}`, flag, net, end };
  },
  disconnect_net(pick, { ends }) {
    const [flag, end] = [pick(['', '', '-prune']), pick(ends)];
    return { script: `${flag} -objects ${objectOf(end)}`, flag, end };
  },
  remove_cell: (pick, { cells }) => target('get_cells', pick(cells)),
  remove_net(pick, { nets }) {
    const [flag, { script, name }] = [pick(['', '', '-prune']), target('get_nets', pick(nets))];
    return { script: `${flag} ${script}`, name, flag };
  },
  remove_pin: (pick, { pins }) => target('get_pins', pick(pins)),
  remove_port: (pick, { ports }) => target('get_ports', pick(ports)),
  rename_cell: (pick, { cells }) => target('get_cells', pick(cells), pick(FRESH)),
  rename_net: (pick, { nets }) => target('get_nets', pick(nets), pick(FRESH)),
  rename_pin: (pick, { pins }) => target('get_pins', pick(pins), pick(FRESH)),
  rename_port: (pick, { ports }) => target('get_ports', pick(ports), pick(FRESH)),
  rename_ref: (pick, { modules }) => ({ script: `-ref {${pick(modules)}} -to {${pick(FRESH)}}` }),
  resize_net_bus: (pick, { nets }) => resize(pick, nets),
  resize_pin_bus: (pick, { pins }) => resize(pick, pins),
  resize_port_bus: (pick, { ports }) => resize(pick, ports),
};

const objectOf = (end = ''): string =>
  end.startsWith('port ') ? `[get_ports {${end.slice(5)}}]` : `[get_pins {${end}}]`;

const target = (query: string, name = '', to?: string) => ({
  script: `${to ? `-to {${to}}` : ''} [${query} {${name}}]`,
  name,
  ...(to && { to }),
});

function resize(pick, names: string[]) {
  const bus = pick(names.filter((name) => name.endsWith(']')))?.replace(/\[\d+\]$/, '');
  return { script: `-from ${pick([0, 1, 2, 4])} -to ${pick([0, 1, 3])} {${bus}}` };
}

const KINDS = [
  ...Object.keys(EDITS),
  ...new Array(5).fill(['connect_net', 'connect_net', 'disconnect_net']).flat(),
];

/** The numbers that choose some edits. */
export const editChoices = (maxLength: number) =>
  fc.array(fc.array(fc.noBias(fc.nat(9999)), { minLength: 7, maxLength: 7 }), { maxLength, size: 'max' });

export function editOf({ netlist }, choices: readonly number[]): Edit {
  const left = [...choices];
  const pick = (items) => items[left.pop() % items.length];
  const [cells, instances] = [rows(netlist.cells), rows(netlist.instances)];
  const ports = rows(netlist.ports).map(({ name }) => name);
  const pins = instances.flatMap(({ name, pins }) => Object.keys(pins).map((pin) => `${name}/${pin}`));
  const leafPins = (isOpen: boolean) =>
    cells.flatMap(({ name, type, pins }) =>
      Object.keys(library.primitives.get(type).pins).flatMap((pin) =>
        pin in pins === isOpen ? [] : `${name}/${pin}`,
      ),
    );
  const others = [...pins, ...ports.map((name) => `port ${name}`)];
  const kind = pick(KINDS);
  const operands = EDITS[kind](pick, {
    fresh: pick(['', ...instances.map(({ name }) => `${name}/`)]) + pick(FRESH),
    cells: [...cells, ...instances, ...instances].map(({ name }) => name),
    modules: instances.map(({ module }) => module),
    nets: rows(netlist.nets).flatMap(({ name, aliases }) =>
      [name, ...aliases].filter((each) => !isOpenPortNet(each)),
    ),
    ends: [...leafPins(false), ...others, ...others],
    openEnds: [...leafPins(true), ...others],
    pins,
    ports,
  });
  return { ...operands, kind, script: `${kind === 'copy' ? 'create_cell' : kind} ${operands.script}` };
}

/** Whether the edit was made. One that was not must fail with a numbered error, and change nothing. */
export function attempt({ tcl, shell }, { script }: Edit): boolean {
  const before = shell.design;
  try {
    tcl(script);
    return true;
  } catch (error) {
    if (/\[(Edit|Tcl) 1-\d+\]/.test(error.message) && shell.design === before) return false;
    throw new Error(`${script} failed badly`, { cause: error });
  }
}
