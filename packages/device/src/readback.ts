import type { Netlist } from '@weft/ir';

type Both<T> = readonly [designed: T, decoded: T];

/** A pin of a pad or a hard block, where it meets the logic. */
export interface BlockPin {
  /** As the design names it. */
  readonly name: string;
  readonly isOutput: boolean;
  /** Only an output may be open. */
  readonly nets: Both<string | undefined>;
}

/** A bitstream, decoded for comparison with the routed design that it was written from. */
export interface ReadBack {
  /** The logic alone, without pads and hard blocks. Ports are of no account. */
  readonly logic: Both<Netlist>;
  /** Those that matter in the mode of their block. */
  readonly pins: readonly BlockPin[];
  /** Sentences: a setting of a block that differs, or bits that nothing accounts for. */
  readonly faults: readonly string[];
}
