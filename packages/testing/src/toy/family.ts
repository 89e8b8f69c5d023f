// Small parts of any size, on which the real placer and router run in milliseconds.

import {
  KEYS,
  NONE,
  numberer,
  placedSlot,
  siteRulesOf,
  type Device,
  type Family,
  type Geometry,
  type Part,
  type SiteRules,
  type Wiring,
} from '@weft/device';
import {
  isConstant,
  lookup,
  memo,
  once,
  rows,
  WeftError,
  type Design,
  type FlatPin,
  type Pack,
} from '@weft/ir';
import { toyEstimate, toyGeometry, ToyGraph, type ToySize } from './fabric.ts';
import { LUT_PINS, RAM_PINS, toyLibrary, toyTiming } from './library.ts';
import { insertIoBuffers, pack } from './pack.ts';

const CONTROLS = ['C', 'E', 'R'];

export const toyName = ({ width, height, cells }: ToySize): string => `toy-${width}x${height}x${cells}`;

function packFinder({ packs }: Design): (pin: FlatPin) => Pack {
  const byCell = new Map(
    rows(packs).flatMap((each) => Object.values(each.cells).map((cell) => [cell, each])),
  );
  return ({ cell }) => byCell.get(cell.name) as Pack;
}

/** A carry input and the data of a register that has its LUT beside it have wires of their own. */
function isDedicated({ cell, name }: FlatPin, { cells }: Pack): boolean {
  return name === 'CI' || (name === 'D' && cell.name === cells.ff && 'lut' in cells);
}

function siteRules(geometry: Geometry, design: Design, packs: readonly Pack[]): SiteRules {
  const [keys, controlId] = [new Int32Array(KEYS * packs.length), numberer()];
  packs.forEach(({ cells }, pack) => {
    const pins = lookup(design.netlist.cells, cells.ff ?? '')?.pins;
    if (pins) keys[KEYS * pack] = controlId(JSON.stringify(CONTROLS.map((pin) => pins[pin])));
  });
  return siteRulesOf(geometry, { keys }, 'The registers of a tile share one clock, enable and reset.');
}

function wiring(size: ToySize, geometry: Geometry, graph: ToyGraph, design: Design): Wiring {
  const packOf = packFinder(design);
  const seatOf = (pin: FlatPin): [tile: number, index: number] => {
    const slot = placedSlot(design, geometry, packOf(pin).name);
    const site = geometry.slotSite[slot];
    return [site, slot - geometry.siteStart[site]];
  };
  const isPad = ({ cell, name }: FlatPin): boolean =>
    toyLibrary.primitives.get(cell.type)?.pins[name].pad === true;
  const inputsFor = ({ cell: { type }, name }: FlatPin, index: number): number[] => {
    if (type === 'TOY_RAM') return [RAM_PINS.indexOf(name)];
    if (CONTROLS.includes(name)) return [4 * size.cells + CONTROLS.indexOf(name)];
    if (type === 'TOY_CARRY') return [4 * index + LUT_PINS.indexOf(name)];
    return type === 'OBUF' ? [index] : LUT_PINS.map((_, k) => 4 * index + k);
  };
  return {
    source: (pin) => (isPad(pin) ? NONE : graph.output(...seatOf(pin))),
    access(pin) {
      if (isConstant(pin.net.name) || isPad(pin) || isDedicated(pin, packOf(pin))) return [];
      const [tile, index] = seatOf(pin);
      return inputsFor(pin, index).map((input) => ({ node: graph.input(tile, input), slow: 0, fast: 0 }));
    },
  };
}

function lacks(what: string): never {
  throw new WeftError('Verify 2-1', `A toy part has no ${what}.`);
}

function deviceOf(size: ToySize): Device {
  const [geometry, graph] = [toyGeometry(size), new ToyGraph(size)];
  return {
    geometry,
    graph,
    estimate: toyEstimate(size),
    pack: (design) => pack(size, design),
    siteRules: (design, packs) => siteRules(geometry, design, packs),
    packedWiring(design) {
      const packOf = packFinder(design);
      return {
        fixedDelay: (_, load) => (isDedicated(load, packOf(load)) ? 0 : undefined),
        extraDelay: () => 0,
      };
    },
    wiring: (design) => wiring(size, geometry, graph, design),
    check: () => [],
    encode: () => lacks('bitstream'),
  };
}

const findPart = memo((name: string): Part | undefined => {
  const [width, height, cells] = /^toy-(\d\d?)x(\d\d?)x([2-8])$/.exec(name)?.slice(1).map(Number) ?? [];
  if (!(Math.min(width, height) >= 4 && Math.max(width, height) <= 20)) return undefined;
  return {
    name,
    family: 'toy',
    library: toyLibrary,
    timing: toyTiming,
    recipe: () => lacks('recipe for synthesis'),
    insertIoBuffers,
    insertClockBuffers: (design) => design,
    utilization: (_, used) => [{ group: 'Logic', name: 'Cells', used: used.length }],
    judgeProperty: (_, property) => (property === 'PACKAGE_PIN' ? { verdict: 'honoured' } : undefined),
    pinOfSlot: (slot) => /^IO_(.*)/.exec(slot)?.[1],
    device: once(() => deviceOf({ width, height, cells })),
  };
});

/** Its parts are named `toy-WIDTHxHEIGHTxCELLS`, from 4 to 20 tiles a side and with 2 to 8 logic cells in a tile. */
export const toy: Family = { name: 'toy', partNames: () => ['toy-8x8x4'], findPart };
