// The nets to route, and their trees.

import { Records, unbound, View } from '../../kernel/assembly/view';

/** A node of a tree. It comes after the one that feeds it. */
@unmanaged
export class Entry {
  node: i32;
  /** The PIP into the node, and the entry that it comes from. */
  pip: i32;
  parent: i32;
  /** From the source to entering the node. */
  delay: i32;
}

/** What is to become of the route that a net comes with. */
export const enum Hold {
  FREE = 0,
  /** It is ripped up only if another net cannot do without its wires. */
  KEPT = 1,
  LOCKED = 2,
}

@unmanaged
export class Net {
  source: i32;
  sourceDelay: i32;
  firstSink: i32;
  sinkCount: i32;
  /** The address of the grid positions at which it may use PIPs, or 0. */
  fence: usize;
  hold: Hold;
  /** Its tree in `pool`. At first, the range of its given PIPs. */
  first: i32;
  size: i32;
  /** This many first entries are never ripped up, and this many are kept. */
  locked: i32;
  kept: i32;
  /** How many of its nodes it shares with others. */
  sharedCount: i32;
  /** Whether the last round rerouted it. */
  hasMoved: i32;
}

@unmanaged
export class Sink {
  pin: i32;
  firstAccess: i32;
  accessCount: i32;
  /** One that is not stays unreached. */
  isWanted: i16;
  /** Whether to route it again for speed. */
  isDue: i16;
  /** The entry at which it is reached, or `NONE`, and its whole delay. */
  entry: i32;
  delay: i32;
  /** What the router takes its criticality for. */
  urgency: f32;
  /** The most that it may take without making the longest path longer. */
  allowance: i32;
}

/** A node at which a sink can be reached, and the delay from there. */
@unmanaged
export class Access {
  node: i32;
  delay: i32;
}

export let netCount: i32 = 0;
export let nets = unbound<Records<Net>>();
export let sinkCount: i32 = 0;
export let sinks = unbound<Records<Sink>>();
export let accesses = unbound<Records<Access>>();

/** A job adds its net's new tree, and what it ripped up, at `poolTop[0]`. */
export let pool = unbound<Records<Entry>>();
export let poolSize: i32 = 0;
export let poolTop = unbound<View<i32>>();
