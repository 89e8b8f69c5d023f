// What is pinned as Vivado's was read from the bitstreams that docs/xc7-io.md lists.

import { lookup, rows } from '@weft/ir';
import { xc7 } from '@weft/xc7';
import { beforeEach, expect, test } from 'vitest';
import { needDatabase } from './support/database.ts';
import { buildPads, packPads } from './support/pads.ts';
import { packagePins } from './support/pins.ts';

beforeEach(needDatabase);

const words = (text: string): string => text.trim().split(/\s+/).sort().join(' ');
const portOf = (design, name: string) =>
  Object.fromEntries(
    Object.entries(lookup(design.netlist.ports, name).properties).map(([key, { value }]) => [key, value]),
  );
const expectNothingLost = ({ decoded }) => expect(decoded.properties['READBACK.LOST']?.value).toBeUndefined();

const CLOCKS = 'IBUF I=E3 O=c\nBUFG I=c O=clk\nIBUF I=F4 O=v\nBUFG I=v O=div\nIBUF I=C2 O=d';
const SERIALISER = `ODDR.DDR_CLK_EDGE.SAME_EDGE ODDR.SRUSED ODDR_TDDR.IN_USE OQUSED OSERDES.DATA_RATE_OQ.DDR
  OSERDES.SRTYPE.SYNC OSERDES.TSRTYPE.SYNC ZINIT_OQ ZINIT_TQ ZINV_CLK ZSRVAL_OQ ZSRVAL_TQ`;
const DESERIALISER = `IFF.ZINV_C IFFDELMUXE3.P0 IFF.ZINIT_Q1 IFF.ZINIT_Q2 IFF.ZINIT_Q3 IFF.ZINIT_Q4
  IFF.ZSRVAL_Q1 IFF.ZSRVAL_Q2 IFF.ZSRVAL_Q3 IFF.ZSRVAL_Q4`;
const ALL_DATA = 'D1=d D2=d D3=d D4=d D5=d D6=d D7=d D8=d';
const OUT = `OSERDESE2 CLK=clk CLKDIV=div RST=d ${ALL_DATA} TRISTATE_WIDTH:1`;
const IN = 'ISERDESE2 CLK=clk CLKB=clk IS_CLKB_INVERTED:1 CLKDIV=div RST=d INTERFACE_TYPE:NETWORKING';

