import { INPUTS, KEYS, NONE, numberer, siteRulesOf, type SiteRules } from '@weft/device';
import { CONST1, type Cell, type Design, type FlatNetlist, type Pack } from '@weft/ir';
import { ioMode } from '../library/io.ts';
import { drivesGlobal } from '../library/kinds.ts';
import { controlKey, controlNets, isCarryNet, trackNets, viewPacks, type Packed } from './packs.ts';
import type { Sites } from './sites.ts';

/** A tile has 32 local tracks. */
export const TRACKS = 32;
/** Each track reaches half of the inputs, so a net with several loads in the tile may need two. */
const SHARED_TRACKS = 26;

/** What a pad asks of its tile, which has one clock for inputs, one for outputs, one enable and one edge. */
function padKeys(cell: Cell, flat: FlatNetlist): (string | undefined)[] {
  const { inputs, fallingEdge } = ioMode(cell, flat);
  const keyOf = (pin: string, more = ''): string | undefined =>
    inputs.has(pin) ? `${more}\n${cell.pins[pin] ?? CONST1}` : undefined;
  return [keyOf('INPUT_CLK'), keyOf('OUTPUT_CLK'), keyOf('CLOCK_ENABLE', String(fallingEdge))];
}

export function padsAgree(a: Cell, b: Cell, flat: FlatNetlist): boolean {
  const others = padKeys(b, flat);
  return padKeys(a, flat).every((key, at) => !key || !others[at] || key === others[at]);
}

export function siteRules(sites: Sites, design: Design, packs: readonly Pack[]): SiteRules {
  const { flat, byCell } = viewPacks(design);
  const keys = new Int32Array(KEYS * packs.length);
  const inputs = new Int32Array(INPUTS * packs.length).fill(NONE);
  const taken = new Uint8Array(packs.length);
  const [controlId, padId] = [numberer(), numberer()];
  const takenBySet: number[] = [];
  const isCarry = (net: string): boolean => isCarryNet(flat, net);
  const controlTracks = (ff: Cell): number =>
    Object.values(controlNets(ff))
      .map((net) => flat.net(net)?.drivers[0])
      .filter((pin) => pin && !drivesGlobal(pin)).length;
  packs.forEach((pack, index) => {
    const packed = byCell.get(Object.values(pack.cells)[0]) ?? ({ pack } as Packed);
    const { ff, cell } = packed;
    trackNets(packed, isCarry).forEach(
      (net, at) => (inputs[INPUTS * index + at] = flat.net(net)?.index ?? 0),
    );
    if (pack.kind === 'IO' && cell)
      padKeys(cell, flat).forEach((key, at) => (keys[KEYS * index + 1 + at] = key ? padId(key) : 0));
    if (ff) taken[index] = takenBySet[(keys[KEYS * index] = controlId(controlKey(ff)))] ??= controlTracks(ff);
  });
  return siteRulesOf(
    sites,
    { keys, tracks: { inputs, taken, limit: TRACKS, sharedLimit: SHARED_TRACKS } },
    'The flip-flops of a tile share one clock, edge, enable and reset, and its inputs share 32 tracks.',
  );
}
