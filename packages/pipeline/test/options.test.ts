import { expect, it } from 'vitest';
import { z } from 'zod';
import {
  flag,
  flagName,
  formatMessage,
  nearest,
  objectList,
  optionMeta,
  parseOptions,
  Random,
} from '../src/index.ts';

const schema = z.object({
  top: z.string().describe('The top module'),
  maxPaths: z.number().int().min(1).default(1),
  noIobuf: flag('No IO buffers', { flag: 'no_io' }),
  from: objectList('Start points', ['pin', 'port']),
});

it('fills in defaults', () => {
  expect(parseOptions('cmd', schema, { top: 't' })).toEqual({ top: 't', maxPaths: 1, noIobuf: false });
});

it('derives flags and help from the schema', () => {
  expect(Object.entries(schema.shape).map(([key, field]) => flagName(key, field))).toEqual([
    'top',
    'max_paths',
    'no_io',
    'from',
  ]);
  expect(optionMeta(schema.shape.top).description).toBe('The top module');
  expect(optionMeta(schema.shape.from).objects).toEqual(['pin', 'port']);
});

it.each([
  [{}, "Option 'top' of cmd is required."],
  [{ top: 't', maxPath: 2 }, "cmd has no option 'maxPath'. Did you mean 'maxPaths'?"],
  [{ top: 't', maxPaths: 0 }, "Option 'max_paths' of cmd cannot be 0."],
  [{ top: 't', maxPaths: NaN }, "Option 'max_paths' of cmd cannot be NaN."],
  [{ top: 't', maxPaths: 2n }, "Option 'max_paths' of cmd cannot be 2n."],
  [{ top: 't', from: [{ kind: 'net', name: 'n' }] }, "Option 'from' of cmd cannot be"],
])('refuses %o', (given, text) => {
  expect(() => parseOptions('cmd', schema, given)).toThrow(
    expect.objectContaining({ name: 'WeftError', message: expect.stringContaining(text) }),
  );
});

it('suggests only a near word, and the nearest', () => {
  expect(nearest('Rout_design', ['opt_design', 'route_design'])).toBe('route_design');
  expect(nearest('bitstream', ['opt_design', 'route_design'])).toBeUndefined();
});

it("lays messages out as Vivado's log does", () => {
  const message = {
    severity: 'CRITICAL WARNING',
    id: 'Test 1-1',
    text: 'Odd.',
    location: { file: 'a.xdc', line: 4 },
  };
  expect(formatMessage(message)).toBe('CRITICAL WARNING: [Test 1-1] Odd. [a.xdc:4]');
});

it('draws evenly, within the limit', () => {
  const random = new Random(1);
  const counts = [0, 0, 0, 0, 0];
  for (let n = 0; n < 50_000; n++) counts[random.int(5)]++;
  expect(counts.map((count) => Math.round(count / 1000))).toEqual([10, 10, 10, 10, 10]);
});
