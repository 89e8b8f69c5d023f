import type { YosysShell } from '@weft/device';
import { blockRamMap } from './block-ram.ts';

const MEMORIES = 't:$mem_v2';
const LUT_RAMS = '-logic-cost-rom 0.015625 -lib +/xilinx/lutrams_xc5v.txt';
const BLOCK_RAMS = '-lib +/xilinx/brams_xc4v.txt -D HAS_SIZE_36';
const INFERRED = 't:$__XILINX_BLOCKRAM_*';

/** In RAMB18s. */
function blocksUsed(yosys: YosysShell): number {
  const all = yosys.count(`t:RAMB* t:FIFO* ${INFERRED}`);
  return all === 0 ? 0 : all + yosys.count(`t:RAMB36* t:FIFO36* ${INFERRED} r:OPTION_MODE=FULL %i`);
}

/** The style that Yosys can meet for a memory, or why it cannot meet the one asked for. */
function settleStyle(style: string, parameter: (name: string) => string): { style?: string; why?: string } {
  const writers = Number(parameter('WR_PORTS'));
  if (/^(logic|registers?)$/.test(style) || (style === 'distributed' && writers === 0))
    return { style: 'logic' };
  const [, clocked = ''] = parameter('RD_CLK_ENABLE').split("'");
  if (style === 'block' && clocked.includes('0')) return { why: 'it is read with no clock' };
  if (style === 'distributed' && writers > 1) return { why: 'it has several write ports' };
  if (style === 'block' || style === 'distributed') return { style };
  return /^(auto|mixed)$/.test(style) ? {} : { why: 'the part has no such memory' };
}

/** As in Vivado, a style that cannot be met is dropped with a warning. */
function settleStyles(yosys: YosysShell): void {
  const styled = `a:ram_style a:rom_style %u ${MEMORIES} %i`;
  if (yosys.count(styled) === 0) return;
  const cells = yosys.dump(styled).matchAll(/((?:^ *attribute .*\n)*) *cell \S+ \\?(\S+)\n([^]*?)^ *end$/gm);
  yosys.run(`setattr -unset ram_style -unset rom_style ${MEMORIES}`);
  for (const [, attributes, name, body] of cells) {
    const asked = /\\r[ao]m_style "(.*)"/.exec(attributes)?.[1] ?? '';
    const { style, why } = settleStyle(asked, (key) => new RegExp(`\\\\${key} (\\S+)`).exec(body)?.[1] ?? '');
    const text = `Memory '${name}' cannot have the style '${asked}', since ${why}. Weft chooses another.`;
    if (why) yosys.warn('XC7 2-4', text, /\\src "(.*)"/.exec(attributes)?.[1]);
    if (!style) continue;
    yosys.run(`select -set styled -read ${yosys.provide(`${yosys.top}/${name}\n`)}`);
    yosys.run(`setattr -set ram_style "${style}" @styled`);
  }
}

/** `capacity` is that of the part, and `most` the user's limit on what is inferred. Both count RAMB18s. */
export function mapMemories(yosys: YosysShell, capacity: number, most: number): void {
  if (yosys.count(MEMORIES) === 0) return;
  settleStyles(yosys);
  yosys.mapWithin(
    Math.min(most, capacity - blocksUsed(yosys)),
    MEMORIES,
    () => blocksUsed(yosys),
    (selection) => yosys.run(`memory_libmap ${LUT_RAMS} ${BLOCK_RAMS} ${selection}`),
  );
  yosys.run('setattr -unset ram_style a:ram_style=block', `memory_libmap ${LUT_RAMS}`);
  if (yosys.count(INFERRED) > 0) yosys.run(`techmap -map ${yosys.provide(blockRamMap())} ${INFERRED}`);
  if (yosys.count('t:$__XILINX_LUTRAM_*') > 0) yosys.run('techmap -map +/xilinx/lutrams_xc5v_map.v');
}
