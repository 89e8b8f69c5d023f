// One counter of an MMCM or a PLL, and its register fields. They are described in XAPP888.

/** Times are in cycles of the VCO. */
export interface Counter {
  /** A multiple of an eighth. */
  readonly divide: number;
  /** A multiple of a half. A counter that divides by one or by a fraction is high for half its period. */
  readonly high: number;
  /** A multiple of an eighth. */
  readonly delay: number;
}

export const FIELD_NAMES = [
  'HIGH_TIME',
  'LOW_TIME',
  'EDGE',
  'NO_COUNT',
  'DELAY_TIME',
  'PHASE_MUX',
  'FRAC',
  'FRAC_EN',
  'FRAC_WF_R',
  'FRAC_WF_F',
  'PHASE_MUX_F',
] as const;
export type FieldName = (typeof FIELD_NAMES)[number];
export type Fields = Readonly<Record<FieldName, number>>;

/** The longest time that a field of six bits holds. It is stored as zero. */
export const LONGEST = 64;

const CLEAR = Object.fromEntries(FIELD_NAMES.map((name) => [name, 0])) as Fields;

export function fieldsOf({ divide, high, delay }: Counter): Fields {
  const phase = { ...CLEAR, DELAY_TIME: Math.floor(delay), PHASE_MUX: (8 * delay) % 8 };
  if (divide === 1) return { ...phase, HIGH_TIME: 1, LOW_TIME: 1, NO_COUNT: 1 };
  if (Number.isInteger(divide)) {
    const whole = Math.floor(high);
    return {
      ...phase,
      HIGH_TIME: whole % LONGEST,
      LOW_TIME: (divide - whole) % LONGEST,
      EDGE: (2 * high) % 2,
    };
  }
  // Each half of the period is some whole cycles, and a half of the eighths that are left over.
  const half = Math.floor(divide / 2);
  const eighths = 8 * (divide - 2 * half);
  return {
    ...phase,
    HIGH_TIME: eighths > 8 ? half : half - 1,
    LOW_TIME: eighths > 9 ? half : half - 1,
    EDGE: Number(eighths > 8),
    FRAC: eighths % 8,
    FRAC_EN: 1,
    FRAC_WF_R: Number(eighths <= 8),
    FRAC_WF_F: Number((eighths >= 2 && eighths <= 9) || divide === 2.125),
    PHASE_MUX_F: ((eighths >> 1) + phase.PHASE_MUX) % 8,
  };
}

export function counterOf(fields: Fields): Counter {
  const delay = fields.DELAY_TIME + fields.PHASE_MUX / 8;
  if (fields.NO_COUNT) return { divide: 1, high: 0.5, delay };
  if (fields.FRAC_EN) {
    const isOdd = ((fields.PHASE_MUX_F - fields.PHASE_MUX) & 7) >= 4;
    const divide = (isOdd ? 2 * fields.HIGH_TIME + 1 : 2 * fields.HIGH_TIME + 2) + fields.FRAC / 8;
    return { divide, high: divide / 2, delay };
  }
  const [high, low] = [fields.HIGH_TIME || LONGEST, fields.LOW_TIME || LONGEST];
  return { divide: high + low, high: high + fields.EDGE / 2, delay };
}
