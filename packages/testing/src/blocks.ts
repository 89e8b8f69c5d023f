// Carry chains and memories, which the neutral view of a library cannot make.

import type { Library } from '@weft/device';
import { bitsParam, CONST0 } from '@weft/ir';
import fc from 'fast-check';
import type { Builder, Fragment } from './recipe.ts';

const contents = fc.noBias(fc.bigInt(0n, 2n ** 64n - 1n));

const reading = (builder: Builder, pins: readonly string[]): Record<string, string> =>
  Object.fromEntries(pins.map((pin) => [pin, builder.pick()]));

/** Each bit may have its sum, and its carry may be read from outside. */
function rippleCarries(type: string, library: Library): fc.Arbitrary<Fragment> {
  const bit = fc.record({ hasSum: fc.boolean(), isTapped: fc.boolean() });
  return fc.array(bit, { minLength: 1, maxLength: 6 }).map((bits) => (builder) => {
    let CI = builder.pick();
    bits.forEach(({ hasSum, isTapped }, n) => {
      const [I0, I1, CO] = [builder.pick(), builder.pick(), builder.net(!isTapped && n < bits.length - 1)];
      if (hasSum)
        builder.add(library.lut({ inputs: [CONST0, I0, I1, CI], table: 0xc33cn, output: builder.net() }));
      builder.add({ type, params: {}, pins: { I0, I1, CI, CO } });
      CI = CO;
    });
  });
}

const carry4s = fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }).map((taps): Fragment => (builder) => {
  let start = { CI: CONST0, CYINIT: builder.pick() };
  taps.forEach((tap, n) => {
    const inputs = reading(
      builder,
      [0, 1, 2, 3].flatMap((bit) => [`S[${bit}]`, `DI[${bit}]`]),
    );
    const outputs = { [`O[${tap}]`]: builder.net(), 'CO[3]': builder.net(n < taps.length - 1) };
    builder.add({ type: 'CARRY4', params: {}, pins: { ...start, ...inputs, ...outputs } });
    start = { CI: outputs['CO[3]'], CYINIT: CONST0 };
  });
});

/** `init` is the parameter that holds the contents, and its width. */
function memory(
  type: string,
  init: [string, number],
  clocks: string,
  inputs: string,
  outputs: string,
  settings: Record<string, string> = {},
): [string, fc.Arbitrary<Fragment>] {
  const fragments = contents.map((bits): Fragment => (builder) => {
    const pins = reading(builder, inputs.split(' '));
    for (const pin of clocks.split(' ')) pins[pin] = builder.clock();
    for (const pin of outputs.split(' ')) pins[pin] = builder.net();
    builder.add({ type, params: { ...settings, [init[0]]: bitsParam(bits, init[1]) }, pins });
  });
  return [type, fragments];
}

export function blocksOf(library: Library): fc.Arbitrary<Fragment>[] {
  const all: [string, fc.Arbitrary<Fragment>][] = [
    ['TOY_CARRY', rippleCarries('TOY_CARRY', library)],
    ['SB_CARRY', rippleCarries('SB_CARRY', library)],
    ['CARRY4', carry4s],
    memory('TOY_RAM', ['INIT', 4], 'CLK', 'WE A0 A1 D', 'Q'),
    memory('SB_RAM40_4K', ['INIT_0', 256], 'RCLK WCLK', 'WE RE RADDR[0] WADDR[0] WDATA[0]', 'RDATA[0]'),
    memory('RAMB18E1', ['INIT_00', 256], 'CLKARDCLK', 'ENARDEN WEA[0] ADDRARDADDR[4] DIADI[0]', 'DOADO[0]', {
      READ_WIDTH_A: '9',
      WRITE_WIDTH_A: '9',
    }),
    memory('RAM32X1D', ['INIT', 32], 'WCLK', 'WE D A0 A4 DPRA0', 'SPO DPO'),
    memory('RAM128X1D', ['INIT', 128], 'WCLK', 'WE D A[0] A[6] DPRA[6]', 'DPO'),
    memory('SRLC32E', ['INIT', 32], 'CLK', 'CE D A[0] A[4]', 'Q Q31'),
  ];
  return all.flatMap(([type, fragments]) => (library.primitives.has(type) ? [fragments] : []));
}
