// Other ways to build the function of two LUTs in a row, in which the latest signals pass through only one.

/** `rows[i]` is its value when input `k` is bit `k` of `i`. An input is a leaf, or another gate. */
export interface Gate<Leaf> {
  readonly inputs: readonly (Leaf | Gate<Leaf>)[];
  readonly rows: Uint8Array;
}

export const isGate = <Leaf extends object>(input: Leaf | Gate<Leaf>): input is Gate<Leaf> => 'rows' in input;

function tabulate(width: number, valueAt: (row: number) => number): Uint8Array {
  const rows = new Uint8Array(1 << width);
  for (let row = 0; row < rows.length; row++) rows[row] = valueAt(row);
  return rows;
}

/** Spreads the bits of `row` over the given places. */
function scatter(row: number, places: readonly number[]): number {
  let bits = 0;
  for (let k = 0; k < places.length; k++) bits |= ((row >> k) & 1) << places[k];
  return bits;
}

/** Without the inputs that it ignores. */
function trimmed<Leaf>({ inputs, rows }: Gate<Leaf>): Gate<Leaf> {
  const read: number[] = [];
  for (let k = 0; k < inputs.length; k++) {
    let row = 0;
    while (row < rows.length && rows[row] === rows[row ^ (1 << k)]) row++;
    if (row < rows.length) read.push(k);
  }
  if (read.length === inputs.length) return { inputs, rows };
  return {
    inputs: read.map((k) => inputs[k]),
    rows: tabulate(read.length, (row) => rows[scatter(row, read)]),
  };
}

/** One gate for `outer` with `inner` in the place of one of its inputs. It may be too wide for a LUT. */
export function collapse<Leaf>(outer: Gate<Leaf>, input: Leaf | Gate<Leaf>, inner: Gate<Leaf>): Gate<Leaf> {
  const inputs = [...new Set([...outer.inputs.filter((each) => each !== input), ...inner.inputs])];
  const [outside, inside] = [outer, inner].map((gate) =>
    gate.inputs.map((each) => (gate === outer && each === input ? inputs.length : inputs.indexOf(each))),
  );
  const gather = (row: number, places: readonly number[]): number => {
    let bits = 0;
    for (let k = 0; k < places.length; k++) bits |= ((row >> places[k]) & 1) << k;
    return bits;
  };
  const valueAt = (row: number): number =>
    outer.rows[gather(row | (inner.rows[gather(row, inside)] << inputs.length), outside)];
  return trimmed({ inputs, rows: tabulate(inputs.length, valueAt) });
}

function cofactor<Leaf>(gate: Gate<Leaf>, input: Leaf, value: number): Gate<Leaf> {
  return collapse(gate, input, { inputs: [], rows: Uint8Array.of(value) });
}

/** Takes into a gate those of its inner gates that fit. */
function tightened<Leaf extends object>(gate: Gate<Leaf>, size: number): Gate<Leaf> {
  return gate.inputs.filter(isGate).reduce((outer, inner) => {
    // That they would fit only by ignoring an input is too rare to look for.
    if (new Set([...outer.inputs, ...inner.inputs]).size > size + 1) return outer;
    return collapse(outer, inner, inner);
  }, gate);
}

/**
 * After Curtis: the early inputs matter only by the function of the `late` ones that they leave. If there are few such
 * functions for each value of the `shared` inputs, a few gates can say which.
 */
function encode<Leaf extends object>(
  whole: Gate<Leaf>,
  late: readonly number[],
  shared: readonly number[],
  size: number,
): Gate<Leaf> | undefined {
  const early = [...whole.inputs.keys()].filter((k) => !late.includes(k));
  const sharedMask = scatter(-1, shared);
  const lateRows = Array.from({ length: 1 << late.length }, (_, row) => scatter(row, late));
  // By the value of the shared inputs: each function that is left, as its bits.
  const classes = new Map<number, number[]>();
  const codes = new Uint8Array(1 << early.length);
  let most = 1;
  for (let row = 0; row < codes.length; row++) {
    const base = scatter(row, early);
    let left = 0;
    for (let at = 0; at < lateRows.length; at++) left |= whole.rows[base | lateRows[at]] << at;
    const known = classes.get(base & sharedMask) ?? [];
    classes.set(base & sharedMask, known);
    codes[row] = known.includes(left) ? known.indexOf(left) : known.push(left) - 1;
    most = Math.max(most, known.length);
    if (most > 1 << (size - late.length - shared.length)) return undefined;
  }
  const width = Math.ceil(Math.log2(most));
  const coders = Array.from({ length: width }, (_, bit) =>
    trimmed({ inputs: early.map((k) => whole.inputs[k]), rows: codes.map((code) => (code >> bit) & 1) }),
  );
  const inputs = [...[...late, ...shared].map((k) => whole.inputs[k]), ...coders];
  const valueAt = (row: number): number => {
    const left = classes.get(scatter(row >> late.length, shared))![row >> (late.length + shared.length)] ?? 0;
    return (left >> (row & (lateRows.length - 1))) & 1;
  };
  return tightened({ inputs, rows: tabulate(inputs.length, valueAt) }, size);
}

/** After Shannon: the late input only chooses between the two results that it can have. */
function choose<Leaf extends object>(
  outer: Gate<Leaf>,
  link: Leaf,
  inner: Gate<Leaf>,
  late: Leaf,
  size: number,
): Gate<Leaf> {
  const arms = [0, 1].map((value) => {
    const { inputs, rows } = cofactor(outer, late, value);
    const rest = cofactor(inner, late, value);
    return tightened({ inputs: inputs.map((each) => (each === link ? rest : each)), rows }, size);
  });
  const top = { inputs: [late, ...arms], rows: tabulate(3, (row) => (row >> (1 + (row & 1))) & 1) };
  return tightened(top, size);
}

/**
 * Networks of gates with at most `size` inputs, each of which equals `outer` where `inner` drives its input `link`.
 * `order` sorts leaves with the latest first.
 */
export function* alternatives<Leaf extends object>(
  outer: Gate<Leaf>,
  link: Leaf,
  inner: Gate<Leaf>,
  size: number,
  order: (a: Leaf, b: Leaf) => number,
): Iterable<Gate<Leaf>> {
  const whole = collapse(outer, link, inner);
  const count = whole.inputs.length;
  if (count <= size) return yield whole;
  const leafAt = (k: number): Leaf => whole.inputs[k] as Leaf;
  const ranked = [...whole.inputs.keys()].sort((a, b) => order(leafAt(a), leafAt(b)));
  for (let lateCount = count - size; lateCount < size; lateCount++) {
    const [late, early] = [ranked.slice(0, lateCount), ranked.slice(lateCount)];
    const sharing = lateCount + 2 <= size ? early.map((k) => [k]) : [];
    for (const shared of [[], ...sharing]) {
      const found = encode(whole, late, shared, size);
      if (found) yield found;
      // Sharing an input is for when no single gate can say all.
      if (found && shared.length === 0 && found.inputs.filter(isGate).length < 2) break;
    }
  }
  yield choose(outer, link, inner, leafAt(ranked[0]), size);
}
