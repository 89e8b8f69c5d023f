import type { Aig, Assignment, Literal } from './aig.ts';
import { Solver } from './sat.ts';

/** That two literals are equal, that the solver gave up, or input values at which they differ. */
export type Verdict = 'equal' | 'undecided' | Assignment;

/** Most rewrites are local, so a proof is first sought among this many gates near the two literals. */
const WINDOW = 200;
const WINDOW_CONFLICTS = 500;

export function prove(aig: Aig, a: Literal, b: Literal, conflicts: number): Verdict {
  if (a === b) return 'equal';
  const pattern = aig.patternBetween(a, b);
  if (pattern) return justify(aig, [a, b], pattern);
  const near = miter(aig, a, b, WINDOW);
  if (!near.isWhole && near.solver.solve(WINDOW_CONFLICTS) === false) return 'equal';
  const { solver, variables } = near.isWhole ? near : miter(aig, a, b, Infinity);
  const differs = solver.solve(conflicts);
  if (differs === undefined) return 'undecided';
  return differs ? justify(aig, [a, b], (input) => solver.valueOf(variables.get(input) ?? 0)) : 'equal';
}

/** Clauses that say `a` differs from `b`. Gates past the first `gates` are left free. */
function miter(
  aig: Aig,
  a: Literal,
  b: Literal,
  gates: number,
): { solver: Solver; variables: Map<number, number>; isWhole: boolean } {
  const variables = new Map<number, number>();
  const local = (literal: Literal): number => {
    let variable = variables.get(literal >> 1);
    if (variable === undefined) variables.set(literal >> 1, (variable = variables.size));
    return 2 * variable + (literal & 1);
  };
  const [x, y] = [local(a), local(b)];
  const found: [number, number, number][] = [];
  let isWhole = true;
  for (const [node, variable] of variables) {
    if (aig.isInput(node)) continue;
    if (found.length < gates) found.push([2 * variable, local(aig.left[node]), local(aig.right[node])]);
    else isWhole = false;
  }
  const solver = new Solver(variables.size);
  for (const [out, left, right] of found) {
    solver.add(out ^ 1, left);
    solver.add(out ^ 1, right);
    solver.add(out, left ^ 1, right ^ 1);
  }
  solver.add(x, y);
  solver.add(x ^ 1, y ^ 1);
  const zero = variables.get(0);
  if (zero !== undefined) solver.add(2 * zero + 1);
  return { solver, variables, isWhole };
}

/** Those inputs of a pattern that suffice to give the roots their values. */
function justify(aig: Aig, roots: readonly Literal[], pattern: (input: number) => number): Assignment {
  const cone = new Set(roots.map((root) => root >> 1));
  for (const node of cone) if (!aig.isInput(node)) cone.add(aig.left[node] >> 1).add(aig.right[node] >> 1);
  const values = new Map<number, number>();
  const valueOf = (literal: Literal): number => (values.get(literal >> 1) ?? 0) ^ (literal & 1);
  for (const node of Int32Array.from(cone).sort()) {
    if (node === 0) continue;
    values.set(node, aig.isInput(node) ? pattern(node) : valueOf(aig.left[node]) & valueOf(aig.right[node]));
  }

  const assignment = new Map<number, 0 | 1>();
  const needed = new Set(roots.map((root) => root >> 1));
  for (const node of needed) {
    const value = valueOf(2 * node);
    if (aig.isInput(node)) {
      if (node !== 0) assignment.set(node, value ? 1 : 0);
      continue;
    }
    const causes = [aig.left[node], aig.right[node]].filter((literal) => valueOf(literal) === value);
    const chosen = value ? causes : [causes.find((literal) => needed.has(literal >> 1)) ?? causes[0]];
    for (const literal of chosen) needed.add(literal >> 1);
  }
  return assignment;
}
