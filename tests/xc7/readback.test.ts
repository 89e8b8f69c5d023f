import { expect, test } from 'vitest';
import { checkCircuit, needJudge } from './support/judge.ts';
test('a register', async (context) => {
  needJudge(context);
  const { fasm } = await checkCircuit(
    { ports: ['input clk', 'input [3:0] d', 'output reg [3:0] q'], body: ['initial q = 0; always @(posedge clk) q <= q + d;'] },
    { clocks: ['clk'], cycles: 50 },
  );
  expect(fasm.filter((line) => line.endsWith('.FFSYNC'))).toHaveLength(1);
});
