import fs from 'node:fs';
import path from 'node:path';
import type { DataWatcher } from '@weft/device';
import { WeftError } from '@weft/ir';
import { cacheFolder, fromStart, packEntry, readIfPresent, tryToWrite, unpackEntry } from './cache.ts';
import type { Database, Source } from './database.ts';
import { downloadSource } from './download.ts';
import { localSource } from './local.ts';
import { PINNED } from './manifest.ts';
import type { PartInfo } from './parts.ts';

/** Something that is compiled from the database once, and kept. */
export interface Artifact {
  /** Raise it with any change to what `compile` makes. */
  readonly version: number;
  /** Parts that share a name share the file. */
  name(part: PartInfo): string;
  compile(database: Database, part: PartInfo): Uint8Array;
}

/** The artifacts of one database. */
export class Store {
  readonly folder: string;

  constructor(
    readonly source: Source,
    private readonly watcher: DataWatcher,
  ) {
    this.folder = path.join(cacheFolder(), source.key);
  }

  /** Whether it has a file for the artifact, which may yet be damaged or stale. */
  has(artifact: Artifact, part: PartInfo): boolean {
    return fs.existsSync(this.fileOf(artifact, part));
  }

  /** The stored bytes, or why there are none. */
  find(artifact: Artifact, part: PartInfo): Uint8Array | 'absent' | 'damaged' | 'stale' {
    const bytes = readIfPresent(this.fileOf(artifact, part));
    const entry = bytes && unpackEntry(bytes);
    if (!entry) return bytes ? 'damaged' : 'absent';
    return entry.fingerprint === this.source.fingerprint(entry.paths) ? entry.payload : 'stale';
  }

  /** A cache that cannot be written costs only time, so that is an error only with `mustKeep`. */
  load(artifact: Artifact, part: PartInfo, mustKeep = false): Uint8Array {
    const found = this.find(artifact, part);
    if (typeof found !== 'string') return found;
    const file = this.fileOf(artifact, part);
    if (found === 'damaged') this.watcher.warning('Device 1-7', `'${file}' is damaged, so Weft rebuilds it.`);

    const database = this.source.open();
    const paths = new Set<string>();
    const read = (name: string): Buffer | undefined => {
      const bytes = database.read(name);
      if (paths.size === 0) {
        const when = found === 'stale' ? 'which has changed' : 'once';
        const text = `Compiling the device data ${artifact.name(part)} from ${this.source.description}, ${when}.`;
        this.watcher.info('Device 1-4', text);
      }
      paths.add(name);
      return bytes;
    };
    const payload = artifact.compile({ expect: database.expect, read }, part);

    const fingerprint = this.source.fingerprint([...paths]);
    const failure = tryToWrite(file, packEntry({ payload, paths: [...paths], fingerprint }));
    if (failure !== undefined) {
      const text = `Cannot keep the device data (${failure}). Set WEFT_CACHE to a folder that can be written.`;
      if (mustKeep) throw new WeftError('Device 1-8', text);
      this.watcher.warning('Device 1-8', text);
    }
    return payload;
  }

  private fileOf(artifact: Artifact, part: PartInfo): string {
    return path.join(this.folder, `${artifact.name(part)}-${artifact.version}`);
  }
}

/** Data is loaded deep inside passes and queries, so these two hold for the whole process. */
export const policy: { watcher: DataWatcher; beforeFetch?: () => void } = {
  watcher: { info() {}, warning() {}, progress() {} },
};

/** The store that the environment names. */
export function currentStore(): Store {
  const { WEFT_XRAY_DB, WEFT_XRAY_URL } = process.env;
  const { watcher, beforeFetch } = policy;
  const source = WEFT_XRAY_DB
    ? localSource(fromStart(WEFT_XRAY_DB))
    : downloadSource(PINNED, watcher, WEFT_XRAY_URL, beforeFetch);
  return new Store(source, watcher);
}

/** The bytes start on a multiple of 8 in their buffer, so typed arrays can view them. */
export const loadArtifact = (artifact: Artifact, part: PartInfo): Uint8Array =>
  currentStore().load(artifact, part);
