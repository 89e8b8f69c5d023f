import { createHash } from 'node:crypto';
import { bitgenPlugin } from '@weft/bitgen';
import { NONE } from '@weft/device';
import { ice40 } from '@weft/ice40';
import { disturbLayout, printDesign, rows, tableOf, WeftError, withFields } from '@weft/ir';
import { Log } from '@weft/pipeline';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../../../tests/support/folders.ts';
import { buffered, counter, harness, netlist, netlists, pinned, routed } from '../../ice40/test/support.ts';
import { encodeCheckpoint, parseCheckpoint } from '../src/index.ts';

const { manager } = harness();
const context = { part: (name) => manager.part(name), log: new Log(() => {}) };
const PASSES = [{ name: 'route', version: '1.2.0', options: { effort: 'high' }, seed: 7 }];
const write = (design) => encodeCheckpoint({ design, passes: PASSES }, context);
const read = (bytes) => parseCheckpoint(bytes, 'a.dcp', context);

const DESIGN = routed(netlist(counter(4), 'clk:in:21 q:out:99', { clocks: { clk: 10_000 } }));
const BYTES = write(DESIGN);

/** With other text in an entry, and checksums that agree with it. */
function rewritten(name, change) {
  const entries = unzipSync(BYTES);
  entries[name] = strToU8(change(strFromU8(entries[name])));
  const sum = (entry) => `${createHash('sha256').update(entries[entry]).digest('hex')}  ${entry}\n`;
  return zipSync({ ...entries, SHA256SUMS: strToU8(sum('weft.json') + sum('design.txt')) });
}

function refusal(bytes) {
  try {
    read(bytes);
  } catch (error) {
    if (error instanceof WeftError) return `${error.id} ${error.message}`;
    throw error;
  }
}

test('a checkpoint read back is the same design, at each stage', () => {
  const { run } = harness();
  fc.assert(
    fc.property(netlists(), (random) => {
      const stages = [random, pinned(buffered(random))];
      for (const pass of ['pack', 'global', 'legalise', 'route']) stages.push(run(stages.at(-1), pass));
      for (const design of [...stages, disturbLayout(stages.at(-1))]) {
        const back = read(write(design));
        expect(printDesign(back.design)).toBe(printDesign(design));
        expect(back.passes).toEqual(PASSES);
      }
    }),
    { numRuns: 8, seed: 1 },
  );
});

test('each PIP of each die has a name of its own', () => {
  for (const name of ['ice40hx1k-tq144', 'ice40up5k-sg48', 'ice40hx8k-ct256']) {
    const { graph, geometry } = ice40.findPart(name).device();
    // Tiles of one shape share their names, so a stride that meets each column and row is enough.
    const tiles = [...Array(geometry.width * geometry.height).keys()].filter((tile) => tile % 11 === 0);
    const pips = tiles.flatMap((tile) => graph.pipsIn(tile));
    expect(pips.length).toBeGreaterThan(10_000);
    expect(pips.filter((pip) => graph.findPip(graph.pipName(pip)) !== pip)).toEqual([]);
    for (const wrong of [
      '',
      'X0Y0/a->b',
      'X99Y1/local_g0_0->lutff_0/in_0',
      'X1Y999/a->b',
      'X1Y1/local_g0_0->nope',
    ])
      expect(graph.findPip(wrong)).toBe(NONE);
  }
});

test('a design that could not be opened again is not written', () => {
  const odd = withFields(DESIGN, {
    placement: tableOf(rows(DESIGN.placement).map((row) => ({ ...row, cost: 3 }))),
  });
  expect(() => write(odd)).toThrow(/cannot be stored in a checkpoint .*cost/);
});

