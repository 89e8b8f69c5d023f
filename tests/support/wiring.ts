// Follows signals through a decoded bitstream, for the blocks that have no simulation model.

import { writeFileSync } from 'node:fs';
import type { Configuration } from './configuration.ts';
import { readConfiguration } from './decode.ts';
import type { Design } from './design.ts';
import { checkColumnBuffers } from './enables.ts';
import { hardSites, settingsOf, type Site } from './hard-blocks.ts';
import { Nets } from './nets.ts';
import { globalPads, packagePins } from './parts.ts';
import { mustRun } from './process.ts';

const OUTPUT = /^(LOCK|SDO|CLK[HL]F(_FABRIC)?)$/;
const TRACED = ['PLL', 'HFOSC', 'LFOSC', 'RGBA_DRV', 'WARMBOOT'];
const ioWire = (pad: string, pin: string): string => pad.replace(/\d$/, (z) => `io_${z}/${pin}`);

/** A name for a block, which tells the PLLs of the 8k die apart. */
export function blockName({ type, name }: Site): string {
  return type === 'PLL' ? `PLL@${name.replace(' ', ',')}` : type;
}

/** The name of what drives each wire at which a signal can enter the fabric. */
function entries(bits: Configuration, sites: Site[], ports: Map<string, string>): Map<string, string> {
  const drivers = new Map(ports);
  const names = new Map<string, string>();
  const direct = (wire: string, name: string): void => {
    const network = Number(wire.at(-1));
    if (bits.directGlobals.has(network)) names.set(`0,0,glb_netwk_${network}`, name);
  };
  for (const site of sites) {
    for (const [pin, wire] of site.pins) {
      if (!OUTPUT.test(pin)) continue;
      const name = `${blockName(site)}.${pin.replace('_FABRIC', '')}`;
      if (wire.includes('glb_netwk')) direct(wire, name);
      else names.set(wire, name);
    }
    // A PLL's outputs take over the input paths of two I/O cells. The top bit of its type is for the second.
    const type = settingsOf(site, bits).PLLTYPE ?? '000';
    for (const [pin, pad] of site.pads) {
      if (pin === 'PLLOUT_A' ? type !== '000' : type[0] === '1')
        drivers.set(pad, `${blockName(site)}.${pin}`);
    }
  }
  for (const [pad, name] of drivers) names.set(ioWire(pad, 'D_IN_0'), name);
  for (const [network, pad] of globalPads(bits.part))
    direct(String(network), drivers.get(pad) ?? `pad ${pad}`);
  return names;
}

/**
 * Says what reaches each output port, and each input of the PLLs, oscillators, RGB driver and warm boot block,
 * such as `{ 'HFOSC.CLKHFEN': 'enable', led: 'register on HFOSC.CLKHF', 'WARMBOOT.S0': '1' }`. It sees through
 * LUTs that only pass a signal on. What is 0, as an open pin is, is left out.
 */
export async function traceWiring(asc: string, design: Design): Promise<Record<string, string>> {
  const bits = readConfiguration(asc, design.part);
  const sites = hardSites(design.part).filter(({ type }) => TRACED.includes(type));
  const pads = new Map(packagePins(design.part).map(({ name, x, y, z }) => [name, [x, y, z].join()]));
  const ports = new Map(
    Object.entries(design.pins).flatMap(([port, pin]) => {
      const pad = pads.get(pin);
      return pad === undefined ? [] : [[pad, port] as const];
    }),
  );
  const sources = entries(bits, sites, ports);

  // icebox_vlog stops at some PLLs, and takes the oscillators for pads. So it gets the fabric alone.
  const fabric = readConfiguration(asc, design.part);
  for (const { settings } of sites) for (const at of settings.values()) fabric.set(...at, '0');
  writeFileSync(`${asc}.fabric`, fabric.text().replace(/^\.extra_bit .*\n/gm, ''));
  const { stdout: chip } = await mustRun('icebox_vlog', [`${asc}.fabric`], '.');
  const nets = new Nets(chip);
  checkColumnBuffers(bits, nets);

  const pairs = (pattern: RegExp): Map<string, string> =>
    new Map([...chip.matchAll(pattern)].map(({ groups = {} }) => [groups.net, groups.from]));
  const logic = new Map([
    ...pairs(/^assign (?<net>\w+) *= \/\* (?:LUT|CARRY) .*?\*\/ (?<from>.*);$/gm),
    ...pairs(/^\/\* FF .*?\*\/ assign (?<net>\w+) = (?<from>\w+);$/gm),
  ]);
  const clocks = pairs(/^\/\* FF .*?\*\/ always @\(posedge (?<from>\w+)\) if \(.*?\) (?<net>\w+) <=/gm);

  const origin = (net = "1'b0"): string => {
    if (/^1'b[01]$/.test(net)) return net.slice(3);
    const wires = nets.wires.get(net);
    if (!wires) return `logic ${net}`;
    const found = wires.flatMap((wire) => sources.get(wire) ?? (wire.includes('/D_IN_') ? wire : []));
    if (logic.has(net)) found.push(origin(logic.get(net)));
    if (clocks.has(net)) found.push(`register on ${origin(clocks.get(net))}`);
    return found.join(' and ') || 'nothing';
  };
  const sinks = [
    ...[...ports].map(([pad, port]) => [port, ioWire(pad, 'D_OUT_0')]),
    ...sites.flatMap((site) =>
      [...site.pins]
        .filter(([pin]) => !OUTPUT.test(pin))
        .map(([pin, wire]) => [`${blockName(site)}.${pin}`, wire]),
    ),
  ];
  const traced = sinks.map(([name, wire]) => [name, origin(nets.on(wire))]);
  return Object.fromEntries(traced.filter(([, source]) => source !== '0'));
}
