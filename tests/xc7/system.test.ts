// The primitives of the configuration centre, and the processor of a Zynq. None has a simulation model.

import { bitsParam, rows } from '@weft/ir';
import { summariseTiming } from '@weft/sta';
import { expect, test } from 'vitest';
import { needDatabase } from './support/database.ts';
import { needJudge, PART } from './support/judge.ts';
import { buildSketch, chainOn, packSketch } from './support/sketch.ts';
import { checkWithSupplement } from './support/supplement.ts';
import { xc7check } from './support/xc7check.ts';

const ports = 'clk:E3 d:D9 q:H5 s:A8';
const ZYNQ = 'xc7z010clg400-1';

const tiedLow = (nets, site: string): string[] =>
  Object.entries(nets)
    .flatMap(([driver, loads]) => (driver.endsWith('HARD0') ? loads : []))
    .flatMap((pin) => (pin.startsWith(site) ? pin.split('/')[1] : []))
    .sort();

function cellsIn({ readBack }) {
  const { properties, netlist } = readBack();
  expect(properties['READBACK.LOST']).toBeUndefined();
  return Object.fromEntries(rows(netlist.cells).map((cell) => [cell.type, cell]));
}

test("STARTUPE2 and BSCANE2 have the features and ties of Vivado's bscan_spi bitstream", async (context) => {
  needJudge(context);
  const built = buildSketch({
    ports,
    cells: `BSCANE2 jtag JTAG_CHAIN:1 DRCK=tck TDO=q SEL=selected\nBUFG b I=tck O=c\n${chainOn(['c'])}
      STARTUPE2 start CLK=0 GSR=0 GTS=0 KEYCLEARB=0 PACK=1 USRCCLKO=c USRCCLKTS=selected USRDONEO=1 USRDONETS=1`,
  });
  const { fasm, nets } = await xc7check(built.write(), PART, built.folder);
  expect(fasm.filter((line) => line.startsWith('CFG_'))).toEqual([
    'CFG_CENTER_MID_X46Y32.BSCAN.JTAG_CHAIN_1',
    'CFG_CENTER_MID_X46Y32.STARTUP.USRCCLKO_CONNECTED',
  ]);
  expect(tiedLow(nets, 'STARTUP')).toEqual(['CLK', 'GSR', 'GTS', 'KEYCLEARB']);
  expect(nets['BSCAN_X0Y0/SEL']).toEqual(['STARTUP_X0Y0/USRCCLKTS']);
});

test('the other primitives of the configuration centre are enabled, timed and read back', async (context) => {
  needJudge(context);
  const built = buildSketch({
    ports,
    cells: `BUFG b I=clk O=c\n${chainOn(['c'])}
      STARTUPE2 start GSR=s EOS=started PROG_USR:TRUE
      BSCANE2 jtag JTAG_CHAIN:3 TDO=locked
      ICAPE2 icap CLK=c CSIB=started I[3]=q O[2]=word ICAP_WIDTH:X16
      DNA_PORT dna CLK=c READ=word SHIFT=stamp DOUT=bit
      USR_ACCESSE2 access DATA[7]=stamp
      DCIRESET dci RST=bit LOCKED=locked`,
    periods: { clk: 8 },
  });
  const { nets } = await checkWithSupplement(built.write(), PART);
  expect(built.under('CFG_CENTER_MID_\\w+')).toEqual([
    ...['BSCAN.JTAG_CHAIN_3', 'DCIRESET.ENABLED', 'DNA_PORT.IN_USE', 'ICAP.ICAP_WIDTH_X16', 'ICAP.IN_USE'],
    ...['STARTUP.GTS_GSR_ENABLE', 'STARTUP.PROG_USR'],
  ]);
  expect(nets).toMatchObject({
    'STARTUP_X0Y0/EOS': ['ICAP_X0Y1/CSIB'],
    'ICAP_X0Y1/O2': ['DNA_PORT_X0Y0/READ'],
    'USR_ACCESS_X0Y0/DATA7': ['DNA_PORT_X0Y0/SHIFT'],
    'DNA_PORT_X0Y0/DOUT': ['DCIRESET_X0Y0/RST'],
    'DCIRESET_X0Y0/LOCKED': ['BSCAN_X0Y2/TDO'],
  });
  expect(cellsIn(built)).toMatchObject({
    STARTUPE2: { params: { PROG_USR: 'TRUE' } },
    BSCANE2: { params: { JTAG_CHAIN: bitsParam(3, 32) } },
    ICAPE2: { params: { ICAP_WIDTH: 'X16' } },
    DNA_PORT: { pins: { READ: 'ICAP_X0Y1_O2', SHIFT: 'USR_ACCESS_X0Y0_DATA7' } },
  });
  // From ICAPE2 to DNA_PORT takes 5.2 ns and a setup time of 5.4 ns, and both take only 100 MHz.
  const { wns, wpws } = summariseTiming(built.design, built.part);
  expect(wns).toBeLessThan(8000 - 5200 - 5356);
  expect(wpws).toBe(-2000);
});

