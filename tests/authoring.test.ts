// What only the built command shows of custom passes. The tutorials are followed in install.test.ts.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { run, succeeded } from './support/process.ts';
import { BATCH, WEFT, weft } from './support/weft.ts';

test('a package that is scaffolded where Weft is not installed passes its test', async () => {
  const folder = join(tempFolder({ "it's $é/keep": '' }), "it's $é");
  succeeded(await weft(['new', 'pass', 'my-pass'], folder));
  // npm has put this clone's commands on the PATH.
  const bare = `PATH=${process.env.PATH.replace(/[^:]*node_modules[^:]*:/g, '')}`;
  const { stdout } = succeeded(await run('env', [bare, 'npm', 'test'], join(folder, 'my-pass')));
  expect(stdout).toMatch(/^\W+pass 1$/m);
});

test('weft test fails when a test does, and when there is none', async () => {
  const files = { 'a.test.cjs': "require('node:test').test('fails', () => { throw new Error('No'); });" };
  expect((await weft(['test'], tempFolder(files))).status).toBe(1);
  expect(await weft(['test'], tempFolder())).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Plugin 1-12'),
  });
});

test('a plug-in that exits with status 0 fails the run', async () => {
  const folder = tempFolder({ 'a.cjs': 'process.exit(0);', 'a.tcl': 'load_plugin a.cjs' });
  expect(await weft([...BATCH, 'a.tcl'], folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Plugin 1-15'),
  });
});

test('a script loads the compiler only when it loads a plug-in, and never the generators', async () => {
  const folder = tempFolder({
    'spy.cjs': "process.on('exit', () => console.log(Object.keys(require.cache).join()));",
    'a.cjs': 'module.exports = { passes: [] };',
    'plain.tcl': 'puts hello',
    'plugin.tcl': 'load_plugin a.cjs',
  });
  const loaded = async (script: string) => {
    const { stdout } = succeeded(
      await run(process.execPath, ['-r', './spy.cjs', WEFT, ...BATCH, script], folder),
    );
    return [...new Set(stdout.match(/(?<=node_modules\/)[\w-]+/g))];
  };
  expect([await loaded('plain.tcl'), await loaded('plugin.tcl')]).toEqual([[], ['jiti']]);
});
