// The rows of report_utilization, under Vivado's names.

import { controlSetKey, type ResourceUse } from '@weft/device';
import { EMPTY_TABLE, groupBy, reached, type Cell, type Design } from '@weft/ir';
import { createTarget, type Target } from './chip/target.ts';
import type { PartInfo } from './data/parts.ts';
import { controlsOf } from './inspect/cells.ts';
import { clockRegionCount, pairedPins } from './inspect/part.ts';
import {
  feedOf,
  isFlipFlop,
  isLatch,
  isRegister,
  lutSites,
  siteOfSlot,
  slotOf,
  wideMuxes,
  type LutRole,
  type LutSite,
} from './inspect/slice-use.ts';
import { library } from './library/library.ts';

type Row = Omit<ResourceUse, 'group'>;

const HEADLINE = { headline: true };
const NEVER_FIXED = { neverFixed: true };

/** Leading spaces in `label` give the depth, two to a level. */
function row(label: string, used: number, available?: number, more: Partial<Row> = {}): Row {
  const name = label.trimStart();
  return { name, used, available, depth: (label.length - name.length) / 2, ...more };
}

const tallies = new WeakMap<readonly Cell[], Map<string, number>>();

/** How many cells there are of each type that matches. */
function tally(cells: readonly Cell[], types: RegExp): [type: string, count: number][] {
  let counts = tallies.get(cells);
  if (!counts) {
    tallies.set(cells, (counts = new Map()));
    for (const { type } of cells) counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  return [...counts].filter(([type]) => types.test(type));
}

function count(cells: readonly Cell[], types: RegExp): number {
  return tally(cells, types).reduce((sum, [, own]) => sum + own, 0);
}

/** A row for each primitive in use, under the row that sums them. */
function only(indent: string, cells: readonly Cell[], types: RegExp): Row[] {
  return tally(cells, types)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, used]) => row(`${indent}${name} only`, used, undefined, NEVER_FIXED));
}

function sliceLogic({ capacity }: PartInfo, cells: readonly Cell[], luts: readonly LutSite[]): Row[] {
  const [logic, ram, shift] = ['logic', 'ram', 'shift'].map(
    (is) => luts.filter(({ role }) => role === is).length,
  );
  const [flipFlops, latches] = [cells.filter(isFlipFlop).length, cells.filter(isLatch).length];
  const { registers } = capacity;
  return [
    row('Slice LUTs', luts.length, capacity.luts, { ...HEADLINE, column: 'Total LUTs' }),
    row('  LUT as Logic', logic, capacity.luts, { column: 'Logic LUTs' }),
    row('  LUT as Memory', ram + shift, capacity.lutRams),
    row('    LUT as Distributed RAM', ram, undefined, { column: 'LUTRAMs', hidden: ram + shift === 0 }),
    row('    LUT as Shift Register', shift, undefined, { column: 'SRLs', hidden: ram + shift === 0 }),
    row('Slice Registers', flipFlops + latches, registers, { ...HEADLINE, column: 'FFs' }),
    row('  Register as Flip Flop', flipFlops, registers),
    row('  Register as Latch', latches, registers),
    row('F7 Muxes', wideMuxes(cells, 7), 2 * capacity.slices),
    row('F8 Muxes', wideMuxes(cells, 8), capacity.slices),
  ];
}

