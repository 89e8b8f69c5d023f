// The settings of the loop filter and the lock detector, which follow from the feedback multiplier.

/** Charge pump, resistor and capacitor, in hexadecimal, from a multiplier of 1. `*n` repeats an entry. */
const FILTERS = {
  // From XAPP888.
  MMCME2_ADV: {
    high: `0bc 13c 16c 1dc 35c 3ac 3b4 3cc 394 3d4 3e4 344 3e4*4 3d4*2 304*3 170*4 0d0*16 0a0*5 1c4*2 130*4 184*2
      158*3 090*4 128 0f0*2`,
    low: '0bc*4 09c 0ac 0b4 08c 094*2 0a4 0b8*4 084*3 098*7 0a8*5 0b0*17 088*17',
  },
  // As the nextpnr-xilinx project read them from Vivado's bitstreams. A PLL cannot multiply by 1.
  PLLE2_ADV: {
    high: `0dc*2 17c 1fc 1ec 35c 3ac 3b4 3f4 3dc 3ec 3f4 3cc 394 3d4*4 1d8*4 170*3 304*8 108*3 0a0*3 0d0 0a0*13 130*7
      090*4`,
    low: '0bc*2 09c 0b4 094*2 0a4 0b8*2 084*2 098*4 0a8*4 0b0*11 088*10 0f0*7 090*17',
  },
};

export type ManagerKind = keyof typeof FILTERS;

export function filterWord(kind: ManagerKind, multiplier: number, isLowBandwidth: boolean): number {
  const words = FILTERS[kind][isLowBandwidth ? 'low' : 'high'].split(/\s+/).flatMap((entry) => {
    const [word, count = '1'] = entry.split('*');
    return new Array<number>(Number(count)).fill(parseInt(word, 16));
  });
  return words[Math.floor(multiplier) - 1];
}

const LOCK_DELAYS = [6, 6, 8, 11, 14, 17, 19, 22, 25, 28];
const [LONGEST_LOCK_DELAY, LOCK_CEILING, UNLOCK_COUNT] = [31, 1001n, 1n];

/** The delays of the two inputs, the count to lock, its ceiling, and the count to unlock. */
export function lockWord(multiplier: number): bigint {
  const whole = Math.floor(multiplier);
  const delay = BigInt(LOCK_DELAYS[whole - 1] ?? LONGEST_LOCK_DELAY);
  const count = BigInt(Math.min(Math.max(25 * Math.floor(400 / whole), 250), 1000));
  return (delay << 35n) | (delay << 30n) | (count << 20n) | (LOCK_CEILING << 10n) | UNLOCK_COUNT;
}
