import type { Cell } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Site } from '../../chip/tiles.ts';
import type { Layout, PlacedPack } from '../../fabric/layout.ts';
import type { Block, SlotKind } from '../block.ts';
import { BUFFERS } from './buffers.ts';
import { checkIo } from './check.ts';
import { decodePads } from './decode.ts';
import { encodeDelayLine } from './delays.ts';
import { encodeDeserialiser, encodeInputRegister } from './ilogic.ts';
import { setterOf } from './logic-site.ts';
import { encodeOutputLogic } from './ologic.ts';
import { packIo } from './pack.ts';
import { encodePads } from './pad-bits.ts';
import { pinoutOf, type Pad, type Pinout } from './pins.ts';
import { planOf } from './plan.ts';
import { IO_TYPES, prepareIo } from './prepare.ts';
import { judgeIoProperty } from './properties.ts';
import { isWired } from './seats.ts';
import { ioTiming } from './timing.ts';
import { ioWiring, isDelayed } from './wiring.ts';

const slotKind = (kind: string, sitesOf: (pinout: Pinout) => Site[]): SlotKind => ({
  kind,
  sites: (target) => sitesOf(pinoutOf(target)).map((site) => ({ site })),
});

function encodeLogic(
  layout: Layout,
  pad: Pad,
  placed: ReadonlyMap<Site, PlacedPack>,
  features: Features,
): void {
  const { ilogic, ologic, idelay, odelay } = pad;
  const cellAt = (site: Site): Cell | undefined => placed.get(site)?.cells.data;
  const [input, set] = [cellAt(ilogic), setterOf(features, ilogic, pad)];
  const passesDelayed = layout.passesThrough(ilogic, 'DDLY', 'O');
  set('IDELMUXE3.P0', passesDelayed);
  set('ZINV_D', passesDelayed || layout.passesThrough(ilogic, 'D', 'O'));
  const data = input && layout.flat.pin(input.name, 'D');
  if (input?.type === 'ISERDESE2') encodeDeserialiser(input, set);
  else if (input) encodeInputRegister(input, data !== undefined && isDelayed(data), set);

  const passes = {
    data: layout.passesThrough(ologic, 'D1', 'OQ'),
    tristate: layout.passesThrough(ologic, 'T1', 'TQ'),
  };
  encodeOutputLogic(placed.get(ologic)?.cells ?? {}, passes, setterOf(features, ologic, pad));
  for (const site of odelay ? [idelay, odelay] : [idelay]) {
    const cell = cellAt(site);
    if (cell) encodeDelayLine(cell, setterOf(features, site, pad));
  }
}

export const pads: Block = {
  types: IO_TYPES,
  slotKinds: [
    slotKind('IOB', ({ bonded }) => bonded.map(({ site }) => site)),
    slotKind('ILOGIC', (pinout) => pinout.pads.map(({ ilogic }) => ilogic)),
    slotKind('OLOGIC', (pinout) => pinout.pads.map(({ ologic }) => ologic)),
    slotKind('IDELAY', (pinout) => pinout.pads.map(({ idelay }) => idelay)),
    slotKind('ODELAY', (pinout) => pinout.pads.flatMap(({ odelay }) => odelay ?? [])),
    slotKind('IDELAYCTRL', ({ banks }) => banks.map(({ controller }) => controller)),
  ],
  judgeProperty: judgeIoProperty,
  timing: ioTiming,
  prepare: prepareIo,
  pack: (design, target, _earlier, notes) => packIo(design, target, notes),
  fixedDelay(driver, load) {
    const leavesByWire = BUFFERS.has(load.cell.type) && /^O(DDR|SERDES|DELAY)/.test(driver.cell.type);
    return leavesByWire || isWired(load) ? 0 : undefined;
  },
  wiring: ioWiring,
  check: checkIo,
  encode(layout, features) {
    const { design, target } = layout;
    encodePads(planOf(design, target), design.properties, features);
    const placed = new Map(layout.packsOf(pads).map((pack) => [pack.site, pack]));
    for (const pad of pinoutOf(target).pads) encodeLogic(layout, pad, placed, features);
  },
  decode: decodePads,
};
