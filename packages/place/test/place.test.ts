import { NONE } from '@weft/device';
import { lookup, rows } from '@weft/ir';
import { summariseTiming } from '@weft/sta';
import { checkLaws } from '@weft/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  buffered,
  cell,
  harness,
  lut,
  models,
  netlist,
  netlists,
  part,
  pinned,
} from '../../ice40/test/support.ts';

const { run } = harness();
const { geometry } = part.device();
const slotOf = (design, name) => geometry.findSlot(lookup(design.placement, name).slot);

function expectLegal(design) {
  const packs = rows(design.packs);
  const occupant = new Int32Array(geometry.slotCount).fill(NONE);
  packs.forEach(({ name }, index) => (occupant[slotOf(design, name)] = index));
  const rules = part.device().siteRules(design, packs);
  for (const { name, kind, slots, macro } of packs) {
    const slot = slotOf(design, name);
    const site = geometry.slotSite[slot];
    expect(geometry.kinds[geometry.slotKind[slot]]).toBe(kind);
    expect(rules.allows(site, occupant)).toBe(true);
    if (slots) expect(slots).toContain(geometry.slotName(slot));
    if (!macro) continue;
    const root = slotOf(design, macro.root);
    const place = [
      geometry.slotX[slot] - geometry.slotX[root],
      geometry.slotY[slot] - geometry.slotY[root],
      slot - geometry.siteStart[site],
    ];
    expect(place).toEqual([macro.dx, macro.dy, macro.index]);
  }
}

const packed = fc
  .tuple(netlists({ size: 60 }), fc.boolean())
  .map(([design, pins]) => run(buffered(pins ? pinned(design) : design), 'pack'));
const lawful = (design, pass, options, seed) =>
  checkLaws(design, (input) => run(input, pass, options, seed), part.library, {
    models,
    steps: 2,
    except: ['idempotent'],
  });

describe('laws', () => {
  test('global gives each pack a position on the chip', () => {
    fc.assert(
      fc.property(packed, fc.nat(), fc.boolean(), (design, seed, noTimingDriven) => {
        const after = lawful(design, 'global', { noTimingDriven }, seed);
        expect(after.netlist).toBe(design.netlist);
        const off = rows(after.positions).filter(
          ({ x, y }) => !(x >= 0 && x < geometry.width && y >= 0 && y < geometry.height),
        );
        expect(off).toEqual([]);
      }),
      { numRuns: 30 },
    );
  });

  test('legalise and refine give legal placements', () => {
    fc.assert(
      fc.property(packed, fc.nat(), fc.boolean(), (design, seed, noTimingDriven) => {
        const legal = lawful(run(design, 'global', {}, seed), 'legalise', {}, seed);
        expectLegal(legal);
        expectLegal(lawful(legal, 'refine', { noTimingDriven, effort: 0.2 }, seed));
      }),
      { numRuns: 30 },
    );
  });
});

/** `count` registers in a line, with an enable for each `perSet` of them. */
function shifter(count, perSet) {
  const cells = {};
  for (let i = 0; i < count; i++) {
    const enable = `s${Math.floor(i / perSet) * perSet}`;
    cells[`r${i}`] = cell('SB_DFFE', {
      C: 'clk',
      E: enable,
      D: `s${i}`,
      Q: i === count - 1 ? 'q' : `s${i + 1}`,
    });
  }
  return buffered(netlist(cells, 'clk:in s0:in q:out'));
}

test('a chip can be filled to its last logic cell, with a control set for each tile', () => {
  expectLegal(run(shifter(1280, 8), 'place_design', { effortLevel: 'quick' }));
});

test('too many cells, or too many control sets, are refused with the numbers', () => {
  expect(() => run(shifter(1281, 8), 'place_design')).toThrow(
    /too big.*1281 LC slots, and the part has 1280/,
  );
  expect(() => run(shifter(161, 1), 'place_design')).toThrow(/does not fit.*161 control sets/);
});

test('timing draws a critical path together, against the pull of its pads', () => {
  // Each stage of the path also reads two pads, and the pads lie all round the chip.
  const cells = { first: cell('SB_DFF', { C: 'clk', D: 'n12', Q: 'n0' }), out: lut(0b01, ['n0'], 'q') };
  for (let i = 0; i < 12; i++)
    cells[`l${i}`] = lut(0x6996, [`n${i}`, `a${i}x`, `a${i}y`, `a${i}z`], `n${i + 1}`);
  const pads = [...Array(12).keys()].flatMap((i) => ['x', 'y', 'z'].map((end) => `a${i}${end}:in`));
  const design = buffered(
    pinned(netlist(cells, `clk:in q:out ${pads.join(' ')}`, { clocks: { clk: 10_000 } })),
  );
  const slack = (noTimingDriven) =>
    summariseTiming(run(design, 'place_design', { noTimingDriven }), part).wns;
  expect(slack(false)).toBeGreaterThan(slack(true) + 500);
});

test('the seed changes the placement, and -unplace removes it', () => {
  const design = shifter(64, 8);
  const first = run(design, 'place_design');
  expect(run(design, 'place_design', {}, 2).placement).not.toEqual(first.placement);
  expect(run(first, 'place_design', { unplace: true })).toMatchObject({
    stage: 'packed',
    placement: design.placement,
  });
});
