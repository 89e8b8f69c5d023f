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

/** Two registers or two LUTs that are alike but for one thing, which a pass that merges must not overlook. */
export function nearTwins(library: Library): fc.Arbitrary<Fragment> {
  const changes: ((register: Register, net: string) => Partial<Register>)[] = [
    (_, net) => ({ enable: net }),
    (_, net) => ({ clock: net }),
    ({ init }) => ({ init: init ? 0 : 1 }),
    ({ fallingEdge }) => ({ fallingEdge: !fallingEdge }),
    ({ reset }, net) => ({ reset: reset && { ...reset, net } }),
    ({ reset }) => ({ reset: reset && { ...reset, value: reset.value ? 0 : 1 } }),
    ({ reset }) => ({ reset: reset && { ...reset, async: !reset.async } }),
  ];
  const shapes = [...registerShapes()].filter((shape) => library.flipFlop(shape));
  const registerTwins = fc
    .noBias(fc.tuple(fc.constantFrom(...shapes), fc.constantFrom(...changes)))
    .map(([shape, change]): Fragment => (builder) => {
      const [clock, data, enable, net, other] = [builder.clock(), ...Array.from({ length: 4 }, builder.pick)];
      const first = {
        ...shape,
        clock,
        data,
        enable: shape.enable && enable,
        reset: shape.reset && { ...shape.reset, net },
      };
      const second = { ...first, ...change(first, other) };
      for (const each of [first, library.flipFlop(second) ? second : first])
        builder.add(library.flipFlop({ ...each, output: builder.net() }) as CellBody);
    });
  const lutTwins = fc
    .noBias(fc.tuple(fc.bigInt(0n, 255n), fc.boolean()))
    .map(([table, turns]): Fragment => (builder) => {
      const inputs = Array.from({ length: 3 }, builder.pick);
      builder.add(library.lut({ inputs, table, output: builder.net() }));
      const twin = turns ? { inputs: inputs.toReversed(), table } : { inputs, table: table ^ 0x80n };
      builder.add(library.lut({ ...twin, output: builder.net() }));
    });
  return fc.oneof(registerTwins, registerTwins, lutTwins);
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
