import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { DataWatcher } from '@weft/device';
import { WeftError } from '@weft/ir';
import { cacheFolder, readIfPresent, tryToWrite } from './cache.ts';
import type { Database, Source } from './database.ts';
import { blobId, idOf, type Manifest } from './manifest.ts';
import { asBuffer, transfer } from './transfer.ts';
import type { Download } from './worker/protocol.ts';

const REPOSITORY = 'openXC7/prjxray-db';

/** Downloads are kept, so that a run that was cut short goes on where it was, and a rebuild needs no network. */
const keptFile = (id: string): string => path.join(cacheFolder(), 'downloads', `${id}.gz`);

function readKept(id: string): Buffer | undefined {
  const packed = readIfPresent(keptFile(id));
  try {
    const bytes = packed && gunzipSync(packed);
    return bytes && blobId(bytes) === id ? bytes : undefined;
  } catch {
    return undefined;
  }
}

function fetchFiles(
  files: readonly Download[],
  watcher: DataWatcher,
  have: Map<string, Buffer>,
): string | undefined {
  const ids = new Map(files.map(({ path, id }) => [path, id]));
  const reasons = new Set<string>();
  let done = 0;
  const failure = transfer({ kind: 'download', files }, (report) => {
    if (report.kind === 'file') {
      const id = ids.get(report.path) ?? '';
      have.set(id, asBuffer(report.bytes));
      tryToWrite(keptFile(id), gzipSync(report.bytes, { level: 1 }));
      done++;
    } else if (report.kind === 'progress') {
      const megabytes = (report.received / 1e6).toFixed(1);
      watcher.progress(done / (files.length + 1), `${done} of ${files.length} files, ${megabytes} MB`);
    } else if (report.kind === 'retry' && !reasons.has(report.reason)) {
      reasons.add(report.reason);
      watcher.info('Device 1-4', `Trying ${report.path} again: ${report.reason}.`);
    }
  });
  watcher.progress(1, '');
  return failure;
}

/** `mirror` serves the same files under the same paths. `beforeFetch` may throw to forbid the network. */
export function downloadSource(
  manifest: Manifest,
  watcher: DataWatcher,
  mirror?: string,
  beforeFetch?: () => void,
): Source {
  const { commit } = manifest;
  const base = mirror?.replace(/\/+$/, '') || `https://raw.githubusercontent.com/${REPOSITORY}/${commit}`;
  const advice =
    `On a machine with a network, get https://github.com/${REPOSITORY}/archive/${commit}.tar.gz, ` +
    'and set WEFT_XRAY_DB to that file here. Behind a proxy, set HTTPS_PROXY.';

  function open(): Database {
    const have = new Map<string, Buffer>();
    const expect = (paths: readonly string[]): void => {
      const missing = new Map<string, Download>();
      for (const path of paths) {
        const id = idOf(manifest, path);
        if (id === undefined || have.has(id)) continue;
        const kept = readKept(id);
        if (kept) have.set(id, kept);
        else missing.set(id, { path, id, url: `${base}/${path}` });
      }
      if (missing.size === 0) return;
      beforeFetch?.();
      const count = `${missing.size} ${missing.size === 1 ? 'file' : 'files'}`;
      watcher.info('Device 1-4', `Downloading ${count} of device data from ${base}.`);
      const failure = fetchFiles([...missing.values()], watcher, have);
      if (failure !== undefined)
        throw new WeftError(
          'Device 1-5',
          `Cannot download the device data from ${base}: ${failure}. ${advice}`,
        );
    };
    return {
      expect,
      read(path) {
        expect([path]);
        return have.get(idOf(manifest, path) ?? '');
      },
    };
  }
  return {
    key: commit.slice(0, 12),
    description: `${REPOSITORY} at commit ${commit.slice(0, 12)}`,
    open,
    fingerprint: () => commit,
  };
}
