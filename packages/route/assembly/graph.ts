// The routing graph. `GraphTables` says what the arrays mean.

import { NONE, Records, unbound, View } from '../../kernel/assembly/view';

export const enum Flag {
  /** No PIP leaves it. */
  TERMINAL = 1,
  /** It leads to one pin, and nowhere else. */
  SPUR = 2,
  /** It is in the funnel of a pin that has no alternative, so nothing else may pass it. */
  RESERVED = 4,
}

/** What a search needs to know of every node that it meets, in eight bytes. */
@unmanaged
export class Outline {
  x: u16;
  y: u16;
  /** The size of its box, less one. */
  columns: u8;
  rows: u8;
  kind: u8;
  flags: u8;
}

export let width: i32 = 0;
export let height: i32 = 0;
export let nodeCount: i32 = 0;
export let outlines = unbound<Records<Outline>>();

// By class.
export let baseCosts = unbound<View<f32>>();
export let classFlags = unbound<View<u8>>();
/** A table of the chip's size for each. */
export let lookahead = unbound<View<f32>>();

export let nodeShape = unbound<View<i32>>();
export let nodeTile = unbound<View<i32>>();
export let shapeStart = unbound<View<i32>>();
export let shapeExits = unbound<View<i32>>();
export let memberTile = unbound<View<i32>>();
export let memberWire = unbound<View<i32>>();
export let pipBits: i32 = 0;
export let tilePipBase = unbound<View<i32>>();
export let tileX = unbound<View<u16>>();
export let tileY = unbound<View<u16>>();
export let tileWires = unbound<View<i32>>();
export let wireNode = unbound<View<i32>>();
export let outStart = unbound<View<i32>>();
export let outFar = unbound<View<i32>>();
export let outNear = unbound<View<i32>>();
export let outEnd = unbound<View<i32>>();
export let pinRows = unbound<View<u8>>();
export let pipSource = unbound<View<u16>>();
export let pipTarget = unbound<View<u16>>();
export let pipDelay = unbound<View<f32>>();

export let hasRuns: bool = false;
export let pipRun = unbound<View<u8>>();
export let runDelay = unbound<View<i32>>();
export let runRow: i32 = 0;

export let hasLoading: bool = false;
export let pipSlow = unbound<View<f32>>();
export let pipResistance = unbound<View<f32>>();
export let pipCapacitance = unbound<View<f32>>();
export let shapeResistance = unbound<View<f32>>();
export let shapeCapacitance = unbound<View<f32>>();

export let hasFunnels: bool = false;
export let shapeLive = unbound<View<i32>>();
export let soleEntry = unbound<View<i32>>();

export let tieCount: i32 = 0;
export let tieTiles = unbound<View<i32>>();
export let tieWires = unbound<View<i32>>();
export let tieReach = unbound<View<i32>>();

export function entryOf(pip: i32): i32 {
  return pip - tilePipBase[pip >> pipBits];
}

export function sourceOf(pip: i32): i32 {
  return wireNode[tileWires[pip >> pipBits] + pipSource[entryOf(pip)]];
}

export function targetOf(pip: i32): i32 {
  return wireNode[tileWires[pip >> pipBits] + pipTarget[entryOf(pip)]];
}

/** The resistance behind the PIPs that leave a node. */
export function driveOf(node: i32, via: i32): f32 {
  return (via == NONE ? 0 : pipResistance[entryOf(via)]) + shapeResistance[nodeShape[node]];
}

/** What it takes to run along a wire, from the PIP into it to a tile. */
export function runTo(via: i32, tile: i32): i32 {
  const from = via >> pipBits;
  const distance = max(abs(<i32>tileX[tile] - tileX[from]), abs(<i32>tileY[tile] - tileY[from]));
  return runDelay[<i32>pipRun[entryOf(via)] * runRow + distance];
}

/** From entering `node` by `via`, to entering `next` by `pip`. */
export function hopDelay(node: i32, via: i32, pip: i32, next: i32): i32 {
  const entry = entryOf(pip);
  if (!hasLoading) return <i32>pipDelay[entry] + (hasRuns && via != NONE ? runTo(via, pip >> pipBits) : 0);
  const shape = nodeShape[next];
  const load = (pipResistance[entry] + shapeResistance[shape] / 2) * shapeCapacitance[shape];
  return <i32>(pipSlow[entry] + driveOf(node, via) * pipCapacitance[entry] + load);
}

/** The PIP into a node that has just one, else `NONE`. */
export function solePip(node: i32): i32 {
  if (!hasFunnels) return NONE;
  let found = NONE;
  for (let at = shapeStart[nodeShape[node]], end = shapeLive[nodeShape[node]]; at < end; at++) {
    const entry = soleEntry[memberWire[at]];
    if (entry == NONE) continue;
    if (entry < 0 || found != NONE) return NONE;
    found = tilePipBase[nodeTile[node] + memberTile[at]] + entry;
  }
  return found;
}

/** The lookahead from a node to a pin at a position. */
export function remaining(outline: Outline, x: i32, y: i32): f32 {
  const left = <i32>outline.x - x;
  const below = <i32>outline.y - y;
  const dx = max(max(left, -left - outline.columns), 0);
  const dy = max(max(below, -below - outline.rows), 0);
  return lookahead[(<i32>outline.kind * height + dy) * width + dx];
}

/** Marks a class whose nodes lead only to the pins nearby. */
const FEED: u8 = 0x80;

function isSpur(node: i32, kinds: View<u8>): bool {
  const first = shapeStart[nodeShape[node]];
  if (shapeExits[nodeShape[node]] != first + 1) return false;
  const wire = memberWire[first];
  if (outEnd[wire] != outStart[wire] + 1) return false;
  const next = wireNode[tileWires[nodeTile[node] + memberTile[first]] + pipTarget[outStart[wire]]];
  return (classFlags[kinds[next]] & Flag.TERMINAL) != 0;
}

export function outlineNodes(
  x0: View<u16>,
  x1: View<u16>,
  y0: View<u16>,
  y1: View<u16>,
  kinds: View<u8>,
): void {
  for (let node = 0; node < nodeCount; node++) {
    const outline = outlines[node];
    const flags = classFlags[kinds[node]];
    // A node that nothing leaves has no box.
    const isBare = x0[node] > x1[node];
    outline.x = isBare ? 0 : x0[node];
    outline.y = isBare ? 0 : y0[node];
    outline.columns = <u8>min(<i32>x1[node] - x0[node], 0xff);
    outline.rows = <u8>min(<i32>y1[node] - y0[node], 0xff);
    outline.kind = kinds[node];
    outline.flags = <u8>(
      (isBare ? Flag.TERMINAL : flags & FEED ? i32(isSpur(node, kinds)) * Flag.SPUR : flags)
    );
  }
}
