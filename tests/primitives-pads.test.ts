// The electrical settings of pads, which no simulation shows, and the warm boot block.

import { expect, test } from 'vitest';
import { instance, writeCircuit } from './support/circuit.ts';
import { packagePins, parsePart, PARTS } from './support/parts.ts';
import { buildLikePeer, PEER_TOOLS } from './support/peer.ts';
import { needTools } from './support/tools.ts';
import { traceWiring } from './support/wiring.ts';
import { sample } from './support/seeds.ts';

/** The two pins of a differential pair. The 1k and 8k dies have these in their left bank only. */
function pair(part: string): [string, string] {
  const pins = packagePins(part).filter(
    ({ x, global }) => !global && (x === 0 || parsePart(part).die === '5k'),
  );
  for (const first of pins) {
    const second = pins.find(({ x, y, z }) => x === first.x && y === first.y && z > first.z);
    if (second) return [first.name, second.name];
  }
  throw new Error(`${part} has no differential pair`);
}

test.for(sample(PARTS, 0))(
  'pull-ups, LVDS, input buffers and SB_WARMBOOT on %s: bits and wiring',
  async (part, context) => {
    needTools(context, PEER_TOOLS);
    const [lvds, complement] = pair(part);
    const io = (
      pad: string,
      type: string,
      parameters: Record<string, string>,
      pins: Record<string, string>,
    ) =>
      instance(
        'SB_IO',
        `${pad}_io`,
        { PIN_TYPE: `6'b${type}`, ...parameters },
        { PACKAGE_PIN: pad, ...pins },
      );
    const up = { PULLUP: "1'b1" };
    // Only the UP5K has a choice of resistors.
    const resistors = part.includes('up5k') ? ['3P3K', '6P8K', '10K'] : [];
    const design = writeCircuit({
      part,
      ports: [
        ...['plain', 'ignored', 'pulled', 'pulled_by_xdc', 'pulled_unread', 'lvds', 'boot', 'image'].map(
          (name) => `input ${name}`,
        ),
        ...['plain_copy', 'pulled_copy', 'xdc_copy', 'lvds_copy', 'both_copy', 'pulled_output'].map(
          (name) => `output ${name}`,
        ),
        ...resistors.flatMap((value) => [`input by_${value}`, `output copy_${value}`]),
        'inout both',
      ],
      body: [
        'assign plain_copy = plain, xdc_copy = pulled_by_xdc;',
        io('pulled', '000001', up, { D_IN_0: 'pulled_copy' }),
        // Yosys would drop this cell, and its pull-up, from nextpnr's netlist.
        `(* keep *) ${io('pulled_unread', '000001', up, {})}`,
        io('pulled_output', '011001', up, { D_OUT_0: 'plain' }),
        io('both', '101001', up, { OUTPUT_ENABLE: 'plain', D_OUT_0: 'boot', D_IN_0: 'both_copy' }),
        io('lvds', '000001', { IO_STANDARD: '"SB_LVDS_INPUT"' }, { D_IN_0: 'lvds_copy' }),
        ...resistors.map(
          (value) =>
            `(* PULLUP_RESISTOR = "${value}" *) ${io(`by_${value}`, '000001', up, { D_IN_0: `copy_${value}` })}`,
        ),
        instance('SB_WARMBOOT', 'reboot', {}, { BOOT: 'boot', S0: 'image', S1: "1'b1" }),
      ],
      pins: { lvds },
      spare: [complement],
    });

    const asc = await buildLikePeer(design, { pullUps: ['pulled_by_xdc'] });
    expect(await traceWiring(asc, design)).toEqual({
      ...{ plain_copy: 'plain', pulled_copy: 'pulled', xdc_copy: 'pulled_by_xdc', lvds_copy: 'lvds' },
      ...{ both_copy: 'both', both: 'boot', pulled_output: 'plain' },
      ...Object.fromEntries(resistors.map((value) => [`copy_${value}`, `by_${value}`])),
      ...{ 'WARMBOOT.BOOT': 'boot', 'WARMBOOT.S0': 'image', 'WARMBOOT.S1': '1' },
    });
  },
);
