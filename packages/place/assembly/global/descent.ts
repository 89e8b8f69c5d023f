// Global placement by gradient descent with momentum, on smoothed wire length and the fields' energy.
// A position is x, y, -x and -y, so that one vector follows all four sides of a net's box.

import { takeJob } from '../../../kernel/assembly/jobs';
import { NONE, Records, unbound, View } from '../../../kernel/assembly/view';
import {
  connectionCount,
  drivers,
  height,
  loads,
  members,
  memberStart,
  netCount,
  netPacks,
  netStart,
  netWeight,
  packCount,
  roots,
  width,
} from '../problem';
import { heavy, weights } from '../weights';
import { Field, MOMENTUM, updateField } from './field';

export let fields = unbound<Records<Field>>();
export let fieldCount: i32 = 0;

// By pack. The root of a macro moves for all of it.
export let positions = unbound<View<v128>>();
export let velocities = unbound<View<v128>>();
/** The greatest position that it may have. */
export let bounds = unbound<View<v128>>();
/** Where it is drawn to, and in the third lane how hard. */
export let anchors = unbound<View<v128>>();
export let samples = unbound<View<v128>>();
/** For each of the `WIRE_JOBS`: the pull on each side of each pack. */
export let pulls = unbound<View<v128>>();
/** The most that its nets can pull with, and that with its critical connections too. */
export let netDegrees = unbound<View<f32>>();
export let degrees = unbound<View<f32>>();
/** Room for a vector for each pin. */
export let pinTerms = unbound<View<v128>>();

/** In tiles: how far inside a net's box a pack still feels its pull. */
export let smoothing: f32 = 1;
/** The weight of the fields against wire length. */
export let penalty: f32 = 0;
/** What a unit of a connection's weight pulls with, against 1 for a net. */
export let timingPull: f32 = 0;

const WIRE_JOBS = 2;
/** How many times its density a field is taken to change by for each tile. A step is shorter where that is more. */
const FIELD_STIFFNESS: f32 = 4;

/** Two to a power that is not positive, within 6%. */
function exp2Lanes(power: v128): v128 {
  const shifted = f32x4.add(f32x4.pmax(power, f32x4.splat(-30)), f32x4.splat(256 + 127));
  return i32x4.shl(v128.and(shifted, i32x4.splat(0x7fffff)), 8);
}

function pullNets(job: i32): void {
  const own = pulls.from(job * packCount);
  own.clear(packCount);
  const scale = f32x4.splat(<f32>Math.LOG2E / smoothing);
  for (let net = (job * netCount) / WIRE_JOBS; net < ((job + 1) * netCount) / WIRE_JOBS; net++) {
    const first = netStart[net];
    const end = netStart[net + 1];
    let most = positions[netPacks[first]];
    for (let at = first + 1; at < end; at++) most = f32x4.pmax(most, positions[netPacks[at]]);
    let sum = f32x4.splat(0);
    for (let at = first; at < end; at++) {
      const term = exp2Lanes(f32x4.mul(f32x4.sub(positions[netPacks[at]], most), scale));
      pinTerms[at] = term;
      sum = f32x4.add(sum, term);
    }
    const share = f32x4.div(f32x4.splat(netWeight(end - first)), sum);
    for (let at = first; at < end; at++)
      own[netPacks[at]] = f32x4.add(own[netPacks[at]], f32x4.mul(pinTerms[at], share));
  }
  for (let at = job; timingPull > 0 && at < heavy[connectionCount]; at += WIRE_JOBS) {
    const from = drivers[heavy[at]];
    const to = loads[heavy[at]];
    const apart = f32x4.sub(positions[from], positions[to]);
    const reach = f32x4.add(f32x4.abs(apart), f32x4.splat(smoothing));
    const pull = f32x4.div(f32x4.mul(apart, f32x4.splat(0.5 * timingPull * weights[heavy[at]])), reach);
    own[from] = f32x4.add(own[from], pull);
    own[to] = f32x4.sub(own[to], pull);
  }
}

