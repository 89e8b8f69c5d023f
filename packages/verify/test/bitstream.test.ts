import { inspectRoutes } from '@weft/device';
import { ice40 } from '@weft/ice40';
import { CONST1, lookup, rows, updateTable, withFields } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { beforeEach, describe, expect, test } from 'vitest';
import { needDatabase } from '../../../tests/xc7/support/database.ts';
import { buildSketch } from '../../../tests/xc7/support/sketch.ts';
import { deserialise, serialise } from '../../ice40/src/bits/file.ts';
import { Image } from '../../ice40/src/bits/image.ts';
import { loadChip } from '../../ice40/src/chip/load.ts';
import { cell, counter, lut, netlist, routed } from '../../ice40/test/support.ts';
import { compareBitstream } from '../src/bitstream/index.ts';

const encode = (design, part) => part.device().encode(design, inspectRoutes(design, part).reached).bytes;

/** What the check says of the bits of a design in which one cell is other than it should be. */
function faultWith(design, part, name, { params, ...fields }) {
  const right = lookup(design.netlist.cells, name);
  const cells = updateTable(design.netlist.cells, [
    { ...right, ...fields, params: { ...right.params, ...params } },
  ]);
  const wrong = withFields(design, { netlist: { ...design.netlist, cells } });
  return compareBitstream(design, part, encode(wrong, part)).fault;
}

describe('iCE40', () => {
  const part = ice40.findPart('ice40hx1k-tq144');
  const ram = {
    RCLK: 'clk',
    WCLK: 'clk',
    RE: CONST1,
    WE: 'd',
    'RADDR[0]': 's0',
    'WDATA[0]': 's1',
    'RDATA[0]': 'r',
  };
  const cells = {
    ...counter(4),
    ram: cell('SB_RAM40_4K', ram, { INIT_3: 5 }),
    mix: lut(0b0010, ['r', 'd'], 'm'),
    last: cell('SB_DFFSR', { C: 'clk', D: 'm', R: 's2', Q: 'y' }),
  };
  const design = routed(netlist(cells, 'clk:in:21 d:in:1 q:out:99 y:out:98'));
  const bytes = encode(design, part);

  test('right bits are proved', () => {
    expect(compareBitstream(design, part, bytes)).toMatchObject({ simulated: [], unchecked: [] });
    expect(compareBitstream(design, part, bytes).fault).toBeUndefined();
  });

  test.each([
    ['mix', { params: { LUT_INIT: "16'h4444" } }, /y_OBUF|last/],
    ['last', { type: 'SB_DFFR' }, /y_OBUF|last/],
    ['last', { type: 'SB_DFFNSR' }, /y_OBUF|last/],
    ['ram', { params: { INIT_3: "32'h4" } }, /INIT_3 of 'ram' is 0x4 in the bits, not 0x5/],
    ['ram', { params: { READ_MODE: '1' } }, /READ_MODE of 'ram'/],
  ])('a wrong %s is found: %j', (name, change, message) =>
    expect(faultWith(design, part, name, change)).toMatch(message),
  );

  test('a file that is cut or fails its CRC is refused', () => {
    expect(compareBitstream(design, part, bytes.subarray(0, 9000)).fault).toMatch(/is cut short/);
    expect(compareBitstream(design, part, bytes.with(9000, bytes[9000] ^ 1)).fault).toMatch(/fails its CRC/);
  });

  test('a lost bit of a route is found, and so is a stray bit', () => {
    const { graph, geometry } = part.device();
    const random = new Random(1);
    const pips = rows(design.routes).flatMap((route) => route.pips);
    const flipped = (x, y, bit) => {
      const image = new Image(loadChip('1k'));
      deserialise(bytes, image);
      const place = image.placeOf(x, y, bit);
      image.banks[place & 3].bytes[place >> 5] ^= 0x80 >> ((place >> 2) & 7);
      return compareBitstream(design, part, serialise(image)).fault;
    };
    for (let n = 0; n < 8; n++) {
      const pip = pips[random.int(pips.length)];
      const tile = graph.pipTile(pip);
      expect(
        flipped(tile % geometry.width, Math.floor(tile / geometry.width), graph.pipBits(pip)[0]),
      ).toBeDefined();
      expect(flipped(8, 1 + n, 64 * random.int(16) + random.int(36))).toMatch(
        /Nothing accounts|leads to no cell/,
      );
    }
  });
});

describe('7 series', () => {
  beforeEach(needDatabase);

  test('right bits are proved, and a wrong setting of each kind of cell is found', () => {
    const { design, part } = buildSketch({
      ports: 'clk:E3 d:A8 q:H5',
      cells: `IBUF pad I=clk O=c0
        IBUF data I=d O=d0
        MMCME2_BASE mmcm CLKIN1=c0 CLKFBIN=fb CLKFBOUT=fb CLKOUT1=c1 CLKFBOUT_MULT_F:10 CLKOUT1_DIVIDE:20 CLKIN1_PERIOD:10
        BUFGCE buffer I=c1 CE=d0 O=c
        LUT2 mix I0=d0 I1=r O=m INIT:4'h2
        FDRE state C=c D=m Q=s
        SRL16E line CLK=c CE=1 D=s A0=1 A1=d0 Q=t INIT:16'h1
        RAMB18E1 ram CLKARDCLK=c ENARDEN=1 ADDRARDADDR[4]=t DOADO[0]=u READ_WIDTH_A:18 INIT_01:256'h5
        DSP48E1 dsp CLK=c A[0]=u B[0]=s P[0]=r CEP=1 OPMODE[0]=1 OPMODE[2]=1
        ODDR twice C=c CE=1 D1=s D2=t Q=o
        OBUF out I=o O=q`,
      periods: { clk: 10 },
    });
    const { fault, simulated, unchecked } = compareBitstream(design, part, encode(design, part));
    expect([fault, simulated, unchecked]).toEqual([undefined, [], []]);
    for (const [name, params, message] of [
      ['mix', { INIT: "4'h4" }, /state|dsp|twice/],
      ['state', { INIT: "1'h1" }, /state|dsp|twice/],
      ['line', { INIT: "16'h2" }, /line|ram|twice/],
      ['ram', { INIT_01: "256'h4" }, /INIT_01 of 'ram' is 0x4 in the bits, not 0x5/],
      ['dsp', { PREG: '0' }, /PREG of 'dsp'/],
      ['mmcm', { CLKOUT1_DIVIDE: '21' }, /CLKOUT1 of 'mmcm' is .*21/],
      ['buffer', { IS_CE_INVERTED: "1'h1" }, /inverter of 'buffer\/CE0' is on/],
      ['twice', { INIT: "1'h1" }, /init of 'twice'/],
    ])
      expect(faultWith(design, part, name, { params }), name).toMatch(message);
    const port = lookup(design.netlist.ports, 'q');
    for (const [name, value, message] of [
      ['DRIVE', '4', /'q' is LVCMOS33 output DRIVE 4 in the bits, not LVCMOS33 output DRIVE 12/],
      ['SLEW', 'FAST', /'q' is .* SLEW FAST in the bits/],
      ['PULLTYPE', 'KEEPER', /PULLTYPE of 'q' is KEEPER in the bits, not NONE/],
    ]) {
      const ports = updateTable(design.netlist.ports, [
        { ...port, properties: { ...port.properties, [name]: { value } } },
      ]);
      const wrong = withFields(design, { netlist: { ...design.netlist, ports } });
      expect(compareBitstream(design, part, encode(wrong, part)).fault).toMatch(message);
    }
  });
});
