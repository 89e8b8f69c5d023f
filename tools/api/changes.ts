// Compares two API reports, declaration by declaration and member by member.

import ts from 'typescript';
import type { Report } from './report.ts';

export interface Change {
  readonly text: string;
  /** Whether a program that was written against the earlier report may no longer compile. */
  readonly mayBreak: boolean;
}

/** The types that programs write. A new member that they must give breaks them. */
const WRITTEN_BY_PROGRAMS =
  /^(Cell|CheckOptions|Config|ConfigReport|Declaration|DesignChoices|FlowOptions|Logic|Net|Pack|Pass|Placement|Plugin|Port|Position|Register|Route|Work)\./;

const printer = ts.createPrinter({ removeComments: true });

/** The text of each export, declaration and member, by name. Comments, layout and order are no part of an API. */
function itemsOf(report: Report): Map<string, string> {
  const items = new Map<string, string>();
  const add = (name: string, text: string): void =>
    void items.set(name, `${items.get(name) ?? ''}${text.replace(/\s+/g, ' ')}`);
  for (const [file, code] of report) {
    const source = ts.createSourceFile(file, code, ts.ScriptTarget.Latest, true);
    const print = (node: ts.Node): string => printer.printNode(ts.EmitHint.Unspecified, node, source);
    for (const node of source.statements) {
      if (ts.isExportDeclaration(node) && node.exportClause && ts.isNamedExports(node.exportClause)) {
        const exported = file === 'shared.d.ts' ? [] : node.exportClause.elements;
        for (const { name } of exported) add(`The export ${name.text} of ${file}`, '');
      } else if (ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node)) {
        const name = node.name!.text;
        add(name, [...(node.typeParameters ?? []), ...(node.heritageClauses ?? [])].map(print).join());
        for (const member of node.members)
          add(`${name}.${member.name?.getText() ?? 'constructor'}`, print(member));
      } else if (ts.isVariableStatement(node)) {
        for (const each of node.declarationList.declarations) add(each.name.getText(), print(each));
      } else if (ts.isFunctionDeclaration(node) || ts.isTypeAliasDeclaration(node))
        add(node.name!.text, print(node));
    }
  }
  return items;
}

export function changesBetween(before: Report, after: Report): Change[] {
  const [old, next] = [itemsOf(before), itemsOf(after)];
  return [...new Set([...old.keys(), ...next.keys()])].flatMap((name): Change[] => {
    const [was, is] = [old.get(name), next.get(name)];
    if (was === is) return [];
    if (is === undefined) return [{ text: `${name} is gone.`, mayBreak: true }];
    if (was !== undefined) return [{ text: `${name} was \`${was}\`, and is \`${is}\`.`, mayBreak: true }];
    const isRequired = !/^(readonly )?\w+\?/.test(is);
    return [{ text: `${name} is new.`, mayBreak: isRequired && WRITTEN_BY_PROGRAMS.test(name) }];
  });
}
