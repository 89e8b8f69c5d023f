// Between a design's settings and the configuration registers. The fields are those of UG470, chapter 5.
// The codes that it leaves out, such as those of the clock rates, are as Vivado writes them.

import { WeftError } from '@weft/ir';
import { defaultOf, hexWord, propertyName, type SettingName, type Settings } from './settings.ts';

/** What a bitstream holds beside its frames. A register that is `undefined` is not written. */
export interface Registers {
  readonly COR0: number;
  readonly COR1: number;
  readonly CTL0: number;
  readonly TIMER: number;
  readonly WBSTAR: number;
  readonly AXSS?: number;
  readonly BSPI?: number;
  /** It jumps at once to the image at the address in `WBSTAR`. */
  readonly reboot: boolean;
  readonly fallingEdge: boolean;
  readonly compress: boolean;
  readonly crc: boolean;
}

type Codes = Readonly<Record<string, number>>;
type Field = readonly [SettingName, 'COR0' | 'COR1' | 'CTL0' | 'WBSTAR', shift: number, Codes];

/** Numbers the words from 0. */
const inOrder = (words: string): Codes => Object.fromEntries(words.split(' ').map((word, i) => [word, i]));

const PHASES = inOrder('1 2 3 4 5 6 DONE KEEP');
const WAITS = inOrder('0 1 2 3 4 5 6 NOWAIT');
const ON_WHEN_SET = inOrder('DISABLE ENABLE');
const OFF_WHEN_SET = inOrder('ENABLE DISABLE');
const RATES = { 3: 0, 6: 16, 9: 1, 12: 32, 16: 17, 22: 4, 26: 18, 33: 33, 40: 11, 50: 21, 66: 24 };
/** The divider of the external clock takes the place of the rate. */
const EXTERNAL_CLOCK = { DISABLE: 0, 'DIV-8': 0x200, 'DIV-4': 0x210, 'DIV-2': 0x220, 'DIV-1': 0x230 };

const FIELDS: readonly Field[] = [
  ['STARTUP.GWE_CYCLE', 'COR0', 0, PHASES],
  ['STARTUP.GTS_CYCLE', 'COR0', 3, PHASES],
  ['STARTUP.LCK_CYCLE', 'COR0', 6, WAITS],
  ['STARTUP.MATCH_CYCLE', 'COR0', 9, { ...WAITS, AUTO: WAITS.NOWAIT }],
  ['STARTUP.DONE_CYCLE', 'COR0', 12, inOrder('1 2 3 4 5 6')],
  ['STARTUP.STARTUPCLK', 'COR0', 15, inOrder('CCLK USERCLK JTAGCLK')],
  ['CONFIG.CONFIGRATE', 'COR0', 17, RATES],
  ['CONFIG.EXTMASTERCCLK_EN', 'COR0', 17, EXTERNAL_CLOCK],
  ['STARTUP.DONEPIPE', 'COR0', 25, inOrder('NO YES')],
  ['CONFIG.BPI_PAGE_SIZE', 'COR1', 0, inOrder('1 4 8')],
  ['CONFIG.BPI_1ST_READ_CYCLE', 'COR1', 2, inOrder('1 2 3 4')],
  ['READBACK.XADCPARTIALRECONFIG', 'COR1', 31, ON_WHEN_SET],
  ['READBACK.SECURITY', 'CTL0', 4, inOrder('NONE LEVEL1 LEVEL2')],
  ['CONFIG.SELECTMAPABORT', 'CTL0', 9, OFF_WHEN_SET],
  ['CONFIG.CONFIGFALLBACK', 'CTL0', 10, OFF_WHEN_SET],
  ['CONFIG.OVERTEMPPOWERDOWN', 'CTL0', 12, ON_WHEN_SET],
  ['CONFIG.INITSIGNALSERROR', 'CTL0', 13, OFF_WHEN_SET],
  ['ENCRYPTION.ENCRYPTKEYSELECT', 'CTL0', 31, inOrder('BBRAM EFUSE')],
  ['CONFIG.REVISIONSELECT_TRISTATE', 'WBSTAR', 29, ON_WHEN_SET],
  ['CONFIG.REVISIONSELECT', 'WBSTAR', 30, inOrder('00 01 10 11')],
];

