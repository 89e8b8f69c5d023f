// Bits of the IO that the pinned database lacks, in its own notation. docs/xc7-io.md gives the evidence for them.

/** By half of a tile: the bits that choose a serialiser's width. */
const WIDTH_BITS = {
  Y0: '30_95 30_99 30_121 30_123 30_127 31_100 31_116 31_120 31_124 31_126',
  Y1: '30_01 30_03 30_07 30_11 30_27 31_00 31_04 31_06 31_28 31_32',
};

/** The database has the widths that take two sites for only some of Artix-7's types of tile. */
const WIDE_SERIALISERS = [
  ['Y0', 10, '30_99 30_115 31_98 33_73'],
  ['Y0', 14, '30_101 31_98 31_100 33_73'],
  ['Y1', 10, '30_29 31_12 31_28 32_54'],
  ['Y1', 14, '30_27 30_29 31_26 32_54'],
] as const;

/** The rows to add to a type's table of features. A row of the database replaces one of the same name. */
export function ioSupplement(type: string): [string, string[]][] {
  // It hands a pad to the analogue wire behind it, as for a reference voltage.
  if (/^[LR]IOB33$/.test(type)) return [['IOB_Y1.ANALOG', ['39_39']]];
  if (!/^[LR]IOI/.test(type)) return [];
  return WIDE_SERIALISERS.map(([half, width, bits]) => {
    const set = bits.split(' ');
    const clear = WIDTH_BITS[half].split(' ').filter((bit) => !set.includes(bit));
    return [`OLOGIC_${half}.OSERDES.DATA_WIDTH.DDR.W${width}`, [...set, ...clear.map((bit) => `!${bit}`)]];
  });
}
