import { CONST0, CONST1, isConstant } from '@weft/ir';

/** A Boolean function of nets. `rows[i]` is its value when input `k` is bit `k` of `i`. */
export interface Truth {
  readonly inputs: readonly string[];
  readonly rows: Uint8Array;
}

export function rowsOf(table: bigint, width: number): Uint8Array {
  return Uint8Array.from({ length: 1 << width }, (_, row) => Number((table >> BigInt(row)) & 1n));
}

export function tableOf({ rows }: Truth): bigint {
  return rows.reduceRight((table, bit) => (table << 1n) | BigInt(bit), 0n);
}

export function dependsOn({ rows }: Truth, input: number): boolean {
  for (let row = 0; row < rows.length; row++) if (rows[row] !== rows[row ^ (1 << input)]) return true;
  return false;
}

/**
 * The same function over other inputs. Each net that it reads must be one of them, a constant, or have
 * a `definition` in such nets. Any other net is one that it ignores, and reads as zero.
 */
export function express(
  truth: Truth,
  inputs: readonly string[],
  definition?: (net: string) => Truth | undefined,
): Truth {
  const valueOf = (net: string, row: number): number => {
    if (isConstant(net)) return net === CONST1 ? 1 : 0;
    const at = inputs.indexOf(net);
    if (at >= 0) return (row >> at) & 1;
    const inner = definition?.(net);
    return inner ? evaluate(inner, row) : 0;
  };
  const evaluate = (inner: Truth, row: number): number =>
    inner.rows[inner.inputs.reduce((index, net, k) => index | (valueOf(net, row) << k), 0)];
  return { inputs, rows: Uint8Array.from({ length: 1 << inputs.length }, (_, row) => evaluate(truth, row)) };
}

export function distinctNets(nets: readonly string[]): string[] {
  return nets.filter((net, k) => !isConstant(net) && nets.indexOf(net) === k);
}

/** Without constant, repeated and ignored inputs. */
export function reduce(truth: Truth): Truth {
  const distinct = express(truth, distinctNets(truth.inputs));
  const needed = distinct.inputs.filter((_, k) => dependsOn(distinct, k));
  return needed.length === distinct.inputs.length ? distinct : express(distinct, needed);
}

/** Whether it needs each net that it reads, reads none twice, and ignores its constant inputs. */
export function isReduced(truth: Truth): boolean {
  const { inputs } = truth;
  let nets = 0;
  for (let k = 0; k < inputs.length; k++) {
    const constant = isConstant(inputs[k]);
    if (dependsOn(truth, k) === constant || (!constant && inputs.indexOf(inputs[k]) < k)) return false;
    if (!constant) nets++;
  }
  return nets > 0;
}

export function constantNet(bit: number): string {
  return bit ? CONST1 : CONST0;
}
