import { NONE, type SiteRules } from '@weft/device';
import { CONST1, type Cell, type Design, type FlatNetlist, type Pack } from '@weft/ir';
import { ioMode } from '../library/io.ts';
import { drivesGlobal, KINDS } from '../library/kinds.ts';
import { controlKey, controlNets, isCarryNet, trackNets, viewPacks, type Packed } from './packs.ts';
import type { Sites } from './sites.ts';

/** A tile has 32 local tracks. */
export const TRACKS = 32;
/** Each track reaches half of the inputs, so a net with several loads in the tile may need two. */
const SHARED_TRACKS = 26;

const IO = KINDS.indexOf('IO');

/** Whether two pads can share a tile, which has one clock for inputs, one for outputs, one enable and one edge. */
export function padsAgree(a: Cell, b: Cell, flat: FlatNetlist): boolean {
  const [first, second] = [ioMode(a, flat), ioMode(b, flat)];
  const shared = (pin: string): boolean => first.inputs.has(pin) && second.inputs.has(pin);
  const differ = (pin: string): boolean => shared(pin) && (a.pins[pin] ?? CONST1) !== (b.pins[pin] ?? CONST1);
  if (shared('CLOCK_ENABLE') && first.fallingEdge !== second.fallingEdge) return false;
  return !['INPUT_CLK', 'OUTPUT_CLK', 'CLOCK_ENABLE'].some(differ);
}

export function siteRules(sites: Sites, design: Design, packs: readonly Pack[]): SiteRules {
  const { flat, byCell } = viewPacks(design);
  const members = packs.map((pack) => byCell.get(Object.values(pack.cells)[0]) ?? ({ pack } as Packed));
  const controlSet = new Int32Array(packs.length);
  const inputCount = new Uint8Array(packs.length);
  const inputs = new Int32Array(4 * packs.length);
  const keys = new Map<string, number>();
  /** By control set: the tracks that its signals take. */
  const controlTracks = [0];
  const isCarry = (net: string): boolean => isCarryNet(flat, net);
  members.forEach((packed, index) => {
    for (const net of trackNets(packed, isCarry))
      inputs[4 * index + inputCount[index]++] = flat.net(net)?.index ?? 0;
    if (!packed.ff) return;
    const key = controlKey(packed.ff);
    if (!keys.has(key)) {
      const drivers = Object.values(controlNets(packed.ff)).map((net) => flat.net(net)?.drivers[0]);
      keys.set(key, controlTracks.push(drivers.filter((pin) => pin && !drivesGlobal(pin)).length) - 1);
    }
    controlSet[index] = keys.get(key) ?? 0;
  });

  const { siteStart, slotKind } = sites;
  const seen = new Int32Array(flat.nets.length);
  let visit = 0;
  const distinctInputs = (first: number, end: number, occupant: Int32Array): number => {
    let distinct = 0;
    visit++;
    for (let slot = first; slot < end; slot++) {
      const pack = occupant[slot];
      if (pack === NONE) continue;
      for (let at = 4 * pack, last = at + inputCount[pack]; at < last; at++) {
        if (seen[inputs[at]] !== visit) distinct++;
        seen[inputs[at]] = visit;
      }
    }
    return distinct;
  };

  return {
    controlSet,
    description:
      'The flip-flops of a tile share one clock, edge, enable and reset, and its inputs share 32 tracks.',
    allows(site, occupant) {
      const first = siteStart[site];
      const end = siteStart[site + 1];
      if (slotKind[first] === IO && end - first === 2) {
        const [a, b] = [members[occupant[first]]?.cell, members[occupant[first + 1]]?.cell];
        return !a || !b || padsAgree(a, b, flat);
      }
      let control = 0;
      let pins = 0;
      for (let slot = first; slot < end; slot++) {
        const pack = occupant[slot];
        if (pack === NONE) continue;
        pins += inputCount[pack];
        const own = controlSet[pack];
        if (own === 0) continue;
        if (control !== 0 && control !== own) return false;
        control = own;
      }
      const taken = controlTracks[control];
      return pins + taken <= TRACKS || distinctInputs(first, end, occupant) + taken <= SHARED_TRACKS;
    },
  };
}
