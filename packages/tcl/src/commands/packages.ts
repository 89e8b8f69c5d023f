import { fail, valueOf, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import { Frame, refTo } from '../variables.ts';
import { checkVersion, compareVersions, requirement } from '../versions.ts';
import { type Table, choose, ensemble, unsupported } from './define.ts';
import { glob } from './glob.ts';
import { installJson } from './json.ts';
import { TCL_PATCH_LEVEL } from './processes.ts';
import { sourceFile } from './source.ts';

interface Registry {
  provided: Map<string, string>;
  /** For each package, the script that loads each version. */
  loaders: Map<string, Map<string, Value>>;
  loading: Set<string>;
  indexed: Set<string>;
  unknown: Value;
  prefer: string;
}

const JSON_VERSION = '1.3.4';
const LEFT_OUT = ['Tk', 'TclOO', 'Thread', 'http'];
const registries = new WeakMap<Machine, Registry>();

function registryOf(m: Machine): Registry {
  if (!registries.has(m)) {
    const provided = new Map([['Tcl', TCL_PATCH_LEVEL]]);
    registries.set(m, {
      provided,
      loaders: new Map(),
      loading: new Set(),
      indexed: new Set(),
      unknown: '',
      prefer: 'stable',
    });
  }
  return registries.get(m)!;
}

interface Request {
  name: string;
  /** The requirements as messages show them, after a space. */
  shown: string;
  requirements: string[];
  accepts(version: string): boolean;
}

function readRequest(verb: string, args: readonly Value[]): Request {
  const words = args.map(toStr);
  const exact = words[0] === '-exact';
  if (exact && words.length !== 3) wrongArgs(`package ${verb} ?-exact? package ?requirement ...?`);
  const requirements = exact ? [`${words[2]}-${words[2]}`] : words.slice(1);
  const tests = requirements.map(requirement);
  return {
    name: words[+exact],
    shown: requirements.map((text) => ` ${text.replace(/^(.+)-\1$/, 'exactly $1')}`).join(''),
    requirements,
    accepts: (version) => tests.length === 0 || tests.some((test) => test(version)),
  };
}

/** Reads the `pkgIndex.tcl` files in and just below the folders of `auto_path`, the first folder last. */
function readIndexes(m: Machine): void {
  const { indexed } = registryOf(m);
  for (const folder of elements(refTo('::auto_path').peek(m) ?? '').toReversed()) {
    const files = glob(m, ['-nocomplain', '-directory', folder, '*/pkgIndex.tcl', 'pkgIndex.tcl']);
    for (const file of elements(files).map(toStr)) {
      if (indexed.has(file)) continue;
      indexed.add(file);
      const outer = m.frame;
      m.frame = new Frame(m.global, outer, 'package', [], new Map());
      try {
        refTo('dir').set(m, file.replace(/\/?pkgIndex\.tcl$/, ''));
        sourceFile(m, file);
      } finally {
        m.frame = outer;
      }
    }
  }
}

function load(m: Machine, { name, shown, requirements, accepts }: Request): void {
  const registry = registryOf(m);
  const { provided, loaders, loading } = registry;
  const choices = (): string[] =>
    [...(loaders.get(name)?.keys() ?? [])].filter(accepts).sort(compareVersions);
  if (choices().length === 0) {
    if (toStr(registry.unknown) === '') readIndexes(m);
    else {
      const call = `${toStr(registry.unknown)} ${toStr(newList([name, ...(shown ? requirements : ['0-'])]))}`;
      valueOf(m.runIn(m.top, call, '"package unknown" script'));
    }
  }
  if (provided.has(name)) return;
  const versions = choices();
  const version =
    versions.findLast((v) => registry.prefer === 'latest' || !/[ab]/.test(v)) ?? versions.at(-1);
  if (version === undefined) {
    if (LEFT_OUT.includes(name)) fail(`package "${name}" is not supported`, 'TCL UNSUPPORTED');
    if (name !== 'json' || !accepts(JSON_VERSION))
      fail(`can't find package ${name}${shown}`, 'TCL PACKAGE UNFOUND');
    installJson(m);
    provided.set(name, JSON_VERSION);
    return;
  }
  if (loading.has(name))
    fail(`circular package dependency: attempt to provide ${name} ${version} requires ${name}${shown}`);
  loading.add(name);
  try {
    valueOf(m.runIn(m.top, loaders.get(name)!.get(version)!, `"package ifneeded ${name} ${version}" script`));
    const got = provided.get(name);
    if (got === undefined || compareVersions(got, version) !== 0) {
      const what =
        got === undefined
          ? `no version of package ${name} provided`
          : `package ${name} ${got} provided instead`;
      fail(`attempt to provide package ${name} ${version} failed: ${what}`);
    }
  } catch (error) {
    provided.delete(name);
    throw error;
  } finally {
    loading.delete(name);
  }
}

function present(m: Machine, { name, shown, accepts }: Request): string {
  const version =
    registryOf(m).provided.get(name) ??
    fail(`package ${name}${shown.replace(' exactly', '')} is not present`);
  if (accepts(version)) return version;
  fail(
    `version conflict for package "${name}": have ${version}, need${shown}`,
    'TCL PACKAGE VERSIONCONFLICT',
  );
}

const packageEnsemble = ensemble(
  'package',
  {
    'forget ?package ...?': (m, names) => {
      const { provided, loaders, indexed } = registryOf(m);
      for (const name of names.map(toStr)) for (const table of [provided, loaders]) table.delete(name);
      indexed.clear();
      return '';
    },
    'ifneeded package version ?script?': (m, [name, version, script]) => {
      const { loaders } = registryOf(m);
      const known = loaders.get(toStr(name)) ?? new Map<string, Value>();
      const given = checkVersion(toStr(version));
      const key = [...known.keys()].find((other) => compareVersions(other, given) === 0) ?? given;
      if (script === undefined) return known.get(key) ?? '';
      loaders.set(toStr(name), known.set(key, script));
      return '';
    },
    names: (m) => newList([...new Set([...registryOf(m).provided.keys(), ...registryOf(m).loaders.keys()])]),
    'prefer ?latest|stable?': (m, [mode = 'stable']) => {
      if (choose(mode, ['latest', 'stable'], 'preference') === 'latest') registryOf(m).prefer = 'latest';
      return registryOf(m).prefer;
    },
    'present ?-exact? package ?requirement ...?': (m, args) => present(m, readRequest('present', args)),
    'provide package ?version?': (m, args) => {
      const [name, version] = args.map(toStr);
      const { provided } = registryOf(m);
      const old = provided.get(name);
      if (version === undefined) return old ?? '';
      if (old === undefined) provided.set(name, checkVersion(version));
      else if (compareVersions(old, version) !== 0)
        fail(`conflicting versions provided for package "${name}": ${old}, then ${version}`);
      return '';
    },
    'require ?-exact? package ?requirement ...?': (m, args) => {
      const request = readRequest('require', args);
      if (!registryOf(m).provided.has(request.name)) load(m, request);
      return present(m, request);
    },
    'unknown ?command?': (m, [script]) => {
      if (script === undefined) return registryOf(m).unknown;
      registryOf(m).unknown = script;
      return '';
    },
    'vcompare version1 version2': (_m, [a, b]) => compareVersions(toStr(a), toStr(b)),
    'versions package': (m, [name]) => newList([...(registryOf(m).loaders.get(toStr(name))?.keys() ?? [])]),
    'vsatisfies version ?requirement ...?': (_m, [version, ...wanted]) => {
      if (wanted.length === 0) wrongArgs('package vsatisfies version ?requirement ...?');
      return +wanted.map((text) => requirement(toStr(text))).some((test) => test(toStr(version)));
    },
  },
  { kind: 'option' },
);

export const packageCommands: Table = {
  ...packageEnsemble,
  // Libraries call it for commands that tclsh loads on demand, such as `parray`, which are always there.
  'auto_load cmd ?namespace?': (m, [name]) =>
    m.findCommand(toStr(name)) ? 1 : unsupported('auto_load', 'for a tclIndex file'),
};
