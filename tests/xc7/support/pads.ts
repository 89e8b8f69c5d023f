// Netlists of buffers and the cells behind them, built in the test's own process.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bitgenPlugin } from '@weft/bitgen';
import { CONST0, CONST1, createDesign, isConstant, tableOf, type Design } from '@weft/ir';
import { placePlugin } from '@weft/place';
import { routePlugin } from '@weft/route';
import { createHarness } from '@weft/testing';
import { readbackPlugin, xc7 } from '@weft/xc7';
import { tempFolder } from '../../support/folders.ts';
import { packagePins } from './pins.ts';

export interface Pads {
  part?: string;
  /**
   * A cell to a line: `TYPE PIN=net PARAMETER:value @PROPERTY:value`. It is named `c` and its line's index. A net
   * in upper case is a port, on the pin of that name unless it starts with `P_`. `0` and `1` are constants.
   * The properties of a buffer go to its ports, which are LVCMOS33 unless they say otherwise.
   */
  cells: string;
  /** Those of the design. */
  properties?: Readonly<Record<string, string>>;
}

const PART = 'xc7a35tcsg324-1';
const valued = (values: object) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, { value }]));

function designOf({ part = PART, cells: text, properties = {} }: Pads): Design {
  const ports = new Map();
  const cells = text.match(/\S.*\S/g).map((line, index) => {
    const [type, ...words] = line.split(/\s+/);
    const entries = (pattern: RegExp) =>
      words.flatMap((word) => (pattern.test(word) ? [pattern.exec(word).slice(1)] : []));
    const pins = entries(/^(.*)=(.*)$/).map(([pin, net]) => [pin, { 0: CONST0, 1: CONST1 }[net] ?? net]);
    const own = Object.fromEntries(entries(/^@(\w+):(.*)$/));
    const isBuffer = /^(I|O|IO)BUF/.test(type);
    for (const [, name] of pins.filter(([, net]) => isBuffer && /^[A-Z]/.test(net))) {
      const direction = type.startsWith('IO') ? 'inout' : type.startsWith('I') ? 'in' : 'out';
      const all = { ...(!name.startsWith('P_') && { PACKAGE_PIN: name }), IOSTANDARD: 'LVCMOS33', ...own };
      const given = Object.fromEntries(Object.entries(all).filter(([, value]) => value));
      ports.set(name, { name, net: name, direction, properties: valued(given) });
    }
    const params = Object.fromEntries(entries(/^(\w+):(.*)$/));
    return {
      name: `c${index}`,
      type,
      params,
      pins: Object.fromEntries(pins),
      properties: isBuffer ? {} : valued(own),
    };
  });
  const nets = [...new Set(cells.flatMap(({ pins }) => Object.values<string>(pins)))].filter(
    (net) => !isConstant(net),
  );
  return createDesign({
    stage: 'netlist',
    top: 'top',
    part,
    properties: valued(properties),
    netlist: {
      cells: tableOf(cells),
      ports: tableOf([...ports.values()]),
      nets: tableOf(nets.map((name) => ({ name, aliases: [], properties: {} }))),
      instances: tableOf([]),
    },
  });
}

export function packPads(pads: Pads, folder?: string) {
  const plugins = [{ families: [xc7] }, placePlugin, routePlugin, bitgenPlugin, readbackPlugin];
  const { run, messages } = createHarness(plugins, folder);
  return { run, messages, design: run(designOf(pads), 'pack') };
}

/** Builds a bitstream, and reads it back. */
export function buildPads(pads: Pads) {
  const { part = PART } = pads;
  const folder = tempFolder({});
  const { run, messages, design: packed } = packPads(pads, folder);
  const design = run(run(packed, 'place_design'), 'route_design');
  run(design, 'write_bitstream', { file: 'design.bit' });
  run(design, 'write_fasm', { file: 'design.fasm' });
  const fasm = readFileSync(join(folder, 'design.fasm'), 'utf8').split('\n');
  const pins = packagePins(part);
  const under = (pattern: string): string[] =>
    fasm.flatMap((line) => new RegExp(`^${pattern}\\.(.*)`).exec(line)?.[1] ?? []).sort();
  return {
    messages,
    design,
    fasm,
    under,
    bitstream: join(folder, 'design.bit'),
    decoded: run(createDesign({}), 'read_bitstream', { file: join(folder, 'design.bit'), part }),
    /** The features of the sites that start with `site` in a pin's tiles, less long lists of standards. */
    at(pin: string, site = 'IOB_Y.'): string {
      const { tile } = pins.find(({ name }) => name === pin);
      const names = under(`[LR]IO\\w+_${tile.split('_').at(-1)}\\.${site}`);
      return names
        .map((name) => name.replace(/^LVCMOS12_LVCMOS15_\w+\./, ''))
        .sort()
        .join(' ');
    },
  };
}
