// Bits of the clock network and the configuration centre that the pinned database lacks, in its own notation.
// docs/xc7-clocks.md gives the evidence for them.

type Row = readonly [feature: string, bits: string];

const LANES = [0, 1, 2, 3];

/** By lane, the bits that turn on a BUFIO and keep its delay, and the bit that takes a BUFR's clock to the IO logic. */
const BUFIO_ON = ['36_31 37_31', '36_21 37_22', '36_16 36_18', '37_16 37_18'];
const BUFR_TO_IO = ['32_29', '30_31', '31_19', '28_17'];

const ioRow = (): Row[] =>
  LANES.flatMap((lane): Row[] => [
    [`BUFIO_Y${lane ^ 2}.IN_USE`, BUFIO_ON[lane]],
    [`HCLK_IOI_RCLK2IO${lane}.HCLK_IOI_CK_BUFRCLK${lane}`, BUFR_TO_IO[lane]],
  ]);

const leafBuffers = (): Row[] =>
  ['00_23', '01_23', '00_31', '01_31'].map((bit, lane) => [`ENABLE_BUFFER.HCLK_CK_BUFRCLK${lane}`, bit]);

/** The four wires from an MMCM to the BUFRs and BUFIOs of its region. Each has an enable, and three bits that pick an output. */
const PICKERS = [
  ['29_1023', '29_996', '28_997', '29_997'],
  ['28_1023', '28_995', '29_995', '28_996'],
  ['29_1022', '29_993', '28_994', '29_994'],
  ['28_1022', '28_992', '29_992', '28_993'],
];
const PICKS = { CLKOUT0: '000', CLKOUT1: '001', CLKOUT2: '010', CLKOUT3: '011', CLKFBOUT: '100' };

const mmcmOutputs = (side: string): Row[] =>
  PICKERS.flatMap(([enable, ...select], lane) =>
    Object.entries(PICKS).map(([output, code]): Row => [
      `CMT_${side}_LOWER_B_CLK_PERF${lane}.CMT_LR_LOWER_B_MMCM_${output}`,
      [enable, ...select.map((bit, i) => (code[i] === '1' ? bit : `!${bit}`))].join(' '),
    ]),
  );

const MMCM_WIRE_ON = ['29_134', '28_134', '29_133', '28_133'];

/** Each lane to the IO column takes one of a pair of those wires. */
const mmcmLanes = (): Row[] =>
  LANES.flatMap((lane) =>
    [lane & 2, lane | 1].map((wire): Row => [
      `HCLK_CMT_MUX_PHSR_PERFCLK${lane}.HCLK_CMT_MUX_MMCM_MUXED${wire}`,
      `${MMCM_WIRE_ON[wire]} ${26 + lane}_${176 + (wire & 1)} ${26 + lane}_180`,
    ]),
  );

/** Only read, never written: an MMCM in ZHOLD mode, whose feedback PIP lacks a bit that the database gives it. */
const ZERO_HOLD: Row[] = [
  ['MMCME2_ADV.ZHOLD_FEEDBACK_FROM_ROW', '29_982 28_1012 !28_1013 !29_1012 !29_979'],
  ['MMCME2_ADV.ZHOLD_DELAY[0]', '29_1017'],
  ['MMCME2_ADV.ZHOLD_DELAY[1]', '28_1017'],
  ['MMCME2_ADV.ZHOLD_DELAY[2]', '29_1016'],
];

const ICAP_ON: Row = ['ICAP.IN_USE', '26_2206 26_2207 27_2205'];
const CENTRE: Row[] = [
  ['DNA_PORT.IN_USE', '26_2213 27_2210 27_2215'],
  ['STARTUP.GTS_GSR_ENABLE', '26_2200 26_2201 27_2199'],
];

function rowsOf(series: string, type: string): Row[] {
  const side = /^CMT_TOP_([LR])_LOWER_B$/.exec(type)?.[1];
  if (side) return [...mmcmOutputs(side), ...ZERO_HOLD];
  if (/^HCLK_IOI3?$/.test(type)) return ioRow();
  if (/^HCLK_CMT(_L)?$/.test(type)) return mmcmLanes();
  // A Zynq bitstream always has the bits of the ICAP, and the database names them there.
  if (type === 'CFG_CENTER_MID') return series === 'zynq7' ? CENTRE : [...CENTRE, ICAP_ON];
  return type === 'HCLK_L' ? leafBuffers() : [];
}

/** The rows to add to a type's table of features. */
export const clockSupplement = (series: string, type: string): [string, string[]][] =>
  rowsOf(series, type).map(([feature, bits]) => [feature, bits.split(' ')]);
