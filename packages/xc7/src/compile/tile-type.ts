import { PIP_ARROWS, type PipKind, type SitePin, type SiteTemplate } from '../chip/format.ts';
import type { Database } from '../data/database.ts';
import { compileFeatures, featureSource, segbitsPaths, type FeatureRows } from './features.ts';
import {
  cornersOf,
  readJson,
  readTable,
  type RawPipTiming,
  type RawSiteType,
  type RawTile,
  type RawTileType,
} from './source.ts';

export interface Arc {
  readonly source: number;
  readonly target: number;
  readonly kind: PipKind;
  readonly arrow: number;
  readonly feature: string | undefined;
  readonly routable: boolean;
  readonly slow: number;
  readonly fast: number;
  readonly resistance: number;
  readonly capacitance: number;
}

export interface CompiledType {
  readonly name: string;
  readonly wires: readonly string[];
  readonly liveWires: number;
  readonly resistance: readonly number[];
  readonly capacitance: readonly number[];
  readonly arcs: readonly Arc[];
  /** By prefix, and then by place, which is the order of the names that a tile gives them. */
  readonly sites: readonly (SiteTemplate & { readonly prefix: string })[];
  readonly ties?: readonly [number, number];
  readonly features: FeatureRows;
}

/** The route-throughs whose sites the encoders set up: a BUFH, and the bypasses of IO logic. */
const THROUGH =
  /^CLK_HROW_CK_HCLK_OUT_|^IOI_ILOGIC\d_O\.|_OLOGIC\d_OQ\.IOI_OLOGIC\d_D1$|_OLOGIC\d_TQ\.IOI_OLOGIC\d_T1$/;
/** Where Vivado's bitstreams show that the one input with no feature is what clear bits select. */
const CLEAR_SELECTS = /^DSP_|^HCLK_IOI_IO_PLL_CLK\d_DMUX\./;
/** These pass a block RAM's address on to its neighbours, which would tie their routes together. */
const SHUNNED = /\.BRAM_CASCIN(BOT|TOP)_ADDR/;
/**
 * Clock wires behind a buffer whose enable the database lacks: the backbone between clock managers, the link
 * between neighbouring BUFGs, and the way from logic to a BUFH.
 */
const UNBUFFERED = /FREQ_?BB|FREQ_REF|CLK_BUFG_R_FBG_OUT|CLK_HROW_CK_INT_/;

const DIRECTIONS = { IN: 'in', OUT: 'out', INOUT: 'inout' } as const;

const ppipsPaths = (series: string, tile: RawTile): string[] =>
  [featureSource(tile), tile.type].map((type) => `${series}/ppips_${type.toLowerCase()}.db`);
const typePath = (series: string, { type }: RawTile): string => `${series}/tile_type_${type}.json`;
export const siteTypePath = (series: string, type: string): string => `${series}/site_type_${type}.json`;

export function typePaths(series: string, tile: RawTile): string[] {
  const sites = Object.values(tile.sites).map((type) => siteTypePath(series, type));
  return [typePath(series, tile), ...segbitsPaths(series, tile), ...ppipsPaths(series, tile), ...sites];
}

/** A single-pad tile names its wires as neither half of the pair whose features it borrows. */
function withoutHalf(feature: string): string {
  return feature.replace(/(LOGIC|DELAY)\d/g, '$1').replace(/SING_|_[01](?=\.|$)/g, '');
}

