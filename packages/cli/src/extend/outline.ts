import type { SourceLocation } from '@weft/ir';
import { compilerFor } from './modules.ts';

/** The few fields of Babel's syntax tree that lead to a value in a literal. */
interface Syntax {
  readonly type: string;
  readonly loc?: { readonly start: { readonly line: number } };
  readonly name?: string;
  readonly value?: Syntax | string;
  readonly key?: Syntax;
  readonly id?: Syntax;
  readonly init?: Syntax;
  readonly right?: Syntax;
  readonly expression?: Syntax;
  readonly declaration?: Syntax;
  readonly body?: readonly Syntax[];
  readonly declarations?: readonly Syntax[];
  readonly arguments?: readonly Syntax[];
  readonly properties?: readonly Syntax[];
  readonly elements?: readonly (Syntax | null)[];
}

const MAX_HOPS = 32;

function statementsOf(file: string, source: string): readonly Syntax[] {
  let statements: readonly Syntax[] = [];
  // A copy, since the other plug-ins go on to change the tree.
  const pre = ({ ast }: { ast: { program: Syntax } }): void =>
    void (statements = structuredClone(ast.program.body ?? []));
  compilerFor(file).transform({
    source,
    filename: file,
    ts: /ts$/.test(file),
    babel: { plugins: [{ pre }] },
  });
  return statements;
}

function childOf({ properties, elements }: Syntax, key: PropertyKey): Syntax | undefined {
  if (typeof key !== 'number')
    return properties?.findLast((item) => (item.key?.name ?? item.key?.value) === key);
  // A spread hides where the later elements stand.
  const spread = elements?.slice(0, key + 1).find((item) => item?.type === 'SpreadElement');
  return spread ?? elements?.[key] ?? undefined;
}

/**
 * Finds the line of a value in what a module exports by default. It follows literals, constants and the first
 * argument of a call, and gives the last line that it can be sure of.
 */
export function outline(file: string, source: string): (path: readonly PropertyKey[]) => SourceLocation {
  let statements: readonly Syntax[] | undefined;
  return (path) => {
    statements ??= statementsOf(file, source);
    const constants = statements.flatMap((item) => (item.declaration ?? item).declarations ?? []);
    const literal = (start: Syntax | undefined): Syntax | undefined => {
      let node = start;
      for (let hops = 0; node && !node.properties && !node.elements && hops < MAX_HOPS; hops++) {
        const { name, value, declaration, expression, right } = node;
        const named =
          node.type === 'Identifier' ? constants.find(({ id }) => id?.name === name)?.init : undefined;
        node =
          named ??
          declaration ??
          expression ??
          right ??
          node.arguments?.[0] ??
          (typeof value === 'object' ? value : undefined);
      }
      return node;
    };
    let found =
      statements.find(({ type }) => type === 'ExportDefaultDeclaration') ??
      statements.findLast(({ expression }) => expression?.type === 'AssignmentExpression');
    for (const key of path) {
      const parent = literal(found);
      const child = parent && childOf(parent, key);
      if (!child) break;
      found = child;
    }
    return { file, line: found?.loc?.start.line };
  };
}