function distribution(
  info: PartInfo,
  design: Design,
  cells: readonly Cell[],
  luts: readonly LutSite[],
): Row[] {
  const { capacity } = info;
  const chip = createTarget(info).chip();
  const sites = new Set(cells.map(({ name }) => siteOfSlot(slotOf(design, name))));
  const types = [...sites].map((name) => chip.findSite(name)?.type);
  const [plain, withMemory] = ['SLICEL', 'SLICEM'].map((is) => types.filter((type) => type === is).length);
  const ofRole = (is: LutRole): LutSite[] => luts.filter(({ role }) => role === is);
  const outputs = (indent: string, role: LutRole): Row[] =>
    Object.entries({ O5: 'O5 output only', O6: 'O6 output only', both: 'O5 and O6' }).map(([is, label]) => {
      const used = ofRole(role).filter((site) => site.outputs === is).length;
      const hidden = role !== 'logic' && ofRole(role).length === 0;
      return row(`${indent}using ${label}`, used, undefined, { ...NEVER_FIXED, hidden });
    });
  const feeds = cells.filter((cell) => isRegister(cell)).map((cell) => feedOf(design, cell));
  const fed = (label: string, ...kinds: string[]): Row =>
    row(label, feeds.filter((feed) => kinds.includes(feed)).length, undefined, NEVER_FIXED);
  const controlSets = new Set(cells.flatMap((cell) => controlsOf(cell) ?? []).map(controlSetKey));
  return [
    row('Slice', plain + withMemory, capacity.slices, HEADLINE),
    row('  SLICEL', plain),
    row('  SLICEM', withMemory),
    row('LUT as Logic', ofRole('logic').length, capacity.luts),
    ...outputs('  ', 'logic'),
    row('LUT as Memory', luts.length - ofRole('logic').length, capacity.lutRams),
    row('  LUT as Distributed RAM', ofRole('ram').length),
    ...outputs('    ', 'ram'),
    row('  LUT as Shift Register', ofRole('shift').length),
    ...outputs('    ', 'shift'),
    row('Slice Registers', feeds.length, capacity.registers),
    fed('  Register driven from within the Slice', 'within'),
    fed('  Register driven from outside the Slice', 'past an idle LUT', 'past a busy LUT'),
    fed('    LUT in front of the register is unused', 'past an idle LUT'),
    fed('    LUT in front of the register is used', 'past a busy LUT'),
    row('Unique Control Sets', controlSets.size, capacity.slices, NEVER_FIXED),
  ];
}

function memory({ capacity }: PartInfo, cells: readonly Cell[]): Row[] {
  const [WHOLE, HALF] = [/^(RAMB|FIFO)36/, /^(RAMB|FIFO)18/];
  const [whole, halves] = [count(cells, WHOLE), count(cells, HALF)];
  return [
    row('Block RAM Tile', whole + halves / 2, capacity.ramb36, HEADLINE),
    row('  RAMB36/FIFO*', whole, capacity.ramb36, { column: 'RAMB36' }),
    ...only('    ', cells, WHOLE),
    row('  RAMB18', halves, 2 * capacity.ramb36, { column: 'RAMB18' }),
    ...only('    ', cells, HALF),
  ];
}

function padCount(cells: readonly Cell[]): number {
  const nets = cells.flatMap(({ type, pins }) =>
    Object.keys(pins).flatMap((pin) => (library.primitives.get(type)?.pins[pin]?.pad ? pins[pin] : [])),
  );
  return new Set(nets).size;
}

/** `outside` has those of the cells that are placed in no slice. */
function io(info: PartInfo, design: Design, cells: readonly Cell[], outside: readonly Cell[]): Row[] {
  const { capacity } = info;
  const buffers = cells.filter(({ type }) => /^(I|O|IO)BUF/.test(type));
  const registersIn = (site: string): number =>
    outside.filter((cell) => isFlipFlop(cell) && slotOf(design, cell.name)?.startsWith(site)).length;
  return [
    row('Bonded IOB', padCount(buffers), capacity.ios, HEADLINE),
    row('PHY_CONTROL', count(cells, /^PHY_CONTROL$/), capacity.cmts),
    row('PHASER_REF', count(cells, /^PHASER_REF$/), capacity.cmts),
    row('OUT_FIFO', count(cells, /^OUT_FIFO$/), 4 * capacity.cmts),
    row('IN_FIFO', count(cells, /^IN_FIFO$/), 4 * capacity.cmts),
    row('IDELAYCTRL', count(cells, /^IDELAYCTRL$/), capacity.cmts),
    row('IBUFDS', count(cells, /^(I|IO)BUFG?DS/), pairedPins(info)),
    row('PHASER_OUT/PHASER_OUT_PHY', count(cells, /^PHASER_OUT/), 4 * capacity.cmts),
    row('PHASER_IN/PHASER_IN_PHY', count(cells, /^PHASER_IN/), 4 * capacity.cmts),
    row('IDELAYE2/IDELAYE2_FINEDELAY', count(cells, /^IDELAYE2/), 50 * capacity.cmts),
    row('ILOGIC', count(cells, /^(IDDR|ISERDES)/) + registersIn('ILOGIC'), capacity.ios),
    row('OLOGIC', count(cells, /^(ODDR|OSERDES)/) + registersIn('OLOGIC'), capacity.ios),
  ];
}