export function compileType(database: Database, series: string, tile: RawTile): CompiledType {
  const raw = readJson<RawTileType>(database, typePath(series, tile));
  const features = compileFeatures(database, series, tile);
  const pips = Object.values(raw.pips);
  const pinWires = raw.sites.flatMap(({ site_pins }) =>
    Object.values(site_pins).flatMap((pin) => pin?.wire ?? []),
  );
  const live = new Set([...pips.flatMap((pip) => [pip.src_wire, pip.dst_wire]), ...pinWires]);
  const wires = [...live, ...Object.keys(raw.wires).filter((wire) => !live.has(wire))];
  const index = new Map(wires.map((wire, i) => [wire, i]));
  const indexOf = (wire: string): number => index.get(wire) ?? -1;

  const drivers = new Map<string, { slow: number; fast: number; resistance: number }>();
  const sites = raw.sites.map((site) => {
    const directions = readJson<RawSiteType>(database, siteTypePath(series, site.type)).site_pins;
    const pins: Record<string, SitePin> = {};
    for (const [name, pin] of Object.entries(site.site_pins)) {
      if (!pin) continue;
      const direction = DIRECTIONS[directions[name].direction];
      const delay = cornersOf(pin.delay);
      if (direction === 'out') drivers.set(pin.wire, { ...delay, resistance: Number(pin.res ?? 0) });
      pins[name] = {
        wire: indexOf(pin.wire),
        direction,
        ...(direction === 'out' ? { slow: 0, fast: 0 } : delay),
      };
    }
    return { local: site.name, type: site.type, prefix: site.prefix, pins };
  });
  const tieOff = sites.find(({ type }) => type === 'TIEOFF')?.pins;

  const directed = Object.entries(raw.pips).flatMap(([name, pip]) => {
    const forward = {
      arrow: PIP_ARROWS.findIndex((arrow) => name.endsWith(pip.src_wire + arrow + pip.dst_wire)),
      from: pip.src_wire,
      to: pip.dst_wire,
      timing: pip.src_to_dst,
      pseudo: pip.is_pseudo === '1',
    };
    if (pip.is_directional === '1') return [forward];
    const arrow = forward.arrow + PIP_ARROWS.length;
    return [forward, { ...forward, arrow, from: pip.dst_wire, to: pip.src_wire, timing: pip.dst_to_src }];
  });
  const key = tile.type.endsWith('_SING') ? withoutHalf : (name: string): string => name;
  const named = new Map([...features.keys()].map((name) => [key(name), name]));
  const marks = new Map(ppipsPaths(series, tile).flatMap((path) => [...readTable(database, path)]));
  const isMarked = (name: string): boolean => /^(always|default)$/.test(marks.get(name)?.[0] ?? '');
  const [inputs, bitless] = [new Uint16Array(wires.length), new Uint16Array(wires.length)];
  for (const { from, to, pseudo } of directed) {
    if (pseudo) continue;
    inputs[indexOf(to)]++;
    if (!named.has(key(`${to}.${from}`)) && !isMarked(`${to}.${from}`)) bitless[indexOf(to)]++;
  }

  const classify = (name: string, target: number, pseudo: boolean): [PipKind, boolean] => {
    if (pseudo) return ['through', THROUGH.test(name)];
    if (named.has(key(name))) return ['bits', !SHUNNED.test(name)];
    if (isMarked(name)) return ['fixed', true];
    if (bitless[target] > 1) return ['unknown', false];
    return ['fixed', inputs[target] === 1 || CLEAR_SELECTS.test(name)];
  };
  const electrical = (
    from: string,
    timing: RawPipTiming | null | undefined,
  ): Omit<Arc, 'source' | 'target' | 'kind' | 'arrow' | 'feature' | 'routable'> => {
    const [own, driver] = [cornersOf(timing?.delay), drivers.get(from)];
    return {
      slow: own.slow + (driver?.slow ?? 0),
      fast: own.fast + (driver?.fast ?? 0),
      // A PIP with no resistance of its own passes on that of the site's driver.
      resistance: (Number(timing?.res ?? 0) || (driver?.resistance ?? 0)) / 1000,
      capacitance: Number(timing?.in_cap ?? 0),
    };
  };
  const arcs = directed.map(({ from, to, timing, pseudo, arrow }): Arc => {
    const [name, target] = [`${to}.${from}`, indexOf(to)];
    const [kind, isSafe] = classify(name, target, pseudo);
    const routable = isSafe && !UNBUFFERED.test(name);
    const feature = kind === 'bits' ? named.get(key(name)) : undefined;
    return { source: indexOf(from), target, kind, arrow, routable, feature, ...electrical(from, timing) };
  });

  return {
    name: tile.type,
    wires,
    liveWires: live.size,
    resistance: wires.map((wire) => Number(raw.wires[wire]?.res ?? 0) / 1000),
    capacitance: wires.map((wire) => Number(raw.wires[wire]?.cap ?? 0)),
    arcs,
    sites: sites
      .filter(({ type }) => type !== 'TIEOFF')
      .sort((a, b) => compareSites(`${a.prefix}_${a.local}`, `${b.prefix}_${b.local}`)),
    ties: tieOff && [tieOff.HARD0.wire, tieOff.HARD1.wire],
    features,
  };
}

/** By prefix, then x, then y. */
export function compareSites(a: string, b: string): number {
  const [left, right] = [a, b].map((name) => /^(.*)_X(\d+)Y(\d+)$/.exec(name) ?? []);
  if (left[1] !== right[1]) return left[1] < right[1] ? -1 : 1;
  return Number(left[2]) - Number(right[2]) || Number(left[3]) - Number(right[3]);
}
