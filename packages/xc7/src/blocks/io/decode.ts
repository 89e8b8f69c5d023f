// Turns the bits of the pads into ports and buffers.

import { CONST0, type Direction } from '@weft/ir';
import type { Reader } from '../../readback/reader.ts';
import { BUFFERS } from './buffers.ts';
import { decodeDelayLine } from './delays.ts';
import { decodeInputLogic } from './ilogic.ts';
import { SiteView } from './logic-site.ts';
import { decodeOutputLogic } from './ologic.ts';
import { isPullControl } from './pad-bits.ts';
import { modesIn, pullAt, referenceIn } from './pad-modes.ts';
import { pinoutOf, type Pad } from './pins.ts';
import { referenceProperty, UNUSED_PIN } from './properties.ts';
import { INPUT_ONLY, type Mode } from './standards.ts';

const has = ({ frames }: Reader, { site, half }: Pad, name: string): boolean =>
  frames.has(site.tile, `IOB_${half}.${name}`);

function isReceived(reader: Reader, pad: Pad): boolean {
  const logic = new SiteView(reader, pad.ilogic, pad);
  const delay = new SiteView(reader, pad.idelay, pad);
  const isDelayed = delay.has('IN_USE') && delay.has('DELAY_SRC_IDATAIN');
  return isDelayed || (logic.has('ZINV_D') && !delay.has('IN_USE'));
}

function addPort(reader: Reader, pad: Pad, direction: Direction, mode?: Mode): string {
  const [name, pull] = [pad.pin ?? pad.site.name, pullAt(pad, reader.frames)];
  return reader.addPort(name, direction, {
    PACKAGE_PIN: name,
    ...(pull !== 'NONE' && { PULLTYPE: pull }),
    ...(mode && { IOSTANDARD: mode.standard.name }),
    ...(mode?.drive && { DRIVE: String(mode.drive) }),
    ...(mode?.fast && { SLEW: 'FAST' }),
    ...(mode && mode.termination !== 'NONE' && { IN_TERM: mode.termination }),
    ...(mode?.lowPower === false && { IBUF_LOW_PWR: 'FALSE' }),
  });
}

/** `data` is the net that it drives out, if that is not the one on its site's pin. */
function addBuffer(reader: Reader, pad: Pad, mode: Mode, floats: boolean, data: string | undefined): void {
  const { receives, drives, standard } = mode;
  const { site } = pad;
  const negative = standard.differential ? pad.partner : undefined;
  const hasTwoOutputs = negative && !drives && isReceived(reader, negative);
  const base = !drives ? 'IBUF' : receives ? 'IOBUF' : floats ? 'OBUFT' : 'OBUF';
  const type = base + (hasTwoOutputs ? 'DS_DIFF_OUT' : negative ? 'DS' : '');
  const pins: Record<string, string | undefined> = {};
  if (receives) pins.O = reader.output(site, 'I');
  if (hasTwoOutputs) pins.OB = reader.output(negative.site, 'I');
  if (drives) pins.I = data ?? reader.input(site, 'O');
  if (base === 'IOBUF' || floats) pins.T = floats ? reader.input(site, 'T') : CONST0;
  const direction = !drives ? 'in' : receives ? 'inout' : 'out';
  BUFFERS.get(type)?.pads.forEach((pin, index) => {
    pins[pin] = addPort(reader, index && negative ? negative : pad, direction, mode);
  });
  reader.addPack(site.name, 'IOB', { buffer: { name: `${pad.pin}_${type}`, type, params: {}, pins } });
}

/** Adds the cells behind a pad, and its buffer if it has a mode. */
function decodePad(reader: Reader, pad: Pad, mode: Mode | undefined): void {
  let [floats, delayed]: [boolean, string | undefined] = [false, undefined];
  if (mode || reader.features.byTile.has(pad.ologic.tile)) {
    decodeInputLogic(new SiteView(reader, pad.ilogic, pad));
    decodeDelayLine(new SiteView(reader, pad.idelay, pad));
    floats = decodeOutputLogic(new SiteView(reader, pad.ologic, pad), mode?.drives ?? false);
    if (pad.odelay && decodeDelayLine(new SiteView(reader, pad.odelay, pad)))
      delayed = reader.output(pad.odelay, 'DATAOUT');
  }
  if (mode) addBuffer(reader, pad, mode, floats, delayed);
}

export function decodePads(reader: Reader): void {
  const { banks } = pinoutOf(reader.target);
  const idlePulls = new Set<string>();
  for (const bank of banks) {
    const used = bank.pads.filter(({ pin, site }) => pin && reader.features.byTile.has(site.tile));
    const modes = modesIn(bank, used, reader.frames);
    for (const pad of bank.pads) {
      const mode = modes.get(pad);
      const isKeptHigh =
        isPullControl(pad) &&
        mode?.standard.signalling === 'CMOS' &&
        !mode.drives &&
        pullAt(pad, reader.frames) === 'PULLUP' &&
        !isReceived(reader, pad);
      decodePad(reader, pad, isKeptHigh ? undefined : mode);
      if (mode || (pad.partner && modes.get(pad.partner)?.standard.differential)) continue;
      if (!has(reader, pad, INPUT_ONLY[bank.kind])) idlePulls.add(pullAt(pad, reader.frames));
      else if (pad.pin && !has(reader, pad, 'ANALOG')) addPort(reader, pad, 'in');
    }
    const reference = referenceIn(bank, reader.frames);
    if (reference) reader.setProperty(referenceProperty(bank.id), String(reference / 1000));
    const site = bank.controller;
    if (!reader.isRouted(site, 'REFCLK')) continue;
    const pins = {
      REFCLK: reader.input(site, 'REFCLK'),
      RST: reader.input(site, 'RST'),
      RDY: reader.output(site, 'RDY'),
    };
    const cell = { name: `${site.name}_IDELAYCTRL`, type: 'IDELAYCTRL', params: {}, pins };
    reader.addPack(site.name, 'IDELAYCTRL', { data: cell });
  }
  if (idlePulls.size > 0 && !idlePulls.has('PULLDOWN'))
    reader.setProperty(UNUSED_PIN, idlePulls.has('PULLUP') ? 'PULLUP' : 'PULLNONE');
}