test("a DDR3 interface has the features of Vivado's", () => {
  const SSTL = '@IOSTANDARD:SSTL135 @SLEW:FAST @IN_TERM:UNTUNED_SPLIT_40';
  const built = buildPads({
    properties: { 'INTERNAL_VREF.34': '0.675' },
    cells: `${CLOCKS}
      IDELAYCTRL REFCLK=div RST=d
      IOBUF IO=K5 I=o T=t O=i ${SSTL}
      ${OUT} DATA_WIDTH:8 DATA_RATE_TQ:BUF T1=d OQ=o TQ=t
      IDELAYE2 C=div CE=d INC=1 LD=d IDATAIN=i DATAOUT=late IDELAY_TYPE:VARIABLE HIGH_PERFORMANCE_MODE:TRUE
      ${IN} DATA_WIDTH:8 NUM_CE:1 IOBDELAY:IFD DDLY=late
      OBUFTDS O=N2 OB=N1 I=s T=u ${SSTL} @IOSTANDARD:DIFF_SSTL135
      ${OUT} DATA_WIDTH:8 DATA_RATE_TQ:BUF T1=d OQ=s TQ=u IS_CLK_INVERTED:1
      IOBUFDS IO=U2 IOB=V2 I=d T=d O=j ${SSTL} @IOSTANDARD:DIFF_SSTL135 IBUF_LOW_PWR:FALSE`,
  });
  const DRIVER = 'PULLTYPE.NONE SSTL135.DRIVE.I_FIXED SSTL135_SSTL15.SLEW.FAST STEPDOWN';
  const TERM = 'IN_TERM.UNTUNED_SPLIT_40';
  expect(built.under('HCLK_IOI3_X113Y26').filter((name) => !name.startsWith('HCLK'))).toEqual([
    'STEPDOWN',
    'VREF.V_675_MV',
  ]);
  expect(built.fasm.filter((line) => /IOB_Y..*STEPDOWN/.test(line))).toHaveLength(50);
  expect(built.at('K5', 'IOB_Y0')).toBe(words(`${DRIVER} ${TERM} SSTL135_SSTL15.IN`));
  expect(built.at('K5', 'OLOGIC_Y0')).toBe(
    words(`${SERIALISER} OSERDES.DATA_RATE_TQ.BUF OSERDES.DATA_WIDTH.DDR.W8 ZINV_T1`),
  );
  expect(built.at('K5', 'ILOGIC_Y0')).toBe(words(`${DESERIALISER} ISERDES.NETWORKING.DDR.W8`));
  expect(built.at('K5', 'IDELAY_Y0')).toMatch(
    /^DELAY_SRC_IDATAIN HIGH_PERFORMANCE_MODE IDELAY_TYPE_VARIABLE IN_USE ZIDELAY_VALUE\[4:0\] = 5'(b11111|h1f)$/i,
  );
  // An output has no termination, and an inverted clock turns two bits.
  expect(built.at('N2')).toBe(words(`${DRIVER} ${DRIVER}`));
  expect(built.at('N2', 'OLOGIC_Y0')).not.toMatch(/SAME_EDGE|ZINV_CLK/);
  expect(built.at('U2')).toBe(words(`${DRIVER} ${TERM} LVDS_25_SSTL135_SSTL15.IN_DIFF `.repeat(2)));
  expect(built.fasm.filter((line) => line.endsWith('.OUT_DIFF'))).toHaveLength(2);
  expect(built.at('U2', 'DIFF')).toBe('ZIBUF_LOW_PWR');
  expectNothingLost(built);
  expect(built.decoded.properties['INTERNAL_VREF.34'].value).toBe('0.675');
  expect(portOf(built.decoded, 'K5')).toEqual({
    PACKAGE_PIN: 'K5',
    IOSTANDARD: 'SSTL135',
    SLEW: 'FAST',
    IN_TERM: 'UNTUNED_SPLIT_40',
  });
});

test("TMDS video and an input flip-flop on a Zynq have the features of Vivado's", () => {
  const built = buildPads({
    part: 'xc7z010clg400-1',
    cells: `IBUFDS I=N18 IB=P19 O=c @IOSTANDARD:TMDS_33
      BUFG I=c O=clk
      BUFG I=c O=div
      IBUF I=T12 O=d
      FDRE C=clk CE=1 D=d R=0 Q=q @IOB:TRUE
      OBUFDS O=K17 OB=K18 I=o @IOSTANDARD:TMDS_33
      ${OUT} DATA_WIDTH:10 DATA_RATE_TQ:SDR OQ=o SHIFTIN1=s SHIFTIN2=z
      ${OUT} DATA_WIDTH:10 DATA_RATE_TQ:SDR SERDES_MODE:SLAVE SHIFTOUT1=s SHIFTOUT2=z D1=0 D2=0 D3=q`,
  });
  const WIDE = `${SERIALISER} OSERDES.DATA_RATE_TQ.SDR TDDR.SRUSED OSERDES.DATA_WIDTH.DDR.W10`;
  expect(built.at('K17', 'IOB_Y0')).toBe('PULLTYPE.NONE TMDS_33.DRIVE.I_FIXED TMDS_33.OUT');
  expect(built.at('K17', 'IOB_Y1')).toBe('IN_ONLY PULLTYPE.NONE');
  expect(built.at('K17', 'OLOGIC_Y0')).toBe(words(WIDE));
  expect(built.at('K17', 'OLOGIC_Y1')).toBe(
    words(`${WIDE} OSERDES.SERDES_MODE.SLAVE IS_D1_INVERTED IS_D2_INVERTED`),
  );
  expect(built.at('N18', 'IOB_Y0')).toBe('IN_ONLY PULLTYPE.NONE TMDS_33.IN_DIFF');
  // Only the bank with an output turns its current sources on.
  expect(built.fasm.filter((line) => /^HCLK_IOI3\w+\.\w+IN_USE$/.test(line)).sort()).toEqual([
    'HCLK_IOI3_X126Y78.ONLY_DIFF_IN_USE',
    'HCLK_IOI3_X126Y78.TMDS_33_IN_USE',
  ]);
  expect(built.at('T12', 'ILOGIC_Y0')).toBe(
    words(
      'IDDR.IN_USE IFF.DDR_CLK_EDGE.OPPOSITE_EDGE IFF.SRTYPE.SYNC IFF.ZINIT_Q1 IFF.ZINV_C IFF.ZSRVAL_Q1 ZINV_D',
    ),
  );
  expectNothingLost(built);
});

