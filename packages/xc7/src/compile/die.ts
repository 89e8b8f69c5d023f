import { WeftError } from '@weft/ir';
import { Chip } from '../chip/chip.ts';
import {
  classId,
  joinSections,
  PIP_KINDS,
  PIP_MASK,
  toJson,
  type Header,
  type PipArrays,
  type Sections,
  type TypeDetail,
  type TypeHeader,
} from '../chip/format.ts';
import type { Database } from '../data/database.ts';
import type { PartInfo } from '../data/parts.ts';
import type { Artifact } from '../data/store.ts';
import { compileSiteData } from '../inspect/site-data.ts';
import { wireClasses } from './classes.ts';
import { flattenFeatures } from './features.ts';
import { compileGrid } from './grid.ts';
import { measureLookahead } from './lookahead.ts';
import { findNodes } from './nodes.ts';
import { findShapes } from './shapes.ts';
import { readJson, type RawConnection, type RawTile } from './source.ts';
import type { Arc, CompiledType } from './tile-type.ts';

const LOCAL_CLASSES = [classId('bypass'), classId('feed')];

/** Lays the PIPs of all types end to end, and adds each type's names and features to `sections`. */
function layOutTypes(
  types: readonly CompiledType[],
  sections: Sections,
): { headers: TypeHeader[]; pips: PipArrays } {
  const all: Arc[] = [];
  const [outStart, outBypasses, outFeeds, outEnd]: number[][] = [[], [], [], []];
  const headers = types.map((type, id): TypeHeader => {
    const { name, wires, liveWires, ties, sites } = type;
    if (type.arcs.length > PIP_MASK) throw new Error(`${name} has too many PIPs`);
    const [firstWire, firstPip] = [outStart.length, all.length];
    const classes = wireClasses(type);
    const leaving = wires.map((): Arc[][] => [[], [], [], []]);
    for (const arc of type.arcs)
      leaving[arc.source][arc.routable ? LOCAL_CLASSES.indexOf(classes[arc.target]) + 1 : 3].push(arc);
    for (const groups of leaving) {
      [outStart, outBypasses, outFeeds, outEnd].forEach((bounds, group) => {
        bounds.push(all.length);
        all.push(...groups[group]);
      });
    }
    const renamed = all
      .slice(firstPip)
      .flatMap(({ feature, source, target }, pip) =>
        feature && feature !== `${wires[target]}.${wires[source]}` ? [[pip, feature] as const] : [],
      );
    const features = [...type.features].map(([feature, { width }]) => [feature, width] as const);
    const detail: TypeDetail = { wires, pipFeatures: Object.fromEntries(renamed), features };
    const { start, bits } = flattenFeatures(type.features);
    Object.assign(sections, {
      [`detail ${id}`]: toJson(detail),
      [`sites ${id}`]: toJson(sites),
      [`rows ${id}`]: start,
      [`bits ${id}`]: bits,
    });
    return {
      name,
      firstWire,
      firstPip,
      pipCount: type.arcs.length,
      liveWires,
      hasSites: sites.length > 0,
      ties,
    };
  });
  const pips: PipArrays = {
    outStart: new Int32Array([...outStart, all.length]),
    outBypasses: new Int32Array(outBypasses),
    outFeeds: new Int32Array(outFeeds),
    outEnd: new Int32Array(outEnd),
    pipSource: new Uint16Array(all.map((arc) => arc.source)),
    pipTarget: new Uint16Array(all.map((arc) => arc.target)),
    pipKind: new Uint8Array(all.map((arc) => PIP_KINDS.indexOf(arc.kind))),
    pipArrow: new Uint8Array(all.map((arc) => arc.arrow)),
    pipSlow: new Float32Array(all.map((arc) => arc.slow)),
    pipFast: new Float32Array(all.map((arc) => arc.fast)),
    pipResistance: new Float32Array(all.map((arc) => arc.resistance)),
    pipCapacitance: new Float32Array(all.map((arc) => arc.capacitance)),
  };
  return { headers, pips };
}

function compileDie(database: Database, { series, fabric }: PartInfo): Uint8Array {
  const [gridPath, connectionsPath] = ['tilegrid', 'tileconn'].map(
    (name) => `${series}/${fabric}/${name}.json`,
  );
  database.expect([gridPath, connectionsPath]);
  const tiles = readJson<Record<string, RawTile>>(database, gridPath);
  const grid = compileGrid(database, series, tiles);
  const { arrays, types, ...names } = grid;
  const sections: Sections = { ...arrays, siteData: compileSiteData(database, series, tiles) };
  const { headers, pips } = layOutTypes(types, sections);
  const nodes = findNodes(grid, readJson<RawConnection[]>(database, connectionsPath));
  const firstWires = headers.map(({ firstWire }) => firstWire);
  const header: Header = { ...names, types: headers };
  Object.assign(sections, pips, findShapes(grid, nodes, firstWires), { header: toJson(header) });
  return joinSections({ ...sections, lookahead: measureLookahead(new Chip(sections)) });
}

/** The tiles, wires, PIPs and features of a die. */
export const DIE: Artifact = {
  version: 8,
  name: ({ fabric }) => `${fabric}.die`,
  compile(database, part) {
    try {
      return compileDie(database, part);
    } catch (error) {
      if (error instanceof WeftError || !(error instanceof Error)) throw error;
      throw new WeftError(
        'Device 1-2',
        `The device data of ${part.fabric} is not as expected: ${error.message}.`,
      );
    }
  },
};