/** In CTL0: the pads may drive, and readback shows the contents of LUT RAMs. */
const PADS_ENABLED = 1;
export const LUT_MASK_OFF = 1 << 8;
const ADDRESS_BITS = 2 ** 29 - 1;
const TIMER_BITS = 2 ** 30 - 1;
const TIMER_MODES = [
  ['CONFIG.TIMER_CFG', 1 << 30],
  ['CONFIG.TIMER_USR', 1 << 31],
] as const;
/** In BSPI: the width, and the flash's read command. The command for 32-bit addresses is one higher. */
const SPI_READS: Codes = { 1: 0x00b, 2: 0x13b, 4: 0x26b };
const SPI_BITS = 0xfff;
const BPI_MODES: Codes = { DISABLE: 0, TYPE1: 0xd9cf000, TYPE2: 0xa9cf000 };

const wordFor = (codes: Codes, code: number): string | undefined =>
  Object.keys(codes).find((word) => codes[word] === code);

/** Whether the flash is read with 32-bit addresses. */
export const hasLongAddresses = ({ BSPI = 0 }: Registers): boolean =>
  wordFor(SPI_READS, (BSPI & SPI_BITS) - 1) !== undefined;

function numberIn(settings: Settings, name: SettingName): number | undefined {
  return settings[name]?.startsWith('0X') ? Number(settings[name]) : undefined;
}

function refuseBoth(settings: Settings, first: SettingName, second: SettingName, reason: string): never {
  const [one, other] = [first, second].map((name) => `${propertyName(name)} ${settings[name]}`);
  throw new WeftError('Bitstream 1-4', `${one} cannot go with ${other}: ${reason}.`);
}

function flashRegister(settings: Settings): number | undefined {
  const {
    'CONFIG.SPI_BUSWIDTH': asked,
    'CONFIG.SPI_32BIT_ADDR': long,
    'CONFIG.BPI_SYNC_MODE': bpi,
  } = settings;
  const implied = /^SPIX(\d)$/.exec(settings.CONFIG_MODE ?? '')?.[1];
  if (asked && implied && asked !== 'NONE' && asked !== implied)
    refuseBoth(settings, 'CONFIG.SPI_BUSWIDTH', 'CONFIG_MODE', 'the widths differ');
  if (long === 'YES' && asked === 'NONE')
    refuseBoth(settings, 'CONFIG.SPI_32BIT_ADDR', 'CONFIG.SPI_BUSWIDTH', 'it needs an SPI flash');
  if (long === 'YES' && numberIn(settings, 'CONFIG.NEXT_CONFIG_ADDR'))
    refuseBoth(
      settings,
      'CONFIG.NEXT_CONFIG_ADDR',
      'CONFIG.SPI_32BIT_ADDR',
      'Weft lacks that form of address',
    );
  const width = asked === 'NONE' ? implied : (asked ?? implied ?? (long && '1'));
  if (!width && !bpi) return undefined;
  return BPI_MODES[bpi ?? 'DISABLE'] | (width ? SPI_READS[width] + Number(long === 'YES') : 0);
}

function timerRegister(settings: Settings): number {
  const counts = TIMER_MODES.map(([name]) => numberIn(settings, name));
  if (counts.every(Boolean) && counts[0] !== counts[1])
    refuseBoth(settings, 'CONFIG.TIMER_CFG', 'CONFIG.TIMER_USR', 'the two share one counter');
  // A count of 0 is how scripts turn the watchdog off.
  return counts.reduce<number>((word, count, i) => (count ? word | count | TIMER_MODES[i][1] : word), 0);
}

