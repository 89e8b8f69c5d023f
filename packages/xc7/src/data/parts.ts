import { once, WeftError } from '@weft/ir';
import { DEVICES, type Capacity, type DeviceInfo } from './devices.ts';

export type { Capacity };

/** What a part's name says. It needs no device data. */
export interface PartInfo {
  /** Canonical, such as `xc7a35tcpg236-1` or `xc7a35ticsg324-1L`. */
  readonly name: string;
  /** The database's folder for the family, such as `artix7`. */
  readonly series: string;
  readonly device: string;
  /** The die. An xc7a35t is an xc7a50t inside. */
  readonly fabric: string;
  readonly package: string;
  /** Without its dash, such as `1` or `2L`. */
  readonly speed: string;
  /** The database's folder with the pinout, which is the same for every speed grade. */
  readonly folder: string;
  /** The database has no folder, and so no IDCODE, for a part that only shares another's die. */
  readonly idcode: number;
  readonly capacity: Capacity;
}

const SERIES: Readonly<Record<string, string>> = { a: 'artix7', k: 'kintex7', s: 'spartan7', z: 'zynq7' };
/** The database has these in one speed grade, which is not the first. */
const FOLDERS: Readonly<Record<string, string>> = { xc7k325tffg900: 'xc7k325tffg900-2' };

/** A flip-chip package has a lead-free twin with the same pins, such as `fbv484` for `fbg484`. */
const twinsOf = (pack: string): string[] =>
  /^(fb|ff|sb)g/.test(pack) ? [pack, pack.replace('g', 'v')] : [pack];

function partsOf({ name, idcode, fabric, listedAs, packages, grades, capacity }: DeviceInfo): PartInfo[] {
  return Object.entries(packages).flatMap(([listed, ios]) =>
    twinsOf(listed).flatMap((pack) =>
      grades.map((grade): PartInfo => {
        const [variant, speed] = grade.split('-');
        return {
          name: `${name}${variant}${pack}-${speed}`,
          series: SERIES[name[3]],
          device: name,
          fabric,
          package: pack,
          speed,
          folder: FOLDERS[listedAs + listed] ?? `${listedAs}${listed}-1`,
          idcode,
          capacity: { ...capacity, ios },
        };
      }),
    ),
  );
}

/** The slowest speed grade of each package comes first. */
export const allParts = once((): readonly PartInfo[] => DEVICES.flatMap(partsOf));
export const partNames = once((): readonly string[] => allParts().map(({ name }) => name));

const DEVICE = /^(?:x([caq]))?(7(?:[ak]\d+t|v[xh]?\d+t|z0\d\ds(?=-|[cs]|$)(?!b)|[sz]\d+))([il]?)-?/;
const PACKAGE = '([a-z]{2,4}\\d{3,4})';
/** As Vivado writes it, and as it is printed on an order: `csg324-1L` and `L1CSG324I`. */
const TOOL_ORDER = new RegExp(`^${PACKAGE}(?:-?(\\d(?:il|l|q)?)[cei]?)?$`);
const SALES_ORDER = new RegExp(`^(l?)(\\d)${PACKAGE}[cei]?$`);

function refuse(written: string, text: string): never {
  throw new WeftError('Device 1-3', `Weft cannot build for '${written}': ${text}.`);
}

const listOf = (names: readonly string[]): string => [...new Set(names)].join(', ');

/** `undefined` for a name that is no 7-series part's. It fails, saying why, for one that the database lacks. */
export function findPartInfo(written: string): PartInfo | undefined {
  const text = written.trim().toLowerCase();
  const [start, market = 'c', stem, variant] = DEVICE.exec(text) ?? [];
  if (start === undefined) return undefined;
  const device = `x${market}${stem}`;
  const rest = text.slice(start.length);
  const sold = SALES_ORDER.exec(rest);
  const [pack, speed] = sold ? [sold[3], sold[2] + sold[1]] : (TOOL_ORDER.exec(rest)?.slice(1) ?? []);

  const ofDevice = allParts().filter((part) => part.device === device);
  if (ofDevice.length === 0) {
    const known = listOf(DEVICES.map(({ name }) => name));
    refuse(written, `Project X-Ray's database lacks the ${device}. It covers ${known}`);
  }
  const inPackage = ofDevice.filter((part) => part.package === pack);
  if (inPackage.length === 0) {
    const problem = pack ? `Project X-Ray's database lacks the ${device} in ${pack}` : 'it names no package';
    refuse(written, `${problem}. The packages are ${listOf(ofDevice.map((part) => part.package))}`);
  }
  const grades = speed?.toUpperCase().replace(/^1L$/, '1I?L') ?? '.*';
  const wanted = new RegExp(`^${device}${variant || '[il]?'}${pack}-${grades}$`);
  return (
    inPackage.find(({ name }) => wanted.test(name)) ??
    refuse(written, `it has no such speed grade. Use one of ${listOf(inPackage.map(({ name }) => name))}`)
  );
}
