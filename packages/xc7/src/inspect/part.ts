import type { PropertyValue } from '@weft/device';
import type { PartInfo } from '../data/parts.ts';

const SERIES: Readonly<Record<string, string>> = {
  artix7: 'Artix-7',
  kintex7: 'Kintex-7',
  spartan7: 'Spartan-7',
  zynq7: 'Zynq-7000',
};

const CLOCK_REGIONS: Readonly<Record<string, number>> = {
  xc7a50t: 6,
  xc7a100t: 8,
  xc7a200t: 10,
  xc7s50: 6,
  xc7k70t: 8,
  xc7k160t: 10,
  xc7k325t: 14,
  xc7k480t: 16,
  xc7z010: 4,
  xc7z020: 6,
  xc7z030: 8,
  xc7z045: 14,
  xc7z100: 14,
};

/** A bank has two pins in fifty that belong to no pair. These packages bond part of a bank, in another ratio. */
const UNPAIRED: Readonly<Record<string, number | undefined>> = {
  'artix7 cpg236': 2,
  'kintex7 fbg484': 13,
  'kintex7 fbv484': 13,
  'kintex7 ffg901': 14,
  'kintex7 ffv901': 14,
  'zynq7 clg225': 0,
  'zynq7 clg400': 4,
};

export const clockRegionCount = ({ fabric }: PartInfo): number => CLOCK_REGIONS[fabric];

/** The user IO that can be half of a differential pair. */
export function pairedPins({ series, package: pack, capacity: { ios } }: PartInfo): number {
  return ios - (UNPAIRED[`${series} ${pack}`] ?? Math.round(ios / 25));
}

export function partProperties(info: PartInfo): Record<string, PropertyValue> {
  const { name, series, device, capacity } = info;
  const family = series.replace('zynq7', 'zynq');
  // The letter after the device marks a variant, which Vivado counts as a device of its own.
  const variant = name.slice(device.length, name.indexOf(info.package));
  return {
    ARCHITECTURE: family,
    ARCHITECTURE_FULL_NAME: SERIES[series],
    FAMILY: variant === 'l' ? `${family}l` : family,
    DEVICE: device + variant,
    PACKAGE: info.package,
    SPEED: `-${info.speed}`,
    IO_PIN_COUNT: Number(/\d+/.exec(info.package)),
    AVAILABLE_IOBS: capacity.ios,
    LUT_ELEMENTS: capacity.luts,
    FLIPFLOPS: capacity.registers,
    SLICES: capacity.slices,
    BLOCK_RAMS: capacity.ramb36,
    DSP: capacity.dsps,
    MMCM: capacity.cmts,
  };
}
