// Which packs may share a site. The rules are data, so that the placer's kernel can apply them on any thread.

import { NONE, type Geometry } from './device.ts';

/** How many keys, and how many inputs, each pack has room for. */
export const [KEYS, INPUTS] = [4, 4];

/** Packs are numbered as in the list that the rules were compiled for. */
export interface SiteTraits {
  /** `KEYS` for each pack. The packs of a site must agree on each key that is not zero. The first is the control set. */
  readonly keys: Int32Array;
  /** Bits by pack and by slot. A slot must offer all that its pack needs. */
  readonly features?: { readonly needs: Int32Array; readonly offers: Int32Array };
  /** Bits by pack. A pack may ask for none that is blocked by the pack `distance` slots before it. */
  readonly stacking?: { readonly distance: number; readonly asks: Uint8Array; readonly blocks: Uint8Array };
  /** The wires by which signals enter a site. */
  readonly tracks?: {
    /** `INPUTS` for each pack: a number for each net that takes a track, and then `NONE`. */
    readonly inputs: Int32Array;
    /** By pack: how many its control set takes. */
    readonly taken: Uint8Array;
    /** The most that fit if each input has a track of its own, and if those of one net share one. */
    readonly limit: number;
    readonly sharedLimit: number;
  };
}

/** Legality of shared sites, compiled for one list of packs. */
export interface SiteRules {
  readonly traits: SiteTraits;
  /** Whether the site may hold what `occupant` (slot to pack index, or `NONE`) puts there. */
  allows(site: number, occupant: Int32Array): boolean;
  /** What packs in a site must agree on, for a message. */
  readonly description: string;
  /** By pack: its first key. */
  readonly controlSet: Int32Array;
  /** Non-zero for a pack that only some sites of its kind can take. Placers seat those early. */
  readonly choosy?: ArrayLike<number>;
}

/** Gives each text a number from 1, for use as a key. */
export function numberer(): (text: string) => number {
  const ids = new Map<string, number>();
  return (text) => ids.get(text) ?? ids.set(text, ids.size + 1).size;
}

function agree(keys: Int32Array, occupant: Int32Array, first: number, end: number): boolean {
  for (let key = 0; key < KEYS; key++) {
    for (let slot = first, shared = 0; slot < end; slot++) {
      const own = occupant[slot] === NONE ? 0 : keys[KEYS * occupant[slot] + key];
      if (own !== 0 && own !== (shared ||= own)) return false;
    }
  }
  return true;
}

function hasTracks({ tracks }: SiteTraits, occupant: Int32Array, first: number, end: number): boolean {
  if (!tracks) return true;
  let pins = 0;
  let taken = 0;
  for (let slot = first; slot < end; slot++) {
    const pack = occupant[slot];
    if (pack === NONE) continue;
    taken = Math.max(taken, tracks.taken[pack]);
    for (let at = INPUTS * pack; at < INPUTS * (pack + 1); at++) pins += Number(tracks.inputs[at] !== NONE);
  }
  if (pins + taken <= tracks.limit) return true;
  const nets = new Set<number>();
  for (const pack of occupant.subarray(first, end))
    for (let at = INPUTS * pack; pack !== NONE && at < INPUTS * (pack + 1); at++) nets.add(tracks.inputs[at]);
  nets.delete(NONE);
  return nets.size + taken <= tracks.sharedLimit;
}

export function siteRulesOf({ siteStart }: Geometry, traits: SiteTraits, description: string): SiteRules {
  const { keys, features, stacking } = traits;
  return {
    traits,
    description,
    controlSet: new Int32Array(keys.length / KEYS).map((_, pack) => keys[KEYS * pack]),
    allows(site, occupant) {
      const first = siteStart[site];
      const end = siteStart[site + 1];
      for (let slot = first; (features || stacking) && slot < end; slot++) {
        const pack = occupant[slot];
        if (pack === NONE) continue;
        if (features && features.needs[pack] & ~features.offers[slot]) return false;
        const beneath = stacking?.asks[pack] ? occupant[slot - stacking.distance] : NONE;
        if (stacking && beneath !== NONE && stacking.asks[pack] & stacking.blocks[beneath]) return false;
      }
      return agree(keys, occupant, first, end) && hasTracks(traits, occupant, first, end);
    },
  };
}
