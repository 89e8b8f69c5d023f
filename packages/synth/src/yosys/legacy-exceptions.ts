/**
 * Rewrites a WebAssembly module from `try_table` and `throw_ref`, which need Node 22, to the earlier
 * `try` and `catch`, which every supported Node runs.
 *
 * A C++ program throws one tag, whose payload is the address of the exception object. That address
 * says all that an `exnref` does, so `exnref` becomes `i32`, each catch clause catches the tag and
 * branches to its label, and `throw_ref` throws the tag afresh. Exceptions from the host are no longer
 * caught, which suits a program that the host leaves by throwing.
 */

const [I32, EXNREF] = [0x7f, 0x69];
const [CUSTOM, TYPE, CODE, TAG] = [0, 1, 10, 13];
const [TRY, CATCH, THROW, END, BR, DROP, LOCAL_GET, LOCAL_TEE] = [6, 7, 8, 0x0b, 0x0c, 0x1a, 0x20, 0x22];
const [CLAUSE_CATCH_REF, CLAUSE_CATCH_ALL] = [1, 2];

/** What follows an opcode. */
const enum Shape {
  Unknown,
  Nothing,
  Number,
  TwoNumbers,
  Block,
  End,
  TryTable,
  ThrowRef,
  BranchTable,
  Types,
  NullType,
  Float32,
  Float64,
  Prefixed,
}

function opcodeShapes(): Uint8Array {
  const shapes = new Uint8Array(256).fill(Shape.Nothing, 0x45, 0xc5).fill(Shape.TwoNumbers, 0x28, 0x3f);
  const set = (shape: Shape, ...opcodes: number[]): void => opcodes.forEach((op) => (shapes[op] = shape));
  set(Shape.Nothing, 0x00, 0x01, 0x05, 0x0f, 0x1a, 0x1b, 0xd1);
  set(Shape.Number, 0x08, 0x0c, 0x0d, 0x10, 0x3f, 0x40, 0x41, 0x42, 0xd2);
  set(Shape.Block, 0x02, 0x03, 0x04);
  set(Shape.TwoNumbers, 0x11);
  set(Shape.End, 0x0b);
  set(Shape.TryTable, 0x1f);
  set(Shape.ThrowRef, 0x0a);
  set(Shape.BranchTable, 0x0e);
  set(Shape.Types, 0x1c);
  set(Shape.NullType, 0xd0);
  set(Shape.Float32, 0x43);
  set(Shape.Float64, 0x44);
  set(Shape.Prefixed, 0xfc);
  return shapes.fill(Shape.Number, 0x20, 0x27);
}

const SHAPES = opcodeShapes();
/** How many numbers follow each 0xfc instruction: conversions, then bulk memory and tables. */
const PREFIXED_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];

/**
 * Works in one buffer, with the output trailing the input, because `copyWithin` is far cheaper than
 * a copy between arrays. The input from `copied` to `at` is read and is yet to be moved down.
 */
class Rewriter {
  private copied: number;
  private out = 0;
  private readonly parameterCounts: number[] = [];
  private readonly functionTypes: number[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
  ) {
    this.copied = at;
  }

  module(): Uint8Array {
    const { bytes } = this;
    this.at += 8;
    while (this.at < bytes.length) {
      this.flush(this.at);
      const id = bytes[this.at++];
      if (id === CODE) {
        this.sized(() => this.repeat((index) => this.sized(() => this.body(index))));
        continue;
      }
      const end = this.number() + this.at;
      if (id === CUSTOM) this.copied = end;
      else if (id === TYPE) this.repeat(() => this.signature());
      else if (id === 3) this.repeat(() => this.functionTypes.push(this.number()));
      else if (id === TAG && this.number() !== 1) throw new Error('the module has more than one tag');
      this.at = end;
    }
    this.flush(this.at);
    return bytes.subarray(0, this.out);
  }

