import { CONST0, CONST1, type SourceLocation } from '@weft/ir';

/** Twice a node's number, plus one for its complement. */
export type Signal = number;
export const LOW: Signal = 0;
export const HIGH: Signal = 1;

export const not = (signal: Signal): Signal => signal ^ 1;

/**
 * A cut point: one stored bit, or a block that is known only by its type, settings and inputs.
 * A bit is held as its difference from its initial value, so an inverted copy is the same state.
 */
export interface State {
  readonly name: string;
  readonly noun: 'register' | 'latch' | 'loop' | 'block';
  readonly init: 0 | 1;
  /** A block's type and parameters. */
  readonly settings?: Readonly<Record<string, string>>;
  /** Of a bit, in the order of `BIT_INPUTS`. */
  inputs: readonly Signal[];
  readonly inputNames: readonly string[];
  /** It acts on the chip even when nothing reads it. */
  readonly isRoot?: boolean;
  /** The nets of its cell's data pin and first output, by which it is known under another name. */
  readonly dataNet?: string;
  readonly outputNet?: string;
  readonly source?: SourceLocation;
}

/** The last two force a bit away from its initial value, and back to it, without a clock. */
export const BIT_INPUTS = ['clock', 'next value', 'away', 'back'] as const;

export interface NetNode {
  readonly kind: 'net';
  readonly name: string;
  /** A net that nothing drives reads zero. */
  driver: Signal;
  /** The pin that drives it, as `cell/pin`. */
  origin?: string;
  source?: SourceLocation;
}

export type Node =
  | { readonly kind: 'zero' }
  | NetNode
  | { readonly kind: 'gate'; readonly inputs: readonly Signal[]; readonly rows: Uint8Array }
  | { readonly kind: 'port'; readonly name: string }
  | { readonly kind: 'state'; readonly state: State; readonly output: string };

export interface Drive {
  readonly data: Signal;
  readonly enable: Signal;
}

const tables = new Map<string, Uint8Array>();

function rowsOf(width: number, table: bigint | number): Uint8Array {
  const digits = BigInt.asUintN(1 << width, BigInt(table)).toString(2);
  const key = `${width} ${digits}`;
  let rows = tables.get(key);
  if (!rows) {
    rows = new Uint8Array(1 << width);
    for (let row = 0; row < digits.length; row++) rows[row] = +digits[digits.length - 1 - row];
    if (width <= 3) tables.set(key, rows);
  }
  return rows;
}

/** An input that the table ignores would close loops that are none, as where a LUT shares a carry's pins. */
function withoutIgnored(inputs: readonly Signal[], rows: Uint8Array): Signal[] {
  const maskOf = (isIn: (signal: Signal) => boolean): number =>
    inputs.reduce((mask, signal, k) => mask | (+isIn(signal) << k), 0);
  const [tied, high] = [maskOf((signal) => signal <= HIGH), maskOf((signal) => signal === HIGH)];
  const matters = (k: number): boolean =>
    rows.some((value, row) => (row & tied) === high && value !== rows[row ^ (1 << k)]);
  return inputs.map((signal, k) => (signal <= HIGH || matters(k) ? signal : LOW));
}

/** A design as gates between nets, ports and cut points. */
export class Network {
  readonly nodes: Node[] = [{ kind: 'zero' }];
  readonly nets = new Map<string, Signal>().set(CONST0, LOW).set(CONST1, HIGH);
  /** By net: a driver that can let go. */
  readonly tristates = new Map<string, Drive>();
  readonly roots: State[] = [];

  add(node: Node): Signal {
    return 2 * (this.nodes.push(node) - 1);
  }

  net(name: string): Signal {
    let signal = this.nets.get(name);
    if (signal === undefined) this.nets.set(name, (signal = this.add({ kind: 'net', name, driver: LOW })));
    return signal;
  }

  netNode(name: string): NetNode {
    return this.nodes[this.net(name) >> 1] as NetNode;
  }

  /** Bit `i` of `table` is the value when input `k` is bit `k` of `i`. */
  lut(inputs: readonly Signal[], table: bigint | number): Signal {
    const rows = rowsOf(inputs.length, table);
    if (inputs.length === 1 && rows[0] !== rows[1]) return inputs[0] ^ rows[0];
    return this.add({ kind: 'gate', inputs: withoutIgnored(inputs, rows), rows });
  }

  and(a: Signal, b: Signal): Signal {
    if (a <= HIGH || b <= HIGH) return Math.min(a, b) === LOW ? LOW : Math.max(a, b);
    return this.lut([a, b], 0b1000);
  }

  or(a: Signal, b: Signal): Signal {
    return not(this.and(not(a), not(b)));
  }

  /** `choices[n]`, where `address` gives `n` from its lowest bit. */
  select(address: readonly Signal[], choices: readonly Signal[]): Signal {
    if (address.length === 0) return choices[0];
    const [bit, ...rest] = address;
    const halved = Array.from({ length: choices.length / 2 }, (_, n) =>
      bit <= HIGH ? choices[2 * n + bit] : this.lut([choices[2 * n], choices[2 * n + 1], bit], 0xca),
    );
    return this.select(rest, halved);
  }
}
