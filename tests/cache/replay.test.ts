import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { weft } from '../support/weft.ts';
import { config, plugin, project } from './support.ts';

const reproducers = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith('.repro'));

/** Fails a run in the pass `mine`, and takes the reproducer to a folder that has nothing else. */
async function fail(run) {
  const { folder } = project({
    'weft.json': config({ plugins: ['./mine.cjs'], seed: 7 }),
    'mine.cjs': plugin(run),
    'helper.cjs': 'exports.crash = (text) => { throw new TypeError(text); };',
    'note.txt': 'noted',
  });
  const { status, stderr } = await weft(['run', 'weft.json'], folder);
  const [name, ...others] = reproducers(folder);
  expect([status, others]).toEqual([1, []]);
  expect(stderr).toContain(join(folder, name));
  const bytes = fs.readFileSync(join(folder, name));
  fs.rmSync(folder, { recursive: true });
  const elsewhere = tempFolder({ 'bug.repro': bytes });
  const replay = (...words) => weft(['replay', 'bug.repro', ...words], elsewhere);
  const contents = JSON.parse(gunzipSync(bytes).toString());
  const forge = (fields) =>
    fs.writeFileSync(join(elsewhere, 'bug.repro'), gzipSync(JSON.stringify({ ...contents, ...fields })));
  return { stderr, elsewhere, replay, contents, forge };
}

describe('a reproducer', () => {
  it('fails in the same way elsewhere, and runs only the code that the user allows', async () => {
    const { stderr, elsewhere, replay, contents, forge } = await fail(`context.writeFile('stray', '');
      helper.crash([context.readText('note.txt'), context.random.int(1e6), design.top].join())`);
    const [symptom] = /noted,\d+,top/.exec(stderr);
    expect(contents).toMatchObject({ version: 1, pass: { name: 'mine', version: '1' }, seed: 7 });

    expect(await replay()).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Replay 1-2.*helper\.cjs/),
    });
    expect(await replay('--trust')).toMatchObject({ status: 1, stderr: expect.stringContaining(symptom) });
    expect(fs.readdirSync(elsewhere)).toEqual(['bug.repro']);

    const mended = tempFolder({ 'mine.cjs': plugin(''), 'helper.cjs': '' });
    expect(await replay('--plugin', join(mended, 'mine.cjs'))).toMatchObject({ status: 0, stderr: '' });

    for (const [fields, words, refusal] of [
      [{ version: 2 }, [], /Replay 1-1.*version 2/],
      [{ plugin: { entry: 'a.cjs', files: { '../a.cjs': '' } } }, ['--trust'], /Replay 1-1.*plugin/],
      [{ plugin: undefined, pass: { name: 'read_constraints', version: '1' } }, [], /Replay 1-2.*--trust/],
    ]) {
      forge(fields);
      expect(await replay(...words)).toMatchObject({ status: 1, stderr: expect.stringMatching(refusal) });
    }
    fs.truncateSync(join(elsewhere, 'bug.repro'), 100);
    expect((await replay()).stderr).toMatch(/Replay 1-1.*damaged/);
  });

  it("is left by a fault in Weft's own first pass, and holds the sources", async () => {
    const { folder } = project({
      'fault.cjs': `const { parse } = JSON;
        JSON.parse = (text, ...rest) => (/^{"modules"/.test(text) ? { get modules() { return null.x; } } : parse(text, ...rest));`,
    });
    process.env.NODE_OPTIONS = '-r ./fault.cjs';
    const { stderr } = await weft(['run', 'weft.json'], folder).finally(
      () => delete process.env.NODE_OPTIONS,
    );
    expect(stderr).toMatch(/Common 1-99.*pass 'link'.*weft-link-\w+\.repro/);
    fs.rmSync(join(folder, 'top.json'));
    const replayed = await weft(['replay', ...reproducers(folder)], folder);
    expect(replayed).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("'link' ended with no fault"),
    });
  });

  it("is not left by a user's mistake", async () => {
    const { folder } = project({ 'top.json': '{' });
    expect([(await weft(['run', 'weft.json'], folder)).status, reproducers(folder)]).toEqual([1, []]);
  });
});
