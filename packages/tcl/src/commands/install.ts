import type { Machine } from '../machine.ts';
import { type Value, newList } from '../value.ts';
import { type Table, declare, nameIn } from './define.ts';
import { defineEnsemble } from './ensembles.ts';

/**
 * Defines the commands of a table. As in tclsh, the subcommands of `dict` are the commands of `::tcl::dict`,
 * so that a script can call them, replace them and add to them.
 */
export function install(m: Machine, table: Table, home = '', parent = ''): void {
  const namespace = m.global.find(home, true)!;
  for (const [usage, entry] of Object.entries(table)) {
    const name = nameIn(usage);
    if (!('subcommands' in entry)) {
      if (name.includes('::')) m.defineGlobal(home + name, declare(usage, entry, parent));
      else m.define(namespace, name, declare(usage, entry, parent));
      continue;
    }
    const path = home === '' ? `::tcl::${name.replace('tcl::', '')}` : home + name;
    install(m, entry.subcommands, `${path}::`, `${parent}${name} `);
    const map: Value[] = Object.keys(entry.subcommands)
      .map(nameIn)
      .sort()
      .flatMap((word) => [word, `${path}::${word}`]);
    defineEnsemble(m, home === '' ? `::${name}` : path, m.global.find(path)!, { '-map': newList(map) });
  }
}
