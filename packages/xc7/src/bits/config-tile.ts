// The settings that lie in the frames of the configuration tile. The database names none of these bits.

import { WeftError } from '@weft/ir';
import { packBit } from '../chip/feature-table.ts';
import type { Frames } from './frames.ts';
import { defaultOf, hexWord, propertyName, type SettingName, type Settings } from './settings.ts';

/** They alternate between two frames, so a bit's number here is twice its place, plus one in the second. */
const FIRST_FRAME = 26;
const USER_CODE = 4352;

const pull = (none: number, down: number): Choices => ({ PULLDOWN: [none, down], PULLNONE: [none] });

/** A value whose bits include another's comes first. */
type Choices = Readonly<Record<string, readonly number[]>>;

const CHOICES: readonly (readonly [SettingName, Choices])[] = [
  ['CONFIG.M0PIN', pull(4010, 4005)],
  ['CONFIG.M1PIN', pull(4020, 4015)],
  ['CONFIG.M2PIN', pull(4031, 4025)],
  ['CONFIG.PROGPIN', { PULLNONE: [4116] }],
  ['CONFIG.INITPIN', { PULLNONE: [4121] }],
  ['CONFIG.DONEPIN', { PULLNONE: [4127] }],
  ['CONFIG.TDIPIN', pull(4138, 4133)],
  ['CONFIG.TMSPIN', pull(4148, 4143)],
  ['CONFIG.TDOPIN', pull(4159, 4153)],
  ['GENERAL.DISABLE_JTAG', { YES: [4404, 4407, 4409] }],
  ['CONFIG.TCKPIN', pull(4471, 4466)],
  ['CONFIG.CCLKPIN', { PULLNONE: [4479] }],
];

/** The code is stored inverted. */
const userCodeBits = (code: number): number[] =>
  Array.from({ length: 32 }, (_, bit) => bit).flatMap((bit) => ((code >>> bit) & 1 ? [] : USER_CODE + bit));

/** `NaN` where the device data has no address for the tile. */
function placeOf(frames: Frames, bit: number): number {
  const [tile] = frames.chip.tilesOfType('CFG_CENTER_MID');
  return tile ? frames.locator(tile)(packBit(0, FIRST_FRAME + (bit & 1), bit >> 1, false)) : NaN;
}

export function putTileSettings(frames: Frames, settings: Settings): void {
  const put = (name: SettingName, bits: readonly number[] = []): void => {
    for (const place of bits.map((bit) => placeOf(frames, bit))) {
      if (Number.isNaN(place))
        throw new WeftError('Bitgen 1-5', `The device data has no bits for ${propertyName(name)}.`);
      frames.words[place >>> 5] |= 1 << (place & 31);
    }
  };
  for (const [name, choices] of CHOICES) put(name, choices[settings[name] ?? '']);
  put('CONFIG.USERID', userCodeBits(Number(settings['CONFIG.USERID'] ?? defaultOf('CONFIG.USERID'))));
}

/** Reads the settings that are not the defaults, and clears their bits. */
export function takeTileSettings(frames: Frames): Settings {
  const take = (bits: readonly number[]): boolean => {
    const places = bits.map((bit) => placeOf(frames, bit));
    if (!places.every((place) => !Number.isNaN(place) && frames.bit(place))) return false;
    for (const place of places) frames.words[place >>> 5] &= ~(1 << (place & 31));
    return true;
  };
  const settings: Settings = {};
  for (const [name, choices] of CHOICES)
    settings[name] = Object.keys(choices).find((key) => take(choices[key]));
  const zeros = userCodeBits(0).reduce((word, bit, i) => word | (Number(take([bit])) << i), 0);
  if (zeros !== 0) settings['CONFIG.USERID'] = hexWord(~zeros);
  return settings;
}