test('each drive of each LVCMOS standard has its feature, and reads back as the same bits', () => {
  const FEATURES = {
    35: 'LVCMOS33 4:LVCMOS33_LVTTL.I4 8:LVCMOS33_LVTTL.I12_I8 12:LVCMOS33_LVTTL.I12_I16 16:LVCMOS33.I16',
    16: 'LVCMOS25 4:LVCMOS15_LVCMOS18_LVCMOS25.I4 8:LVCMOS12_LVCMOS25.I8 12:LVCMOS25.I12 16:LVCMOS25.I16',
    14: 'LVCMOS18 4:LVCMOS15_LVCMOS18_LVCMOS25.I4 8:LVCMOS18.I12_I8 12:LVCMOS18.I12_I8 16:LVCMOS18.I16 24:LVCMOS18.I24',
    15: 'LVCMOS15 4:LVCMOS15_LVCMOS18_LVCMOS25.I4 8:LVCMOS15.I8 12:LVCMOS15.I12 16:LVCMOS15_SSTL15.I16_I_FIXED',
    34: 'LVCMOS12 4:LVCMOS12.I4 8:LVCMOS12_LVCMOS25.I8 12:LVCMOS12.I12',
    '035':
      'LVTTL 4:LVCMOS33_LVTTL.I4 8:LVCMOS33_LVTTL.I12_I8 12:LVCMOS33_LVTTL.I12_I8 16:LVCMOS33_LVTTL.I12_I16 24:LVTTL.I24',
  };
  const free = packagePins('xc7a35tcsg324-1').filter(
    (pin) => /L\d+P/.test(pin.function) && !/PUDC/.test(pin.function),
  );
  const cases = Object.entries(FEATURES).flatMap(([bank, row]) => {
    const [standard, ...drives] = row.split(' ');
    return drives.map((entry, n) => {
      const [{ name: pin }] = free.splice(
        free.findIndex((each) => each.bank === Number(bank)),
        1,
      );
      const [drive, feature] = entry.split(':');
      return {
        pin,
        standard,
        drive,
        feature,
        pull: ['NONE', 'PULLUP', 'KEEPER'][n % 3],
        slew: n % 2 ? 'FAST' : 'SLOW',
      };
    });
  });
  const built = buildPads({
    properties: { 'BITSTREAM.CONFIG.UNUSEDPIN': 'Pullup' },
    cells: cases
      .map(
        ({ pin, standard, drive, pull, slew }) =>
          `IOBUF IO=${pin} I=1 T=0 @IOSTANDARD:${standard} DRIVE:${drive} SLEW:${slew} @PULLTYPE:${pull}`,
      )
      .join('\n'),
  });
  for (const { pin, standard, feature, pull, slew } of cases) {
    const receiver = /1[258]/.test(standard) ? 'IN STEPDOWN' : 'LVCMOS25_LVCMOS33_LVTTL.IN';
    const expected = `${feature.replace('.', '.DRIVE.')} PULLTYPE.${pull} SLEW.${slew} ${receiver}`;
    expect(built.at(pin, 'IOB_Y0'), `${standard} on ${pin}`).toBe(words(expected));
    expect(built.at(pin, 'IOB_Y1')).toContain('PULLTYPE.PULLUP');
    expect(portOf(built.decoded, pin).IOSTANDARD).toMatch(/33|TTL/.test(standard) ? /33|TTL/ : standard);
  }
  expect(built.at('L15', 'IOB_Y0'), 'PUDC_B').toBe('IN IN_ONLY PULLTYPE.PULLUP STEPDOWN');
  expectNothingLost(built);
  expect(rows(built.decoded.netlist.ports)).toHaveLength(cases.length);
  expect(built.decoded.properties['BITSTREAM.CONFIG.UNUSEDPIN'].value).toBe('PULLUP');
});

