import type { Notes } from './device.ts';

/** Hears how the fetching and compiling of device data goes. */
export interface DataWatcher extends Notes {
  /** `fraction` runs from 0 to 1, and is 1 at the end however the work ends. */
  progress(fraction: number, detail: string): void;
}

/** The device data of a family that does not come with Weft. */
export interface DeviceData {
  /** Takes the place of any earlier watcher. */
  watch(watcher: DataWatcher): void;
  /** Fetches and stores all that a part needs, and names what is then ready. `undefined` for another family's part. */
  install(part: string): readonly string[] | undefined;
  /** Lines that tell where the data comes from, and what is ready. */
  describe(): readonly string[];
  /** Changes whenever the data does, and loads none. Without it, nothing that uses the family is cached. */
  version?(): string;
  /** What `work` gives, or `undefined` if it needs data that would have to be downloaded or cannot be had. */
  ifAtHand<T>(work: () => T): T | undefined;
}
