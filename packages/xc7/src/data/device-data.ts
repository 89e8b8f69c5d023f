import type { DeviceData } from '@weft/device';
import { memo, WeftError } from '@weft/ir';
import { ARTIFACTS } from '../chip/target.ts';
import { DIE } from '../compile/die.ts';
import { DEVICES } from './devices.ts';
import { PINNED } from './manifest.ts';
import { allParts, findPartInfo, type PartInfo } from './parts.ts';
import { currentStore, policy } from './store.ts';

/** The errors that mean that the data cannot be had. */
const NOT_AT_HAND = ['Device 1-5', 'Device 1-6'];

/** All the speed grades of a package use the same data. */
const namesOf = (parts: readonly PartInfo[]): string[] => [...new Set(parts.map((part) => part.package))];

function install(written: string): string[] | undefined {
  const ofDevice = allParts().filter(({ device }) => device === written.toLowerCase());
  const parts = ofDevice.length > 0 ? ofDevice : [findPartInfo(written) ?? []].flat();
  if (parts.length === 0) return undefined;
  const store = currentStore();
  // The die takes longest, so it goes last: whatever else is wrong shows at once.
  for (const artifact of [...ARTIFACTS.filter((other) => other !== DIE), DIE]) {
    for (const part of new Map(parts.map((part) => [artifact.name(part), part])).values())
      store.load(artifact, part, true);
  }
  return ofDevice.length > 0 ? namesOf(parts).map((name) => parts[0].device + name) : [parts[0].name];
}

function describe(): string[] {
  const store = currentStore();
  const checks = ARTIFACTS.map((artifact) => {
    const samples = new Map(allParts().map((part) => [artifact.name(part), part]));
    const isKept = memo(
      (name: string) => typeof store.find(artifact, samples.get(name) ?? allParts()[0]) !== 'string',
    );
    return (part: PartInfo): boolean => isKept(artifact.name(part));
  });
  const ready = allParts().filter((part) => checks.every((check) => check(part)));
  const installed = DEVICES.flatMap(({ name }) => {
    const packages = namesOf(ready.filter(({ device }) => device === name));
    return packages.length > 0 ? packages.map((pack) => name + pack).join(' ') : [];
  });
  return [
    `Source:    ${store.source.description}`,
    `Cache:     ${store.folder}`,
    ...(installed.length > 0 ? installed : ['none']).map(
      (line, i) => (i ? '' : 'Installed:').padEnd(11) + line,
    ),
  ];
}

/** A process keeps the data that it has loaded, so it keeps the version too. */
const versions = new Map<string, string>();

function version(): string {
  const { source } = currentStore();
  let known = versions.get(source.key);
  if (known === undefined) {
    const paths = Object.entries(PINNED.folders).flatMap(([folder, files]) =>
      Object.keys(files ?? {}).map((name) => `${folder}/${name}`),
    );
    versions.set(source.key, (known = `${source.key} ${source.fingerprint(paths)}`));
  }
  return known;
}

export const deviceData: Required<DeviceData> = {
  version,
  watch: (watcher) => void (policy.watcher = watcher),
  install,
  describe,
  ifAtHand(work) {
    policy.beforeFetch = () => {
      throw new WeftError('Device 1-5', 'The device data is not installed.');
    };
    try {
      return work();
    } catch (error) {
      if (error instanceof WeftError && NOT_AT_HAND.includes(error.id)) return undefined;
      throw error;
    } finally {
      policy.beforeFetch = undefined;
    }
  },
};
