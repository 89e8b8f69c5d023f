import type { Cell, Design, FlatNet, FlatPin, Pack, Route, SourceLocation } from '@weft/ir';
import type { GraphTables } from './graph-tables.ts';
import type { Violation } from './rules.ts';
import type { SiteRules } from './site-rules.ts';
import type { Corner, Delay } from './timing.ts';

/** No slot, node, PIP or pack. */
export const NONE = -1;

/**
 * Where things can go. A site is a block whose contents share signals and rules (a logic tile, a
 * slice). A slot is a place in a site for one pack. The slots of a site have consecutive ids.
 */
export interface Geometry {
  readonly width: number;
  readonly height: number;
  /** How much wire, in grid units, the nets may ask of one position before routing gets hard. */
  readonly wireSupply: number;
  readonly kinds: readonly string[];
  readonly slotCount: number;
  readonly slotKind: Uint8Array;
  readonly slotX: Uint16Array;
  readonly slotY: Uint16Array;
  readonly slotSite: Int32Array;
  /** The first slot of each site, and `slotCount` after the last. */
  readonly siteStart: Int32Array;
  slotName(slot: number): string;
  findSlot(name: string): number;
}

/** Scratch arrays that `RoutingGraph.expand` fills, each at least `maxFanout` long. */
export interface Fanout {
  readonly pip: Int32Array;
  readonly node: Int32Array;
  readonly delay: Int32Array;
}

export function createFanout({ maxFanout }: Pick<RoutingGraph, 'maxFanout'>): Fanout {
  const [pip, node, delay] = [0, 1, 2].map(() => new Int32Array(maxFanout));
  return { pip, node, delay };
}

/**
 * Nodes are whole wires and PIPs are the switches between them. The graph is reached through calls,
 * so that a family can store it once for each tile type. It offers only PIPs that it can encode.
 */
export interface RoutingGraph {
  readonly nodeCount: number;
  readonly maxFanout: number;
  /** The box of grid positions at which each node can be left, or entered if it is terminal. */
  readonly x0: Uint16Array;
  readonly x1: Uint16Array;
  readonly y0: Uint16Array;
  readonly y1: Uint16Array;
  /** Nodes of one class reach their surroundings alike. Lookahead tables are kept for each class. */
  readonly nodeClass: Uint8Array;
  readonly classes: readonly NodeClass[];
  /**
   * Lists the PIPs that leave `node`, with about their `hopDelay` at the slow corner, and returns their count.
   * It may leave out those that can lead only to pins away from the grid position (`x`, `y`).
   */
  expand(node: number, via: number, x: number, y: number, out: Fanout): number;
  tables(): GraphTables;
  /** The delay from entering a node by `via` (`NONE` at a source) to entering the next one by `pip`. */
  hopDelay(via: number, pip: number, corner: Corner): number;
  /** What the load of `pip` adds to the delay of each other PIP that leaves its node. */
  sideDelay?(via: number, pip: number): number;
  /** The PIP into a node that has just one, else `NONE`. */
  solePip?(node: number): number;
  /** Every PIP that leaves a node and can be encoded, if `expand` may leave some out. */
  pipsFrom?(node: number): number[];
  /** The grid position of a PIP, as `y * width + x`. Without it, routing cannot be contained. */
  pipPosition?(pip: number): number;
  pipSource(pip: number): number;
  pipTarget(pip: number): number;
  nodeName(node: number): string;
  /** `TILE/FROM->TO`. Ids change with the device data and names do not, so checkpoints hold names. */
  pipName(pip: number): string;
  /** `NONE` if there is no such PIP. */
  findPip(name: string): number;
}

export interface NodeClass {
  readonly name: string;
  /** The price of using one such node, in picoseconds, when timing does not matter. */
  readonly cost: number;
  /** No PIP leaves it, so a search enters it only as its goal. */
  readonly terminal: boolean;
  /** It leads only to the pins nearby, so a search passes by one that leads to another pin than its goal. */
  readonly feed?: boolean;
}

/** A guess at routing delay, at the slow corner. */
export interface DelayEstimate {
  /** From a cell output to a cell input, indexed by `|dy| * width + |dx|`. */
  readonly pinToPin: Float32Array;
  /** From a node of each class to a cell input, indexed alike by the distance from its box. Infinite if out of reach. */
  readonly fromClass: readonly Float32Array[];
}

