import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { WEFT } from '../support/weft.ts';
import { config, pins, plugin, project } from './support.ts';

it('weft run --watch builds on each save, outlasts errors, and ends on Ctrl-C', async () => {
  const settings = { constraints: ['*.xdc'], plugins: ['./mine.cjs'] };
  const { folder, write, read } = project({
    'weft.json': config(settings),
    'mine.cjs': plugin("context.log.info('Mine 1-1', helper.text + context.readText('note'))"),
    'helper.cjs': "exports.text = 'one';",
    note: '',
  });
  const child = spawn(process.execPath, [WEFT, 'run', 'weft.json', '--watch'], { cwd: folder });
  onTestFinished(() => void child.kill());
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const next = async () => {
    while (!output.includes('Watching for changes')) await once(child.stdout, 'data');
    return [output, (output = '')][0];
  };
  expect(await next()).toContain('The build is done');
  const first = read('out/top.bin');

  write('pins.new', pins(97));
  fs.renameSync(join(folder, 'pins.new'), join(folder, 'pins.xdc'));
  expect(await next()).toMatch(/Changed: .*pins\.xdc/);
  expect(read('out/top.bin')).not.toEqual(first);

  for (const [file, text, outcome] of [
    ['weft.json', '{', /Config 1-1[^]*The build failed/],
    ['weft.json', config(settings), /The build is done/],
    ['helper.cjs', "exports.text = 'two';", /Mine 1-1\] two/],
    ['note', ' more', /Mine 1-1\] two more/],
    ['new.xdc', 'nonsense', /Changed: \*\.xdc[^]*new\.xdc:1/],
  ]) {
    write(file, text);
    expect(await next()).toMatch(outcome);
  }
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);
});
