import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDesign, editNetlist, tableOf, updateTable, WeftError, withFields } from '@weft/ir';
import { createHarness, familyOf } from '@weft/testing';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { codeOfPlugin } from '../src/cache/code.ts';
import { digestOf, restoreDesign, storeDesign } from '../src/cache/digest.ts';
import { CacheStore, declareOrigin, fileKind, PassCache, readText, skipCache } from '../src/index.ts';

const start = createDesign({ stage: 'netlist', part: 'chip-a' });
const sources = (text) => ({ entry: '/p/main.ts', files: new Map([['/p/helper.ts', text]]) });

let folder;
beforeEach(() => void (folder = fs.mkdtempSync(join(tmpdir(), 'weft-cache-'))));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  fs.rmSync(folder, { recursive: true });
});
const write = (name, text) => fs.writeFileSync(join(folder, name), text);
const entries = () => fs.readdirSync(join(folder, 'cache')).map((name) => join(folder, 'cache', name));

/** One run, in a new manager, of a pass that names the design as `body` says. */
function build(body, given = {}) {
  const { design = start, options = {}, seed = 1, cwd = folder, stamp = 'build', data = 'data' } = given;
  let [ran, cached] = [false, undefined];
  const pass = {
    name: 'p',
    version: '1',
    summary: '',
    needs: 'netlist',
    cacheable: true,
    options: z.object({ value: z.unknown().optional() }),
    run(before, chosen, context) {
      ran = true;
      const result = body(context, chosen, before);
      return typeof result === 'object' ? result : withFields(before, { name: String(result) });
    },
    ...given.pass,
  };
  const family = { ...familyOf('chip-a', { direction: () => 'in' }), data: { version: () => data } };
  if (given.origin !== null) declareOrigin({ passes: [pass] }, given.origin ?? 'built in');
  if (!given.isFamilyUnknown) declareOrigin({ families: [family] }, 'built in');
  const observers = [{ passFinished: (result) => void (cached = result.cached) }, ...(given.observers ?? [])];
  const { manager, messages, run } = createHarness([{ families: [family], passes: [pass], observers }], cwd);
  manager.cache = new PassCache(new CacheStore(join(folder, 'cache'), 2 ** 20), stamp, manager.log);
  manager.log.filter = given.filter;
  const after = run(design, 'p', options, seed);
  expect(cached).toBe(!ran);
  return { after, name: after.name, cached, messages };
}

describe('a key', () => {
  const everything = ({ part, random, cwd }) => [part('chip-a').name, random.float(), cwd].join();

  it.each([
    ['the design', { design: withFields(start, { top: 'other' }) }],
    ['a record of the design', { design: editNetlist(start, (edit) => edit.addNet('n')) }],
    ['an option', { options: { value: 1 } }],
    ['the seed', { seed: 2 }],
    ['the folder', { cwd: tmpdir() }],
    ["the pass's version", { pass: { version: '2' } }],
    ["Weft's build", { stamp: 'other' }],
    ['the device data', { data: 'other' }],
    ['a replacement of the same name and version', { origin: sources('a') }],
  ])('covers %s', (_, change) => {
    const runs = [{}, {}, change, change, {}].map((given) => build(everything, given).cached);
    expect(runs).toEqual([false, true, false, true, true]);
  });

  it("covers a plug-in's helper, and one that it loads later", () => {
    expect(['a', 'a', 'b'].map((text) => build(() => 1, { origin: sources(text) }).cached)).toEqual([
      false,
      true,
      false,
    ]);
    const origin = sources('a');
    expect(build(() => 1, { origin }).cached).toBe(true);
    origin.files.set('/p/late.ts', '');
    expect(build(() => 1, { origin }).cached).toBe(false);
  });

  it('leaves out a seed or a folder that the pass never took', () => {
    build(() => 1);
    expect(build(() => 1, { seed: 2, cwd: tmpdir() }).cached).toBe(true);
  });
});

