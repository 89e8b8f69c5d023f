// Installs Weft as users do. It needs the npm registry, or a warm npm cache.

import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parsePorts, pinsOfXdc } from './support/design.ts';
import { tempFolder } from './support/folders.ts';
import { judge } from './support/judge.ts';
import { mustRun, run } from './support/process.ts';
import { randomStimulus } from './support/stimulus.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { followTutorial } from './support/tutorial.ts';
import { BATCH, ROOT } from './support/weft.ts';

/** What a commit of the working tree would hold: no build output and no node_modules. */
async function copySources(to: string): Promise<void> {
  const { stdout } = await mustRun('git', ['ls-files', '-z', '-co', '--exclude-standard'], ROOT);
  for (const file of stdout.split('\0')) {
    if (file !== '' && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(to, file));
  }
}

/** The 7-series family and the worker that downloads are files of their own, which an install must find. */
async function expectDownloadToStart(command: string, folder: string): Promise<void> {
  const asked: string[] = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    vi.unstubAllEnvs();
    server.close();
  });
  vi.stubEnv('WEFT_XRAY_URL', `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv('WEFT_CACHE', join(folder, 'cache'));
  for (const name of ['WEFT_XRAY_DB', 'http_proxy', 'HTTP_PROXY']) vi.stubEnv(name, '');
  const { stderr } = await run(command, ['device', 'install', 'xc7a35tcpg236-1'], folder);
  expect(stderr).toMatch(/^ERROR: \[Device 1-5\] .*404/);
  expect(asked[0]).toMatch(/^\/artix7\//);
}

function emptyProject(): string {
  const folder = join(tempFolder(), 'mon projet é');
  mkdirSync(folder);
  // Any look-up of our own packages would fail, since this registry is no address at all.
  const settings = [
    '@weft:registry=file:///no-registry/',
    'prefer-offline=true',
    'audit=false',
    'fund=false',
  ];
  writeFileSync(join(folder, '.npmrc'), settings.join('\n'));
  return folder;
}

async function checkInstall(folder: string): Promise<void> {
  const installed = join(folder, 'node_modules', 'weft');
  expect(readFileSync(join(folder, 'package-lock.json'), 'utf8')).not.toContain('@weft/');
  expect(readdirSync(installed)).not.toContain('packages');
  const notices = readFileSync(join(installed, 'dist', 'THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['immer', 'tsyringe', 'zod']) expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));

  await expectDownloadToStart(join(folder, 'node_modules', '.bin', 'weft'), folder);
}

test('the lock file holds no download address', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toMatch(/"resolved": "(?!packages\/)/);
});

test('with only the tarball of `npm pack`, the tutorials give bitstreams that do what the RTL does', async (context) => {
  const [packed, folder] = [tempFolder(), emptyProject()];
  await mustRun('npm', ['pack', '--pack-destination', packed], ROOT);
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('WEFT', join(packed, readdirSync(packed)[0]));
  // A reader has the cache on, and no clone whose commands npm could fall back on.
  vi.stubEnv('WEFT_PASS_CACHE', '');
  vi.stubEnv('WEFT_CACHE', join(packed, 'cache'));
  vi.stubEnv(
    'PATH',
    process.env.PATH.split(delimiter)
      .filter((entry) => !entry.startsWith(ROOT))
      .join(delimiter),
  );
  await followTutorial('tutorial-pass.md', folder);
  await followTutorial('tutorial-placer.md', folder);
  await checkInstall(folder);

  const bitstream = (name: string): string => join(folder, 'build', `${name}.bin`);
  expect(readFileSync(bitstream('placer')).equals(readFileSync(bitstream('stock')))).toBe(false);
  needTools(context, JUDGE_TOOLS);
  const design = {
    ...{ part: 'ice40hx1k-tq144', top: 'flicker', sources: [join(folder, 'flicker.v')] },
    ports: parsePorts('input clk, output [3:0] red, output green'),
    pins: pinsOfXdc(readFileSync(join(folder, 'pins.xdc'), 'utf8')),
  };
  const steps = randomStimulus(design.ports, { clocks: ['clk'], cycles: 600 });
  for (const name of ['absorb', 'placer']) await judge(design, bitstream(name), steps, packed);
});

test('an install from a git URL builds an example', async (context) => {
  if (!existsSync(join(ROOT, '.git')) && !process.env.CI) context.skip('needs a git checkout');
  const repository = tempFolder();
  await copySources(repository);
  const identity = [
    '-c',
    'user.name=Weft',
    '-c',
    'user.email=weft@example.invalid',
    '-c',
    'commit.gpgsign=false',
  ];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Snapshot']]) {
    await mustRun('git', args, repository);
  }
  const folder = emptyProject();
  writeFileSync(join(folder, 'package.json'), '{}');
  await mustRun('npm', ['install', `git+${pathToFileURL(repository).href}`], folder);
  cpSync(join(folder, 'node_modules', 'weft', 'examples', 'blinky'), join(folder, 'blinky'), {
    recursive: true,
  });
  await mustRun(join(folder, 'node_modules', '.bin', 'weft'), [...BATCH, 'blinky/build.tcl'], folder);
  const bitstream = readFileSync(join(folder, 'blinky', 'build', 'blinky.bin'));
  expect(bitstream.subarray(0, 8).toString('hex')).toBe('ff0000ff7eaa997e');
  await checkInstall(folder);
});
