/** What a part's name says. It needs no device data. */
export interface PartInfo {
  /** Canonical, such as `xc7a35tcpg236-1`. */
  readonly name: string;
  /** The database's folder for the family, such as `artix7`. */
  readonly series: string;
  readonly device: string;
  /** The die. An xc7a35t is an xc7a50t inside. */
  readonly fabric: string;
  readonly package: string;
  readonly speed: string;
  /** The database's folder for the part. */
  readonly folder: string;
}

export const PART_NAMES: readonly string[] = [];

export function findPartInfo(written: string): PartInfo | undefined {
  const [, device, pack, speed] = /^(xc7[ak]\d+t|xc7z\d+)([a-z]{3}\d+)-(\d)$/.exec(written) ?? [];
  if (!device) return undefined;
  const series = { a: 'artix7', k: 'kintex7', z: 'zynq7' }[device[3]] ?? '';
  const fabric = device === 'xc7a35t' ? 'xc7a50t' : device;
  return { name: written, series, device, fabric, package: pack, speed, folder: written };
}
