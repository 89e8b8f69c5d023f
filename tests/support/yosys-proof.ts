import { spawnSync } from 'node:child_process';
import type { Library } from '@weft/device';
import { CONST0, CONST1, groupBy, rows, type Design } from '@weft/ir';
import { expect } from 'vitest';
import { CELL_MODELS } from './tools.ts';

function verilog(module: string, { netlist }: Design, library: Library): string {
  const id = (name) => ({ [CONST0]: "1'b0", [CONST1]: "1'b1" })[name] ?? `\\${name} `;
  const list = (table) => Object.entries(table).map(([name, value]) => `.${name}(${value})`);
  const ports = rows(netlist.ports);
  return [
    `module ${module} (${ports.map(({ name, direction }) => `${direction}put ${id(`p_${name}`)}`)});`,
    ...rows(netlist.nets).map(({ name }) => `wire ${id(name)};`),
    ...ports.map(({ name, direction, net }) => {
      const sides = [id(`p_${name}`), id(net)];
      return `assign ${(direction === 'in' ? sides.reverse() : sides).join(' = ')};`;
    }),
    ...rows(netlist.cells).map(({ type, name, params, pins }) => {
      const all = Object.entries(library.primitives.get(type).pins);
      const bit = ([pin, { direction, open = 0 }]) =>
        pins[pin] ? id(pins[pin]) : direction === 'in' ? `1'b${open}` : id(`${name}/${pin}`);
      const buses = [...groupBy(all, ([pin]) => pin.replace(/\[.*/, ''))];
      const nets = Object.fromEntries(buses.map(([bus, bits]) => [bus, `{${bits.map(bit).reverse()}}`]));
      return `${type} #(${list(params)}) ${id(name)} (${list(nets)});`;
    }),
    'endmodule',
  ].join('\n');
}

/** Whether each pair agrees for 10 steps from power-up, on all inputs, by Yosys's own cell models. */
export function proveWithYosys(pairs: [Design, Design][], library: Library, models = CELL_MODELS): boolean[] {
  const script = [
    `read_verilog -defer ${models}`,
    'read_verilog <<END',
    ...pairs.flatMap(([before, after], k) => [
      verilog(`gold${k}`, before, library),
      verilog(`gate${k}`, after, library),
    ]),
    'END',
    'hierarchy; setattr -mod -unset whitebox =*; proc; flatten; clk2fflogic',
    ...pairs.map(
      (_, k) =>
        `miter -equiv -flatten gold${k} gate${k} m${k}; sat -seq 10 -prove trigger 0 -set-init-zero m${k}`,
    ),
  ];
  const { stdout, stderr, status } = spawnSync('yosys', ['-s', '-'], {
    input: `${script.join('\n')}\n`,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  expect(status, stderr).toBe(0);
  return [...stdout.matchAll(/^SAT proof finished.*(SUCCESS|FAIL)!/gm)].map(
    (match) => match[1] === 'SUCCESS',
  );
}