/** Day, month, year of the century, hour, minute and second, from the top bit down. */
function timestamp(date: Date): number {
  const day = (date.getUTCDate() << 27) | ((date.getUTCMonth() + 1) << 23);
  const time = (date.getUTCHours() << 12) | (date.getUTCMinutes() << 6) | date.getUTCSeconds();
  return (day | (((date.getUTCFullYear() - 2000) & 63) << 17) | time) >>> 0;
}

export function registersOf(given: Settings, date: Date): Registers {
  const next = numberIn(given, 'CONFIG.NEXT_CONFIG_ADDR');
  const settings: Settings = { ...(next !== undefined && { 'CONFIG.CONFIGFALLBACK': 'ENABLE' }), ...given };
  if (given['CONFIG.EXTMASTERCCLK_EN']?.startsWith('DIV')) delete settings['CONFIG.CONFIGRATE'];
  const words = { COR0: 0, COR1: 0, CTL0: PADS_ENABLED | LUT_MASK_OFF, WBSTAR: next ?? 0 };
  for (const [name, register, shift, codes] of FIELDS)
    words[register] = (words[register] | (codes[settings[name] ?? defaultOf(name)] << shift)) >>> 0;
  const isStamped = settings['CONFIG.USR_ACCESS'] === 'TIMESTAMP';
  return {
    ...words,
    TIMER: timerRegister(settings) >>> 0,
    AXSS: isStamped ? timestamp(date) : numberIn(settings, 'CONFIG.USR_ACCESS'),
    BSPI: flashRegister(settings),
    reboot: next !== undefined && settings['CONFIG.NEXT_CONFIG_REBOOT'] !== 'DISABLE',
    fallingEdge: settings['CONFIG.SPI_FALL_EDGE'] === 'YES',
    compress: settings['GENERAL.COMPRESS'] === 'TRUE',
    crc: settings['GENERAL.CRC'] !== 'DISABLE',
  };
}

/** The settings that give these registers, where they are not the defaults. */
export function settingsIn(registers: Registers): Settings {
  const { TIMER, WBSTAR, AXSS, BSPI, reboot } = registers;
  const settings: Settings = {};
  for (const [name, register, shift, codes] of FIELDS) {
    const code = (registers[register] >>> shift) & Object.values(codes).reduce((a, b) => a | b);
    if (code !== codes[defaultOf(name)]) settings[name] = wordFor(codes, code);
  }
  if (settings['CONFIG.EXTMASTERCCLK_EN']) delete settings['CONFIG.CONFIGRATE'];
  if (reboot || WBSTAR & ADDRESS_BITS) {
    settings['CONFIG.NEXT_CONFIG_ADDR'] = hexWord(WBSTAR & ADDRESS_BITS);
    settings['CONFIG.CONFIGFALLBACK'] ??= 'DISABLE';
    if (!reboot) settings['CONFIG.NEXT_CONFIG_REBOOT'] = 'DISABLE';
  }
  for (const [name, mode] of TIMER_MODES) if (TIMER & mode) settings[name] = hexWord(TIMER & TIMER_BITS);
  if (AXSS !== undefined) settings['CONFIG.USR_ACCESS'] = hexWord(AXSS);
  if (BSPI !== undefined) {
    const isLong = hasLongAddresses(registers);
    settings['CONFIG.SPI_BUSWIDTH'] = wordFor(SPI_READS, (BSPI & SPI_BITS) - Number(isLong));
    if (isLong) settings['CONFIG.SPI_32BIT_ADDR'] = 'YES';
    if (BSPI > SPI_BITS || BSPI === 0)
      settings['CONFIG.BPI_SYNC_MODE'] = wordFor(BPI_MODES, BSPI & ~SPI_BITS);
  }
  if (registers.fallingEdge) settings['CONFIG.SPI_FALL_EDGE'] = 'YES';
  if (registers.compress) settings['GENERAL.COMPRESS'] = 'TRUE';
  if (!registers.crc) settings['GENERAL.CRC'] = 'DISABLE';
  return settings;
}
