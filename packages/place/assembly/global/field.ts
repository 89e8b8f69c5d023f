// The density of one kind of pack, as an electric field. Packs are charges, slots are the opposite charge, and
// fillers take up the room that the packs leave, so that a small design is not spread over the whole chip.

import { unbound, View } from '../../../kernel/assembly/view';

/** The bins across and up, each rounded up to a multiple of 16, and those that the chip covers. */
export let binStride: i32 = 0;
export let binRows: i32 = 0;
export let usedColumns: i32 = 0;
export let usedRows: i32 = 0;
/** Bins in a tile, across and up. */
export let perTileX: f32 = 0;
export let perTileY: f32 = 0;
/** The cosine transforms and their transposes, and by pair of frequencies, what turns charge into potential. */
export let cosinesX = unbound<View<f32>>();
export let cosinesY = unbound<View<f32>>();
export let inversesX = unbound<View<f32>>();
export let inversesY = unbound<View<f32>>();
export let poisson = unbound<View<f32>>();

/** The share of its speed that a pack or a filler keeps from step to step. */
export const MOMENTUM: f32 = 0.9;
const FILLER_STEP: f32 = 0.15;

@unmanaged
export class Field {
  packs: View<i32>;
  packCount: i32;
  /** Of a pack and of a filler, where a typical bin has room for 1. */
  charge: f32;
  fillerCharge: f32;
  /** Four numbers for each: its position and its velocity. */
  fillers: View<f32>;
  fillerCount: i32;
  // By bin.
  supply: View<f32>;
  density: View<f32>;
  potential: View<f32>;
  scratch: View<f32>;
  /** The share of the packs that have no room where they are. */
  overflow: f32;
  spare: i32;
}

// The four bins round a point: the first of them, and how far the point is towards the others.
let corner = 0;
let across: f32 = 0;
let up: f32 = 0;

function locate(x: f32, y: f32): void {
  const bins = f32x4.mul(f32x4(x + 0.5, y + 0.5, 0, 0), f32x4(perTileX, perTileY, 0, 0));
  const limits = f32x4(<f32>usedColumns - 1.001, <f32>usedRows - 1.001, 0, 0);
  const inside = f32x4.pmax(f32x4.pmin(f32x4.sub(bins, f32x4.splat(0.5)), limits), f32x4.splat(0));
  const whole = f32x4.floor(inside);
  const rest = f32x4.sub(inside, whole);
  // Adding this leaves a small whole number in the low bits.
  const indexes = f32x4.add(whole, f32x4.splat(8388608));
  corner = <i32>i16x8.extract_lane_u(indexes, 2) * binStride + i16x8.extract_lane_u(indexes, 0);
  across = f32x4.extract_lane(rest, 0);
  up = f32x4.extract_lane(rest, 1);
}

function deposit(density: View<f32>, x: f32, y: f32, charge: f32): void {
  locate(x, y);
  const above = charge * up;
  const below = charge - above;
  density[corner] += below - below * across;
  density[corner + 1] += below * across;
  density[corner + binStride] += above - above * across;
  density[corner + binStride + 1] += above * across;
}

/** The slope of the potential in x and y, and the density. */
function sample(field: Field, x: f32, y: f32): v128 {
  locate(x, y);
  const at = field.potential.from(corner);
  const low = at[1] - at[0];
  const high = at[binStride + 1] - at[binStride];
  const left = at[binStride] - at[0];
  const right = at[binStride + 1] - at[1];
  const near = field.density.from(corner);
  const density: f32 = 0.25 * (near[0] + near[1] + near[binStride] + near[binStride + 1]);
  return f32x4((low + up * (high - low)) * perTileX, (left + across * (right - left)) * perTileY, density, 0);
}

