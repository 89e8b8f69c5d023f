// What scripts learn about a part, judged by the database's own files. reports.test.ts has a routed design.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { ask, namesIn } from './support/ask.ts';
import { DATABASE, needDatabase } from './support/database.ts';

const PART = 'xc7a35tcsg324-1';
const OPEN = `link_design -part ${PART}`;
const text = (path: string) => readFileSync(join(DATABASE, 'artix7', path), 'utf8');
const json = (path: string) => JSON.parse(text(path));
const within = (owner: string, members: string[]) => members.map((member) => `${owner}/${member}`);

/** A list is the names that a question must give, in any order. A pattern must match its answer. */
async function expectAnswers(setup: string, expected: Record<string, string[] | string | RegExp>) {
  const answers = await ask(tempFolder(), setup, Object.keys(expected));
  for (const [question, wanted] of Object.entries(expected)) {
    const answer = answers[question];
    if (wanted instanceof RegExp) expect.soft(answer, question).toMatch(wanted);
    else if (typeof wanted === 'string') expect.soft(answer, question).toBe(wanted);
    else expect.soft(namesIn(answer), question).toEqual([...new Set(wanted)].sort());
  }
}

/** The wires that tileconn.json joins to one. */
function nodeFinder(grid) {
  const tileAt = new Map(Object.entries(grid).map(([name, tile]) => [`${tile.grid_x} ${tile.grid_y}`, name]));
  const joins = json('xc7a50t/tileconn.json');
  return (start: string): string[] => {
    const wires = new Set([start]);
    for (const name of wires) {
      const [tile, wire] = name.split('/');
      const { type, grid_x: x, grid_y: y } = grid[tile];
      for (const { tile_types: types, grid_deltas: step, wire_pairs: pairs } of joins) {
        for (const [here, there, sign] of [
          [0, 1, 1],
          [1, 0, -1],
        ]) {
          const other = types[here] === type && tileAt.get(`${x + sign * step[0]} ${y + sign * step[1]}`);
          if (!other || grid[other].type !== types[there]) continue;
          for (const pair of pairs) if (pair[here] === wire) wires.add(`${other}/${pair[there]}`);
        }
      }
    }
    return [...wires];
  };
}

