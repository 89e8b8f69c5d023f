import { WeftError } from '@weft/ir';
import type { Target } from '../chip/target.ts';
import type { Features } from './features.ts';
import type { Settings } from './settings.ts';

/** The start-up sequence still runs on EMCCLK once the frames are loaded, so its pad must be an input in them. */
export function addExternalClock(target: Target, settings: Settings, features: Features): void {
  const divider = settings['CONFIG.EXTMASTERCCLK_EN'];
  if (!divider?.startsWith('DIV')) return;
  function refuse(reason: string): never {
    const text = `BITSTREAM.CONFIG.EXTMASTERCCLK_EN ${divider} cannot be honoured: ${reason}.`;
    throw new WeftError('Bitstream 1-3', text);
  }
  const pin = target.package().pins.find((candidate) => candidate.function.includes('_EMCCLK_'));
  const site = pin && target.chip().findSite(pin.site);
  if (!site) refuse(`${target.info.name} has no EMCCLK pin`);
  const { tile } = site;
  // The upper site of a pair is Y0.
  const prefix = site === tile.sites.at(-1) ? 'IOB_Y0.' : 'IOB_Y1.';
  const ofPad = (names: Iterable<string> = []): string[] =>
    [...names].filter((name) => name.startsWith(prefix));
  const own = ofPad(features.byTile.get(tile)?.keys());
  if (own.some((name) => name.includes('.DRIVE.'))) refuse(`the design drives the EMCCLK pin, ${pin.name}`);
  if (own.some((name) => /\.IN(_DIFF)?$/.test(name))) return;

  for (const name of own) if (name.includes('.PULLTYPE.')) features.byTile.get(tile)?.delete(name);
  const standard = Number(settings.CONFIG_VOLTAGE ?? 3.3) > 2 ? 'LVCMOS33' : 'LVCMOS18';
  const input = ofPad(tile.type.features().byName.keys()).filter(
    (name) => name.includes(standard) && /\.IN(_ONLY)?$/.test(name),
  );
  if (input.length !== 2) refuse('the device data has no bits for its pad');
  for (const name of [...input, `${prefix}PULLTYPE.PULLUP`]) features.set(tile, name);
}
