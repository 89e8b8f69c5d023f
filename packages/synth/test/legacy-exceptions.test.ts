import { expect, it } from 'vitest';
import { toLegacyExceptions } from '../src/yosys/legacy-exceptions.ts';

const [I32, EXNREF, VOID, END] = [0x7f, 0x69, 0x40, 0x0b];
const [BLOCK, TRY_TABLE, THROW, THROW_REF, CALL, UNREACHABLE] = [0x02, 0x1f, 0x08, 0x0a, 0x10, 0x00];
const [LOCAL_GET, LOCAL_SET, CONST, ADD, RETURN] = [0x20, 0x21, 0x41, 0x6a, 0x0f];

const sized = (bytes) => [bytes.length, ...bytes];
const vector = (...items) => [items.length, ...items.flat()];
const section = (id, ...items) => [id, ...sized(vector(...items))];

/** Function 0 throws its argument. Function 1 has `body`. Function 2, `run`, calls it, and adds 100 to what it catches. */
function run(body, argument) {
  const code = (instructions) => sized([...vector([1, EXNREF]), ...instructions, END]);
  const bytes = [
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [0x60, 1, I32, 0], [0x60, 1, I32, 1, I32], [0x60, 0, 2, I32, EXNREF]),
    ...section(3, [0], [1], [1]),
    ...section(13, [0, 0]),
    ...section(7, [...sized([...Buffer.from('run')]), 0, 2]),
    ...section(
      10,
      code([LOCAL_GET, 0, THROW, 0]),
      code(body),
      code([
        BLOCK,
        I32,
        TRY_TABLE,
        VOID,
        1,
        0,
        0,
        0,
        LOCAL_GET,
        0,
        CALL,
        1,
        RETURN,
        END,
        UNREACHABLE,
        END,
        CONST,
        0xe4,
        0,
        ADD,
      ]),
    ),
  ];
  const buffer = Uint8Array.from([...new Array(100).fill(0), ...bytes]);
  return new WebAssembly.Instance(new WebAssembly.Module(toLegacyExceptions(buffer, 100))).exports.run(
    argument,
  );
}

const caught = (type, clause) => [
  BLOCK,
  type,
  TRY_TABLE,
  VOID,
  1,
  ...clause,
  LOCAL_GET,
  0,
  CALL,
  0,
  END,
  UNREACHABLE,
  END,
];

it('catches with each kind of clause, and throws a reference on', () => {
  expect(run([...caught(I32, [0, 0, 0]), CONST, 1, ADD], 5)).toBe(6);
  expect(run([...caught(2, [1, 0, 0]), LOCAL_SET, 1], 5)).toBe(5);
  expect(run([...caught(2, [1, 0, 0]), THROW_REF], 6)).toBe(106);
  expect(run([...caught(VOID, [2, 0]), CONST, 9], 5)).toBe(9);
  expect(run([...caught(EXNREF, [3, 0]), LOCAL_SET, 1, LOCAL_GET, 1, THROW_REF], 7)).toBe(107);
});

it('refuses an instruction that it cannot measure', () => {
  expect(() => run([0xfd, 0], 0)).toThrow(/unknown opcode/);
});
