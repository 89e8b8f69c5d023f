// Installs Weft as users do. It needs the npm registry, or a warm npm cache.

import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { mustRun, run } from './support/process.ts';
import { BATCH, ROOT } from './support/weft.ts';

const NPM_FLAGS = ['--prefer-offline', '--no-audit', '--no-fund'];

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

async function installAndBuild(spec: string): Promise<void> {
  const folder = join(tempFolder(), 'mon projet é');
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  // Any look-up of our own packages would fail, since this registry is no address at all.
  writeFileSync(join(folder, '.npmrc'), '@weft:registry=file:///no-registry/\n');
  await mustRun('npm', ['install', ...NPM_FLAGS, spec], folder);

  const installed = join(folder, 'node_modules', 'weft');
  expect(readFileSync(join(folder, 'package-lock.json'), 'utf8')).not.toContain('@weft/');
  expect(readdirSync(installed)).not.toContain('packages');
  const notices = readFileSync(join(installed, 'dist', 'THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['immer', 'tsyringe', 'zod']) expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));

  cpSync(join(installed, 'examples', 'blinky'), join(folder, 'blinky'), { recursive: true });
  const command = join(folder, 'node_modules', '.bin', 'weft');
  await mustRun(command, [...BATCH, 'blinky/build.tcl'], folder);
  const bitstream = readFileSync(join(folder, 'blinky', 'build', 'blinky.bin'));
  expect(bitstream.subarray(0, 8).toString('hex')).toBe('ff0000ff7eaa997e');
  await expectDownloadToStart(command, folder);
}

test('the lock file holds no download address', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toMatch(/"resolved": "(?!packages\/)/);
});

test('the tarball of `npm pack` builds an example', async () => {
  const folder = tempFolder();
  await mustRun('npm', ['pack', '--pack-destination', folder], ROOT);
  await installAndBuild(join(folder, readdirSync(folder)[0]));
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
  await installAndBuild(`git+${pathToFileURL(repository).href}`);
});
