import type { Bitstream } from '@weft/device';
import { CONST0, isConstant, WeftError } from '@weft/ir';
import { environment, skipCache } from '@weft/pipeline';
import type { Target } from '../chip/target.ts';
import type { Layout } from '../fabric/layout.ts';
import { putTileSettings } from './config-tile.ts';
import { addEcc } from './ecc.ts';
import { addExternalClock } from './external-clock.ts';
import { parseFasm, printFasm } from './fasm.ts';
import type { Features } from './features.ts';
import { Frames } from './frames.ts';
import { withHeader, type BitHeader } from './header.ts';
import { logicLocations } from './locations.ts';
import { maskOf, memoriesOf } from './memories.ts';
import { rawText } from './raw-text.ts';
import { registersOf } from './registers.ts';
import { defaultOf, settingsOf, type Settings } from './settings.ts';
import { packetStream } from './stream.ts';

/** The same input must give the same bytes, so the clock is read only for a design that asks for the time. */
function buildDate(settings: Settings): Date {
  const epoch = environment('SOURCE_DATE_EPOCH');
  if (!epoch) {
    if (settings['CONFIG.USR_ACCESS'] !== 'TIMESTAMP') return new Date(0);
    skipCache();
    return new Date();
  }
  if (!/^\d{1,11}$/.test(epoch))
    throw new WeftError('Bitstream 1-5', `SOURCE_DATE_EPOCH must be a count of seconds, and not '${epoch}'.`);
  return new Date(1000 * Number(epoch));
}

function headerOf(top: string, part: string, settings: Settings, date: Date): BitHeader {
  const notes = [
    `UserID=${settings['CONFIG.USERID'] ?? defaultOf('CONFIG.USERID')}`,
    ...(settings['GENERAL.COMPRESS'] === 'TRUE' ? ['COMPRESS=TRUE'] : []),
    'Version=Weft',
  ];
  const [day, time] = date.toISOString().split(/[T.]/);
  return {
    // A semicolon would end the name, and the field has a length of 16 bits.
    design: [top.replaceAll(';', '_').slice(0, 1024), ...notes].join(';'),
    part: part.replace(/^xc|-.*$/g, ''),
    date: day.replaceAll('-', '/'),
    time,
  };
}

function addRequiredFeatures(target: Target, features: Features): void {
  const chip = target.chip();
  parseFasm(chip, target.package().requiredFeatures.join('\n'), 'required_features.fasm', features);
  // The database lists these for two packages only, but they belong to the die.
  for (const tile of chip.tilesOfType('CFG_CENTER_MID'))
    for (const name of tile.type.features().byName.keys())
      if (name.startsWith('ALWAYS_ON_')) features.set(tile, name);
}

/** The files for a set of features, to which it adds those that the part requires. */
export function assembleBitstream(
  target: Target,
  top: string,
  settings: Settings,
  features: Features,
): Required<Bitstream> & { readonly frames: Frames } {
  const { name, series, idcode } = target.info;
  const date = buildDate(settings);
  const registers = registersOf(settings, date);
  addRequiredFeatures(target, features);
  addExternalClock(target, settings, features);
  const frames = new Frames(target.chip(), target.package()).assemble(features);
  putTileSettings(frames, settings);
  const mask = maskOf(frames, memoriesOf(features));
  addEcc(frames.words, mask);
  const header = headerOf(top, name, settings, date);
  const data = packetStream(frames, idcode, registers);
  const maskData = (): Buffer =>
    packetStream({ words: mask, addresses: frames.addresses }, idcode, { ...registers, compress: false });
  return {
    frames,
    extension: '.bit',
    bytes: withHeader(header, data),
    forms: {
      bin: () => data,
      rbt: () => rawText(header, series, date, data),
      msk: () =>
        withHeader(headerOf(top, name, { ...settings, 'GENERAL.COMPRESS': 'FALSE' }, date), maskData()),
      fasm: () => printFasm(features),
    },
  };
}

/** As in Vivado, a STARTUPE2 with a clock runs the start-up sequence, unless the design says otherwise. */
function withStartupClock(settings: Settings, { flat }: Layout): Settings {
  const isClocked = flat.cells.some(
    ({ type, pins }) => type === 'STARTUPE2' && !isConstant(pins.CLK ?? CONST0),
  );
  if (isClocked) return { 'STARTUP.STARTUPCLK': 'USERCLK', ...settings };
  if (settings['STARTUP.STARTUPCLK'] !== 'USERCLK') return settings;
  const text = 'BITSTREAM.STARTUP.STARTUPCLK USERCLK cannot be honoured: no STARTUPE2 has a clock on CLK.';
  throw new WeftError('Bitstream 1-3', text);
}

export function writeBitstream(layout: Layout, features: Features): Bitstream {
  const { target, design } = layout;
  const settings = withStartupClock(settingsOf(design.properties), layout);
  const { frames, forms, ...main } = assembleBitstream(target, design.top, settings, features);
  return { ...main, forms: { ...forms, ll: () => logicLocations(layout, frames, memoriesOf(features)) } };
}
