// The PLLs, DSPs, SPRAMs and other blocks that IceStorm's chip database lists as extra cells.

import type { Configuration } from './configuration.ts';
import type { Nets } from './nets.ts';
import { chipTables } from './parts.ts';

export interface Site {
  type: string;
  /** Its place, such as `0 5 0`. */
  name: string;
  /** The wire (`x,y,name`) of each pin. A bit of a bus is named like `A_3`. */
  pins: Map<string, string>;
  /** The I/O cell (`x,y,z`) of each pin that goes through one. */
  pads: Map<string, string>;
  /** The tile and function of each configuration bit. */
  settings: Map<string, [number, number, string]>;
}

export function hardSites(part: string): Site[] {
  const cells = chipTables(part).matchAll(/^\.extra_cell (.*) (\w+)\n((?:\w.*\n)+)/gm);
  return [...cells].map(([, name, type, rows]) => {
    const site: Site = { type, name, pins: new Map(), pads: new Map(), settings: new Map() };
    for (const row of rows.trim().split('\n')) {
      const [key, x, y, what] = row.split(' ');
      if (key === 'LOCKED') continue;
      if (/^\d$/.test(what)) site.pads.set(key, [x, y, what].join());
      else if (/^PLLCONFIG_/.test(what)) site.settings.set(key, [+x, +y, `PLL.${what}`]);
      else if (/^(cbit|SDA_)/i.test(what)) site.settings.set(key, [+x, +y, `IpConfig.${what}`]);
      else site.pins.set(key, [x, y, what].join());
    }
    return site;
  });
}

/** Gathers entries such as `A_0` and `A_1` into one list for `A`, most significant first. */
function buses(entries: [string, string][]): Map<string, string[]> {
  const lists = new Map<string, string[]>();
  for (const [key, value] of entries) {
    const [, name, index = '0'] = /^(.*?)(?:_(\d+))?$/.exec(key) ?? [];
    const list = lists.get(name) ?? [];
    list[+index] = value;
    lists.set(name, list);
  }
  return new Map([...lists].map(([name, list]) => [name, list.reverse()]));
}

/** The binary digits of each setting of a site. */
export function settingsOf(site: Site, bits: Configuration): Record<string, string> {
  const digits = buses([...site.settings].map(([key, at]) => [key, bits.get(...at)]));
  return Object.fromEntries([...digits].map(([name, list]) => [name, list.join('')]));
}

interface BlockModel {
  module: string;
  outputs: RegExp;
  /** Connections for pins that have no wire. */
  extra: string[];
  /** Registers that the model leaves unknown, and that synthesis takes to wake at zero, as flip-flops do. */
  registers: string[];
}

const MODELS: Record<string, BlockModel | undefined> = {
  MAC16: {
    module: 'SB_MAC16',
    outputs: /^(O_|CO$)/,
    extra: [".ACCUMCI(1'b0)", ".SIGNEXTIN(1'b0)"],
    registers: [...'ABCDFGHJKQS'].map((letter) => `r${letter}`),
  },
  SPRAM: { module: 'SB_SPRAM256KA', outputs: /^DATAOUT_/, extra: [], registers: [] },
};

/**
 * `icebox_vlog` decodes the wires round the DSPs and SPRAMs but leaves the blocks out. This gives instances
 * of Yosys's models for those in use, with the bitstream's settings.
 */
export function missingInstances(bits: Configuration, nets: Nets): string {
  const instances = hardSites(bits.part).map((site, n) => {
    const model = MODELS[site.type];
    if (!model || ![...site.pins].some(([pin, wire]) => model.outputs.test(pin) && nets.on(wire))) return '';
    const { SPRAM_EN, ...settings } = settingsOf(site, bits);
    if (SPRAM_EN === '0') throw new Error(`The SPRAM at ${site.name} is read, but is not enabled`);

    const unused = (pin: string, i: number): string => {
      if (model.outputs.test(pin)) return `unused_${n}[${i}]`;
      return pin === 'CE' ? "1'b1" : "1'b0";
    };
    const pins = buses([...site.pins].map(([pin, wire], i) => [pin, nets.on(wire) ?? unused(pin, i)]));
    const connections = [...pins].map(([pin, list]) => `.${pin}({${list.join(', ')}})`);
    const parameters = Object.entries(settings).map(([name, digits]) => `.${name}('b${digits})`);
    return `wire [${site.pins.size}:0] unused_${n};
${model.module} ${parameters.length > 0 ? `#(${parameters.join(', ')})` : ''} block_${n} (
  ${[...connections, ...model.extra].join(', ')});
${model.registers.map((name) => `initial block_${n}.${name} = 0;\n`).join('')}`;
  });
  return instances.join('');
}
