import type { Part } from '@weft/device';
import { flatten, memo, once, type Design, type FlatPin } from '@weft/ir';
import type { Chip } from '../chip/chip.ts';
import type { SitePin } from '../chip/format.ts';
import type { Target } from '../chip/target.ts';
import type { Site, Tile } from '../chip/tiles.ts';
import type { PackagePin } from '../compile/package.ts';
import { library } from '../library/library.ts';
import type { Bel } from './bels.ts';
import { Interconnect } from './interconnect.ts';
import { ownerOf, splitName } from './names.ts';
import { NetRoutes } from './net-routes.ts';
import { Occupancy } from './occupancy.ts';
import { SiteMap } from './site-map.ts';

const ofChip = memo((chip: Chip) => ({ fabric: new Interconnect(chip), sites: new SiteMap(chip) }));

function existing<T>(found: T | undefined, name: string): T {
  if (found === undefined) throw new Error(`The part has no ${name}`);
  return found;
}

/** One design on its part. `tile`, `site`, `bel` and `sitePin` take the name of an object that exists. */
export class View {
  readonly chip: Chip;
  readonly fabric: Interconnect;
  readonly sites: SiteMap;
  readonly occupancy: Occupancy;
  readonly routes: NetRoutes;
  readonly flat = once(() => flatten(this.design.netlist, library));
  /** By the name of the pin, and by that of its site. */
  readonly packagePins = once((): ReadonlyMap<string, PackagePin> => {
    const bonded = this.target.package().pins.filter(({ site }) => site !== '');
    return new Map(bonded.flatMap((pin) => [[pin.name, pin] as const, [pin.site, pin] as const]));
  });

  constructor(
    private readonly target: Target,
    part: Part,
    readonly design: Design,
  ) {
    this.chip = target.chip();
    ({ fabric: this.fabric, sites: this.sites } = ofChip(this.chip));
    this.occupancy = new Occupancy(target, part, design);
    this.routes = new NetRoutes(this.fabric, part, design);
  }

  /** The tile with which a name starts. */
  tile(name: string): Tile {
    return existing(this.chip.findTile(ownerOf(name)), name);
  }

  /** The site with which a name starts. */
  site(name: string): Site {
    return existing(this.sites.find(ownerOf(name)), name);
  }

  bel(name: string): Bel {
    return existing(this.occupancy.belsIn(this.site(name)).get(name.split('/')[1]), name);
  }

  sitePin(name: string): SitePin {
    return existing(this.site(name).pins[splitName(name)[1]], name);
  }

  /** `undefined` if it is open. */
  cellPin(name: string): FlatPin | undefined {
    const cut = name.lastIndexOf('/');
    return this.flat().pin(name.slice(0, cut), name.slice(cut + 1));
  }
}
