import { HONOURED, refused, type PropertyVerdict } from '@weft/device';
import { parseFlag, type Properties } from '@weft/ir';
import type { RegisterName } from './packets.ts';

/** What a bitstream holds beside its frames. */
export interface Settings {
  readonly registers: Partial<Record<RegisterName, number>>;
  readonly compress: boolean;
}

export function judgeBitstreamProperty(name: string, value: string): PropertyVerdict | undefined {
  if (name === 'CFGBVS' || name === 'CONFIG_VOLTAGE') return HONOURED;
  if (name === 'BITSTREAM.GENERAL.COMPRESS' && parseFlag(value) !== undefined) return HONOURED;
  return name.startsWith('BITSTREAM.') ? refused('Weft does not know its bits') : undefined;
}

export function settingsOf(properties: Properties): Settings {
  const compress = parseFlag(properties['BITSTREAM.GENERAL.COMPRESS']?.value ?? '') ?? false;
  return { registers: { COR0: 0x2003fe5, CTL0: 0x501 }, compress };
}