/** A node at which a load pin can be reached, and the delay from there that the cell's arcs leave out. */
export interface PinAccess {
  readonly node: number;
  readonly slow: number;
  readonly fast: number;
}

/** How the pins of a placed design meet the routing graph. */
export interface Wiring {
  /** The node that an output pin drives, or `NONE` if it reaches only its own site or a pad. */
  source(pin: FlatPin): number;
  /** The delay from an output pin to that node, which the cell's arcs leave out. */
  sourceDelay?(pin: FlatPin): Delay | undefined;
  /**
   * The nodes at which an input pin can be reached, the preferred one first. Any one will do: that is
   * how LUT inputs are permuted. None means that no route is needed.
   */
  access(pin: FlatPin): readonly PinAccess[];
  /** Further nodes that the route to a pin must all reach, as when a block RAM has a pin in each half. */
  alsoReach?(pin: FlatPin): readonly PinAccess[];
  /** The node that stands for all the tie-offs of one level. Without it, constants are not routed. */
  constantSource?(level: 0 | 1): number;
}

export interface Sink {
  readonly pin: FlatPin;
  readonly access: readonly PinAccess[];
}

/** A net that needs a route. */
export interface Demand {
  readonly net: FlatNet;
  readonly source: number;
  readonly sourceDelay?: Delay;
  readonly sinks: readonly Sink[];
}

/** What a packed design knows of its connections before it is placed. */
export interface PackedWiring {
  /** The delay to a load over a dedicated path, which placement cannot change. Otherwise `undefined`. */
  fixedDelay(driver: FlatPin, load: FlatPin): number | undefined;
  /** What leaving the driver and reaching the load add to `DelayEstimate.pinToPin`. */
  extraDelay(driver: FlatPin, load: FlatPin): number;
}

/** By file extension: without a header, as text, its readback mask, its logic locations, and its features. */
export type BitstreamForm = 'bin' | 'rbt' | 'msk' | 'll' | 'fasm';

export interface Bitstream {
  /** The family's usual file extension, with its dot. */
  readonly extension: string;
  readonly bytes: Uint8Array;
  /** A family whose usual file has a header gives its other files here. */
  readonly forms?: Readonly<Partial<Record<BitstreamForm, () => string | Uint8Array>>>;
}

export interface Notes {
  info(id: string, text: string, location?: SourceLocation): void;
  warning(id: string, text: string, location?: SourceLocation): void;
}

/** How constraints name the places of a part, beyond the names of its slots. */
export interface Places {
  /** The names that stand for several sites, such as a clock region's, with the names of those. */
  groups?(): ReadonlyMap<string, readonly string[]>;
  /** The type of the sites in whose coordinates an RLOC of the cell counts, such as `SLICE`. */
  typeOf(cell: Cell): string | undefined;
  /** The site or slot to which the placer must hold a cell. A LOC that the packer alone deals with gives none. */
  locOf(cell: Cell): string | undefined;
  /** The first and last row of the grid in which a slot has pins. Without it, that is the slot's own. */
  rowsOf?(slot: number): readonly [number, number];
}

/** One part's data, split by consumer. It is read-only, and may be shared between runs. */
export interface Device {
  readonly geometry: Geometry;
  readonly graph: RoutingGraph;
  readonly estimate: DelayEstimate;
  readonly places?: Places;
  /** Adds the cells that the fabric needs (buffers, constants, carry taps) and groups all cells into packs. */
  pack(design: Design, notes: Notes): Design;
  siteRules(design: Design, packs: readonly Pack[]): SiteRules;
  packedWiring(design: Design): PackedWiring;
  wiring(design: Design): Wiring;
  /**
   * Routes that must keep to dedicated wires, such as clocks. The router keeps them as they are, and adds
   * the branches that they lack. A net that has a stored route gets none, and the others avoid those routes.
   */
  dedicatedRoutes?(design: Design, demands: readonly Demand[], notes: Notes): Route[];
  /** What is wrong with a placed design that only the family can see. Each is an error. */
  check(design: Design): Violation[];
  /** `reached` gives, by `FlatPin.index`, the node at which the routes meet each load, or `NONE`. */
  encode(design: Design, reached: Int32Array): Bitstream;
}
