import { toJson } from '../chip/format.ts';
import type { Artifact } from '../data/store.ts';
import { BUSES } from '../chip/feature-table.ts';
import { readJson, readRequired } from './source.ts';

export interface PackagePin {
  readonly name: string;
  readonly bank: number;
  /** Empty for a pin with no site. */
  readonly site: string;
  /** Such as `IO_L12P_T1_MRCC_35`. */
  readonly function: string;
}

/** A column of configuration frames. */
export interface FrameColumn {
  readonly address: number;
  readonly frames: number;
}

export interface Package {
  readonly idcode: number;
  readonly pins: readonly PackagePin[];
  /** The rows of frames, in the order of loading. */
  readonly frameRows: readonly (readonly FrameColumn[])[];
  /** Features, with their tiles, that every bitstream for the part must have. */
  readonly requiredFeatures: readonly string[];
}

type Numbered<T> = Readonly<Record<string, T>>;
type RawRow = {
  configuration_buses: Record<
    string,
    { configuration_columns: Numbered<{ frame_count: number }> } | undefined
  >;
};
interface RawPart {
  readonly idcode: number;
  readonly global_clock_regions: Readonly<Record<string, { rows: Numbered<RawRow> } | undefined>>;
}

function frameRows({ global_clock_regions }: RawPart): FrameColumn[][] {
  // Keys that are numbers come in rising order.
  return BUSES.flatMap((bus, block) =>
    ['top', 'bottom'].flatMap((half, bottom) =>
      Object.entries(global_clock_regions[half]?.rows ?? {}).map(([row, { configuration_buses }]) =>
        Object.entries(configuration_buses[bus]?.configuration_columns ?? {}).map(
          ([column, { frame_count }]) => ({
            address: (block << 23) | (bottom << 22) | (Number(row) << 17) | (Number(column) << 7),
            frames: frame_count,
          }),
        ),
      ),
    ),
  );
}

const lines = (text = ''): string[] => text.split(/\r?\n/).filter((line) => line.trim() !== '');

/** A part's pins and the order of its frames, as JSON. */
export const PACKAGE: Artifact = {
  version: 1,
  name: ({ folder }) => `${folder}.package`,
  compile(database, { series, folder }) {
    const paths = ['part.json', 'package_pins.csv', 'required_features.fasm'].map(
      (name) => `${series}/${folder}/${name}`,
    );
    database.expect(paths);
    const raw = readJson<RawPart>(database, paths[0]);
    const pins = lines(readRequired(database, paths[1]))
      .slice(1)
      .map((line): PackagePin => {
        const [name, bank, site, , role] = line.split(',');
        return { name, bank: Number(bank), site, function: role };
      });
    const requiredFeatures = lines(database.read(paths[2])?.toString()).map((line) => line.trim());
    return toJson({
      idcode: raw.idcode,
      pins,
      frameRows: frameRows(raw),
      requiredFeatures,
    } satisfies Package);
  },
};
