import type { Cell, FlatPin } from '@weft/ir';
import { FLIP_FLOPS, PRIMITIVES } from './primitives.ts';

/** The kinds of slot. From `MAC16` on, they are IceStorm's names for the hard blocks. */
export const KINDS = [
  'LC',
  'IO',
  'GB',
  'RAM',
  'MAC16',
  'SPRAM',
  'PLL',
  'HFOSC',
  'LFOSC',
  'RGBA_DRV',
  'LEDDA_IP',
  'I2C',
  'SPI',
  'WARMBOOT',
] as const;

export type Kind = (typeof KINDS)[number];

function findKind(type: string): Kind | undefined {
  if (type === 'SB_LUT4' || type === 'SB_CARRY' || FLIP_FLOPS.has(type)) return 'LC';
  return type === 'SB_GB_IO' ? 'IO' : KINDS.find((kind) => type.startsWith(`SB_${kind}`));
}

const KIND_OF = new Map([...PRIMITIVES.keys()].map((type) => [type, findKind(type)]));

export function kindOf(cell: Cell): Kind | undefined {
  return KIND_OF.get(cell.type);
}

export function isClockPin({ cell, name }: FlatPin): boolean {
  return PRIMITIVES.get(cell.type)?.pins[name].clock === true;
}

export function isPadPin({ cell, name }: FlatPin): boolean {
  return PRIMITIVES.get(cell.type)?.pins[name].pad === true;
}

/** Whether an output drives one of the eight global networks. */
export function drivesGlobal({ cell, name }: FlatPin): boolean {
  return kindOf(cell) !== 'LC' && /^(GLOBAL_BUFFER_OUTPUT|PLLOUTGLOBAL.?|CLK[HL]F)$/.test(name);
}

/** Whether anything reads an output. */
export function isRead(pin: FlatPin | undefined): pin is FlatPin {
  return pin !== undefined && pin.net.loads.length + pin.net.ports.length > 0;
}
