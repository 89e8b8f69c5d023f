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

/** An EDIF file of some cells, of which `top` is the design. It declares no primitives. */
export const edifOf = (cells: string): string => `(edif top (edifVersion 2 0 0) (edifLevel 0)
(library work (edifLevel 0)
${cells})
(design top (cellRef top (libraryRef work)) (property part (string "${XC7}"))))`;

/** A register behind a gate that lies in an instance. */
export const GATES = edifOf(`(cell pair (cellType GENERIC) (view v (viewType NETLIST)
  (interface (port (array (rename i "i[1:0]") 2) (direction INPUT)) (port o (direction OUTPUT)))
  (contents
    (instance (rename g "and.0") (viewRef v (cellRef LUT2))
      (property INIT (string "4'h8")) (property note (string "%195 169% %34%x%34%")))
    (net (rename i1 "i[1]") (joined (portRef (member i 0)) (portRef I0 (instanceRef g))))
    (net (rename i0 "i[0]") (joined (portRef (member i 1)) (portRef I1 (instanceRef g))))
    (net o (joined (portRef o) (portRef O (instanceRef g)))))))
(cell top (cellType GENERIC) (view v (viewType NETLIST)
  (interface (port clk (direction INPUT)) (port (array (rename a "a[1:2]") 2) (direction INPUT)) (port q (direction OUTPUT)))
  (contents
    (instance u (viewRef v (cellRef pair)))
    (instance held (viewRef v (cellRef FDRE)) (property INIT (string "1'b1")))
    (instance high (viewRef v (cellRef VCC)))
    (instance low (viewRef v (cellRef GND)))
    (net one (joined (portRef P (instanceRef high)) (portRef CE (instanceRef held))))
    (net zero (joined (portRef G (instanceRef low)) (portRef R (instanceRef held))))
    (net clk (joined (portRef clk) (portRef C (instanceRef held))))
    (net (rename a1 "a[1]") (joined (portRef (member a 0)) (portRef (member i 0) (instanceRef u))))
    (net (rename a2 "a[2]") (joined (portRef (member a 1)) (portRef (member i 1) (instanceRef u))))
    (net both (joined (portRef o (instanceRef u)) (portRef D (instanceRef held))))
    (net q (joined (portRef q) (portRef Q (instanceRef held)))))))`);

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
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  return {
    folder,
    log,
    tcl: (script: string) => plain(toStr(shell.interp.eval(script))),
    design: () => shell.design as Design,
    read,
    /** What a pass that writes a file makes of any design. */
    write(design: Design, pass: string): string {
      let text = '';
      const writeFile = (_name, data) => void (text = data);
      manager.runPass(
        design,
        { pass, options: { file: pass === 'vhdl' ? 'out.vhd' : 'out.v' } },
        { seed: 1, cwd: folder, writeFile },
      );
      return text;
    },
  };
}

/** A netlist without the places in the file that it came from. */
export function contentsOf({ top, properties, netlist }: Design): unknown {
  const tables = [netlist.ports, netlist.cells, netlist.nets, netlist.instances].map((table) => rows(table));
  return JSON.parse(
    JSON.stringify({ top, properties, tables }, (key, value) => (key === 'source' ? undefined : value)),
  );
}

/** Simulates an entity in GHDL, as `simulate` does a module in Icarus. */
export async function simulateVhdl(
  files: readonly string[],
  top: string,
  ports: readonly Port[],
  steps: readonly Step[],
  folder: string,
): Promise<Trace> {
  const watched = ports.filter(({ direction }) => direction !== 'input');
  const typeOf = (port: Port) => (port.width ? `std_logic_vector(${port.width - 1} downto 0)` : 'std_logic');
  const drive = (port: Port, digits = 'x'.repeat(portBits(port).length)) => {
    const levels =
      port.direction === 'inout' ? digits.replaceAll('0', 'L').replaceAll('1', 'H') : digits.toUpperCase();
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
  const { stdout } = await mustRun(
    'ghdl',
    ['--elab-run', '--std=08', 'bench', '--ieee-asserts=disable'],
    folder,
  );
  return [...stdout.toLowerCase().matchAll(/^> (.*)/gm)].map(([, line]) =>
    Object.fromEntries(line.split(' ').map((bits, at) => [watched[at].name, bits])),
  );
}
