import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { library } from '@weft/ice40';
import { createDesign, lookup, rows, verifyDesign, WeftError } from '@weft/ir';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseYosysJson, yosysNetlist } from '../src/index.ts';

function read(json, options = {}) {
  const text = typeof json === 'string' ? json : JSON.stringify({ modules: json });
  return yosysNetlist(parseYosysJson(text, 'n.json'), { library, file: 'n.json', ...options });
}

const port = (direction, bits, more = {}) => ({ direction, bits, ...more });
const lut = (connections, more = {}) => ({
  type: 'SB_LUT4',
  parameters: { LUT_INIT: '01x1' },
  connections,
  ...more,
});
const withNames = (module) => ({ ...module, netnames: { ...module.ports, ...module.netnames } });

const NESTED = {
  SB_LUT4: { attributes: { blackbox: '00000001' }, ports: {} },
  inner: withNames({
    ports: {
      a: port('input', [2]),
      y: port('output', [3]),
      same: port('output', [2]),
      one: port('output', ['1']),
    },
    cells: {
      l: lut(
        { I0: [2], I1: ['x'], I2: ['z'], I3: [9], O: [3] },
        { attributes: { keep: '1', src: 'a b.v:7.1-7.9' } },
      ),
    },
  }),
  top: withNames({
    ports: {
      d: port('input', [2, 3], { offset: 8 }),
      up: port('output', [4, 5], { upto: 1 }),
      k: port('output', [6]),
      off: port('output', ['z']),
    },
    cells: {
      u: { type: 'inner', connections: { a: [3], y: [4], same: [5], one: [6] } },
      io: {
        type: 'SB_IO',
        parameters: { IO_STANDARD: 'SB_LVCMOS', A: '10 ', B: -1 },
        connections: { CLOCK_ENABLE: ['x'] },
      },
    },
  }),
};

describe('Yosys JSON', () => {
  it('expands a hierarchy', () => {
    const { top, netlist } = read(NESTED);
    expect(top).toBe('top');
    expect(Object.fromEntries(rows(netlist.ports).map(({ name, net }) => [name, net]))).toEqual({
      'd[8]': 'd[8]',
      'd[9]': 'd[9]',
      'up[1]': 'up[1]',
      'up[0]': 'd[9]',
      k: '<const1>',
      off: 'off',
    });
    const source = { file: 'a b.v', line: 7 };
    expect(lookup(netlist.cells, 'u/l')).toEqual({
      name: 'u/l',
      type: 'SB_LUT4',
      parent: 'u',
      source,
      params: { LUT_INIT: "4'h5" },
      pins: { I0: 'd[9]', I1: '<const0>', O: 'up[1]' },
      properties: { KEEP: { value: '1', source } },
    });
    const io = lookup(netlist.cells, 'io');
    expect(io.params).toEqual({ IO_STANDARD: 'SB_LVCMOS', A: '10', B: "32'hFFFFFFFF" });
    expect(io.pins).toEqual({ CLOCK_ENABLE: '<const1>' });
    expect(lookup(netlist.nets, 'd[9]').aliases).toEqual(['u/a', 'u/same', 'up[0]']);
    expect(lookup(netlist.instances, 'u').pins.one).toEqual({ direction: 'out', net: '<const1>' });
  });

  it('recovers instances from $scopeinfo', () => {
    const scope = (module) => ({ type: '$scopeinfo', attributes: { module, cell_DONT_TOUCH: 'true' } });
    const cells = { u: scope('$paramod\\m\\W=1'), 'u.g[0].v': scope('n'), 'u.g[0].v.l': lut({ O: [2] }) };
    const { netlist } = read({ top: { cells } });
    expect(rows(netlist.instances)).toMatchObject([
      { name: 'u', module: 'm', properties: { DONT_TOUCH: { value: 'true' } } },
      { name: 'u/g[0].v', module: 'n', parent: 'u' },
    ]);
    expect(rows(netlist.cells)).toMatchObject([{ name: 'u/g[0].v/l', parent: 'u/g[0].v' }]);
  });

  it.for([
    ['{\n"modules": {\n', 'Link 1-1', 3],
    ['{\n"a": 1,\n"b" 2}', 'Link 1-1', 3],
    ['[]', 'Link 1-2'],
    [{ top: { cells: { c: { type: 'SB_LUT4', connections: { O: [null] } } } } }, 'Link 1-2'],
    [{ a: {}, b: {} }, 'Link 1-3'],
    [{ top: { cells: { c: { type: '$add' } } } }, 'Link 1-4'],
    [{ top: { cells: { c: { type: 'LUT6' } } } }, 'Link 1-4'],
    [{ top: { cells: { c: lut({ I4: [2] }) } } }, 'Link 1-5'],
    [{ top: { cells: { c: lut({ I0: [2, 3] }) } } }, 'Link 1-5'],
    [{ m: {}, top: { cells: { c: { type: 'm', connections: { a: [2] } } } } }, 'Link 1-6'],
    [{ top: { cells: { a: lut({ O: [2] }), b: lut({ O: [2] }) } } }, 'Link 1-7'],
    [{ m: { cells: { c: { type: 'm' } } }, top: { cells: { c: { type: 'm' } } } }, 'Link 1-8'],
  ])('refuses %j', ([json, id, line]) => {
    expect(() => read(json)).toThrow(
      expect.objectContaining({ id, ...(line && { location: { file: 'n.json', line } }) }),
    );
  });

  it('gives a sound netlist or a numbered error, whatever part of a file is changed', () => {
    const paths = (value, at = []) =>
      typeof value === 'object'
        ? Object.keys(value).flatMap((key) => [[...at, key], ...paths(value[key], [...at, key])])
        : [];
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom(2, 3, 4, '0', '1', 'x', 'z', 'inner', 'input', 'inout', 'constructor'),
    );
    fc.assert(
      fc.property(fc.constantFrom(...paths(NESTED)), values, (at, value) => {
        const modules = JSON.parse(JSON.stringify(NESTED));
        at.slice(0, -1).reduce((node, key) => node[key], modules)[at.at(-1)] = value;
        let netlist;
        try {
          ({ netlist } = read(modules));
        } catch (error) {
          expect(error).toBeInstanceOf(WeftError);
          return;
        }
        expect(verifyDesign(createDesign({ stage: 'netlist', netlist }), library)).toEqual([]);
      }),
      { numRuns: 1500, seed: 1 },
    );
  });

  it.for(['', '-noflatten'])(
    "reads what the system's Yosys writes from synth_ice40 %s",
    (option, context) => {
      if (spawnSync('yosys', ['-V']).error && !process.env.CI)
        context.skip('needs yosys (apt-get install yosys)');
      const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'weft-json-'));
      context.onTestFinished(() => fs.rmSync(folder, { recursive: true }));
      const source = `module m (input c, input [1:0] d, output reg [1:0] q); always @(posedge c) q <= d; endmodule
      module top (input c, input [5:4] d, output [0:1] q); m u (c, d, q); endmodule`;
      fs.writeFileSync(path.join(folder, 't.v'), source);
      execFileSync('yosys', ['-q', '-p', `synth_ice40 ${option} -json t.json`, 't.v'], { cwd: folder });
      const { netlist } = read(fs.readFileSync(path.join(folder, 't.json'), 'utf8'));
      expect(
        rows(netlist.cells)
          .map(({ pins }) => `${pins.D} ${pins.Q}`)
          .sort(),
      ).toEqual(['d[4] q[1]', 'd[5] q[0]']);
      expect(lookup(netlist.nets, 'q[0]').aliases).toEqual(['u/q[1]']);
    },
  );
});