describe('is refused by name', () => {
  const inDesign = (from, to) => rewritten('design.txt', (text) => text.replace(from, to));
  const unsummed = zipSync({
    ...unzipSync(BYTES),
    'design.txt': unzipSync(inDesign('10000', '20000'))['design.txt'],
  });
  const huge = Buffer.from(zipSync({ 'weft.json': strToU8('{}') }, { level: 0 }));
  huge.writeUInt32LE(2 ** 31, huge.indexOf('PK\x01\x02', 0, 'latin1') + 24);

  test.each([
    ['an empty file', new Uint8Array(), /1-1 .*'a.dcp'.*it is empty/],
    ['a text file', strToU8('module top;'), /1-1 .*not a ZIP archive/],
    ['another archive', zipSync({ a: strToU8('b') }), /1-1 .*neither weft.json nor dcp.xml/],
    ['one that would unpack past the limit', huge, /1-1 .*limit of 1 GiB/],
    ['half of one', BYTES.subarray(0, BYTES.length >> 1), /1-2 .*'a.dcp' is damaged. It is cut short/],
    ['an edited one', unsummed, /1-2 .*checksums/],
    [
      'a newer one',
      rewritten('weft.json', () => '{"format":"weft-checkpoint","version":2}'),
      /1-3 .*newer Weft.* version 2/,
    ],
    [
      'a PIP that the part lacks',
      inDesign(/->local_g/, '->remote_g'),
      /1-4 .*remote_g.*ice40hx1k-tq144 lacks/,
    ],
    ['a field of the wrong type', inDesign('"period":10000', '"period":"x"'), /1-2 .*Line 1 .*period/],
    ['a missing net', inDesign(/^net .*"s1".*\n/m, ''), /1-2 .*'s1', which does not exist/],
    ['a missing route', inDesign(/^route .*"s1".*\n/m, ''), /1-2 .*route of 's1'/],
    ['a slot that the part lacks', inDesign(/LC_X\d+/, 'LC_X99'), /1-2 .*LC_X99/],
  ])('%s', (_, bytes, message) => expect(refusal(bytes)).toMatch(message));
});

test('a cut or a changed byte is refused, unless it changes nothing', () => {
  const place = fc.noBias(fc.nat(BYTES.length - 1));
  const changed = fc
    .array(fc.tuple(place, fc.noBias(fc.nat(255))), { minLength: 1, maxLength: 4 })
    .map((edits) => {
      const bytes = BYTES.slice();
      for (const [at, value] of edits) bytes[at] = value;
      return bytes;
    });
  fc.assert(
    fc.property(
      fc.oneof(
        changed,
        place.map((end) => BYTES.subarray(0, end)),
      ),
      (bytes) => {
        const message = refusal(bytes);
        if (message) expect(message).toMatch(/^Checkpoint .*'a.dcp'/);
        else expect(printDesign(read(bytes).design)).toBe(printDesign(DESIGN));
      },
    ),
    { numRuns: Number(process.env.WEFT_RUNS ?? 400), seed: 2 },
  );
});

test('records that are changed under good checksums are refused or usable, and never crash', () => {
  const tokens = strFromU8(unzipSync(BYTES)['design.txt']).split(/("[^"]*"|\d+)/);
  const token = fc.noBias(fc.nat((tokens.length >> 1) - 1)).map((n) => 2 * n + 1);
  const oddities = ['null', '-1', '1e99', '""', '[]', '{}', '"__proto__"', '"constructor"', '['.repeat(5000)];
  const replacement = fc.oneof(
    token.map((at) => tokens[at]),
    fc.constantFrom(...oddities),
  );
  const { run } = harness([bitgenPlugin], tempFolder());
  const outcomes = new Set();
  fc.assert(
    fc.property(token, replacement, (at, text) => {
      const bytes = rewritten('design.txt', () => tokens.with(at, text).join(''));
      const isRefused = refusal(bytes) !== undefined;
      outcomes.add(isRefused);
      try {
        if (!isRefused) run(read(bytes).design, 'write_bitstream', { file: 'a.bin', force: true });
      } catch (error) {
        if (!(error instanceof WeftError)) throw error;
      }
    }),
    { numRuns: Number(process.env.WEFT_RUNS ?? 300), seed: 3 },
  );
  expect(outcomes.size).toBe(2);
});
