import { expect, test } from 'vitest';
import { checkCircuit, type Circuit, fold, HISTORY, instance } from './support/circuit.ts';
import { readConfiguration, unpack } from './support/decode.ts';
import { globalPads, packagePins, PARTS } from './support/parts.ts';
import { JUDGE_TOOLS, needTools } from './support/tools.ts';
import { sample } from './support/seeds.ts';

const range = (count: number) => [...Array(count).keys()];

/** A register of `width` bits named `name`, which never settles. */
function stirred(name: string, width: number, event: string, condition = ''): string[] {
  const next = `{${name}[${width - 2}:0], ${name}[${width - 1}]} ^ d`;
  return [`reg [${width - 1}:0] ${name} = 0;`, `always @(${event}) ${condition}${name} <= ${next};`];
}

test.for(sample(PARTS, 0))(
  'more clocks than global networks, also read as data, work on %s',
  async (part, context) => {
    needTools(context, JUDGE_TOOLS);
    const clocks = ['clk', ...range(11).map((i) => `clk${i}`)];
    // Some clocks enter by global pads. Pin 23 of the UP5K is listed as one by IceStorm, but is not.
    const special = packagePins(part).filter(
      ({ name, global }) => global || (part.endsWith('sg48') && name === '23'),
    );
    const pins = Object.fromEntries(special.slice(0, 5).map(({ name }, i) => [clocks[i], name]));
    const circuit: Circuit = {
      part,
      ports: [
        ...clocks.map((clock) => `input ${clock}`),
        ...[
          'input [7:0] d',
          'output [3:0] domains',
          'output [3:0] derived',
          'output [1:0] forwarded',
          'output [4:0] mixed',
        ],
      ],
      body: [
        ...HISTORY,
        ...range(11).flatMap((i) => stirred(`r${i}`, 20 - i, `${i % 3 === 2 ? 'neg' : 'pos'}edge clk${i}`)),
        ...fold(
          'domains',
          4,
          range(11).map((i) => [`r${i}`, 20 - i]),
        ),

        'reg half = 0; always @(posedge clk) half <= !half;',
        // The gate changes only while its clock is low, so it makes no glitch.
        'wire gated = clk1 & p[0];',
        ...stirred('slow', 8, 'posedge half'),
        ...stirred('seldom', 8, 'posedge gated'),
        'reg sampled = 0; always @(posedge clk2) sampled <= half;',
        'reg cleared = 0; always @(posedge clk3, posedge clk0) if (clk0) cleared <= 0; else cleared <= d[0];',
        ...fold('derived', 4, [
          ['slow', 8],
          ['seldom', 8],
          ['sampled', 1],
          ['cleared', 1],
        ]),

        'assign forwarded = {clk, !clk0};',
        "assign mixed = {{clk, clk0, clk1} + d[2:0] + 4'd0, clk10 ^ half ^ d[3]};",
      ],
      pins,
    };
    await checkCircuit(circuit, { clocks, cycles: 120 });
  },
);

test.for(sample(PARTS, 3))(
  'SB_GB and SB_GB_IO fill the eight global networks of %s',
  async (part, context) => {
    needTools(context, JUDGE_TOOLS);
    const pads = packagePins(part)
      .filter(({ global }) => global)
      .slice(0, part.includes('hx8k') ? 2 : 4);
    const padClocks = pads.map((_, i) => `pad${i}`);
    // Even networks reach resets directly and odd ones enables, so each kind of load gets a buffer of its own.
    const inputs = [
      'd[0] ^ d[1]',
      'p[9] & p[20]',
      'clk',
      'fabric_clk',
      'p[3] ^ p[40]',
      'p[30] | p[31]',
    ].slice(0, 8 - pads.length);
    const buffered = ['data', 'clear', 'main', 'other', 'more_data', 'enable'];
    const circuit: Circuit = {
      part,
      ports: [
        ...['clk', 'fabric_clk', ...padClocks].map((clock) => `input ${clock}`),
        ...['input [7:0] d', 'output [3:0] by_pad', 'output [3:0] by_fabric', 'output [2:0] as_data'],
      ],
      body: [
        `wire ${[...buffered, ...padClocks.map((pad) => `${pad}_global`)].join(', ')}, beside;`,
        ...buffered.map((name, i) =>
          i < inputs.length
            ? instance(
                'SB_GB',
                `${name}_buffer`,
                {},
                { USER_SIGNAL_TO_GLOBAL_BUFFER: inputs[i], GLOBAL_BUFFER_OUTPUT: name },
              )
            : `assign ${name} = p[${i}];`,
        ),
        ...HISTORY.map((line) => line.replace('clk', 'main')),
        ...padClocks.flatMap((pad, i) => [
          instance(
            'SB_GB_IO',
            `${pad}_buffer`,
            { PIN_TYPE: "6'b000001" },
            {
              PACKAGE_PIN: pad,
              GLOBAL_BUFFER_OUTPUT: `${pad}_global`,
              D_IN_0: i === 0 ? 'beside' : undefined,
            },
          ),
          ...stirred(`r${i}`, 12, `posedge ${pad}_global`),
        ]),
        ...stirred('enabled', 12, 'posedge other', 'if (enable) '),
        ...stirred('cleared', 12, 'negedge other', 'if (clear) cleared <= 0; else '),
        ...fold(
          'by_pad',
          4,
          padClocks.map((_, i) => [`r${i}`, 12]),
        ),
        ...fold('by_fabric', 4, [
          ['enabled', 12],
          ['cleared', 12],
        ]),
        'assign as_data = {data, more_data ^ d[7], beside ^ pad1_global};',
      ],
      pins: Object.fromEntries(pads.map(({ name }, i) => [padClocks[i], name])),
    };
    const { bitstream, folder } = await checkCircuit(circuit, {
      clocks: ['clk', 'fabric_clk', ...padClocks],
      cycles: 150,
    });

    // A detour through the fabric would simulate the same.
    const { directGlobals } = readConfiguration(await unpack(bitstream, folder), part);
    const direct = [...directGlobals].map((network) => globalPads(part).get(network));
    expect(direct).toEqual(expect.arrayContaining(pads.map(({ x, y, z }) => [x, y, z].join())));
  },
);
