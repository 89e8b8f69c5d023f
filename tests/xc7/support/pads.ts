// Netlists of buffers and the cells behind them, built in the test's own process.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDesign, tableOf, type Design } from '@weft/ir';
import { xc7 } from '@weft/xc7';
import { expect } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { cellOf, implement, netsOf, pack, PART, valued } from './by-hand.ts';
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

function designOf({ part = PART, cells: text, properties = {} }: Pads): Design {
  const ports = new Map();
  const cells = text.match(/\S.*\S/g).map((line, index) => {
    const [type, ...words] = line.split(/\s+/);
    const cell = cellOf(type, `c${index}`, words);
    if (!/^(I|O|IO)BUF/.test(type)) return cell;
    for (const name of Object.values<string>(cell.pins).filter((net) => /^[A-Z]/.test(net))) {
      const direction = type.startsWith('IO') ? 'inout' : type.startsWith('I') ? 'in' : 'out';
      const usual = valued({ ...(!name.startsWith('P_') && { PACKAGE_PIN: name }), IOSTANDARD: 'LVCMOS33' });
      const given = Object.entries({ ...usual, ...cell.properties }).filter(([, { value }]) => value);
      ports.set(name, { name, net: name, direction, properties: Object.fromEntries(given) });
    }
    return { ...cell, properties: {} };
  });
  return createDesign({
    stage: 'netlist',
    top: 'top',
    part,
    properties: valued(properties),
    netlist: {
      cells: tableOf(cells),
      ports: tableOf([...ports.values()]),
      nets: tableOf(netsOf(cells).map((name) => ({ name, aliases: [], properties: {} }))),
      instances: tableOf([]),
    },
  });
}

export const packPads = (pads: Pads, folder?: string) => pack(designOf(pads), folder);

/** Builds a bitstream, and reads it back. */
export function buildPads(pads: Pads) {
  const { part = PART } = pads;
  const folder = tempFolder({});
  const { run, messages, design: packed } = packPads(pads, folder);
  const { design, fasm } = implement(run, packed, folder);
  const bitstream = join(folder, 'design.bit');
  run(design, 'write_bitstream', { file: bitstream });
  expect(xc7.findPart(part).readBack(design, readFileSync(bitstream)).faults).toEqual([]);
  const pins = packagePins(part);
  const under = (pattern: string): string[] =>
    fasm.flatMap((line) => new RegExp(`^${pattern}\\.(.*)`).exec(line)?.[1] ?? []).sort();
  return {
    messages,
    design,
    fasm,
    under,
    bitstream,
    decoded: run(createDesign({}), 'read_bitstream', { file: bitstream, part }),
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