describe('what a pass reads', () => {
  it.each([
    ['its context', ({ readText }) => readText('a')],
    ['its context, as bytes', ({ readBytes }) => Buffer.from(readBytes('a')).toString()],
    ['readText', () => readText(join(folder, 'a'))],
  ])('through %s counts by content, not by time or size', (_, body) => {
    const runs = ['x', 'x', 'y', 'x'].map((text) => {
      write('a', text);
      fs.utimesSync(join(folder, 'a'), 1, 1);
      const { name, cached } = build(body);
      return `${name} ${cached}`;
    });
    expect(runs).toEqual(['x false', 'x true', 'y false', 'x true']);
  });

  it.each([
    ['exists', (context) => context.exists('a')],
    ['fileKind', () => fileKind(join(folder, 'a')) === 'file'],
    [
      'a failed read',
      (context) => {
        try {
          return context.readText('a') === '';
        } catch {
          return false;
        }
      },
    ],
  ])('includes a file that %s found absent', (_, body) => {
    build(body);
    expect(build(body)).toMatchObject({ name: 'false', cached: true });
    write('a', '');
    expect(build(body)).toMatchObject({ name: 'true', cached: false });
  });

  it('may lead to other files, and each way is kept', () => {
    const body = ({ readText }) => readText(readText('index'));
    write('a', 'A');
    write('b', 'B');
    const runs = ['a', 'b', 'a', 'b'].map((name) => (write('index', name), build(body)));
    expect(runs.map(({ name, cached }) => name + cached)).toEqual(['Afalse', 'Bfalse', 'Atrue', 'Btrue']);
  });

  it('is found anew from another folder', () => {
    fs.mkdirSync(join(folder, 'moved'));
    write('a', 'here');
    write('moved/a', 'there');
    build(({ readText }) => readText('a'));
    expect(build(({ readText }) => readText('a'), { cwd: join(folder, 'moved') }).name).toBe('there');
  });

  it('includes variables, and tells an empty one from none', () => {
    const runs = [undefined, '', '1', '1'].map((value) => {
      vi.stubEnv('WEFT_TEST_VALUE', value);
      return build(({ env }) => env('WEFT_TEST_VALUE')).cached;
    });
    expect(runs).toEqual([false, false, false, true]);
  });

  it('counts as it was read, if it is saved while the pass runs', () => {
    write('a', 'old');
    build(({ readText }) => [readText('a'), write('a', 'new')][0]);
    expect(build(({ readText }) => readText('a')).name).toBe('new');
  });
});

describe('a pass is never cached', () => {
  const twice = ({ readText }) => (write('a', '1'), readText('a'), write('a', '2'), readText('a'));
  it.each([
    ['without its promise', () => 1, { pass: { cacheable: undefined } }],
    ['if its code is not known', () => 1, { origin: null }],
    ['if its code reaches outside', () => 1, { origin: sources('process.env.X') }],
    ["if its family's code is not known", ({ part }) => part('chip-a').name, { isFamilyUnknown: true }],
    ['if it asks not to be', () => skipCache(), {}],
    ['if a file gave two answers', twice, {}],
    ['if it read a device', ({ readText }) => readText('/dev/null'), {}],
    ["if it relied on the process's folder", () => fileKind('a'), {}],
    ['if an option is a function', () => 1, { options: { value: () => 1 } }],
    ['if an option is a Map', () => 1, { options: { value: new Map() } }],
    ['if its input is not plain data', () => 1, { design: withFields(start, { extra: new Set() }) }],
    ['if its result is not plain data', () => withFields(start, { extra: [NaN] }), {}],
  ])('%s', (_, body, given) => {
    expect([1, 2].map(() => build(body, given).cached)).toEqual([false, false]);
  });

  it('if an observer rejected its result', () => {
    const passFinished = () => {
      throw new WeftError('Verify 1-1', 'Wrong.');
    };
    expect(() => build(() => 1, { observers: [{ passFinished }] })).toThrow('Wrong.');
    expect(build(() => 1).cached).toBe(false);
    expect(() => build(() => 1, { observers: [{ passFinished }] })).toThrow('Wrong.');
  });
});

