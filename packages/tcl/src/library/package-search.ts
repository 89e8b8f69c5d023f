// Where `package require` looks: modules (`tcl::tm`), `pkgIndex.tcl` files, and the built-in packages.
import { type Table, ensemble } from '../commands/define.ts';
import { glob } from '../commands/glob.ts';
import { TclError, fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { perMachine } from '../per-machine.ts';
import { type Value, newList, toList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { runIndex } from './autoload.ts';
import { installJson, installJsonWriter } from './json.ts';
import { installMessageCatalogues } from './msgcat.ts';

export const BUILT_IN_PACKAGES = new Map([
  ['json', { version: '1.3.4', install: installJson }],
  ['json::write', { version: '1.0.4', install: installJsonWriter }],
  ['msgcat', { version: '1.6.1', install: installMessageCatalogues }],
]);

const modulePaths = perMachine((m): string[] => {
  const given = ['TCL8_6_TM_PATH', 'TCL8.6_TM_PATH'].map((name) =>
    toStr(m.world.environment.get(name)?.value ?? ''),
  );
  return given
    .flatMap((list) => list.split(':'))
    .filter(Boolean)
    .reverse();
});

function filesIn(m: Machine, folder: Value, ...patterns: string[]): string[] {
  return toList(glob(m, ['-nocomplain', '-directory', folder, ...patterns])).map(toStr);
}

/** Reads the `pkgIndex.tcl` files in and just below the folders of `auto_path`, the first folder last. */
function readIndexes(m: Machine): Value {
  const seen = new Set<string>();
  // An index may add to the path.
  const next = (): string | undefined =>
    toList(refTo('::auto_path').peek(m) ?? '')
      .map(toStr)
      .findLast((folder) => !seen.has(folder));
  for (let folder; (folder = next()) !== undefined;) {
    seen.add(folder);
    for (const file of filesIn(m, folder, '*/pkgIndex.tcl', 'pkgIndex.tcl')) {
      try {
        runIndex(m, file.replace(/\/?pkgIndex\.tcl$/, ''), newList(['::source', file]));
      } catch (error) {
        if (!(error instanceof TclError)) throw error;
        m.invoke('::tclLog', [`error reading package index file ${file}: ${error.message}`]);
      }
    }
  }
  return '';
}

function findModules(m: Machine, [fallback, given, ...requirements]: readonly Value[]): Value {
  const name = toStr(given);
  const parts = name.split('::');
  const tail = parts.pop()!;
  let found = false;
  for (const root of modulePaths(m)) {
    for (const file of filesIn(m, [root, ...parts].join('/'), '*.tm')) {
      const [, module, version] = /([^/]+)-(\d+(?:[.ab]\d+)*)\.tm$/.exec(file) ?? [];
      if (module !== tail) continue;
      found ||=
        requirements.length === 0 || m.invoke('::package', ['vsatisfies', version, ...requirements]) === 1;
      if (m.invoke('::package', ['ifneeded', name, version]) !== '') continue;
      const steps = [
        newList(['package', 'provide', name, version]),
        newList(['source', '-encoding', 'utf-8', file]),
      ];
      m.invoke('::package', ['ifneeded', name, version, steps.map(toStr).join(';')]);
    }
  }
  if (!found && toList(fallback).length > 0) m.call([...toList(fallback), given, ...requirements]);
  return '';
}

function addPaths(m: Machine, given: readonly Value[]): Value {
  const paths = [...modulePaths(m)];
  for (const path of given.map(toStr)) {
    if (paths.includes(path)) continue;
    const inner = paths.find((other) => other.startsWith(`${path}/`));
    if (inner !== undefined) fail(`${path} is ancestor of existing module path ${inner}.`);
    const outer = paths.find((other) => path.startsWith(`${other}/`));
    if (outer !== undefined) fail(`${path} is subdirectory of existing module path ${outer}.`);
    paths.unshift(path);
  }
  modulePaths(m).splice(0, Infinity, ...paths);
  return '';
}

export const DEFAULT_PACKAGE_HANDLER = '::tcl::tm::UnknownHandler ::tclPkgUnknown';

export const packageSearchCommands: Table = {
  'tclPkgUnknown name ?arg ...?': readIndexes,
  'tcl::tm::UnknownHandler original name ?arg ...?': findModules,
  'tcl::tm::roots paths': (m, [roots]) => {
    const folders = [6, 5, 4, 3, 2, 1, 0].map((minor) => `8.${minor}`).concat('site-tcl');
    return addPaths(
      m,
      toList(roots).flatMap((root) => folders.map((folder) => `${toStr(root)}/tcl8/${folder}`)),
    );
  },
  ...ensemble('tcl::tm::path', {
    'add ?path ...?': addPaths,
    list: (m) => newList([...modulePaths(m)]),
    'remove ?path ...?': (m, given) => {
      const doomed = given.map(toStr);
      modulePaths(m).splice(0, Infinity, ...modulePaths(m).filter((path) => !doomed.includes(path)));
      return '';
    },
  }),
};
