import { expect, test } from 'vitest';
import { BLOCK_STIMULUS } from '../support/circuit.ts';
import { seeds } from '../support/seeds.ts';
import { checkCircuit, needJudge } from './support/judge.ts';
import { partOfSeed, randomCircuit } from './support/random-design.ts';

const KINDS = [/RAMB(18|36)E1/, /RAMD64E/, /RAMD32/, /SRLC32E/, /DSP48E1/, /MUXF7/, /CARRY4/, /LDCE/, /FDPE/];

for (const seed of seeds(2)) {
  test(`the bitstream of random design ${seed} on ${partOfSeed(seed)} equals its RTL`, async (context) => {
    needJudge(context);
    const { readBack } = await checkCircuit(randomCircuit(seed), { ...BLOCK_STIMULUS, seed });
    expect(KINDS.filter((kind) => !kind.test(readBack.netlist))).toEqual([]);
  });
}
