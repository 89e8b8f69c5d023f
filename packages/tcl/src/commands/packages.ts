import { Signal, fail, wrongArgs } from '../errors.ts';
import { LEFT_OUT_PACKAGES } from '../left-out.ts';
import { BUILT_IN_PACKAGES, DEFAULT_PACKAGE_HANDLER } from '../library/package-search.ts';
import type { Machine } from '../machine.ts';
import { perMachine } from '../per-machine.ts';
import { Evaluation } from '../tasks.ts';
import { addContext } from '../trace.ts';
import { type Value, errorCodeOf, newList, toStr } from '../value.ts';
import { checkVersion, compareVersions, requirement } from '../versions.ts';
import { type Table, choose, withOptions } from './define.ts';
import { TCL_PATCH_LEVEL } from './processes.ts';

interface Registry {
  provided: Map<string, string>;
  /** For each package, the script that loads each version. */
  loaders: Map<string, Map<string, Value>>;
  /** The version of each package that is being loaded. */
  loading: Map<string, string>;
  unknown: Value;
  prefer: string;
}

const registryOf = perMachine((m): Registry => ({
  provided: new Map([
    ['Tcl', TCL_PATCH_LEVEL],
    ['zlib', '2.0.1'],
  ]),
  loaders: new Map(),
  loading: new Map(),
  unknown: DEFAULT_PACKAGE_HANDLER,
  prefer: m.world.environment.has('TCL_PKG_PREFER_LATEST') ? 'latest' : 'stable',
}));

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

/** Runs a script at the global level, and names it in the `errorInfo` of whatever goes wrong. */
function runScript(m: Machine, script: Value, name: string, check: (code: number) => void): void {
  try {
    const result = new Evaluation(script, () => undefined, m.top).run(m);
    check(result instanceof Signal ? result.code : 0);
  } catch (error) {
    throw addContext(error, `("${name}" script)`);
  }
}

function load(m: Machine, { name, shown, requirements, accepts }: Request): void {
  const registry = registryOf(m);
  const { provided, loaders, loading } = registry;
  const choices = (): string[] =>
    [...(loaders.get(name)?.keys() ?? [])].filter(accepts).sort(compareVersions);
  if (loading.has(name))
    fail(
      `circular package dependency: attempt to provide ${name} ${loading.get(name)} requires ${name}${shown}`,
      'TCL PACKAGE CIRCULARITY',
    );
  if (choices().length === 0 && toStr(registry.unknown) !== '') {
    const call = `${toStr(registry.unknown)} ${toStr(newList([name, ...(shown ? requirements : ['0-'])]))}`;
    runScript(
      m,
      call,
      'package unknown',
      (code) => code === 0 || fail(`bad return code: ${code}`, 'TCL PACKAGE BADRESULT'),
    );
  }
  if (provided.has(name)) return;
  const versions = choices();
  const version =
    versions.findLast((v) => registry.prefer === 'latest' || !/[ab]/.test(v)) ?? versions.at(-1);
  if (version === undefined) {
    if (LEFT_OUT_PACKAGES.includes(name)) fail(`package "${name}" is not supported`, 'TCL UNSUPPORTED');
    const builtIn = BUILT_IN_PACKAGES.get(name);
    if (!builtIn || !accepts(builtIn.version))
      fail(`can't find package ${name}${shown}`, 'TCL PACKAGE UNFOUND');
    builtIn.install(m);
    provided.set(name, builtIn.version);
    return;
  }
  loading.set(name, version);
  try {
    runScript(m, loaders.get(name)!.get(version)!, `package ifneeded ${name} ${version}`, (code) => {
      const refuse = (why: string, kind: string): never =>
        fail(`attempt to provide package ${name} ${version} failed: ${why}`, `TCL PACKAGE ${kind}`);
      const got = provided.get(name);
      if (code !== 0) refuse(`bad return code: ${code}`, 'BADRESULT');
      if (got === undefined) refuse(`no version of package ${name} provided`, 'UNPROVIDED');
      else if (compareVersions(got, version) !== 0)
        refuse(`package ${name} ${got} provided instead`, 'WRONGPROVIDE');
    });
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
    fail(
      `package ${name}${shown.replace(' exactly', '')} is not present`,
      errorCodeOf('TCL', 'LOOKUP', 'PACKAGE', name),
    );
  if (accepts(version)) return version;
  fail(
    `version conflict for package "${name}": have ${version}, need${shown}`,
    'TCL PACKAGE VERSIONCONFLICT',
  );
}

export const packageCommands: Table = withOptions('package', {
  'forget ?package ...?': (m, names) => {
    const { provided, loaders } = registryOf(m);
    for (const name of names.map(toStr)) for (const table of [provided, loaders]) table.delete(name);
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
      fail(
        `conflicting versions provided for package "${name}": ${old}, then ${version}`,
        'TCL PACKAGE VERSIONCONFLICT',
      );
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
    return +wanted.map((text) => requirement(toStr(text))).some((test) => test(checkVersion(toStr(version))));
  },
});
