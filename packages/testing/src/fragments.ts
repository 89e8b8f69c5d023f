import type { CellBody, Library, Register } from '@weft/device';
import fc from 'fast-check';
import type { Fragment } from './recipe.ts';

/** Inputs and table: buffer, inverter, AND, OR, XOR and multiplexer. Random tables are rarely so simple. */
const GATES = [
  [1, 0b10n],
  [1, 0b01n],
  [2, 0b1000n],
  [2, 0b1110n],
  [2, 0b0110n],
  [3, 0xcan],
] as const;

export function luts(library: Library): fc.Arbitrary<Fragment> {
  const anyFunction = fc
    .tuple(fc.integer({ min: 0, max: library.lutSize }), fc.noBias(fc.bigInt(0n, 2n ** 64n - 1n)))
    .map(([width, bits]) => [width, BigInt.asUintN(1 << width, bits)] as const);
  return fc.oneof(fc.constantFrom(...GATES), anyFunction).map(([width, table]) => (builder) => {
    const inputs = Array.from({ length: width }, () => builder.pick());
    builder.add(library.lut({ inputs, table, output: builder.net() }));
  });
}

/** Every register that the neutral form can describe, with placeholders for its nets. */
function* registerShapes(): Iterable<Register> {
  const resets: Register['reset'][] = [undefined];
  for (const value of [0, 1] as const) {
    resets.push({ net: 'r', value, async: true, needsEnable: false });
    for (const needsEnable of [true, false]) resets.push({ net: 'r', value, async: false, needsEnable });
  }
  for (const init of [0, 1] as const)
    for (const fallingEdge of [false, true])
      for (const reset of resets)
        for (const enable of [undefined, 'e'])
          yield { clock: 'c', data: 'd', output: 'q', init, fallingEdge, reset, enable };
}

export function registers(library: Library): fc.Arbitrary<Fragment> {
  const shapes = [...registerShapes()].filter((shape) => library.flipFlop(shape));
  return fc.noBias(fc.constantFrom(...shapes)).map((shape) => (builder) => {
    // Clocks and asynchronous resets come from earlier fragments only, so that every design settles.
    const clock = builder.clock();
    const asyncNet = shape.reset?.async ? builder.pick() : undefined;
    const output = builder.net();
    builder.add((pickAny) => {
      const data = pickAny();
      const enable = shape.enable && builder.pick();
      const reset = shape.reset && { ...shape.reset, net: asyncNet ?? pickAny() };
      return library.flipFlop({ ...shape, clock, data, output, enable, reset }) as CellBody;
    });
  });
}

/** A transparent latch: a multiplexer that reads itself, directly or through two inverters. */
export function latches(library: Library): fc.Arbitrary<Fragment> {
  return fc.constantFrom(0, 2).map((inverters) => (builder) => {
    const output = builder.net();
    let held = output;
    for (let n = 0; n < inverters; n++) {
      const inverted = builder.net(true);
      builder.add(library.lut({ inputs: [held], table: 0b01n, output: inverted }));
      held = inverted;
    }
    builder.add(library.lut({ inputs: [held, builder.pick(), builder.pick()], table: 0xcan, output }));
  });
}
