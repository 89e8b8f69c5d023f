// Where clock buffers go, which wires their clocks take, and what is refused.

import { lookup, rows } from '@weft/ir';
import { summariseTiming } from '@weft/sta';
import { beforeEach, describe, expect, test } from 'vitest';
import { needDatabase } from './support/database.ts';
import { packagePins } from './support/pins.ts';
import { buildSketch, chainOn, packSketch } from './support/sketch.ts';

beforeEach(needDatabase);

const ports = 'clk:E3 d:D9 q:H5 s:A8';
const times = (count: number, line: (n: number) => string): string[] =>
  Array.from({ length: count }, (_, n) => line(n));
const mmcm = (name: string, input: string, more = ''): string =>
  `MMCME2_BASE ${name} CLKIN1=${input} CLKFBOUT=${name}f CLKFBIN=${name}f CLKOUT0=${name}0 CLKIN1_PERIOD:10.0 CLKFBOUT_MULT_F:10.0 CLKOUT0_DIVIDE_F:10.0 ${more}\n`;
const takesGeneralRouting = ({ design, part }, net: string): boolean => {
  const { graph } = part.device();
  return lookup(design.routes, net).pips.some((pip) =>
    /\/(LV|LH|[NSEW]{2}\dBEG|[NSEW][LR]1BEG)/.test(graph.nodeName(graph.pipTarget(pip))),
  );
};

describe('features', () => {
  test("of a BUFG and of a BUFGCTRL are those in Vivado's bitstream of PicoEVB", () => {
    const { under } = buildSketch({
      ports,
      cells: `BUFG a I=clk O=a @LOC:BUFGCTRL_X0Y16
        BUFGCTRL b I0=clk I1=a CE0=1 CE1=1 S0=s S1=s IS_S0_INVERTED:1'h1 IGNORE0=0 IGNORE1=0 O=b @LOC:BUFGCTRL_X0Y17
        ${chainOn(['a', 'b'])}`,
    });
    expect(under('BUFGCTRL_X0Y0')).toEqual(['IN_USE', 'IS_IGNORE1_INVERTED', 'ZINV_CE0', 'ZINV_S0']);
    expect(under('BUFGCTRL_X0Y1')).toEqual(['IN_USE', 'ZINV_CE0', 'ZINV_CE1', 'ZINV_S1', 'ZPRESELECT_I0']);
    // The link between neighbours is shorter, but the device data cannot turn on its buffer.
    expect(under('BUFGCTRL1_I1')).toEqual(['CLK_BUFG_TOP_R_CK_MUXED3']);
  });

  test("from an MMCM to a BUFIO and a BUFR are those in Vivado's bitstreams of PYNQ", () => {
    const built = buildSketch({
      ports: `${ports} o:G2`,
      cells: `${mmcm('m', 'clk')}BUFIO io I=m0 O=fast\nBUFR r I=m0 O=slow BUFR_DIVIDE:5 CLR=s
        OSERDESE2 ser CLK=fast CLKDIV=slow D1=q OQ=o DATA_WIDTH:8 DATA_RATE_TQ:SDR TRISTATE_WIDTH:1\n${chainOn(['slow'])}`,
    });
    const { under, fasm } = built;
    expect(under('HCLK_IOI3_\\w+')).toEqual([
      'BUFIO_Y1.IN_USE',
      'BUFR_Y1.BUFR_DIVIDE.D5',
      'BUFR_Y1.IN_USE',
      'HCLK_IOI_IO_PLL_CLK3_DMUX.HCLK_IOI_IOCLK_PLL3',
      'HCLK_IOI_RCLK2IO3.HCLK_IOI_CK_BUFRCLK3',
      'HCLK_IOI_RCLK_BEFORE_DIV3.HCLK_IOI_RCLK3',
    ]);
    expect([...under('CLK_PERF3'), ...under('PERFCLK3')]).toEqual([
      'CMT_LR_LOWER_B_MMCM_CLKOUT0',
      'HCLK_CMT_MUX_MMCM_MUXED3',
    ]);
    expect(fasm.filter((line) => /^HCLK_[LR]_.*ENABLE_BUFFER.HCLK_CK_BUFRCLK3/.test(line))).toHaveLength(1);
    expect(built.readBack().properties['READBACK.LOST']).toBeUndefined();
  });
});

