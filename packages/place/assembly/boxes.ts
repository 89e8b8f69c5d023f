// The boxes round the nets. Each keeps the two least of every coordinate, so the box without any one pack is known at once.

import { Records, View } from '../../kernel/assembly/view';
import { netPacks, netStart, packNets, packNetStart } from './problem';

/** Weights are in these parts of one. */
export const WEIGHT_UNIT = 16;
/** A larger net is not searched again when a pack leaves its edge, until the next step. */
const LARGE_NET = 48;

@unmanaged
export class Box {
  least: u64;
  second: u64;
  /** The net's weight, four times over. */
  weights: u64;
  /** The last move that met it. */
  mark: i32;
  size: i32;

  @inline
  leastLanes(): v128 {
    return v128.load64_zero(changetype<usize>(this));
  }

  @inline
  secondLanes(): v128 {
    return v128.load64_zero(changetype<usize>(this), 8);
  }

  @inline
  without(point: v128): v128 {
    const least = this.leastLanes();
    return v128.bitselect(this.secondLanes(), least, i16x8.eq(least, point));
  }

  /** What its cost gains by taking this shape, in parts that `total` adds up. */
  @inline
  change(least: v128): v128 {
    return i32x4.dot_i16x8_s(
      i16x8.sub(this.leastLanes(), least),
      v128.load64_zero(changetype<usize>(this), 16),
    );
  }

  /** Half the way round. */
  @inline
  span(): i32 {
    const least = this.least;
    return -(<i32>(<i16>least) + <i16>(least >> 16) + <i16>(least >> 32) + <i16>(least >> 48));
  }

  @inline
  weight(): f32 {
    return <f32>(<u16>this.weights) / <f32>WEIGHT_UNIT;
  }

  @inline
  keep(least: v128, second: v128): void {
    v128.store(changetype<usize>(this), i64x2.shuffle(least, second, 0, 2));
  }
}

export function lanesOf(point: u64): v128 {
  return i64x2.splat(point);
}

export function total(parts: v128): f32 {
  return <f32>(i32x4.extract_lane(parts, 0) + i32x4.extract_lane(parts, 1)) * (1 / <f32>WEIGHT_UNIT);
}

export function measure(box: Box, net: i32, points: View<u64>): void {
  let least = i16x8.splat(i16.MAX_VALUE);
  let second = least;
  for (let at = netStart[net], end = netStart[net + 1]; at < end; at++) {
    const point = v128.load64_zero(points.address(netPacks[at]));
    second = i16x8.min_s(second, i16x8.max_s(least, point));
    least = i16x8.min_s(least, point);
  }
  box.keep(least, second);
}

/** Brings the boxes of a pack's nets up to date, once `points` has it at its new place. */
export function follow(boxes: Records<Box>, points: View<u64>, pack: i32, from: u64): void {
  const before = lanesOf(from);
  const after = lanesOf(points[pack]);
  for (let at = packNetStart[pack], end = packNetStart[pack + 1]; at < end; at++) {
    const box = boxes[packNets[at]];
    if (box.size <= LARGE_NET) {
      measure(box, packNets[at], points);
      continue;
    }
    const least = box.without(before);
    box.keep(i16x8.min_s(least, after), i16x8.min_s(box.secondLanes(), i16x8.max_s(least, after)));
  }
}