export function findForces(_seat: i32): void {
  for (let job = takeJob(); job < fieldCount + WIRE_JOBS; job = takeJob()) {
    if (job < fieldCount) updateField(fields[job], positions, samples);
    else pullNets(job - fieldCount);
  }
}

export function weighNets(): void {
  for (let net = 0; net < netCount; net++) {
    const size = netStart[net + 1] - netStart[net];
    const share: f32 = (2 * netWeight(size)) / <f32>min(size, 4);
    for (let at = netStart[net]; at < netStart[net + 1]; at++) netDegrees[netPacks[at]] += share;
  }
  degrees.copy(netDegrees, packCount);
}

/** Call it when the weights or `timingPull` change. */
export function weighConnections(): void {
  degrees.copy(netDegrees, packCount);
  for (let at = 0; at < heavy[connectionCount]; at++) {
    const pull: f32 = 2 * timingPull * weights[heavy[at]];
    degrees[drivers[heavy[at]]] += pull;
    degrees[loads[heavy[at]]] += pull;
  }
}

/** The gradient in the first two lanes, and in the third a bound on how fast that changes. */
function slopeOf(pack: i32): v128 {
  let pull = pulls[pack];
  for (let job = 1; job < WIRE_JOBS; job++) pull = f32x4.add(pull, pulls[job * packCount + pack]);
  const wires = f32x4.replace_lane(
    f32x4.sub(pull, f32x4.shuffle(pull, pull, 2, 3, 2, 3)),
    2,
    degrees[pack] / smoothing,
  );
  const anchor = anchors[pack];
  const offset = f32x4.replace_lane(f32x4.sub(positions[pack], anchor), 2, 1);
  const held = f32x4.mul(offset, f32x4.shuffle(anchor, anchor, 2, 2, 2, 2));
  const field = f32x4.mul(samples[pack], f32x4(penalty, penalty, penalty * FIELD_STIFFNESS, 0));
  return f32x4.add(f32x4.add(wires, held), field);
}

export function descend(): void {
  const signs = f32x4(1, 1, -1, -1);
  for (let pack = 0; pack < packCount; pack++) {
    const root = roots[pack];
    if (root != NONE && root != pack) continue;
    const first = root == NONE ? 0 : memberStart[root];
    const end = root == NONE ? 0 : memberStart[root + 1];
    let slope = slopeOf(pack);
    for (let at = first; at < end; at++)
      if (members[at] != pack) slope = f32x4.add(slope, slopeOf(members[at]));
    const stiffness = f32x4.add(f32x4.shuffle(slope, slope, 2, 2, 2, 2), f32x4.splat(1e-3));
    const push = f32x4.div(f32x4.mul(f32x4.shuffle(slope, slope, 0, 1, 0, 1), signs), stiffness);
    const speed = f32x4.sub(f32x4.mul(velocities[pack], f32x4.splat(MOMENTUM)), push);
    const before = positions[pack];
    const opposite = f32x4.neg(f32x4.shuffle(bounds[pack], bounds[pack], 2, 3, 0, 1));
    const after = f32x4.pmax(f32x4.pmin(f32x4.add(before, speed), bounds[pack]), opposite);
    const moved = f32x4.sub(after, before);
    velocities[pack] = moved;
    for (let at = first; at < end; at++) positions[members[at]] = f32x4.add(positions[members[at]], moved);
    positions[pack] = after;
  }
}

/** Writes the nearest grid point of each pack. */
export function roundPositions(points: View<u64>): void {
  const most = i32x4.splat((width - 1) | ((height - 1) << 16));
  for (let pack = 0; pack < packCount; pack++) {
    const whole = i32x4.trunc_sat_f32x4_s(f32x4.nearest(positions[pack]));
    const inside = i16x8.max_s(i16x8.min_s(i16x8.narrow_i32x4_s(whole, whole), most), i16x8.splat(0));
    points[pack] = i64x2.extract_lane(i32x4.shuffle(inside, i16x8.neg(inside), 0, 4, 0, 4), 0);
  }
}