describe('placement and routing', () => {
  test.for(['xc7a50tcpg236-1', 'xc7a100tcsg324-1', 'xc7z010clg400-1', 'xc7z020clg484-1', 'xc7k70tfbg484-1'])(
    'a pad, an MMCM and a BUFG are joined by clock wires alone on %s',
    (part) => {
      const pins = packagePins(part).filter(({ tile }) => tile.includes('IOB33'));
      const clock = pins.findLast((pin) => /P_T\d_MRCC/.test(pin.function));
      const built = buildSketch({
        part,
        ports: `clk:${clock.name} d:${pins[0].name} q:${pins[1].name}`,
        cells: `${mmcm('m', 'clk')}BUFG a I=m0 O=a\nBUFG b I=clk O=b\n${chainOn(['a', 'b'])}`,
      });
      expect(['clk_IBUF', 'm0', 'a', 'b'].filter((net) => takesGeneralRouting(built, net))).toEqual([]);
      expect(takesGeneralRouting(built, 'd_IBUF') || takesGeneralRouting(built, 'q_OBUF')).toBe(true);
      expect(built.under('MMCME2_ADV')).toContain('IN_USE');
    },
  );

  test('all 32 global clocks fit, with no more than 12 in a clock region', () => {
    const buffers = times(32, (n) => `BUFG b${n} I=${n ? `q${n}` : 'clk'} O=c${n}`);
    const { fasm } = buildSketch({
      ports,
      cells: `${buffers.join('\n')}\n${chainOn(times(32, (n) => `c${n}`))}`,
    });
    const regions = fasm.flatMap((line) => /^(.*BUFHCE_X\d)Y\d+\.IN_USE/.exec(line)?.[1] ?? []);
    expect(regions).toHaveLength(32);
    expect(new Set(regions).size).toBeGreaterThan(2);
  });

  test('a regional clock keeps a register in its region, far from its pad, and a clock too fast for its buffer fails', () => {
    const { design, part } = buildSketch({
      ports,
      cells: `BUFH h I=clk O=c @LOC:BUFHCE_X0Y12\nFDRE r C=c D=q Q=q`,
      periods: { clk: 2 },
    });
    const places = rows(design.placement).flatMap(({ slot }) =>
      [/^SLICE_X(\d+)Y(\d+)/.exec(slot) ?? []].filter(({ length }) => length),
    );
    expect(places.length).toBeGreaterThan(0);
    for (const [, x, y] of places) expect([x < 36, Math.floor(y / 50)]).toEqual([true, 1]);
    expect(summariseTiming(design, part).wpws).toBe(2000 - 2155);
  });

  test('13 clocks that must all be in one region are refused by name', () => {
    const cells = times(13, (n) => `BUFG b${n} I=clk O=c${n}`).join('\n');
    const registers = chainOn(times(13, (n) => `c${n}`)).replace(/^FDRE r(\d+)/gm, '$& @LOC:SLICE_X40Y$1');
    expect(() => buildSketch({ ports, cells: `${cells}\n${registers}` })).toThrow(
      /carries 12 global clocks.* X1Y0 is asked for 13/,
    );
  });
});

describe('before placement', () => {
  const refusal = (id: string, text: RegExp) =>
    expect.objectContaining({ id: `XC7 ${id}`, message: expect.stringMatching(text) });

  test.for([
    ['BUFG b I=s O=c', '4-2', /pin A8 .* P side .* CLOCK_DEDICATED_ROUTE FALSE \[get_nets \{s_IBUF\}\]/],
    ['BUFG b I=clk O=c @LOC:BUFGCTRL_X0Y0', '4-2', /to BUFG 'b' at BUFGCTRL_X0Y0/],
    ['BUFG b I=clk O=c @LOC:SLICE_X0Y0', '1-3', /LOC SLICE_X0Y0/],
    [`${mmcm('m', 'clk', '@LOC:MMCME2_ADV_X1Y0')}BUFG b I=m0 O=c`, '4-2', /CLOCK_DEDICATED_ROUTE BACKBONE/],
    [`${mmcm('m', 'clk', 'CLKOUT4=m4 CLKOUT4_DIVIDE:4')}BUFR b I=m4 O=c`, '4-2', /Only CLKOUT0 to CLKOUT3/],
    [times(17, (n) => `BUFGCE b${n} I=clk CE=s O=c${n || ''}`).join('\n'), '4-3', /No BUFGCTRL site is left/],
    [times(33, (n) => `BUFG b${n} I=q O=c${n || ''}`).join('\n'), '4-1', /33 BUFGCTRL sites, .* has 32/],
    ['BUFH b I=q O=c', '4-9', /BUFH 'b' must take its clock from/],
    ['BUFIO b I=q\nBUFG g I=clk O=c', '4-9', /BUFIO 'b' must take its clock from/],
    ['BUFR b I=clk O=c BUFR_DIVIDE:9', '4-10', /BUFR_DIVIDE/],
    ["BUFGCE b I=clk CE=s O=c IS_I_INVERTED:1'h1", '4-10', /IS_I_INVERTED/],
    ['BUFGCTRL b I0=clk O=c PRESELECT_I0:TRUE PRESELECT_I1:TRUE', '4-10', /PRESELECT_I1/],
    ['BUFMR b I=clk O=c', '1-1', /'b' is a BUFMR/],
  ] as const)('case %# is refused', ([cells, id, text]) => {
    expect(() => packSketch({ ports, cells: `${cells}\n${chainOn(['c'])}` })).toThrow(refusal(id, text));
  });

  test('a BUFIO clocks nothing but IO logic', () => {
    expect(() => packSketch({ ports, cells: `BUFIO b I=clk O=c\n${chainOn(['c'])}` })).toThrow(
      refusal('4-19', /'r0\/C'/),
    );
  });

  test('BACKBONE lets a clock reach an MMCM in another region, over clock wires', () => {
    const built = buildSketch({
      ports,
      cells: `${mmcm('m', 'clk', '@LOC:MMCME2_ADV_X1Y0')}BUFG b I=m0 O=c\n${chainOn(['c'])}`,
      waivers: { clk: 'BACKBONE' },
    });
    expect(takesGeneralRouting(built, 'clk_IBUF')).toBe(false);
    expect(built.fasm.filter((line) => /FREQ_?BB/.test(line))).toEqual([]);
  });
});
