import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { DELAYS } from '../../packages/xc7/src/compile/delays.ts';
import { DIE } from '../../packages/xc7/src/compile/die.ts';
import { PACKAGE } from '../../packages/xc7/src/compile/package.ts';
import { downloadSource } from '../../packages/xc7/src/data/download.ts';
import { blobId, idOf, PINNED } from '../../packages/xc7/src/data/manifest.ts';
import { allParts, findPartInfo, partNames } from '../../packages/xc7/src/data/parts.ts';
import { currentStore, loadArtifact, policy, Store } from '../../packages/xc7/src/data/store.ts';
import { manifestOf } from '../../tools/xc7-manifest/select.ts';
import { tempFolder } from '../support/folders.ts';
import { mustRun, succeeded } from '../support/process.ts';
import { runScript, weft } from '../support/weft.ts';
import { dataServer } from './support/data-server.ts';
import { ARCHIVE, DATABASE, DATABASE_ENV, needDatabase } from './support/database.ts';

const PART = findPartInfo('xc7z010clg400-1');
const FILES = ['part.json', 'package_pins.csv', 'required_features.fasm'].map(
  (name) => `zynq7/${PART.folder}/${name}`,
);
const [, PINS] = FILES;

const filesIn = (folder: string) =>
  fs.readdirSync(folder, { recursive: true }).filter((name) => fs.statSync(join(folder, name)).isFile());
const copyOf = (names: string[], prefix = '') =>
  Object.fromEntries(names.map((name) => [prefix + name, fs.readFileSync(join(DATABASE, name))]));
const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;

describe('part names', () => {
  test.each([
    ['xc7a35t-csg324-1', 'xc7a35tcsg324-1'],
    ['XC7A35TCPG236-1', 'xc7a35tcpg236-1'],
    ['xc7a35tcpg236', 'xc7a35tcpg236-1'],
    ['7a35tcpg236', 'xc7a35tcpg236-1'],
    ['xc7a35ticsg324-1L', 'xc7a35ticsg324-1L'],
    ['xc7a35ti-csg324-1l', 'xc7a35ticsg324-1L'],
    ['xc7a35ticsg324', 'xc7a35ticsg324-1L'],
    ['xc7a100tcsg324-2L', 'xc7a100tcsg324-2L'],
    ['xc7a100tlcsg324-2L', 'xc7a100tlcsg324-2L'],
    ['XC7A35T-1CPG236C', 'xc7a35tcpg236-1'],
    ['XC7A35T-L1CSG324I', 'xc7a35ticsg324-1L'],
    ['xc7a200t-sbg484-1', 'xc7a200tsbg484-1'],
    ['xc7s50csga324-1IL', 'xc7s50csga324-1IL'],
    ['xc7s50-csga324-1', 'xc7s50csga324-1'],
    ['xc7k325tffg900-2', 'xc7k325tffg900-2'],
    ['xc7z007sclg400-1', 'xc7z007sclg400-1'],
    ['xc7z020-clg484-1', 'xc7z020clg484-1'],
  ])('%s is %s', (written, name) => expect(findPartInfo(written).name).toBe(name));

  test('each canonical name finds itself, and the pinned database has its files', () => {
    expect(partNames().filter((name) => findPartInfo(name).name !== name)).toEqual([]);
    const paths = allParts().flatMap(({ series, fabric, folder }) => [
      `${series}/${fabric}/tilegrid.json`,
      `${series}/${folder}/package_pins.csv`,
    ]);
    expect(paths.filter((path) => !idOf(PINNED, path))).toEqual([]);
  });

  test.each([
    ['xc7s25csga324-1', 'lacks the xc7s25'],
    ['xc7vx485tffg1761-2', 'lacks the xc7vx485t'],
    ['xc7z012sclg485-1', 'lacks the xc7z012s'],
    ['xa7a35tcpg236-1I', 'lacks the xa7a35t'],
    ['xc7z030sbg485-1', 'lacks the xc7z030 in sbg485'],
    ['xc7a35t', 'names no package'],
    ['xc7a35tcpg236-4', 'no such speed grade'],
  ])('%s is refused', (written, text) => expect(() => findPartInfo(written)).toThrow(text));

  test("another family's name is not ours", () => {
    for (const name of ['ice40up5k-sg48', 'xcku040-ffva1156-2-e', 'xc6slx9', ''])
      expect(findPartInfo(name)).toBeUndefined();
  });
});