describe("a plug-in's code", () => {
  it.each([
    "import fs from 'node:fs'",
    'import { readFile } from "fs/promises"',
    "const { execSync } = require('child_process')",
    "await import('node:os')",
    "import { createRequire } from 'node:module'",
    "import { env } from 'node:process'",
    'const effort = process.env.EFFORT',
    'const { env } = process;',
    "process['env']",
    'globalThis.state',
    'Date.now()',
    'String(new Date)',
    'import.meta.env.EFFORT',
    'Math.random()',
    'performance.now()',
    'randomBytes(4)',
    "console.log('placed')",
    'require(name)',
    'require(`./${name}`)',
    "require('./fast.node')",
  ])('is not cached with %s', (text) => {
    expect(codeOfPlugin(sources(text))).toMatchObject({ file: '/p/helper.ts' });
  });

  it.each([
    "import path from 'node:path'; import { z } from 'weft'; const helper = require('./helper.js');",
    '// Each cell goes through this process. Then a global pass follows.',
    'const n = context.random.int(4) + Math.round(1.5);',
  ])('is cached with %s', (text) => {
    expect(codeOfPlugin(sources(text))).toHaveProperty('digest');
  });
});

describe('a hit', () => {
  const location = { file: '/a.v', line: 3 };
  const body = ({ log, writeFile }, _, before) => {
    log.warning('Test 1-1', 'Look.', location);
    writeFile('out.bin', new Uint8Array([0, 10, 255]));
    writeFile('out.txt', 'é\n');
    return before;
  };

  it('repeats messages and files, and returns an unchanged design as it is', () => {
    const cold = build(body);
    const other = join(folder, 'other');
    fs.mkdirSync(other);
    const warm = build(body, { cwd: other });
    expect([warm.cached, warm.after === start, warm.messages]).toEqual([true, true, cold.messages]);
    expect(warm.messages).toEqual([{ severity: 'WARNING', id: 'Test 1-1', text: 'Look.', location }]);
    expect([...fs.readFileSync(join(other, 'out.bin'))]).toEqual([0, 10, 255]);
    expect(fs.readFileSync(join(other, 'out.txt'), 'utf8')).toBe('é\n');
  });

  it("obeys this run's message rules, not those of the run that stored it", () => {
    expect(build(body, { filter: () => [] }).messages).toEqual([]);
    expect(build(body)).toMatchObject({ cached: true, messages: [{ id: 'Test 1-1' }] });
    fs.rmSync(join(folder, 'out.bin'));
    const filter = ({ id }) => {
      throw new WeftError(id, 'Raised.');
    };
    expect(() => build(body, { filter })).toThrow('Raised.');
    expect(fs.existsSync(join(folder, 'out.bin'))).toBe(false);
  });

  it('gives the same design, frozen, with the same digest, and shares what did not change', () => {
    const row = fc.record({ name: fc.string({ maxLength: 2, unit: 'binary' }), slot: fc.string() });
    const rows = fc.array(row, { maxLength: 30 });
    const law = fc.property(rows, rows, fc.nat(30), fc.boolean(), (first, put, dropped, hasPrevious) => {
      const before = withFields(start, { placement: tableOf(first) });
      const removed = first.slice(0, dropped).map(({ name }) => name);
      const after = withFields(before, {
        placement: updateTable(before.placement, put, removed),
        previous: hasPrevious ? { placement: before.placement } : undefined,
      });
      const again = restoreDesign(before, JSON.parse(storeDesign(before, after)));
      expect(JSON.stringify(again)).toBe(JSON.stringify(after));
      expect(digestOf(again)).toBe(digestOf(JSON.parse(JSON.stringify(after))));
      expect(again.netlist).toBe(before.netlist);
      expect(restoreDesign(after, JSON.parse(storeDesign(after, before)))).toEqual(before);
      expect([again, again.placement, ...again.placement.flat()].every(Object.isFrozen)).toBe(true);
    });
    fc.assert(law, { seed: 1, numRuns: 25 });
  });
});

