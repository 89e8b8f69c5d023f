// Reads an IceStorm chip database, and stores its graph once for each shape of tile.

import {
  BIT_ROW,
  type Block,
  type ChipFile,
  type Die,
  type GraphFile,
  type Pad,
} from '../../packages/ice40/src/chip/format.ts';
import { roleOf, staysInTile } from '../../packages/ice40/src/chip/wires.ts';

/** A line that starts with a dot, and the lines under it, split into words. */
interface Section {
  readonly name: string;
  readonly head: string[];
  readonly rows: string[][];
}

interface Pip {
  readonly from: number;
  readonly to: number;
  readonly bits: number[];
}

function sectionsOf(text: string): Section[] {
  const sections: Section[] = [];
  for (const line of text.split('\n')) {
    if (line === '' || line.startsWith('#')) continue;
    const words = line.split(' ');
    if (line.startsWith('.')) sections.push({ name: words[0].slice(1), head: words.slice(1), rows: [] });
    else sections[sections.length - 1].rows.push(words);
  }
  return sections;
}

function bitIndex(name: string): number {
  const [row, column] = (name.match(/\d+/g) ?? []).map(Number);
  return row * BIT_ROW + column;
}

function pad(words: string[]): Pad {
  return [Number(words[0]), Number(words[1]), Number(words[2])];
}

function block({ head, rows }: Section): Block {
  const entries = rows.filter(([key]) => key !== 'LOCKED');
  return {
    type: head[head.length - 1],
    x: Number(head[0]),
    y: Number(head[1]),
    entries: Object.fromEntries(entries.map(([key, x, y, name]) => [key, [Number(x), Number(y), name]])),
    locked: rows.find(([key]) => key === 'LOCKED')?.slice(1) ?? [],
  };
}

function describeChip(sections: Section[]): ChipFile {
  const named = (pattern: RegExp): Section[] => sections.filter(({ name }) => pattern.test(name));
  const rowsOf = (pattern: RegExp): string[][] => named(pattern).flatMap(({ rows }) => rows);
  const [die, width, height] = named(/^device$/)[0].head;
  const tileIndex = ([x, y]: string[]): number => Number(y) * Number(width) + Number(x);
  const tiles = new Array<string>(Number(width) * Number(height)).fill('');
  for (const { name, head } of named(/_tile$/)) tiles[tileIndex(head)] = name.replace('_tile', '');

  const ofNetwork = (pattern: RegExp, network: number): string[] =>
    rowsOf(pattern).find((row) => Number(row[row.length - 1]) === network) ?? [];
  const padBits = new Map(rowsOf(/^extra_bits$/).map(([name, ...place]) => [name, place]));
  return {
    die: die as Die,
    width: Number(width),
    height: Number(height),
    tiles,
    settings: Object.fromEntries(
      named(/_tile_bits$/).map(({ name, rows }) => [
        name.replace('_tile_bits', ''),
        Object.fromEntries(rows.map(([setting, ...bits]) => [setting, bits.map(bitIndex)])),
      ]),
    ),
    packages: Object.fromEntries(
      named(/^pins$/).map(({ head, rows }) => [
        head[0],
        Object.fromEntries(rows.map(([pin, ...place]) => [pin, pad(place)])),
      ]),
    ),
    networks: Array.from({ length: 8 }, (_, network) => {
      const [x, y] = ofNetwork(/^gbufin$/, network).map(Number);
      const padBit = pad(padBits.get(`padin_glb_netwk.${network}`) ?? []);
      return { tile: [x, y], pad: pad(ofNetwork(/^gbufpin$/, network)), padBit };
    }),
    padControls: rowsOf(/^ieren$/).map((row) => [pad(row), pad(row.slice(3))]),
    columnBuffers: [...new Set(rowsOf(/^colbuf$/).map(tileIndex))].sort((a, b) => a - b),
    blocks: named(/^extra_cell$/).map(block),
    wireNames: [...new Set(rowsOf(/^net$/).map((row) => row[2]))].sort(),
  };
}

function compileGraph(chip: ChipFile, sections: Section[]): GraphFile {
  const nameIds = new Map(chip.wireNames.map((name, id) => [name, id]));
  const tileWires = chip.tiles.map((): { name: string; net: number }[] => []);
  const tilePips = chip.tiles.map((): Pip[] => []);
  for (const { name, head, rows } of sections) {
    if (name === 'net') {
      for (const [x, y, wire] of rows)
        tileWires[Number(y) * chip.width + Number(x)].push({ name: wire, net: Number(head[0]) });
    } else if (name === 'buffer' || name === 'routing') {
      const [x, y, to] = head.slice(0, 3).map(Number);
      for (const [values, from] of rows) {
        const bits = head.slice(3).filter((_, i) => values[i] === '1');
        tilePips[y * chip.width + x].push({ from: Number(from), to, bits: bits.map(bitIndex) });
      }
    }
  }

  const out = {
    tileShape: [] as number[],
    wireStart: [0],
    wireName: [] as number[],
    pipStart: [0],
    pipTarget: [] as number[],
    bitStart: [0],
    bits: [] as number[],
    nodeDelta: [] as number[],
  };
  const shapes = new Map<string, { id: number; nodes: number[] }>();
  // Nodes are numbered as they are met, which keeps neighbours close in memory and the differences regular.
  const nodeOf = new Map<number, number>();
  tileWires.forEach((wires, tile) => {
    if (wires.length === 0) return void out.tileShape.push(-1);
    wires.sort((a, b) => (a.name < b.name ? -1 : 1));
    const wireOf = new Map(wires.map(({ net }, wire) => [net, wire] as const).reverse());
    const rank = ({ to }: Pip): number => Number(staysInTile(roleOf(wires[to].name)));
    const pips = tilePips[tile]
      .map(({ from, to, bits }) => ({ from: wireOf.get(from) ?? -1, to: wireOf.get(to) ?? -1, bits }))
      // The LUT cascade bypasses the flip-flop, so it is not the cell's output, and no route may use it.
      .filter(({ from }) => !wires[from].name.endsWith('/lout'))
      .sort((a, b) => a.from - b.from || rank(a) - rank(b) || a.to - b.to);

    const signature = JSON.stringify([chip.tiles[tile], wires.map(({ name }) => name), pips]);
    const shape = shapes.get(signature) ?? { id: shapes.size, nodes: [] };
    if (!shapes.has(signature)) {
      shapes.set(signature, shape);
      wires.forEach(({ name }, wire) => {
        out.wireName.push(nameIds.get(name) ?? -1);
        for (const { to, bits } of pips.filter(({ from }) => from === wire)) {
          out.pipTarget.push(to);
          out.bitStart.push(out.bits.push(...bits));
        }
        out.pipStart.push(out.pipTarget.length);
      });
      out.wireStart.push(out.wireName.length);
    }
    out.tileShape.push(shape.id);
    wires.forEach(({ net }, wire) => {
      const node = nodeOf.get(net) ?? nodeOf.size;
      nodeOf.set(net, node);
      out.nodeDelta.push(node - (shape.nodes[wire] ?? 0));
      shape.nodes[wire] = node;
    });
  });
  if (out.pipTarget.length > 0xffff) throw new Error('The shapes have more PIPs than an id can hold');
  const arrays = Object.entries(out).map(([name, values]) => [name, Int32Array.from(values)]);
  return Object.fromEntries(arrays) as GraphFile;
}

export function readChipdb(text: string): { chip: ChipFile; graph: GraphFile } {
  const sections = sectionsOf(text);
  const chip = describeChip(sections);
  return { chip, graph: compileGraph(chip, sections) };
}
