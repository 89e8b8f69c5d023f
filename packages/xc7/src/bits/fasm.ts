// FASM, the text form of a design's features: `TILE.FEATURE[HIGH:LOW] = VALUE { annotations } # comment`.

import { WeftError } from '@weft/ir';
import type { Chip } from '../chip/chip.ts';
import type { Tile } from '../chip/tiles.ts';
import { Features } from './features.ts';

const byName = (a: string, b: string): number => (a < b ? -1 : 1);

function lineOf(tile: Tile, name: string, value: bigint): string {
  const feature = tile.type.features().byName.get(name);
  if (!feature?.isVector) return `${tile.name}.${name}`;
  const { width } = feature;
  return `${tile.name}.${name}[${width - 1}:0] = ${width}'b${value.toString(2).padStart(width, '0')}`;
}

/** Sorted, so that two designs can be compared line by line. */
export function printFasm({ byTile }: Features): string {
  const lines = [...byTile].flatMap(([tile, values]) =>
    [...values].map(([name, value]) => `${lineOf(tile, name, value)}\n`),
  );
  return lines.sort(byName).join('');
}

const LINE =
  /^(?:(\w+)\.([\w.]+)(?:\[(\d+)(?::(\d+))?\])?\s*(?:=\s*([\w' \t]*\w))?)?\s*(?:\{(?:[^"}]|"(?:[^"\\]|\\.)*")*\}\s*)?(?:#.*)?$/;
const MAX_LINE = 65536;
const PREFIXES: Readonly<Record<string, string>> = { b: '0b', o: '0o', d: '', h: '0x' };

/** A Verilog number, or `undefined` if it is malformed or overflows its own width. */
function numberOf(text: string): bigint | undefined {
  const [, width, base = 'd', digits] =
    /^(?:(\d*)'([bodh]))?([\da-f]+)$/.exec(text.replace(/[\s_]/g, '').toLowerCase()) ?? [];
  try {
    const value = BigInt(PREFIXES[base] + digits);
    return width && value.toString(2).length > Number(width) ? undefined : value;
  } catch {
    return undefined;
  }
}

/** Other tools list the PIPs that conduct with no bits set, too. */
function isBitlessPip(chip: Chip, tile: Tile, name: string): boolean {
  const [target, source = '', ...rest] = name.split('.');
  const pip = rest.length === 0 ? chip.findPip(tile, source, target) : -1;
  return pip >= 0 && chip.pipKind(pip) !== 'unknown';
}

/** Adds the features of a text to `features`. It fails on any that the database lacks. */
export function parseFasm(chip: Chip, text: string, file: string, features = new Features()): Features {
  text.split('\n').forEach((line, index) => {
    function refuse(problem: string): never {
      throw new WeftError('Bitstream 1-6', problem, { file, line: index + 1 });
    }
    if (line.length > MAX_LINE) refuse(`A line of FASM may have at most ${MAX_LINE} characters.`);
    const [, tileName, name, high = '0', low = high, written = '1'] =
      LINE.exec(line.trim()) ?? refuse('This is not a line of FASM.');
    if (tileName === undefined) return;
    const tile = chip.findTile(tileName) ?? refuse(`The part has no tile ${tileName}.`);
    const value = numberOf(written) ?? refuse(`${written} is not a valid number.`);
    if (Number(high) < Number(low) || value.toString(2).length > Number(high) - Number(low) + 1)
      refuse(`${written} does not fit the range of ${tileName}.${name}.`);
    const table = tile.type.features();
    const feature = table.byName.get(name);
    if (value === 0n || (!feature && isBitlessPip(chip, tile, name))) return;
    if (!feature) refuse(`The device data has no bits for ${tileName}.${name}.`);
    const top = Number(low) + value.toString(2).length - 1;
    if (top >= feature.width) refuse(`The device data has no bits for ${tileName}.${name}[${top}].`);
    features.set(tile, name, value << BigInt(low));
  });
  return features;
}