test('a PS7 has its open inputs tied low, its pads left alone, and its AXI ports timed', async (context) => {
  needJudge(context);
  const built = buildSketch({
    part: ZYNQ,
    ports: 'led:M14 mio:A5 ddr',
    cells: `PS7 ps FCLKCLK[1]=fclk MAXIGP0ACLK=c MAXIGP0ARVALID=valid MAXIGP0ARREADY=led MIO[6]=mio DDRCKE=ddr FPGAIDLEN=1
      BUFG b I=fclk O=c\nFDRE r C=c D=valid Q=led`,
    periods: { 'ps/FCLKCLK[1]': 10 },
  });
  const { fasm, nets } = await xc7check(built.write(), ZYNQ, built.folder);
  expect(fasm.filter((line) => line.includes('ALWAYS_ON'))).toHaveLength(3);
  expect(nets['PS7_X0Y0/FCLKCLK1']).toContainEqual(expect.stringMatching(/^BUFGCTRL.*I0$/));
  const low = tiedLow(nets, 'PS7');
  expect(low).toEqual(expect.arrayContaining(['SAXIHP3AWVALID', 'IRQF2P19', 'MAXIGP1ACLK']));
  expect(low.filter((pin) => /^(TEST|FPGAIDLEN|MAXIGP0ARREADY)/.test(pin))).toEqual([]);
  const { PS7, FDRE } = cellsIn(built);
  expect(PS7.pins).toMatchObject({
    MAXIGP0ARVALID: FDRE.pins.D,
    MAXIGP0ARREADY: FDRE.pins.Q,
    MAXIGP0ACLK: FDRE.pins.C,
  });
  const { wns } = summariseTiming(built.design, built.part);
  expect(wns).toBeGreaterThan(0);
  expect(wns).toBeLessThan(9000);
});

test.for([
  ['BSCANE2 a JTAG_CHAIN:2\nBSCANE2 b JTAG_CHAIN:2', '4-21', /both need BSCAN_X0Y1: .*JTAG_CHAIN/],
  ['ICAPE2 a\nICAPE2 b', '4-21', /both need ICAP_X0Y1/],
  ['BSCANE2 a JTAG_CHAIN:5', '4-10', /JTAG_CHAIN/],
  ['BSCANE2 a DISABLE_JTAG:TRUE', '4-10', /DISABLE_JTAG/],
  ['ICAPE2 a ICAP_WIDTH:X64', '4-10', /ICAP_WIDTH/],
  ['ICAPE2 a @LOC:ICAP_X0Y0', '1-3', /LOC ICAP_X0Y0/],
  ['PS7 a', '4-20', /no site for PS7 'a'/],
  ['PS7 a MIO[0]=inner\nLUT1 l I0=d O=inner', '4-22', /MIO\[0\] .* 'l\/O'/],
  ...['XADC', 'EFUSE_USR', 'FRAME_ECCE2', 'CAPTUREE2'].map((type) => [`${type} a`, '1-1', new RegExp(type)]),
] as const)('%s is refused before placement', ([cells, id, text], context) => {
  needDatabase(context);
  expect(() => packSketch({ ports, cells })).toThrow(
    expect.objectContaining({ id: `XC7 ${id}`, message: expect.stringMatching(text) }),
  );
});
