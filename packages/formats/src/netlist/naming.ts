// Names for formats in which all modules share one scope.

import type { Library } from '@weft/device';
import { Names } from '../yosys/naming.ts';
import { MARKS, modulesUnder, withMark, type Component, type Module } from './module.ts';

/** An escaped identifier may hold any printable ASCII, but preprocessors act on quotes and comments in one. */
export const printable = (name: string): string => name.replace(/[^!-~]|["`*]|(?<=\/)\//g, '_') || '_';

export interface Renaming {
  /** Another name for the top module. */
  readonly top?: string;
  /** Goes before the names of the others, but for black boxes. */
  readonly prefix?: string;
  readonly spell?: (name: string) => string;
}

/** Gives each module a name of its own that no primitive has. Black boxes choose early, since they are filled by name. */
export function nameModules(top: Module, library: Library, renaming: Renaming = {}): Module {
  const { prefix = '', spell = (name: string): string => name } = renaming;
  const modules = modulesUnder(top);
  const names = new Names();
  for (const type of new Set([...library.primitives.keys(), 'GND', 'VCC'])) names.claim(type);
  const chosen = new Map<Module, string>();
  for (const module of new Set([top, ...modules.filter(({ isBlackBox }) => isBlackBox), ...modules])) {
    const wanted =
      module === top ? (renaming.top ?? top.name) : (module.isBlackBox ? '' : prefix) + module.name;
    const name = spell(wanted);
    chosen.set(module, names.has(name) ? names.numbered(`${name}_`, 0) : names.claim(name));
  }
  const renamed = new Map<Component['type'], Module>();
  for (const module of modules) {
    const name = chosen.get(module) ?? module.name;
    renamed.set(module, {
      ...module,
      name,
      properties:
        name === module.name ? module.properties : withMark(module.properties, MARKS.module, module.name),
      components: module.components.map((each) => ({ ...each, type: renamed.get(each.type) ?? each.type })),
    });
  }
  return renamed.get(top) ?? top;
}