describe('the objects of a part', () => {
  test('tiles, sites and clock regions are those of the grid', async (context) => {
    needDatabase(context);
    const grid = json('xc7a50t/tilegrid.json');
    const sites = Object.values(grid).flatMap((tile) =>
      Object.entries(tile.sites).map(([name, type]) => ({ name, type, region: tile.clock_region })),
    );
    const sitesWhere = (wanted) => sites.filter(wanted).map(({ name }) => name);
    const pins = text(`${PART}/package_pins.csv`).trim().split('\n').slice(1);
    const bonded = pins.map((line) => line.split(','));
    const [, , clockSite, clockTile] = bonded.find(([pin]) => pin === 'E3');
    const slice = json('site_type_SLICEM.json');
    const outputs = Object.keys(slice.site_pins).filter((pin) => slice.site_pins[pin].direction === 'OUT');
    const { grid_x: column, grid_y: row } = grid.DSP_R_X9Y75;
    await expectAnswers(OPEN, {
      get_tiles: Object.keys(grid),
      get_sites: sitesWhere(() => true),
      get_clock_regions: Object.values(grid).flatMap((tile) => tile.clock_region ?? []),
      'get_tiles -filter {TYPE == BRAM_L}': Object.keys(grid).filter((name) => grid[name].type === 'BRAM_L'),
      'get_tiles -regexp -nocase {int_l_x2y[01]}': ['INT_L_X2Y0', 'INT_L_X2Y1'],
      'lmap p {COLUMN ROW} {get_property $p [get_tiles DSP_R_X9Y75]}': `${column} ${row}`,
      'get_sites -filter {SITE_TYPE == SLICEM}': sitesWhere(({ type }) => type === 'SLICEM'),
      'get_sites -filter IS_BONDED': bonded.map(([, , site]) => site),
      // A tile of BUFHs lies between two regions, and the grid gives it to the right one.
      'get_sites -of_objects [get_clock_regions X1Y2]': sitesWhere(
        ({ name, region }) => region === 'X1Y2' && !name.startsWith('BUFHCE_X0'),
      ),
      'get_clock_regions -of_objects [get_sites BUFHCE_X0Y24]': ['X0Y2'],
      'get_sites -of_objects [get_tiles DSP_R_X9Y75]': Object.keys(grid.DSP_R_X9Y75.sites),
      'get_sites -range {Slice_X1Y3 Slice_X0Y2}': ['X0Y2', 'X0Y3', 'X1Y2', 'X1Y3'].map((at) => `SLICE_${at}`),
      'get_sites E3': [clockSite],
      'get_tiles -of_objects [get_sites E3]': [clockTile],
      'get_clock_regions -of_objects [get_sites E3]': [grid[clockTile].clock_region],
      'get_clock_regions -filter {LOW_X == 0}': ['X0Y0', 'X0Y1', 'X0Y2'],
      'get_site_pins -of_objects [get_sites SLICE_X2Y0]': within('SLICE_X2Y0', Object.keys(slice.site_pins)),
      'get_site_pins SLICE_X2Y0/* -filter {DIRECTION == OUT}': within('SLICE_X2Y0', outputs),
      'get_site_pips -of_objects [get_sites SLICE_X2Y0]': within('SLICE_X2Y0', Object.keys(slice.site_pips)),

      // The database lists no BELs. These three are examples in Vivado's command reference.
      'get_site_pins -of_objects [get_bels SLICE_X3Y9/B5FF]': within(
        'SLICE_X3Y9/B5FF',
        namesIn('CE CK D SR Q'),
      ),
      'get_bel_pins -of_objects [get_bels SLICE_X3Y9/A5LUT]': within(
        'SLICE_X3Y9/A5LUT',
        namesIn('A1 A2 A3 A4 A5 O5'),
      ),
      'get_bel_pins SLICE_X3Y9/CARRY4_CMUX/*': within('SLICE_X3Y9/CARRY4_CMUX', namesIn('0 1 S0 OUT')),
      'get_bels -of_objects [get_sites SLICE_X2Y0] *LUT': within(
        'SLICE_X2Y0',
        Object.keys(slice.site_pips).flatMap((pip) => /^\w+LUT(?=:)/.exec(pip) ?? []),
      ),

      'get_sites nowhere': '',
      'get_sites -range {SLICE_X0Y0 DSP48_X0Y0}': /-range needs two sites of one type/,
      'get_sites -range SLICE_X0Y0': /-range needs exactly two/,
      'get_sites -filter {COLOUR == 1}': /site property COLOUR/,
      'get_site_pins -of_objects [get_tiles INT_L_X2Y2]': /cannot start from a tile/,
    });
  });

  test('wires, nodes and PIPs are those of the tile types and their joins', async (context) => {
    needDatabase(context);
    const nodeOf = nodeFinder(json('xc7a50t/tilegrid.json'));
    const [box, logic] = ['INT_L', 'CLBLM_R'].map((type) => json(`tile_type_${type}.json`));
    const [BOX, LOGIC] = ['INT_L_X10Y20', 'CLBLM_R_X11Y20'];
    const touches = (pip, end: string, wire: string) =>
      pip[end] === wire || (pip.is_directional === '0' && [pip.src_wire, pip.dst_wire].includes(wire));
    const pips = (end: string, wire: string) =>
      Object.keys(box.pips).filter((name) => touches(box.pips[name], end, wire));
    const drivers = pips('dst_wire', 'IMUX_L5').map((name) => `${BOX}/${box.pips[name].src_wire}`);
    const loads = pips('src_wire', 'LOGIC_OUTS_L0').map((name) => `${BOX}/${box.pips[name].dst_wire}`);
    const pseudo = Object.keys(logic.pips).filter((name) => logic.pips[name].is_pseudo === '1');
    const hasPip = (wire) => Object.values(logic.pips).some((p) => [p.src_wire, p.dst_wire].includes(wire));
    const pip = `${BOX}/INT_L.NN2END0->>NN6BEG0`;
    const joined = [`${BOX}/NN6BEG0`, `${BOX}/LH0`, `${LOGIC}/CLBLM_EE4A0`, 'HCLK_L_X31Y26/HCLK_CK_BUFHCLK8'];
    await expectAnswers(OPEN, {
      [`get_wires -of_objects [get_tiles ${LOGIC}]`]: within(LOGIC, Object.keys(logic.wires)),
      [`get_pips -of_objects [get_tiles ${BOX}]`]: within(BOX, Object.keys(box.pips)),
      [`get_pips ${LOGIC}/* -filter IS_PSEUDO`]: within(LOGIC, pseudo),
      [`get_pips -uphill -of_objects [get_wires ${BOX}/LV_L18]`]: within(BOX, pips('dst_wire', 'LV_L18')),
      [`get_pips -downhill -of_objects [get_wires ${BOX}/LV_L18]`]: within(BOX, pips('src_wire', 'LV_L18')),
      [`get_pips -uphill -of_objects [get_pips ${pip}]`]: /^INT_L_X10Y18\/\S+->>NN2BEG0 /,
      [`get_wires -uphill -of_objects [get_pips ${pip}]`]: [`${BOX}/NN2END0`],
      [`get_wires -downhill -of_objects [get_pips ${pip}]`]: [`${BOX}/NN6BEG0`],
      ...Object.fromEntries(
        joined.map((wire) => [`get_wires -of [get_nodes -of [get_wires ${wire}]]`, nodeOf(wire)]),
      ),
      [`get_nodes -of_objects [get_wires ${BOX}/NN2END0]`]: ['INT_L_X10Y18/NN2BEG0'],
      [`get_tiles -of [get_nodes ${BOX}/NN6BEG0]`]: nodeOf(`${BOX}/NN6BEG0`).map(
        (wire) => wire.split('/')[0],
      ),
      [`get_wires -of [get_nodes -uphill -of [get_nodes ${BOX}/IMUX_L5]]`]: drivers.flatMap(nodeOf),
      [`get_wires -of [get_nodes -downhill ${BOX}/LOGIC_OUTS_L0]`]: loads.flatMap(nodeOf),
      // The carry's wires end at pins. Those of the monitor reach no PIP or pin anywhere, so they have no node.
      [`get_wires -of [get_nodes -flyover -of [get_tiles ${LOGIC}]] ${LOGIC}/*`]: within(
        LOGIC,
        Object.keys(logic.wires).filter((wire) => !hasPip(wire) && !/CIN$|COUT|MONITOR/.test(wire)),
      ),
      'get_wires -of_objects [get_site_pins SLICE_X2Y0/A1]': [
        `CLBLM_R_X3Y0/${logic.sites[0].site_pins.A1.wire}`,
      ],
      'get_site_pins -of_objects [get_nodes CLBLM_R_X3Y0/CLBLM_M_A1]': ['SLICE_X2Y0/A1'],
      get_pips: /limit of 2000000 objects/,
      'get_pips -uphill': /needs -of_objects/,
      [`get_nodes -uphill -downhill ${BOX}/LH0`]: /only one of -uphill and -downhill/,
    });
  });
});