test('LVDS, a reference voltage from the board, pull cells and old pull properties', () => {
  const built = buildPads({
    cells: `IBUFDS I=B7 IB=B6 O=d @IOSTANDARD:LVDS_25
      OBUFDS O=A4 OB=A3 I=d @IOSTANDARD:LVDS_25
      IBUF I=K3 O=e @IOSTANDARD:SSTL15 @IBUF_LOW_PWR:FALSE
      OBUF O=A10 I=e
      PULLUP O=A10
      OBUF O=C9 I=e @PULLDOWN:TRUE
      OBUF O=B8 I=e @KEEPER:TRUE`,
  });
  expect(built.at('A4', 'IOB_Y0')).toBe('LVDS_25.DRIVE.I_FIXED LVDS_25.OUT PULLTYPE.NONE');
  expect(built.under('HCLK_IOI3_X113Y78')).toEqual(['LVDS_25_IN_USE', 'ONLY_DIFF_IN_USE']);
  expect(built.at('K3', 'IOB_Y0')).toBe('IN_ONLY PULLTYPE.NONE SSTL135_SSTL15.IN STEPDOWN ZIBUF_LOW_PWR');
  for (const pin of ['L5', 'R5'])
    expect(built.at(pin, 'IOB_Y1')).toBe('ANALOG IN_ONLY PULLTYPE.NONE STEPDOWN');
  expect(['A10', 'C9', 'B8'].map((pin) => portOf(built.decoded, pin).PULLTYPE)).toEqual([
    'PULLUP',
    'PULLDOWN',
    'KEEPER',
  ]);
  expectNothingLost(built);
});

