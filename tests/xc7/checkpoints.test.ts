import { createFanout, inspectRoutes, NONE } from '@weft/device';
import { encodeCheckpoint, parseCheckpoint } from '@weft/formats';
import { printDesign } from '@weft/ir';
import { Log } from '@weft/pipeline';
import { xc7 } from '@weft/xc7';
import { beforeEach, expect, test } from 'vitest';
import { PART } from './support/by-hand.ts';
import { needDatabase } from './support/database.ts';
import { buildSketch } from './support/sketch.ts';

beforeEach(needDatabase);

const context = { part: (name) => xc7.findPart(name), log: new Log(() => {}) };

test('a routed design with each kind of block is the same after a checkpoint, and so are its bits', () => {
  const { design, part } = buildSketch({
    ports: 'clk:E3 d:A8 q:H5',
    cells: `IBUF pad I=clk O=c0
      IBUF data I=d O=d0
      PLLE2_BASE pll CLKIN1=c0 CLKFBIN=fb CLKFBOUT=fb CLKOUT1=c1 CLKFBOUT_MULT:10 CLKOUT1_DIVIDE:20 CLKIN1_PERIOD:10
      BUFG buffer I=c1 O=c
      CARRY4 carry CYINIT=d0 S[0]=r DI[0]=1 O[0]=m
      RAM64X1D small WCLK=c WE=d0 D=m A0=r DPRA0=d0 DPO=s
      RAMB36E1 ram CLKARDCLK=c ENARDEN=1 ADDRARDADDR[5]=s DOADO[0]=u READ_WIDTH_A:36
      DSP48E1 dsp CLK=c A[0]=u B[0]=s P[0]=r CEP=1 OPMODE[0]=1 OPMODE[2]=1
      ODDR twice C=c CE=1 D1=s D2=u Q=o
      OBUF out I=o O=q`,
    periods: { clk: 10 },
  });
  const back = parseCheckpoint(encodeCheckpoint({ design, passes: [] }, context), 'a.dcp', context).design;
  const bits = (each) => Buffer.from(part.device().encode(each, inspectRoutes(each, part).reached).bytes);
  expect(printDesign(back)).toBe(printDesign(design));
  expect(bits(back).equals(bits(design))).toBe(true);
});

test('each PIP has a name of its own', () => {
  const { graph } = xc7.findPart(PART).device();
  const [pips, fanout] = [[], createFanout(graph)];
  for (let node = 0; node < graph.nodeCount; node += 101)
    pips.push(...fanout.pip.subarray(0, graph.expand(node, NONE, graph.x0[node], graph.y0[node], fanout)));
  expect(pips.length).toBeGreaterThan(10_000);
  expect(pips.filter((pip) => graph.findPip(graph.pipName(pip)) !== pip)).toEqual([]);
  for (const wrong of ['', 'INT_L_X0Y0/a->b', 'INT_L_X999Y0/IMUX_L0->IMUX_L1'])
    expect(graph.findPip(wrong)).toBe(NONE);
});