test('get_parts needs no design and no device data', async () => {
  await expectAnswers('set env(WEFT_XRAY_DB) nowhere', {
    'get_parts -filter {DEVICE == xc7z020 && speed == -1}': ['xc7z020clg400-1', 'xc7z020clg484-1'],
    'get_parts -regexp -nocase {XC7S50csga324-\\d}': ['xc7s50csga324-1', 'xc7s50csga324-2'],
    'get_parts XC7A35T-CSG324-1': [PART],
    'get_parts xc7vx690tffg1761-2': '',
    // From the 7-series overview, DS180.
    'lmap p {LUT_ELEMENTS BLOCK_RAMS DSP AVAILABLE_IOBS} {get_property $p [get_parts xc7a35tcpg236-1]}':
      '20800 50 90 106',
    'get_property FAMILY [get_parts ice40up5k-sg48]': 'ice40',
    get_sites: /No design is open/,
  });
});

test('an iCE40 has sites, and each other kind of object is refused by name', async () => {
  const others = 'bel_pins bels clock_regions nodes pips site_pins site_pips tiles wires'.split(' ');
  await expectAnswers('link_design -part ice40hx1k-tq144', {
    'llength [get_sites -filter {SITE_TYPE == LC}]': '1280',
    ...Object.fromEntries(others.map((kind) => [`get_${kind}`, RegExp(`get_${kind} for ice40hx1k-tq144`)])),
  });
});