  private number(): number {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.bytes[this.at++];
      value |= (byte & 0x7f) << shift;
    }
    return value;
  }

  private repeat(item: (index: number) => void): number {
    const count = this.number();
    for (let index = 0; index < count; index++) item(index);
    return count;
  }

  private flush(until: number): void {
    if (this.out > this.copied) throw new Error('the module grew past the room left for it');
    this.bytes.copyWithin(this.out, this.copied, until);
    this.out += until - this.copied;
    this.copied = until;
  }

  private emit(byte: number): void {
    this.bytes[this.out++] = byte;
  }

  private emitNumber(value: number): void {
    for (; value > 0x7f; value >>>= 7) this.emit((value & 0x7f) | 0x80);
    this.emit(value);
  }

  /** Rewrites something that starts with its size, and gives it the new one. */
  private sized(content: () => void): void {
    this.flush(this.at);
    this.number();
    this.copied = this.at;
    const start = (this.out += 5);
    content();
    this.flush(this.at);
    const size = this.out - start;
    for (let k = 0; k < 5; k++) this.bytes[start - 5 + k] = ((size >>> (7 * k)) & 0x7f) | (k < 4 ? 0x80 : 0);
  }

  /** A value type, or the type of a block. */
  private type(): void {
    if (this.bytes[this.at] === EXNREF) this.bytes[this.at] = I32;
    this.number();
  }

  private signature(): void {
    this.at++;
    this.parameterCounts.push(this.repeat(() => this.type()));
    this.repeat(() => this.type());
  }

  /** Adds an `i32` local to a function, and returns its index. */
  private locals(index: number): number {
    let total = this.parameterCounts[this.functionTypes[index]];
    const groups = this.number();
    this.copied = this.at;
    this.emitNumber(groups + 1);
    for (let group = 0; group < groups; group++) {
      total += this.number();
      this.type();
    }
    this.flush(this.at);
    this.emit(1);
    this.emit(I32);
    return total;
  }

  private body(index: number): void {
    const { bytes } = this;
    const spare = this.locals(index);
    // For each open block: -1, or a try's label times four plus its kind of clause.
    const blocks = [-1];
    let { at } = this;
    while (blocks.length > 0) {
      const shape: Shape = SHAPES[bytes[at++]];
      if (shape === Shape.Number) while (bytes[at++] & 0x80);
      else if (shape === Shape.TwoNumbers) {
        while (bytes[at++] & 0x80);
        while (bytes[at++] & 0x80);
      } else if (shape !== Shape.Nothing) {
        this.at = at;
        this.instruction(shape, blocks, spare);
        at = this.at;
      }
    }
  }

  private instruction(shape: Shape, blocks: number[], spare: number): void {
    const { bytes } = this;
    const opcodeAt = this.at - 1;
    switch (shape) {
      case Shape.Block:
        this.type();
        return void blocks.push(-1);
      case Shape.End:
        return this.endBlock(blocks.pop() ?? -1, spare);
      case Shape.TryTable:
        bytes[opcodeAt] = TRY;
        return void blocks.push(this.tryTable());
      case Shape.ThrowRef:
        bytes[opcodeAt] = THROW;
        this.flush(this.at);
        return this.emit(0);
      case Shape.BranchTable:
        for (let labels = this.number(); labels >= 0; labels--) this.number();
        return;
      case Shape.Types:
        return void this.repeat(() => this.type());
      case Shape.NullType:
        // `ref.null exn` becomes `i32.const 0`.
        if (bytes[this.at++] === EXNREF) bytes.set([0x41, 0], opcodeAt);
        return;
      case Shape.Float32:
        return void (this.at += 4);
      case Shape.Float64:
        return void (this.at += 8);
      case Shape.Prefixed:
        for (let operands = PREFIXED_OPERANDS[this.number()]; operands > 0; operands--) this.number();
        return;
      default:
        throw new Error(`the module has the unknown opcode ${bytes[opcodeAt]}`);
    }
  }

  /** Takes the clauses out, and returns the first: with one tag, it catches everything. */
  private tryTable(): number {
    this.type();
    this.flush(this.at);
    let first = -1;
    for (let clauses = this.number(); clauses > 0; clauses--) {
      const kind = this.bytes[this.at++];
      if (kind < CLAUSE_CATCH_ALL) this.number();
      const label = this.number();
      if (first < 0) first = label * 4 + kind;
    }
    this.copied = this.at;
    return first;
  }

  private endBlock(clause: number, spare: number): void {
    if (clause < 0) return;
    this.flush(this.at - 1);
    this.copied = this.at;
    this.emit(CATCH);
    this.emit(0);
    if ((clause & 3) === CLAUSE_CATCH_ALL) this.emit(DROP);
    if ((clause & 3) === CLAUSE_CATCH_REF) {
      // The label takes the payload and the reference, which are now the same number.
      this.emit(LOCAL_TEE);
      this.emitNumber(spare);
      this.emit(LOCAL_GET);
      this.emitNumber(spare);
    }
    // A clause counts labels from outside its block, and a branch from inside.
    this.emit(BR);
    this.emitNumber((clause >> 2) + 1);
    this.emit(END);
  }
}

/**
 * `buffer` holds the module from `start` to its end, and the bytes before are room to grow into.
 * The result shares the buffer, and has no custom sections.
 */
export function toLegacyExceptions(buffer: Uint8Array, start: number): Uint8Array {
  return new Rewriter(buffer, start).module();
}
