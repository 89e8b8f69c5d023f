import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { library } from '@weft/ice40';
import { rows } from '@weft/ir';
import { expect } from 'vitest';

const MODELS = '/usr/share/yosys/ice40/cells_sim.v';

export function needIcarus(context) {
  if (fs.existsSync(MODELS) && !spawnSync('iverilog', ['-V']).error) return;
  const reason = 'needs Icarus and the cell models (apt-get install iverilog yosys)';
  if (process.env.CI) throw new Error(`This test ${reason}`);
  context.skip(reason);
}

/** Structural Verilog, with one vector for all ports in name order. */
function gates({ netlist }) {
  const ports = rows(netlist.ports);
  const names = new Map([
    ['<const0>', "1'b0"],
    ['<const1>', "1'b1"],
  ]);
  const lines = [`module gates (inout [${ports.length - 1}:0] p);`];
  ports.forEach(({ net, direction }, k) => direction !== 'out' && names.set(net, `p[${k}]`));
  rows(netlist.nets).forEach(
    ({ name }, k) => names.has(name) || (names.set(name, `n${k}`), lines.push(`wire n${k};`)),
  );
  ports.forEach(
    ({ net, direction }, k) => direction === 'out' && lines.push(`assign p[${k}] = ${names.get(net)};`),
  );
  rows(netlist.cells).forEach(({ type, params, pins }, k) => {
    const net = (pin) => names.get(pins[pin]);
    if (type === '$_TBUF_') return lines.push(`assign ${net('Y')} = ${net('E')} ? ${net('A')} : 1'bz;`);
    const buses = new Map();
    for (const [pin, { direction, open = 0 }] of Object.entries(library.primitives.get(type).pins)) {
      const bus = pin.replace(/\[.*/, '');
      const spare = `open${k}_${pin.replace(/\W/g, '_')}`;
      if (direction !== 'in' && !net(pin)) lines.push(`wire ${spare};`);
      buses.set(bus, [net(pin) ?? (direction === 'in' ? `1'b${open}` : spare), ...(buses.get(bus) ?? [])]);
    }
    const values = Object.entries(params).map(
      ([name, value]) => `.${name}(${/^\d+'h/.test(value) ? value : `"${value}"`})`,
    );
    const connections = [...buses].map(([bus, nets]) => `.${bus}(${nets.length > 1 ? `{${nets}}` : nets})`);
    lines.push(`${type} ${values.length > 0 ? `#(${values})` : ''} c${k} (${connections});`);
  });
  return `${lines.join('\n')}\nendmodule\n`;
}

/**
 * Simulates a design beside the module `top` of its sources, or of `reference`, on random inputs, and
 * expects the same outputs wherever the RTL's are known. `clk` is the clock, and `rst` is seldom high.
 * Bidirectional pins are driven weakly.
 */
export function expectSameBehaviour(
  { design, folder, sources },
  { cycles = 300, reference = undefined } = {},
) {
  const ports = rows(design.netlist.ports);
  const index = ({ name }) => Number(/\[(\d+)\]$/.exec(name)?.[1] ?? 0);
  const connections = [...new Set(ports.map((port) => port.bus ?? port.name))].map((bus) => {
    const bits = ports.filter((port) => (port.bus ?? port.name) === bus).sort((a, b) => index(b) - index(a));
    return `.${bus}({${bits.map((port) => `want[${ports.indexOf(port)}]`)}})`;
  });
  const drives = ports.flatMap(({ name, direction }, k) => {
    if (direction === 'out') return [];
    const strength = direction === 'inout' ? '(weak0, weak1)' : '';
    const value = name === 'clk' || name === 'rst' ? name : `noise[${k}]`;
    return [`assign ${strength} want[${k}] = ${value}, got[${k}] = ${value};`];
  });
  const bench = `module bench;
    reg clk = 0, rst = 0; reg [${ports.length}:0] noise = 0; wire [${ports.length - 1}:0] want, got; integer n;
    top rtl (${connections}); gates netlist (got); ${drives.join('\n')}
    task sample; begin #1 $display("%b %b", want, got); #1; end endtask
    initial begin
      sample;
      for (n = 0; n < ${cycles}; n = n + 1) begin
        noise = {${Array(Math.ceil(ports.length / 32) + 1).fill('$random')}}; sample;
        rst = n % 61 == 7; sample; clk = 1; sample; clk = 0; sample;
      end
      $finish;
    end
  endmodule`;
  const [file, program] = [path.join(folder, 'bench.sv'), path.join(folder, 'bench.vvp')];
  fs.writeFileSync(file, `${reference ?? ''}\n${gates(design)}${bench}`);
  const rtl = reference ? [] : sources.map((source) => source.path);
  // The model of a DSP block gives its registers no start value, and the chip's start at 0.
  const models = path.join(folder, 'models.v');
  const zeroed = (line) => line.replace(/\br[A-Z]\b/g, '$& = 0');
  fs.writeFileSync(models, fs.readFileSync(MODELS, 'utf8').replace(/reg \[\d+:0\] r[A-Z]\b.*/g, zeroed));
  const flags = ['-g2012', '-DSYNTHESIS', '-DNO_ICE40_DEFAULT_ASSIGNMENTS', '-s', 'bench', '-o', program];
  execFileSync('iverilog', [...flags, models, ...rtl, file], { cwd: folder, stdio: 'pipe' });
  const output = execFileSync('vvp', ['-n', program], { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 26 });

  const samples = [...output.matchAll(/^([01xz]+) ([01xz]+)$/gm)];
  expect(samples).toHaveLength(4 * cycles + 1);
  const known = new Set();
  samples.forEach(([, want, got], time) =>
    ports.forEach(({ name }, k) => {
      const [expected, actual] = [want.at(-1 - k), got.at(-1 - k)];
      if (expected === 'x') return;
      known.add(name);
      if (actual !== expected)
        throw new Error(`At sample ${time}, ${name} is ${actual} and should be ${expected}`);
    }),
  );
  expect(
    ports.map(({ name }) => name).filter((name) => !known.has(name)),
    'ports that were never compared',
  ).toEqual([]);
}
