/** What a design may use of a part. */
export interface Capacity {
  readonly luts: number;
  readonly registers: number;
  /** Slices and LUT RAMs are those of the whole die, since a smaller part may spread over all of it. */
  readonly slices: number;
  readonly lutRams: number;
  readonly ramb36: number;
  readonly dsps: number;
  readonly bufgs: number;
  /** Each has an MMCM and a PLL. */
  readonly cmts: number;
  /** The user IO that the package bonds. */
  readonly ios: number;
}

export interface DeviceInfo {
  readonly name: string;
  readonly idcode: number;
  readonly fabric: string;
  /** The device whose pinouts it has in the database. */
  readonly listedAs: string;
  /** The user IO of each package. */
  readonly packages: Readonly<Record<string, number>>;
  /** Each is the letter of a variant, if any, then a dash and a speed grade. */
  readonly grades: readonly string[];
  readonly capacity: Omit<Capacity, 'ios'>;
}

const DIES = {
  xc7a50t: { slices: 8150, lutRams: 9600, cmts: 5 },
  xc7a100t: { slices: 15850, lutRams: 19000, cmts: 6 },
  xc7a200t: { slices: 33650, lutRams: 46200, cmts: 10 },
  xc7s50: { slices: 8150, lutRams: 9600, cmts: 5 },
  xc7k70t: { slices: 10250, lutRams: 13400, cmts: 6 },
  xc7k160t: { slices: 25350, lutRams: 35000, cmts: 8 },
  xc7k325t: { slices: 50950, lutRams: 64000, cmts: 10 },
  xc7k480t: { slices: 74650, lutRams: 108600, cmts: 8 },
  xc7z010: { slices: 4400, lutRams: 6000, cmts: 2 },
  xc7z020: { slices: 13300, lutRams: 17400, cmts: 4 },
  xc7z030: { slices: 19650, lutRams: 26600, cmts: 5 },
  xc7z045: { slices: 54650, lutRams: 70400, cmts: 8 },
  xc7z100: { slices: 69350, lutRams: 108200, cmts: 8 },
};

const ARTIX = '-1 -2 -2L -3 i-1L l-2L';
const KINTEX = '-1 -2 -2L -3 i-2L l-2L';
const SMALL_ZYNQ = '-1 -2 -3 i-1L';
const LARGE_ZYNQ = '-1 -2 -3 i-2L';

const A50 = { cpg236: 106, csg324: 210, csg325: 150, fgg484: 250, ftg256: 170 };
const A100 = { csg324: 210, fgg484: 285, fgg676: 300, ftg256: 170 };
const A200 = { fbg484: 285, fbg676: 400, ffg1156: 500, sbg484: 285 };
const S50 = { csga324: 210, fgga484: 250, ftgb196: 100 };
const K160 = { fbg484: 285, fbg676: 400, ffg676: 400 };
const K480 = { ffg901: 380, ffg1156: 400 };
const Z010 = { clg225: 54, clg400: 100 };
const Z020 = { clg400: 125, clg484: 200 };
const Z045 = { fbg676: 250, ffg676: 250, ffg900: 362 };

type Row = [
  name: string,
  idcode: number,
  fabric: keyof typeof DIES,
  luts: number,
  ramb36: number,
  dsps: number,
  packages: DeviceInfo['packages'],
  grades: string,
  listedAs?: string,
];

// The figures are from the data sheets DS180 and DS190.
const ROWS: readonly Row[] = [
  ['xc7a15t', 0x362e093, 'xc7a50t', 10400, 25, 45, A50, ARTIX, 'xc7a35t'],
  ['xc7a35t', 0x362d093, 'xc7a50t', 20800, 50, 90, A50, ARTIX],
  ['xc7a50t', 0x362c093, 'xc7a50t', 32600, 75, 120, A50, ARTIX],
  ['xc7a75t', 0x3632093, 'xc7a100t', 47200, 105, 180, A100, ARTIX, 'xc7a100t'],
  ['xc7a100t', 0x3631093, 'xc7a100t', 63400, 135, 240, A100, ARTIX],
  ['xc7a200t', 0x3636093, 'xc7a200t', 134600, 365, 740, A200, ARTIX],
  ['xc7s50', 0x362f093, 'xc7s50', 32600, 75, 120, S50, '-1 -1IL -1Q -2'],
  ['xc7k70t', 0x3647093, 'xc7k70t', 41000, 135, 240, { fbg484: 285, fbg676: 300 }, '-1 -2 -2L -3 l-2L'],
  ['xc7k160t', 0x364c093, 'xc7k160t', 101400, 325, 600, K160, KINTEX],
  ['xc7k325t', 0x3651093, 'xc7k325t', 203800, 445, 840, { ffg676: 400, ffg900: 500 }, KINTEX],
  ['xc7k420t', 0x3752093, 'xc7k480t', 260600, 835, 1680, K480, KINTEX],
  ['xc7k480t', 0x3751093, 'xc7k480t', 298600, 955, 1920, K480, KINTEX],
  ['xc7z007s', 0x3723093, 'xc7z010', 14400, 50, 66, Z010, '-1 -2', 'xc7z010'],
  ['xc7z010', 0x3722093, 'xc7z010', 17600, 60, 80, Z010, SMALL_ZYNQ],
  ['xc7z014s', 0x3728093, 'xc7z020', 40600, 107, 170, Z020, '-1 -2', 'xc7z020'],
  ['xc7z020', 0x3727093, 'xc7z020', 53200, 140, 220, Z020, SMALL_ZYNQ],
  ['xc7z030', 0x372c093, 'xc7z030', 78600, 265, 400, { fbg676: 250 }, LARGE_ZYNQ],
  ['xc7z035', 0x3732093, 'xc7z045', 171900, 500, 900, Z045, LARGE_ZYNQ],
  ['xc7z045', 0x3731093, 'xc7z045', 218600, 545, 900, Z045, LARGE_ZYNQ],
  ['xc7z100', 0x3736093, 'xc7z100', 277400, 755, 2020, { ffg900: 362, ffg1156: 400 }, '-1 -2 i-2L'],
];

export const DEVICES: readonly DeviceInfo[] = ROWS.map(
  ([name, idcode, fabric, luts, ramb36, dsps, packages, grades, listedAs = name]) => ({
    name,
    idcode,
    fabric,
    listedAs,
    packages,
    grades: grades.split(' '),
    capacity: { ...DIES[fabric], luts, registers: 2 * luts, ramb36, dsps, bufgs: 32 },
  }),
);