function clocking(info: PartInfo, cells: readonly Cell[]): Row[] {
  const { cmts, bufgs } = info.capacity;
  return [
    row('BUFGCTRL', count(cells, /^BUFG/), bufgs, HEADLINE),
    row('BUFIO', count(cells, /^BUFIO$/), 4 * cmts),
    row('MMCME2_ADV', count(cells, /^MMCM/), cmts, { ...HEADLINE, alias: 'MMCM' }),
    row('PLLE2_ADV', count(cells, /^PLL/), cmts, { ...HEADLINE, alias: 'PLL' }),
    row('BUFMRCE', count(cells, /^BUFMR/), 2 * cmts, { alias: 'BUFMR' }),
    row('BUFHCE', count(cells, /^BUFH/), 12 * clockRegionCount(info), { alias: 'BUFH' }),
    row('BUFR', count(cells, /^BUFR$/), 4 * cmts),
  ];
}

const FEATURES = {
  BSCANE2: 4,
  CAPTUREE2: 1,
  DNA_PORT: 1,
  EFUSE_USR: 1,
  FRAME_ECCE2: 1,
  ICAPE2: 2,
  STARTUPE2: 1,
  XADC: 1,
};

/** The part, as if it had only these sites for logic, block RAMs and DSPs. */
export function withSites(target: Target, names: readonly string[]): PartInfo {
  const sites = names.flatMap((name) => target.chip().findSite(name) ?? []);
  const named = (start: string): number => sites.filter(({ name }) => name.startsWith(start)).length;
  const [slices, lutRams] = [named('SLICE'), 4 * sites.filter(({ type }) => type === 'SLICEM').length];
  const own = {
    slices,
    luts: 4 * slices,
    registers: 8 * slices,
    lutRams,
    ramb36: named('RAMB18') / 2,
    dsps: named('DSP48'),
  };
  return { ...target.info, capacity: { ...target.info.capacity, ...own } };
}

export function utilization(info: PartInfo, design: Design, cells: readonly Cell[]): ResourceUse[] {
  const luts = lutSites(design, cells);
  const isPlaced = design.placement !== EMPTY_TABLE;
  const bySlice = groupBy(
    cells,
    ({ name }) => !isPlaced || (slotOf(design, name)?.startsWith('SLICE') ?? true),
  );
  const [inSlices = [], outside = []] = [bySlice.get(true), bySlice.get(false)];
  const groups: Record<string, Row[]> = {
    'Slice Logic': sliceLogic(info, inSlices, luts),
    'Slice Logic Distribution': reached(design, 'placed') ? distribution(info, design, inSlices, luts) : [],
    Memory: memory(info, cells),
    DSP: [
      row('DSPs', count(cells, /^DSP48/), info.capacity.dsps, { ...HEADLINE, column: 'DSP Blocks' }),
      ...only('  ', cells, /^DSP48/),
    ],
    'IO and GT Specific': io(info, design, cells, outside),
    Clocking: clocking(info, cells),
    'Specific Feature': Object.entries(FEATURES).map(([name, available]) =>
      row(name, count(cells, new RegExp(`^${name}$`)), available),
    ),
  };
  return Object.entries(groups).flatMap(([group, rows]) => rows.map((use) => ({ group, ...use })));
}