/** `out` is `rows` by `binStride`, and so is `right`, with `inner` rows. */
function multiply(out: View<f32>, left: View<f32>, leftStride: i32, right: View<f32>, inner: i32): void {
  for (let row = 0; row < usedRows; row++) {
    for (let column = 0; column < binStride; column += 16) {
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let k = 0; k < inner; k++) {
        const factor = v128.load32_splat(left.address(row * leftStride + k));
        const line = right.address(k * binStride + column);
        a = f32x4.add(a, f32x4.mul(factor, v128.load(line)));
        b = f32x4.add(b, f32x4.mul(factor, v128.load(line, 16)));
        c = f32x4.add(c, f32x4.mul(factor, v128.load(line, 32)));
        d = f32x4.add(d, f32x4.mul(factor, v128.load(line, 48)));
      }
      const target = out.address(row * binStride + column);
      v128.store(target, a);
      v128.store(target, b, 16);
      v128.store(target, c, 32);
      v128.store(target, d, 48);
    }
  }
}

function solve(field: Field): void {
  const potential = field.potential;
  const scratch = field.scratch;
  const bins = usedRows * binStride;
  for (let bin = 0; bin < bins; bin++) potential[bin] = field.density[bin] - field.supply[bin];
  multiply(scratch, potential, binStride, cosinesX, usedColumns);
  multiply(potential, inversesY, binRows, scratch, usedRows);
  for (let bin = 0; bin < bins; bin++) potential[bin] *= poisson[bin];
  multiply(scratch, potential, binStride, inversesX, usedColumns);
  multiply(potential, cosinesY, binRows, scratch, usedRows);
}

/** Moves the fillers, and writes a sample of the field for each of its packs. */
export function updateField(field: Field, positions: View<v128>, samples: View<v128>): void {
  const density = field.density;
  const fillers = field.fillers;
  density.clear(usedRows * binStride);
  for (let at = 0; at < field.packCount; at++) {
    const position = positions[field.packs[at]];
    deposit(density, f32x4.extract_lane(position, 0), f32x4.extract_lane(position, 1), field.charge);
  }
  let excess = f32x4.splat(0);
  for (let bin = 0; bin < usedRows * binStride; bin += 4) {
    const more = f32x4.sub(v128.load(density.address(bin)), v128.load(field.supply.address(bin)));
    excess = f32x4.add(excess, f32x4.pmax(more, f32x4.splat(0)));
  }
  excess = f32x4.add(excess, f32x4.shuffle(excess, excess, 2, 3, 0, 1));
  field.overflow =
    (f32x4.extract_lane(excess, 0) + f32x4.extract_lane(excess, 1)) / (field.charge * <f32>field.packCount);

  for (let at = 0; at < 4 * field.fillerCount; at += 4)
    deposit(density, fillers[at], fillers[at + 1], field.fillerCharge);
  solve(field);
  for (let at = 0; at < field.packCount; at++) {
    const position = positions[field.packs[at]];
    samples[field.packs[at]] = sample(
      field,
      f32x4.extract_lane(position, 0),
      f32x4.extract_lane(position, 1),
    );
  }
  const limits = f32x4(<f32>usedColumns / perTileX - 1, <f32>usedRows / perTileY - 1, 0, 0);
  for (let at = 0; at < 4 * field.fillerCount; at += 4) {
    const found = sample(field, fillers[at], fillers[at + 1]);
    const stiffness = f32x4.pmax(f32x4.shuffle(found, found, 2, 2, 2, 2), f32x4.splat(1));
    const push = f32x4.div(f32x4.mul(found, f32x4.splat(FILLER_STEP)), stiffness);
    const before = v128.load64_zero(fillers.address(at));
    const speed = f32x4.sub(
      f32x4.mul(v128.load64_zero(fillers.address(at + 2)), f32x4.splat(MOMENTUM)),
      push,
    );
    const after = f32x4.pmax(f32x4.pmin(f32x4.add(before, speed), limits), f32x4.splat(0));
    v128.store(fillers.address(at), f32x4.shuffle(after, f32x4.sub(after, before), 0, 1, 4, 5));
  }
}
