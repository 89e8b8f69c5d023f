// The parameters of a primitive that packing has split. Its pieces hold them between them.

import type { PieceBits } from '@weft/device';
import { bitsParam, byName, paramBits, type Cell, type Instance } from '@weft/ir';
import type { Session } from '../../session.ts';
import { cellsFrom } from '../names.ts';
import { findParameter, readParameter } from './parameters.ts';
import { bareCell } from './primitives.ts';

export interface Share extends PieceBits {
  readonly piece: Cell;
}

/** In name order. Nothing if the instance is no split primitive. */
export function piecesOf({ design, part }: Session, macro: Instance): Cell[] | undefined {
  if (!part.library.primitives.has(macro.module)) return undefined;
  return cellsFrom(design, `${macro.name}/`)
    .filter((piece) => 'type' in piece)
    .sort(byName);
}

export function sharesOf(session: Session, macro: Instance, parameter: string): Share[] | undefined {
  const { pieceBits } = session.part.library;
  return (
    pieceBits &&
    piecesOf(session, macro)?.flatMap((piece) => {
      const bits = pieceBits(macro.module, parameter, piece);
      return bits ? { ...bits, piece } : [];
    })
  );
}

const positions = ({ first, step, width }: Share): bigint[] =>
  Array.from({ length: width }, (_, bit) => BigInt(first + step * bit));

/** The piece's own parameter, for a value of the whole. */
export function shareOfValue(share: Share, value: bigint): string {
  const bits = positions(share).reduce((own, at, bit) => own | (((value >> at) & 1n) << BigInt(bit)), 0n);
  return bitsParam(bits, share.width);
}

/** Bits that nothing reads have no piece, and read as 0. */
export function readMacroParameter(session: Session, macro: Instance, name: string): string | undefined {
  const whole = bareCell(macro.module);
  const parameter = findParameter(session.part.library, whole, name);
  const shares = parameter && sharesOf(session, macro, name);
  if (!shares || parameter.spec.type !== 'bits') return undefined;
  let value = 0n;
  for (const share of shares) {
    const own = paramBits(share.piece, share.parameter);
    positions(share).forEach((at, bit) => (value |= ((own >> BigInt(bit)) & 1n) << at));
  }
  return readParameter({ ...whole, params: { [name]: bitsParam(value, parameter.spec.width) } }, parameter);
}
