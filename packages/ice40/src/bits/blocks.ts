import { paramBits, paramInt, parseFlag, WeftError, type Cell } from '@weft/ir';
import type { Block, ChipFile } from '../chip/format.ts';
import type { Graph } from '../fabric/graph.ts';
import { CELLS_PER_TILE, type Slot } from '../fabric/sites.ts';
import { INPUT_ROWS } from '../library/library.ts';
import { describePll } from '../library/pll.ts';
import type { Image } from './image.ts';
import { setTruthTable } from './logic.ts';

export function encodeRam(image: Image, graph: Graph, cell: Cell, { x, y }: Slot): void {
  for (const port of ['R', 'W']) {
    // Which of the two tiles has each clock differs between dies.
    const row = graph.findNode(x, y, `ram/${port}CLK`) < 0 ? y + 1 : y;
    image.set(x, row, 'NegClk', cell.type.slice('SB_RAM40_4K'.length).includes(`N${port}`));
  }
  ['WRITE_MODE', 'READ_MODE'].forEach((name, port) => {
    const mode = paramInt(cell, name);
    if (mode > 3)
      throw new WeftError('iCE40 1-2', `${name} of '${cell.name}' must be 0 to 3, not ${mode}.`, cell.source);
    for (const bit of [0, 1]) image.set(x, y + 1, `RamConfig.CBIT_${2 * port + bit}`, (mode >> bit) & 1);
  });
  for (let line = 0; line < 16; line++) {
    let bits = paramBits(cell, `INIT_${line.toString(16).toUpperCase()}`);
    for (let word = 0; word < 16; word++, bits >>= 16n)
      image.ramWord(x, y, 16 * line + word).set([Number((bits >> 8n) & 0xffn), Number(bits & 0xffn)]);
  }
}

/** The value of each field of a hard block, by the chip data's name for it. */
export function settingsOf(cell: Cell, block: Block): Readonly<Record<string, number>> {
  const params = (...names: string[]): Record<string, number> =>
    Object.fromEntries(names.map((name) => [name, paramInt(cell, name)]));
  const delayed = (name: string): number => Number(parseFlag(cell.properties[name]?.value ?? '1') ?? true);
  switch (block.type) {
    case 'PLL':
      return describePll(cell).settings;
    case 'MAC16': {
      const fields = Object.entries(block.entries).filter(([, [, , bit]]) => bit.startsWith('CBIT'));
      return params(...fields.map(([name]) => name.replace(/_\d$/, '')));
    }
    case 'SPRAM':
      return { SPRAM_EN: 1 };
    case 'HFOSC':
      return params('CLKHF_DIV', 'TRIM_EN');
    case 'RGBA_DRV':
      return { RGBA_DRV_EN: 1, ...params('CURRENT_MODE', 'RGB0_CURRENT', 'RGB1_CURRENT', 'RGB2_CURRENT') };
    case 'I2C':
      return {
        I2C_ENABLE: 0b11,
        SDA_INPUT_DELAYED: delayed('SDA_INPUT_DELAYED'),
        SDA_OUTPUT_DELAYED: delayed('SDA_OUTPUT_DELAYED'),
      };
    case 'SPI':
      return { SPI_ENABLE: 0b1111 };
    default:
      return {};
  }
}

export function encodeBlock(image: Image, cell: Cell, block: Block): void {
  for (const [name, value] of Object.entries(settingsOf(cell, block))) {
    for (let bit = 0; 2 ** bit <= value; bit++) {
      const entry = block.entries[`${name}_${bit}`] ?? (bit === 0 ? block.entries[name] : undefined);
      if (!entry)
        throw new WeftError('iCE40 1-2', `${name} of '${cell.name}' is too large: ${value}.`, cell.source);
      image.set(
        entry[0],
        entry[1],
        `${block.type === 'PLL' ? 'PLL' : 'IpConfig'}.${entry[2]}`,
        (value >> bit) & 1,
      );
    }
  }
}

/** The UP5K's side tiles pass the outputs of its hard blocks through their logic cells, by the LUT cascade. */
export function encodeSideTiles(image: Image, chip: ChipFile, used: readonly Block[]): void {
  chip.tiles.forEach((kind, tile) => {
    if (kind !== 'ipcon' && !kind.startsWith('dsp')) return;
    const [x, y] = [tile % chip.width, Math.floor(tile / chip.width)];
    // One tile is left off, but for the carry output of the DSP below it.
    const carries = used.some(({ entries: { CO } }) => CO?.[0] === x && CO[1] === y);
    const cells = x === 25 && y === 14 ? Number(carries) : CELLS_PER_TILE;
    for (let z = 0; z < cells; z++) {
      setTruthTable(image, x, y, z, INPUT_ROWS[2]);
      image.set(x, y, `Cascade.${kind === 'ipcon' ? 'IPCON' : `MULT${kind[3]}`}_LC0${z}_inmux02_5`);
    }
  });
}