describe('with the database', () => {
  let cache, messages, expected;
  const store = () => currentStore();
  const ids = () =>
    messages.splice(0).map((text) => text.replace(/ (the )?(\d+ files? of )?device data.*/, ''));

  beforeEach((context) => {
    needDatabase(context);
    expected = loadArtifact(PACKAGE, PART);
    [cache, messages] = [tempFolder(), []];
    const note = (id, text) => messages.push(`${id} ${text}`);
    policy.watcher = { info: note, warning: note, progress() {} };
    vi.stubEnv('WEFT_CACHE', cache);
    for (const name of ['http_proxy', 'https_proxy', 'no_proxy'])
      for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, '');
  });
  afterEach(() => vi.unstubAllEnvs());

  async function serve(faults = {}) {
    const server = await dataServer(DATABASE, faults);
    vi.stubEnv('WEFT_XRAY_DB', '');
    vi.stubEnv('WEFT_XRAY_URL', server.url);
    return server;
  }

  test('the table of parts agrees with it on IDCODEs and pin counts', () => {
    const listed = allParts().filter(({ series, name }) => fs.existsSync(join(DATABASE, series, name)));
    expect(listed.length).toBeGreaterThan(80);
    for (const { series, name, idcode, capacity } of listed) {
      const read = (file: string) => fs.readFileSync(join(DATABASE, series, name, file), 'utf8');
      const ios = read('package_pins.csv').match(/,IO_/g).length;
      expect([name, JSON.parse(read('part.json')).idcode, ios]).toEqual([name, idcode, capacity.ios]);
    }
  });

  test('the manifest has the hash of each table of bits', () => {
    const tables = filesIn(DATABASE).filter((name) => /(segbits|ppips)_\w+(\.block_ram)?\.db$/.test(name));
    expect(tables.length).toBeGreaterThan(300);
    expect(tables.filter((name) => idOf(PINNED, name) !== blobId(copyOf([name])[name]))).toEqual([]);
  });

  describe('a download', () => {
    test('takes just the files that a die needs, and gives what a checkout gives', async () => {
      const { url, requests } = await serve();
      // A few of the shared files are rebuilt, so their hashes are not the pinned ones.
      const zynq = filesIn(DATABASE).filter((name) => name.startsWith('zynq7'));
      const manifest = manifestOf(
        'test',
        zynq.map((name) => [name, blobId(copyOf([name])[name])]),
      );
      const die = new Store(downloadSource(manifest, policy.watcher, url), policy.watcher).load(DIE, PART);
      const asked = await requests();
      expect(asked.length).toBe(new Set(asked).size);
      expect(asked.filter((name) => /xc7z020|clg|GTX/.test(name))).toEqual([]);
      expect(ids()).toEqual(['Device 1-4 Downloading', 'Device 1-4 Compiling', 'Device 1-4 Downloading']);
      for (const [name, value] of Object.entries(DATABASE_ENV)) vi.stubEnv(name, value);
      expect(same(die, loadArtifact(DIE, PART))).toBe(true);
    });

    test('outlasts a cut, a busy server and a wrong byte', async () => {
      const { requests } = await serve({ [FILES[0]]: [503, 'none'], [PINS]: ['cut', 'corrupt', 'none'] });
      expect(same(store().load(PACKAGE, PART), expected)).toBe(true);
      expect((await requests()).sort()).toEqual([...FILES, FILES[0], PINS, PINS].sort());
      expect(messages.join()).toContain('does not have the expected hash');
    });

    test('that fails keeps nothing wrong, and the next fetches only the rest', async () => {
      const { requests } = await serve({ [PINS]: ['cut', 'cut', 404, 'none'] });
      expect(() => store().load(PACKAGE, PART)).toThrow(/package_pins.csv: .* 404.*WEFT_XRAY_DB/);
      await requests();
      expect(same(store().load(PACKAGE, PART), expected)).toBe(true);
      expect(await requests()).toEqual([PINS]);
    });

    test('is not repeated to rebuild a damaged cache, unless it is damaged too', async () => {
      const { requests } = await serve();
      store().load(PACKAGE, PART);
      await requests();
      for (const name of filesIn(cache))
        if (name.includes('.package') || name.includes(idOf(PINNED, PINS)))
          fs.truncateSync(join(cache, name), 99);
      expect(same(store().load(PACKAGE, PART), expected)).toBe(true);
      expect(await requests()).toEqual([PINS]);
    });

    test('goes through a proxy, but for the hosts in no_proxy', async () => {
      const { url, requests } = await serve();
      vi.stubEnv('HTTP_PROXY', url.replace('http://', ''));
      expect(same(store().load(PACKAGE, PART), expected)).toBe(true);
      expect(await requests()).toContain('CONNECT');
      vi.stubEnv('WEFT_CACHE', tempFolder());
      vi.stubEnv('NO_PROXY', '127.0.0.1');
      store().load(PACKAGE, PART);
      expect((await requests()).sort()).toEqual([...FILES].sort());
    });
  });

  describe('the cache', () => {
    test('is rebuilt when a bit flips, or it is cut short or emptied', () => {
      store().load(PACKAGE, PART);
      const file = join(cache, filesIn(cache)[0]);
      const good = fs.readFileSync(file);
      const flipped = (at: number) => good.map((byte, i) => (i === at ? byte ^ 1 : byte));
      for (const bytes of [flipped(40), flipped(good.length - 6), good.subarray(0, -1), Buffer.alloc(0)]) {
        fs.writeFileSync(file, bytes);
        messages.length = 0;
        expect(same(store().load(PACKAGE, PART), expected)).toBe(true);
        expect(messages[0]).toMatch(/^Device 1-7 .* is damaged/);
        expect(same(fs.readFileSync(file), good)).toBe(true);
      }
      messages.length = 0;
      store().load(PACKAGE, PART);
      expect(messages).toEqual([]);
    });

    test('keeps two databases apart, and sees an edit to one', () => {
      const copy = tempFolder(copyOf(FILES));
      const pinsFrom = (database: string) => {
        vi.stubEnv('WEFT_XRAY_DB', database);
        return JSON.parse(Buffer.from(store().load(PACKAGE, PART)).toString()).pins.length;
      };
      const count = pinsFrom(copy);
      fs.appendFileSync(join(copy, PINS), 'Z99,34,IOB_X0Y0,TILE,IO_0_34\n');
      expect([pinsFrom(copy), pinsFrom(DATABASE), pinsFrom(copy)]).toEqual([count + 1, count, count + 1]);
    });

    test('that cannot be written stops only an install', async () => {
      await serve();
      vi.stubEnv('WEFT_CACHE', join(tempFolder({ file: '' }), 'file'));
      expect(same(store().load(PACKAGE, PART), expected)).toBe(true);
      expect(messages.at(-1)).toMatch(/^Device 1-8 .*WEFT_CACHE/);
      expect(() => store().load(PACKAGE, PART, true)).toThrow('Cannot keep');
    });
  });

  describe('WEFT_XRAY_DB', () => {
    const loadFrom = (place: string) => vi.stubEnv('WEFT_XRAY_DB', place) && store().load(PACKAGE, PART);
    const archives = async () => {
      const files = copyOf(FILES, 'prjxray-db-main/');
      const folder = join(tempFolder({ 'dé jà/db.zip': zipSync(files) }), 'dé jà');
      await mustRun('tar', ['-czf', join(folder, 'db.tar.gz'), '.'], tempFolder(files));
      return ['db.zip', 'db.tar.gz'].map((name) => join(folder, name));
    };

    test('may name a .zip or a .tar.gz', async () => {
      for (const archive of [...(await archives()), ARCHIVE])
        expect(same(loadFrom(archive), expected)).toBe(true);
    });

    test('is refused by name when it is absent, cut short, or no database', async () => {
      const cut = await archives();
      for (const archive of cut) fs.truncateSync(archive, fs.statSync(archive).size >> 1);
      const text = join(tempFolder({ 'notes.txt': 'Not an archive.\n'.repeat(99) }), 'notes.txt');
      for (const place of [...cut, text])
        expect(() => loadFrom(place)).toThrow(`'${place}': it cannot be unpacked`);
      expect(() => loadFrom(`${text}x`)).toThrow('there is no such file or folder');
      expect(() => loadFrom(dirname(text))).toThrow(`lacks ${FILES[0]}`);
      expect(filesIn(cache)).toEqual([]);
    });

    test('may not lack a table of bits, which would pass for a tile with none', () => {
      vi.stubEnv('WEFT_XRAY_DB', tempFolder());
      const database = store().source.open();
      expect(() => database.read('artix7/segbits_int_l.db')).toThrow('lacks artix7/segbits_int_l.db');
      expect(database.read('artix7/segbits_null.db')).toBeUndefined();
    });
  });

  describe('the command', () => {
    test('installs and lists', async () => {
      vi.stubEnv('WEFT_CACHE', DATABASE_ENV.WEFT_CACHE);
      const installed = succeeded(
        await weft(['device', 'install', 'XC7Z010-clg400', 'ice40up5k-sg48'], cache),
      );
      expect(installed.stdout).toMatch(/Installed: xc7z010clg400-1\n.*comes with Weft/);
      expect(succeeded(await weft(['device', 'list'], cache)).stdout).toContain('xc7z010clg400');
      vi.stubEnv('WEFT_CACHE', cache);
      expect(succeeded(await weft(['device', 'list'], cache)).stdout).toContain('Installed: none');
      expect(filesIn(cache)).toEqual([]);
    });

    test('says how to get the data when it is offline', async () => {
      await (await serve()).stop();
      const { status, stderr } = await weft(['device', 'install', PART.name], cache);
      expect(status).toBe(1);
      expect(stderr).toMatch(/^ERROR: \[Device 1-5\] .*ECONNREFUSED.*\.tar\.gz.*WEFT_XRAY_DB.*\n$/);
    });

    test('synthesises with no download, and two first runs at once both get the delays', async () => {
      const { requests } = await serve();
      const ports = { c: { direction: 'input', bits: [2] }, q: { direction: 'output', bits: [3] } };
      const cells = { r: { type: 'FDRE', connections: { C: [2], CE: ['1'], R: [3], D: ['1'], Q: [3] } } };
      const folder = tempFolder({
        'top.v': 'module top(input c, output reg q); always @(posedge c) q <= !q; endmodule\n',
        'synth.tcl': `read_verilog top.v; synth_design -top top -part ${PART.name}; puts [get_cells]`,
        'top.json': JSON.stringify({ modules: { top: { ports, cells } } }),
        'timing.tcl': `read_json top.json; link_design -top top -part ${PART.name}
          create_clock -period 10 [get_ports c]; report_timing_summary`,
      });
      expect(succeeded(await runScript('synth.tcl', folder)).stdout).toMatch(
        /Timing +not analysed.*device install/,
      );
      expect(await requests()).toEqual([]);
      const runs = await Promise.all([1, 2].map(() => runScript('timing.tcl', folder)));
      for (const run of runs) expect(succeeded(run).stdout).toMatch(/Timing +estimated/);
      expect(runs.map(({ stdout }) => stdout).join()).toContain('[Device 1-4] Downloading');
      expect(typeof store().find(DELAYS, PART)).toBe('object');
      expect(filesIn(cache).filter((name) => name.endsWith('.tmp'))).toEqual([]);
    });
  });
});
