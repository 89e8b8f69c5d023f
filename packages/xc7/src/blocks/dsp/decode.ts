import { bitsParam, CONST1, type Cell } from '@weft/ir';
import { packBit } from '../../chip/feature-table.ts';
import type { Site } from '../../chip/tiles.ts';
import type { Reader } from '../../readback/reader.ts';
import { splitPin } from '../hard-cells.ts';
import { prefixOf, WORD_FEATURES } from './encode.ts';
import {
  CASCADES,
  DSP_TYPE,
  INVERTIBLE,
  OPERANDS,
  PATTERN_OUTPUTS,
  REGISTERS,
  selectionsOf,
} from './mode.ts';
import { DSP_KIND, dspSites, indexInTile } from './pack.ts';
import { dspPins, sitePin, tied } from './pins.ts';

// The database lacks these bits of the lower slice. Project Combine has them.
const PATTERN_FROM_C = { frame: 26, bit: 80 };
const MULTIPLIER_OFF = { frame: 26, bit: 85 };
/** With one stage of A or B, Vivado stops the first register where INMODE can never select it. */
const FIRST_STAGES_OFF = [
  { frame: 27, bit: 111 },
  { frame: 27, bit: 38 },
];
const BITS_PER_SLICE = 160;

function settingsOf({ frames }: Reader, site: Site): Record<string, string> {
  const value = (name: string): bigint => frames.value(site.tile, `${prefixOf(site)}.${name}`);
  const has = (name: string): boolean => value(name) !== 0n;
  const params: Record<string, string> = {};
  for (const name in WORD_FEATURES)
    for (const [word, features] of Object.entries(WORD_FEATURES[name]))
      if (features.every(has)) params[name] = word;
  for (const register of REGISTERS) params[`${register}REG`] = bitsParam(Number(!has(`Z${register}REG`)), 32);
  for (const operand of OPERANDS) {
    const stages = has(`${operand}REG_0`) ? 0 : has(`${operand}REG_2`) ? 2 : 1;
    const isEarly = stages === 2 && !has(`Z${operand}REG_2_${operand}CASCREG_1`);
    params[`${operand}REG`] = bitsParam(stages, 32);
    params[`${operand}CASCREG`] = bitsParam(isEarly ? 1 : stages, 32);
  }
  for (const name of ['MASK', 'PATTERN']) params[name] = bitsParam(value(name), 48);
  for (const bus in INVERTIBLE)
    params[`IS_${bus}_INVERTED`] = bitsParam(~value(`ZIS_${bus}_INVERTED`), INVERTIBLE[bus] || 1);
  const patternBit = packBit(
    0,
    PATTERN_FROM_C.frame,
    PATTERN_FROM_C.bit + BITS_PER_SLICE * indexInTile(site),
    false,
  );
  if (frames.bit(frames.locator(site.tile)(patternBit))) params.SEL_PATTERN = 'C';
  return params;
}

/** The cell without its cascade outputs, which only the slice above can tell the use of. */
function cellOf(reader: Reader, site: Site): Cell {
  const pins: Record<string, string> = {};
  const cascadeOutputs = [...CASCADES.values()];
  for (const pin of dspPins('in'))
    // An idle clock input has no default, and never changes.
    if (!CASCADES.has(splitPin(pin)[0])) pins[pin] = reader.input(site, sitePin(pin)) ?? CONST1;
  for (const pin of dspPins('out'))
    if (!cascadeOutputs.includes(splitPin(pin)[0]) && reader.isRead(site, sitePin(pin)))
      pins[pin] = reader.output(site, sitePin(pin));
  const cell = tied({
    name: site.name,
    type: DSP_TYPE,
    params: settingsOf(reader, site),
    pins,
    properties: {},
  });

  const [isOff] = [MULTIPLIER_OFF, ...FIRST_STAGES_OFF].map(({ frame, bit }) =>
    reader.powerBit(site.tile, frame, bit + BITS_PER_SLICE * indexInTile(site)),
  );
  // These two only save power and guide timing, so the use of the slice tells them.
  const { product, concatenation, productSign } = selectionsOf(cell);
  const multiplies = !isOff && !cell.params.USE_SIMD && (product !== 'never' || productSign !== 'never');
  const detects = cell.params.AUTORESET_PATDET !== undefined || PATTERN_OUTPUTS.some((pin) => pin in pins);
  const USE_MULT = !multiplies ? 'NONE' : concatenation === 'never' ? 'MULTIPLY' : 'DYNAMIC';
  return {
    ...cell,
    params: { ...cell.params, USE_MULT, USE_PATTERN_DETECT: detects ? 'PATDET' : 'NO_PATDET' },
  };
}

export function decodeDsps(reader: Reader): void {
  const { frames, target } = reader;
  // Every slice in use has a clear inverter or a bypassed register, if only for the tap of its cascades.
  const isUsed = (site: Site): boolean =>
    [...site.tile.type.features().byName.keys()].some(
      (name) => name.startsWith(prefixOf(site)) && frames.has(site.tile, name),
    );
  const used = dspSites(target).filter(isUsed);
  const cells = used.map((site) => cellOf(reader, site)).map((cell) => ({ ...cell, pins: { ...cell.pins } }));
  const indexOf = new Map(used.map((site, n) => [reader.output(site, 'PCOUT0'), n]));
  used.forEach((site, n) => {
    const below = indexOf.get(reader.input(site, 'PCIN0') ?? '');
    if (below === undefined) return;
    const { cascades } = selectionsOf(cells[n]);
    for (const pin of dspPins('in')) {
      const [bus] = splitPin(pin);
      const output = CASCADES.get(bus)?.concat(pin.slice(bus.length));
      if (output && cascades[bus] !== 'never')
        cells[n].pins[pin] = cells[below].pins[output] = reader.output(used[below], sitePin(output));
    }
  });
  used.forEach((site, n) => reader.addPack(site.name, DSP_KIND, { dsp: cells[n] }));
}
