// The features, refusals and timing of MMCMs and PLLs.

import { rows } from '@weft/ir';
import { analyse, listClocks, summariseTiming, viewOf } from '@weft/sta';
import { beforeEach, describe, expect, test } from 'vitest';
import { counterOf, fieldsOf } from '../../packages/xc7/src/blocks/clocks/manager/counter.ts';
import { filterWord, lockWord } from '../../packages/xc7/src/blocks/clocks/manager/loop.ts';
import { needDatabase } from './support/database.ts';
import { buildSketch, chainOn, packSketch } from './support/sketch.ts';

beforeEach(needDatabase);

const ports = 'clk:E3 d:D9 q:H5 s:A8';
const LOOP = 'CLKIN1=clk CLKFBOUT=back CLKFBIN=back CLKOUT0=out';
const OUTPUT = `BUFG g I=out O=c\n${chainOn(['c'])}`;

/** The value of each feature of a site, with the counters' registers under short names. */
const valuesOf = (lines: readonly string[]): Record<string, number> =>
  Object.fromEntries(
    lines.map((line) => {
      const [, name, base, digits] = /^([\w.]+)(?:\[[\d:]+\] = \d+'([bh])(\w+))?$/.exec(line);
      const short = name.replace(/_(CLKOUT[12]|DIVCLK)(_FRACTIONAL)?_/, '_').replace(/(_POWER_REG)+/, '');
      return [short, digits ? parseInt(digits, base === 'b' ? 2 : 16) : 1];
    }),
  );

const running = (pin: string, high: number, low: number) => ({
  [`${pin}_OUTPUT_ENABLE`]: 1,
  [`${pin}_HIGH_TIME`]: high,
  [`${pin}_LOW_TIME`]: low,
});
const bypassed = (pins: string) =>
  Object.fromEntries(
    pins
      .split(' ')
      .flatMap((pin) => ['HIGH_TIME', 'LOW_TIME', 'NO_COUNT'].map((field) => [`${pin}_${field}`, 1])),
  );
const COMMON = { IN_USE: 1, FILTREG1_RESERVED: 8, LOCKREG3_RESERVED: 1, ZINV_PWRDWN: 1 };
const MMCM = { ...COMMON, ZINV_PSEN: 1, ZINV_PSINCDEC: 1, ZINV_RST: 1, 'COMP.Z_ZHOLD': 1 };

describe('features', () => {
  test("equal those in Vivado's bitstreams of mandel_basys3 and mandel_CmodA7", () => {
    const { under } = buildSketch({
      ports,
      cells: `BUFG in I=clk O=in
        MMCME2_BASE basys @LOC:MMCME2_ADV_X1Y0 CLKIN1=in CLKFBOUT=a CLKFBIN=ab RST=0 PWRDWN=0 CLKOUT0=a0 CLKOUT1=a1 CLKIN1_PERIOD:10.0 CLKFBOUT_MULT_F:8.0 CLKOUT0_DIVIDE_F:32.0 CLKOUT1_DIVIDE:16
        MMCME2_ADV cmod @LOC:MMCME2_ADV_X0Y0 CLKIN1=in CLKFBOUT=b CLKFBIN=bb CLKOUT0=b0 CLKOUT1=b1 CLKOUT2=b2 CLKIN1_PERIOD:83.333 CLKFBOUT_MULT_F:63.375 CLKOUT0_DIVIDE_F:7.625 CLKOUT1_DIVIDE:4 CLKOUT2_DIVIDE:20
        ${['a', 'b', 'a0', 'a1', 'b0', 'b1', 'b2'].map((net) => `BUFG ${net}_buffer I=${net} O=${net}b`).join('\n')}
        ${chainOn(['a0b', 'a1b', 'b0b', 'b1b', 'b2b'])}`,
    });
    expect(valuesOf(under('L_LOWER_B_X106Y9.MMCME2_ADV'))).toEqual({
      ...{ ...MMCM, LKTABLE: 0xb5be8fa401, TABLE: 0x3cc, POWER_REG: 0x100 },
      ...{ ...running('CLKFBOUT', 4, 4), ...running('CLKOUT0', 16, 16), ...running('CLKOUT1', 8, 8) },
      ...bypassed('DIVCLK CLKOUT2 CLKOUT3 CLKOUT4 CLKOUT5 CLKOUT6'),
    });
    // Vivado's has COMP.ZHOLD instead of COMP.Z_ZHOLD, since its input comes straight from a pad.
    expect(valuesOf(under('R_LOWER_B_X8Y9.MMCME2_ADV'))).toEqual({
      ...{ ...MMCM, LKTABLE: 0xffcfafa401, TABLE: 0xf0, POWER_REG: 0x9900 },
      ...{ ...running('CLKFBOUT', 31, 31), CLKFBOUT_EDGE: 1, CLKFBOUT_FRAC: 3, CLKFBOUT_FRAC_EN: 1 },
      ...{ ...running('CLKOUT0', 3, 3), CLKOUT0_EDGE: 1, CLKOUT0_FRAC: 5, CLKOUT0_FRAC_EN: 1 },
      ...{
        ...running('CLKOUT1', 2, 2),
        ...running('CLKOUT2', 10, 10),
        CLKOUT5_PHASE_MUX_F: 6,
        CLKOUT6_PHASE_MUX_F: 5,
      },
      ...bypassed('DIVCLK CLKOUT3 CLKOUT4 CLKOUT5 CLKOUT6'),
    });
  });

  test("of a PLL's counters are nextpnr-xilinx's, and a reset from a pin is not inverted", () => {
    const { under } = buildSketch({
      ports,
      cells: `PLLE2_BASE p ${LOOP} RST=s CLKIN1_PERIOD:10.0 DIVCLK_DIVIDE:3 CLKFBOUT_MULT:37 CLKOUT0_DIVIDE:13 CLKOUT0_PHASE:90.0\n${OUTPUT}`,
    });
    expect(valuesOf(under('PLLE2_ADV'))).toEqual({
      ...{ ...COMMON, 'COMPENSATION.Z_ZHOLD_OR_CLKIN_BUF': 1, LKTABLE: 0xffcfafa401, TABLE: 0x0a0 },
      ...{
        DIVCLK_HIGH_TIME: 1,
        DIVCLK_LOW_TIME: 2,
        DIVCLK_EDGE: 1,
        ...running('CLKFBOUT', 18, 19),
        CLKFBOUT_EDGE: 1,
      },
      ...{ ...running('CLKOUT0', 6, 7), CLKOUT0_EDGE: 1, CLKOUT0_DELAY_TIME: 3, CLKOUT0_PHASE_MUX: 2 },
      ...bypassed('CLKOUT1 CLKOUT2 CLKOUT3 CLKOUT4 CLKOUT5'),
    });
  });

  test("have the loop's settings that Vivado gave other multipliers", () => {
    const loop = (multiplier: number) => [filterWord('MMCME2_ADV', multiplier, false), lockWord(multiplier)];
    expect([loop(5), loop(10)]).toEqual([
      [0x35c, 0x73be8fa401n],
      [0x3d4, 0xe73e8fa401n],
    ]);
  });

  test('of a counter stand for just one division and phase', () => {
    for (let divide = 2; divide <= 128; divide += 1 / 8)
      for (const delay of [0, 0.875, 1.5]) {
        const counter = { divide, high: divide / 2, delay };
        expect(counterOf(fieldsOf(counter))).toEqual(counter);
      }
  });

  test('keep the second input, the reconfiguration port and the phase shift', () => {
    const live = 'CLKIN2=clk2 CLKINSEL=s DCLK=c DEN=q DI[5]=d DRDY=ready PSCLK=c PSEN=ready PSINCDEC=1';
    const { readBack, under, design, part } = buildSketch({
      ports: `${ports} clk2:F4`,
      cells: `MMCME2_ADV m ${LOOP} ${live} CLKFBOUT_MULT_F:10.0 CLKOUT0_DIVIDE_F:4.0 CLKOUT0_USE_FINE_PS:TRUE BANDWIDTH:LOW\n${OUTPUT}`,
      periods: { clk: 10, clk2: 12 },
    });
    expect(valuesOf(under('MMCME2_ADV'))).toMatchObject({ CLKOUT0_MX: 1, POWER_REG: 0x9999, TABLE: 0x094 });
    const read = readBack();
    const { params, pins } = rows(read.netlist.cells).find(({ type }) => type === 'MMCME2_ADV');
    expect(read.properties['READBACK.LOST']).toBeUndefined();
    expect(params).toMatchObject({ CLKOUT0_USE_FINE_PS: 'TRUE', BANDWIDTH: 'LOW' });
    expect(pins).toMatchObject({ PSEN: pins.DRDY, DCLK: pins.PSCLK, PSINCDEC: '<const1>', DWE: '<const0>' });
    expect(new Set([pins.CLKIN1, pins.CLKIN2, pins.CLKINSEL, pins['DI[5]'], pins['DI[4]']]).size).toBe(5);
    expect(
      listClocks(design, part)
        .filter(({ name }) => name.startsWith('out'))
        .map(({ period }) => period),
    ).toEqual([4000, 4800]);
    // The reconfiguration port takes 200 MHz.
    expect(summariseTiming(design, part).wpws).toBe(4000 - 5000);
  });
});

describe('timing', () => {
  const sketch = (loop: string) => ({
    ports,
    cells: `MMCME2_BASE m CLKIN1=clk CLKFBOUT=back ${loop} CLKOUT0=out CLKOUT1B=other CLKFBOUT_MULT_F:10.0 CLKOUT0_DIVIDE_F:2.5 CLKOUT1_DIVIDE:8 CLKOUT1_PHASE:45.0 CLKOUT1_DUTY_CYCLE:0.25
      BUFG f I=back O=buffered\nBUFG g I=out O=c\nBUFR r I=clk O=slow BUFR_DIVIDE:5\nBUFG h I=other O=e\n${chainOn(['c'])}\nFDRE r1 C=e D=d\nFDRE r2 C=slow D=d`,
    periods: { clk: 10 },
  });

  test('derives each waveform, and cancels the delay of a buffer in the feedback', () => {
    const [inner, buffered] = ['CLKFBIN=back', 'CLKFBIN=buffered'].map((loop) => buildSketch(sketch(loop)));
    const waves = listClocks(inner.design, inner.part).map(({ name, period, rise, fall }) => [
      name,
      [period, rise, fall],
    ]);
    expect(Object.fromEntries(waves)).toMatchObject({
      out: [2500, 0, 1250],
      other: [8000, 3000, 9000],
      slow: [50_000, 0, 20_000],
    });
    /** From the input of the MMCM to a flip-flop. */
    const lag = ({ design, part }): number => {
      const analysis = analyse(design, part);
      const at = (cell: string, pin: string): number =>
        analysis.latencies.at(
          analysis.network.at(analysis.graph.flat.pin(cell, pin).index)[0],
          'rise',
          viewOf('slow', true),
        );
      return at('r0', 'C') - at('m', 'CLKIN1');
    };
    expect(lag(inner)).toBeGreaterThan(2000);
    expect(Math.abs(lag(buffered))).toBeLessThan(300);
    expect([inner, buffered].map(({ warnings }) => warnings().some(({ id }) => id === 'XC7 4-16'))).toEqual([
      false,
      true,
    ]);
  });
});

describe('before placement', () => {
  const pack = (words: string, type = 'MMCME2_BASE', more = {}) =>
    packSketch({
      ports,
      cells: `${type} m ${LOOP} CLKIN1_PERIOD:10.0 ${type[0] === 'M' ? 'CLKFBOUT_MULT_F:10.0 CLKOUT0_DIVIDE_F:10.0' : 'CLKFBOUT_MULT:10 CLKOUT0_DIVIDE:10'} ${words}\n${OUTPUT}`,
      ...more,
    });

  test.for([
    ['CLKFBOUT_MULT_F:65.0', '4-10', /CLKFBOUT_MULT_F .* from 2 to 64/],
    ['CLKOUT0_DIVIDE_F:1.5', '4-10', /fraction below 2/],
    ['CLKOUT1_DIVIDE:2.5', '4-10', /CLKOUT1_DIVIDE .* whole number/],
    ['DIVCLK_DIVIDE:107', '4-10', /DIVCLK_DIVIDE .* to 106/],
    ['CLKOUT0_DIVIDE_F:10.5 CLKOUT0_DUTY_CYCLE:0.4', '4-10', /must be 0.5/],
    ['CLKOUT1_DIVIDE:100 CLKOUT1_DUTY_CYCLE:0.9', '4-10', /from 0.360 to 0.645/],
    ['CLKOUT1_DIVIDE:128 CLKOUT1_PHASE:270.0', '4-10', /CLKOUT1_PHASE .* to 179.648/],
    ['SS_EN:TRUE', '4-10', /spread spectrum/],
    ['BANDWIDTH:WIDE', '4-10', /BANDWIDTH/],
    ['CLKFBOUT_MULT_F:5.875', '4-11', /The VCO .* 587.500 MHz, .* 600 to 1200/],
    ['CLKFBOUT_MULT_F:12.125', '4-11', /The VCO .* 1212.500 MHz/],
    ['DIVCLK_DIVIDE:11 CLKFBOUT_MULT_F:64.0', '4-11', /phase detector .* 9.091 MHz/],
    ['CLKOUT0_DIVIDE_F:1.0', '4-11', /CLKOUT0 .* up to 800/],
    ['CLKFBIN=c', '4-14', /CLKFBIN of 'm' comes from 'm\/CLKOUT0'/],
    ['CLKIN1=0', '4-18', /no clock/],
  ] as const)('%s is refused', ([words, id, text]) => {
    expect(() => pack(words)).toThrow(
      expect.objectContaining({ id: `XC7 ${id}`, message: expect.stringMatching(text) }),
    );
  });

  test('the limits are those of the primitive, the speed grade and the real clock', () => {
    expect(() => pack('CLKFBOUT_MULT:7', 'PLLE2_BASE')).toThrow(/700.000 MHz, .* 800 to 1600/);
    expect(pack('CLKFBOUT_MULT_F:14.0', 'MMCME2_BASE', { part: 'xc7a35tcsg324-2' }).warnings()).toEqual([]);
    expect(() => pack('', 'MMCME2_BASE', { periods: { clk: 8 } })).toThrow(/1250.000 MHz.* By create_clock/);
  });

  test('what a counter must round, and a period that is wrong or absent, are warned of', () => {
    const idsOf = (...given): string[] =>
      pack(...given)
        .warnings()
        .map(({ id }) => id);
    expect(pack('CLKOUT0_PHASE:10.0').warnings()[0].text).toMatch(/CLKOUT0_PHASE .* is 10\. .* is 9,/);
    expect(idsOf('', 'MMCME2_BASE', { periods: { clk: 9 } })).toEqual(['XC7 4-12']);
    expect(idsOf('CLKIN1_PERIOD:0.0')).toEqual(['XC7 4-13']);
  });
});
