import type { Cell, Design } from '@weft/ir';
import type { DeviceData } from './data.ts';
import type { Device } from './device.ts';
import type { Library } from './library.ts';
import type { CellFacts, DeviceObjects, PropertyValue } from './objects.ts';
import type { Programming } from './programming.ts';
import type { Pinout } from './pinout.ts';
import type { PowerModel } from './power.ts';
import type { ReadBack } from './readback.ts';
import type { RecipeOptions, SynthesisRecipe } from './recipe.ts';
import type { Rule } from './rules.ts';
import type { TimingModel } from './timing.ts';

export interface ResourceUse {
  /** The report section, such as `Logic`. */
  readonly group: string;
  readonly name: string;
  readonly used: number;
  /** Absent on a row that breaks down the one above. */
  readonly available?: number;
  /** It belongs in the summary at the end of a run, and in a report by hierarchy. */
  readonly headline?: boolean;
  /** How far it is indented. Without this, a row is indented once if it has no `available`. */
  readonly depth?: number;
  /** Its title in a report by hierarchy. If any row has one, those rows are the columns. */
  readonly column?: string;
  /** It counts something that a constraint cannot fix in place. */
  readonly neverFixed?: boolean;
  /** It has no row in the tables by resource. */
  readonly hidden?: boolean;
  /** Its name in the report of clock resources, if that is another. */
  readonly alias?: string;
}

export type PropertyOwner = 'port' | 'cell' | 'net' | 'design';

/** How a family treats a property: it acts on it, it cannot matter, or it cannot be honoured. */
export type PropertyVerdict =
  | { readonly verdict: 'honoured' }
  | { readonly verdict: 'no effect'; readonly reason: string }
  | { readonly verdict: 'refused'; readonly reason: string };

/** One chip in one package. Only `device()` needs the device data. */
export interface Part {
  /** The canonical name. */
  readonly name: string;
  readonly family: string;
  readonly library: Library;
  readonly timing: TimingModel;
  readonly power?: PowerModel;
  recipe(options: RecipeOptions): SynthesisRecipe;
  /** What synthesis and `judgeProperty` let through and packing refuses, for `weft check`. */
  readonly limits?: { canPlace(primitive: string): boolean; hasStandard(name: string): boolean };
  /** Replaces older primitives with native ones. A second run changes nothing. */
  retarget?(design: Design): Design;
  /** Puts an IO primitive on each port that has none, and absorbs tristate drivers. */
  insertIoBuffers(design: Design): Design;
  /** Puts clocks on global buffers, until the design has `limit` of them. */
  insertClockBuffers(design: Design, limit: number): Design;
  /** What `cells` use of the part or, for logic and blocks, of some of its sites. */
  utilization(design: Design, cells: readonly Cell[], sites?: readonly string[]): ResourceUse[];
  /** `name` is in upper case. `undefined` means that the family does not know the property. */
  judgeProperty(owner: PropertyOwner, name: string, value: string): PropertyVerdict | undefined;
  /** With these, reports take the vendor's layout and names. */
  readonly cellFacts?: CellFacts;
  /** Sites, wires and the like, for scripts. Call it through `objectsOf`. */
  objects?(design: Design): DeviceObjects;
  /** The package pin of an IO slot, in a family whose buffers take no LOC. */
  pinOfSlot?(slot: string): string | undefined;
  /** It throws a `WeftError` if the bytes are no bitstream for this part. */
  readBack?(design: Design, bytes: Uint8Array): ReadBack;
  /** The family's own design rules. Listing them loads no device data. */
  readonly rules?: readonly Rule[];
  /** It has no latch primitive, so a loop of LUTs may well be meant. */
  readonly latchesAreLoops?: boolean;
  /** For pin planning. It loads the device data. */
  pinout?(): Pinout;
  /** Loads the device ahead of its first use, if that takes no download or compiling. It never fails. */
  preload?(): void;
  /** Loaded on first use. */
  device(): Device;
}

export interface Family {
  readonly name: string;
  /** Canonical names, for help and for suggestions. */
  partNames(): readonly string[];
  /** Accepts a name as people write it. */
  findPart(name: string): Part | undefined;
  /** Absent if its data comes with Weft. */
  readonly data?: DeviceData;
  /** It loads no device data. */
  programming?(): Programming;
  /** For `get_parts`, by upper-case name. `part` is one of `partNames`. It loads no device data. */
  partProperties?(part: string): Readonly<Record<string, PropertyValue>>;
}
