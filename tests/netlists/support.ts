import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rows, type Design } from '@weft/ir';
import { formatMessage } from '@weft/pipeline';
import { toStr } from '@weft/tcl';
import { Shell } from '@weft/tcl-frontend';
import { createHarness } from '@weft/testing';
import { plugins } from '../../packages/cli/src/plugins.ts';
import { portBits, type Port } from '../support/design.ts';
import { tempFolder } from '../support/folders.ts';
import { mustRun } from '../support/process.ts';
import type { Trace } from '../support/simulate.ts';
import type { Step } from '../support/stimulus.ts';

export const [ICE40, XC7] = ['ice40hx1k-tq144', 'xc7a35tcpg236-1'];

/** The whole shell in the test's own process, which compiles Yosys once for a file of tests. */
export function shellWith(files: Readonly<Record<string, string | Uint8Array>> = {}) {
  const folder = tempFolder(files);
  const log: string[] = [];
  const plain = (text: string) => text.replaceAll(`${folder}/`, '');
  const print = (text: string) => void log.push(plain(text));
  const listener = { observers: [{ message: (message) => print(formatMessage(message)) }] };
  const { manager } = createHarness([...plugins, listener], folder);
  const shell = new Shell({ manager, host: { stdout: print, stderr: print }, version: '1.0.0' });
  shell.interp.cwd = folder;
  return {
    folder,
    log,
    tcl: (script: string) => plain(toStr(shell.interp.eval(script))),
    design: () => shell.design as Design,
    read: (name: string) => readFileSync(join(folder, name), 'utf8'),
  };
}

/** A netlist without the places in the file that it came from. */
export function contentsOf({ top, properties, netlist }: Design): unknown {
  const tables = Object.values(netlist).map((table) => rows(table));
  return JSON.parse(JSON.stringify({ top, properties, tables }, (key, value) => (key === 'source' ? undefined : value)));
}

/** Simulates an entity in GHDL, as `simulate` does a module in Icarus. */
export async function simulateVhdl(files: readonly string[], top: string, ports: readonly Port[], steps: readonly Step[], folder: string): Promise<Trace> {
  const watched = ports.filter(({ direction }) => direction !== 'input');
  const typeOf = (port: Port) => (port.width ? `std_logic_vector(${port.width - 1} downto 0)` : 'std_logic');
  const drive = (port: Port, digits = 'x'.repeat(portBits(port).length)) => {
    const levels = port.direction === 'inout' ? digits.replaceAll('0', 'L').replaceAll('1', 'H') : digits.toUpperCase();
    return `p_${port.name} <= ${port.width ? `"${levels}"` : `'${levels}'`};`;
  };
  const driven = ports.filter(({ direction }) => direction !== 'output');
  const bench = `library ieee; use ieee.std_logic_1164.all; use std.textio.all;
entity bench is end;
architecture test of bench is
  ${ports.map((port) => `signal p_${port.name} : ${typeOf(port)};`).join(' ')}
begin
  unit : entity work.${top} port map (${ports.map(({ name }) => `p_${name}`)});
  process
    procedure show is begin
      wait for 5 ns;
      write(output, "> " & ${watched.map(({ name }) => `to_string(to_x01z(p_${name}))`).join(' & " " & ')} & LF);
    end;
  begin
    ${steps.map((step) => `${driven.map((port) => drive(port, step[port.name])).join(' ')} show;`).join('\n')}
    wait;
  end process;
end;`;
  writeFileSync(join(folder, 'bench.vhd'), bench);
  await mustRun('ghdl', ['-a', '--std=08', ...files, 'bench.vhd'], folder);
  const { stdout } = await mustRun('ghdl', ['--elab-run', '--std=08', 'bench', '--ieee-asserts=disable'], folder);
  return [...stdout.toLowerCase().matchAll(/^> (.*)/gm)].map(([, line]) =>
    Object.fromEntries(line.split(' ').map((bits, at) => [watched[at].name, bits])),
  );
}