describe('the folder', () => {
  it.each([
    ['cut short', (bytes) => bytes.subarray(0, -1)],
    ['empty', () => ''],
    ['changed', (bytes) => bytes.toString().replace('right', 'wrong').replace('[]', '[ ]')],
    ["another's", (_, other) => other],
  ])('has an entry that is %s computed again', (_, damage) => {
    build(() => 'right');
    const files = entries();
    files.forEach((file, i) => {
      fs.writeFileSync(file, damage(fs.readFileSync(file), fs.readFileSync(files[1 - i])));
      expect(build(() => 'right')).toMatchObject({
        name: 'right',
        cached: false,
        messages: [{ id: 'Cache 1-1' }],
      });
      expect(build(() => 'right')).toMatchObject({ name: 'right', cached: true, messages: [] });
    });
    expect(files).toHaveLength(2);
  });

  it.each([
    ['is a file', () => write('cache', '')],
    [
      'is full',
      () =>
        vi.spyOn(fs, 'appendFileSync').mockImplementation(() => {
          throw Object.assign(new Error('full'), { code: 'ENOSPC' });
        }),
    ],
  ])('fails no run if it %s', (_, spoil) => {
    spoil();
    expect(build(() => 'x')).toMatchObject({ name: 'x', messages: [{ severity: 'INFO', id: 'Cache 1-2' }] });
  });

  it('serves if it is read-only', () => {
    build(() => 'x');
    vi.spyOn(fs, 'utimesSync').mockImplementation(() => {
      throw Object.assign(new Error('read-only'), { code: 'EROFS' });
    });
    expect(build(() => 'x')).toMatchObject({ name: 'x', cached: true, messages: [] });
  });

  it('stays within its limit under two writers, and evicts what was used longest ago', () => {
    const limit = 20 * 4096;
    const stores = [0, 1].map(() => new CacheStore(join(folder, 'cache'), limit));
    const key = (i) => String(i).padStart(64, '0');
    for (let i = 0; i < 60; i++) {
      stores[i % 2].write(key(i), [Buffer.from('x')]);
      fs.utimesSync(join(folder, 'cache', key(i)), i, i);
      expect(stores[0].read(key(0))).toEqual(Buffer.from('x'));
      // Each may add a sixteenth of the limit before it sees what the other has added.
      expect(entries().length).toBeLessThanOrEqual(22);
    }
    stores[0].write(key(99), [Buffer.alloc(limit)]);
    expect([1, 59, 99].map((i) => String(stores[0].read(key(i))))).toEqual(['absent', 'x', 'absent']);
  });
});

describe('the contract', () => {
  it('refuses a pass for another IR by name, before any pass of its step runs', () => {
    const run = vi.fn((design) => design);
    const pass = (name, irVersions) => ({ name, needs: 'netlist', options: z.object({}), irVersions, run });
    const step = { name: 's', options: z.object({}), plan: () => [{ pass: 'old' }, { pass: 'future' }] };
    const harness = createHarness([{ passes: [pass('old', [1, 2]), pass('future', [2, 3])], steps: [step] }]);
    expect(() => harness.run(start, 's')).toThrow(
      "Pass 'future' accepts IR version 2 or 3, but this Weft has",
    );
    expect(run).not.toHaveBeenCalled();
  });

  it('refuses a pass that returns no design', () => {
    expect(() => build(async () => start)).toThrow("Pass 'p' returned no design. A pass cannot be async.");
  });
});