test("an HP bank has the features of Vivado's, and an output delay", () => {
  const part = 'xc7k70tfbg484-1';
  const pairs = packagePins(part).filter(
    (pin) => pin.tile.startsWith('RIOB18') && /L\d+P/.test(pin.function),
  );
  const [a, b, c] = pairs.filter(({ bank }) => bank === 33);
  const [e, f, g, h] = pairs.filter(({ bank }) => bank === 34);
  const negative = ({ tile, name }) =>
    packagePins(part).find((pin) => pin.tile === tile && pin.name !== name).name;
  const clock = packagePins(part).find((pin) => pin.bank === 15 && /P_T\d_MRCC/.test(pin.function));
  const built = buildPads({
    part,
    properties: { 'INTERNAL_VREF.33': '0.75' },
    cells: `IBUF I=${clock.name} O=c
      BUFG I=c O=clk
      BUFG I=c O=div
      IDELAYCTRL REFCLK=div RST=d
      IOBUF IO=${a.name} I=late T=t O=d @IOSTANDARD:SSTL15 @SLEW:FAST IBUF_LOW_PWR:FALSE
      ${OUT} DATA_WIDTH:8 DATA_RATE_TQ:BUF T1=d OFB=o TQ=t
      ODELAYE2 C=div ODATAIN=o DATAOUT=late ODELAY_TYPE:VAR_LOAD ODELAY_VALUE:5
      IOBUFDS IO=${b.name} IOB=${negative(b)} I=d T=d O=i @IOSTANDARD:DIFF_SSTL15 @SLEW:FAST
      IBUF I=${c.name} O=j @IOSTANDARD:LVCMOS15
      IBUFDS I=${e.name} IB=${negative(e)} O=k @IOSTANDARD:LVDS
      OBUFDS O=${f.name} OB=${negative(f)} I=k @IOSTANDARD:LVDS
      OBUF O=${g.name} I=j @IOSTANDARD:LVCMOS18
      OBUF O=${h.name} I=i @IOSTANDARD:LVCMOS18 @SLEW:FAST`,
  });
  const DRIVER = 'PULLTYPE.NONE SSTL15.DRIVE.I_FIXED SSTL15.IN_USE SSTL15.SLEW.FAST';
  expect(built.at(a.name, 'IOB_Y0')).toBe(words(`${DRIVER} SSTL12_SSTL135_SSTL15.IN ZIBUF_LOW_PWR`));
  expect(built.at(a.name, 'ODELAY_Y0')).toMatch(
    /^IN_USE ODELAY_TYPE_VAR_LOAD ODELAY_VALUE.* ZINV_ODATAIN ZODELAY_VALUE/,
  );
  expect(built.at(b.name)).toBe(words(`${DRIVER} ${DRIVER} LVDS_SSTL12_SSTL135_SSTL15.IN_DIFF`));
  expect(built.at(f.name, 'IOB_Y0')).toBe('LVDS.DRIVE.I_FIXED LVDS.OUT PULLTYPE.NONE');
  expect(built.messages.map(({ id }) => id)).toContain('XC7 3-12');
  expectNothingLost(built);
  const delay = rows(built.decoded.netlist.cells).find(({ type }) => type === 'ODELAYE2');
  expect(parseInt(delay.params.ODELAY_VALUE.split('h')[1], 16)).toBe(5);
  expect([a, b, c, e, f].map(({ name }) => portOf(built.decoded, name).IOSTANDARD)).toEqual([
    'SSTL15',
    'DIFF_SSTL15',
    'LVCMOS15',
    'LVDS',
    'LVDS',
  ]);
});

test('a flip-flop in the IO logic has its figures, a tap adds its delay, and packing again changes nothing', () => {
  const { design, run, messages } = packPads({
    cells: `${CLOCKS}
      FDRE C=clk CE=d D=d R=d Q=q
      OBUF O=A4 I=q @IOB:TRUE
      OBUF O=A3 I=q @IOB:TRUE
      OBUF O=B7 I=d @IOB:TRUE
      IDELAYCTRL REFCLK=clk RST=0 RDY=ready
      OBUF O=B6 I=ready
      IBUF I=K3 O=i
      IDELAYE2 IDATAIN=i DATAOUT=j IDELAY_VALUE:4 @IDELAY_VALUE:16
      IBUF I=A6 O=k
      IDELAYE2 IDATAIN=k DATAOUT=l`,
  });
  const { timing } = xc7.findPart(design.part);
  const cells = rows(design.netlist.cells);
  const registers = cells.filter(({ type }) => type === 'FDRE');
  expect(registers.map(({ name }) => lookup(design.packs, name)?.kind)).toEqual(['OLOGIC', 'OLOGIC']);
  expect(timing.cell(registers[0]).checks.find(({ pin }) => pin === 'D').setup.slow).toBe(885);
  expect(
    cells.filter(({ type }) => type === 'IDELAYE2').map((cell) => timing.cell(cell).arcs[0].delay.slow),
  ).toEqual([815 + 1250, 815]);
  expect(messages.filter(({ id }) => id === 'XC7 3-11').map(({ text }) => text.split(':')[0])).toEqual([
    'IOB has no effect on B7',
  ]);
  expect(rows(run({ ...design, stage: 'netlist' }, 'pack').netlist.cells)).toEqual(cells);
});
