// The msgcat package: texts by locale and namespace.
import { existsSync } from 'node:fs';
import { type Table, choose } from '../commands/define.ts';
import { install } from '../commands/install.ts';
import { fail, valueOf, wrongArgs } from '../errors.ts';
import { locate } from '../io/paths.ts';
import type { Machine } from '../machine.ts';
import type { Namespace } from '../namespace.ts';
import { perMachine } from '../per-machine.ts';
import { type Value, elements, newList, toList, toStr } from '../value.ts';

/** What belongs to the namespace of one package. */
interface Catalogue {
  texts: Map<string, Map<string, Value>>;
  options: Map<string, Value>;
  /** Present if the package has a locale of its own. */
  own?: { locale: string; loaded: Set<string> };
}

function localeOfEnvironment(m: Machine): string {
  for (const name of ['LC_ALL', 'LC_MESSAGES', 'LANG']) {
    const [, ...parts] =
      /^([^_.@]+)(?:_([^.@]*))?(?:\.[^@]*)?(?:@(.*))?$/.exec(
        toStr(m.world.environment.get(name)?.value ?? ''),
      ) ?? [];
    if (parts.length > 0) return parts.filter(Boolean).join('_').toLowerCase();
  }
  return 'c';
}

/** `en_gb`, then `en`, then the root. */
function preferences(locale: string): string[] {
  const parts = locale.split('_');
  return [
    ...new Set([
      ...parts.map((_, i) =>
        parts
          .slice(0, parts.length - i)
          .join('_')
          .replace(/_+$/, ''),
      ),
      '',
    ]),
  ];
}

const stateOf = perMachine((m) => {
  const locale = localeOfEnvironment(m);
  return {
    locale,
    loaded: new Set(preferences(locale)),
    catalogues: new Map<string, Catalogue>(),
    fileLocale: undefined as string | undefined,
  };
});

export function currentLocale(m: Machine): string {
  return stateOf(m).locale;
}

export function findMessage(
  m: Machine,
  namespace: string,
  locales: string | readonly string[],
  key: string,
): Value | undefined {
  const texts = stateOf(m).catalogues.get(namespace)?.texts;
  if (!texts) return undefined;
  for (const locale of typeof locales === 'string' ? preferences(locales) : locales) {
    const text = texts.get(locale)?.get(key);
    if (text !== undefined) return text;
  }
  return undefined;
}

function catalogueOf(m: Machine, name = m.frame.namespace.fullName): Catalogue {
  const { catalogues } = stateOf(m);
  if (!catalogues.has(name)) catalogues.set(name, { texts: new Map(), options: new Map() });
  return catalogues.get(name)!;
}

/** The settings that hold for the calling package. */
function settingsOf(m: Machine): { locale: string; loaded: Set<string> } {
  return catalogueOf(m).own ?? stateOf(m);
}

function lookUp(m: Machine, key: string, locales: readonly string[], inherits = true): Value | undefined {
  for (let at: Namespace | undefined = m.frame.namespace; at; at = inherits ? at.parent : undefined) {
    const text = findMessage(m, at.fullName, locales, key);
    if (text !== undefined) return text;
  }
  return undefined;
}

function callBack(m: Machine, name: string, option: string, args: readonly Value[]): Value {
  const prefix = toList(catalogueOf(m, name).options.get(option) ?? '');
  return prefix.length === 0
    ? ''
    : valueOf(m.invoke('::namespace', ['inscope', name, newList([...prefix, ...args])]));
}

function loadFiles(m: Machine, name: string, locales: readonly string[]): number {
  const state = stateOf(m);
  if (locales.length > 0) callBack(m, name, 'loadcmd', locales);
  const folder = toStr(catalogueOf(m, name).options.get('mcfolder') ?? '');
  const outer = state.fileLocale;
  let count = 0;
  for (const locale of folder === '' ? [] : locales) {
    const file = `${folder}/${locale || 'ROOT'}.msg`;
    if (!existsSync(locate(m, file))) continue;
    state.fileLocale = locale;
    try {
      m.invoke('::namespace', ['inscope', name, newList(['::source', '-encoding', 'utf-8', file])]);
    } finally {
      state.fileLocale = outer;
    }
    count++;
  }
  return count;
}

function changeLocale(
  m: Machine,
  settings: { locale: string; loaded: Set<string> },
  given: Value,
  names: readonly string[],
): void {
  const locale = toStr(given).toLowerCase();
  if (locale.includes('/')) fail(`invalid newLocale value "${locale}": could be path to unsafe code.`);
  if (locale === settings.locale) return;
  settings.locale = locale;
  const fresh = preferences(locale).filter((each) => !settings.loaded.has(each));
  for (const each of fresh) settings.loaded.add(each);
  for (const name of names) loadFiles(m, name, fresh);
  if (settings === stateOf(m)) for (const name of names) callBack(m, name, 'changecmd', preferences(locale));
}

function forgetUnused(
  settings: { locale: string; loaded: Set<string> },
  catalogues: readonly Catalogue[],
): void {
  settings.loaded = new Set(preferences(settings.locale));
  for (const { texts } of catalogues)
    for (const locale of texts.keys()) if (!settings.loaded.has(locale)) texts.delete(locale);
}

function setTexts(m: Machine, given: Value, pairs: readonly Value[]): number {
  const { texts } = catalogueOf(m);
  const locale = toStr(given).toLowerCase();
  const known = texts.get(locale) ?? new Map<string, Value>();
  for (let i = 0; i < pairs.length; i += 2) known.set(toStr(pairs[i]), pairs[i + 1] ?? '');
  texts.set(locale, known);
  return pairs.length >> 1;
}

function fileLocale(m: Machine): string {
  return (
    stateOf(m).fileLocale ?? fail('must only be used inside a message catalog loaded with ::msgcat::mcload')
  );
}

function fill(m: Machine, text: Value, args: readonly Value[]): Value {
  return args.length === 0 ? text : valueOf(m.invoke('::format', [text, ...args]));
}

function translate(m: Machine, [source, ...args]: readonly Value[]): Value {
  const { locale } = settingsOf(m);
  const text = lookUp(m, toStr(source), preferences(locale));
  const { own, options } = catalogueOf(m);
  if (text !== undefined) return fill(m, text, args);
  if (toStr(options.get('unknowncmd') ?? '') !== '')
    return callBack(m, m.frame.namespace.fullName, 'unknowncmd', [locale, source, ...args]);
  return own || options.has('unknowncmd')
    ? fill(m, source, args)
    : valueOf(m.invoke('::msgcat::mcunknown', [locale, source, ...args]));
}

function packageLocale(m: Machine, [verb, locale]: readonly Value[]): Value {
  const catalogue = catalogueOf(m);
  const state = stateOf(m);
  const name = m.frame.namespace.fullName;
  const subcommand = choose(
    verb,
    ['clear', 'get', 'isset', 'loaded', 'preferences', 'present', 'set', 'unset'],
    'subcommand',
  );
  if (subcommand === 'set') {
    catalogue.own ??= { locale: state.locale, loaded: new Set(state.loaded) };
    changeLocale(m, catalogue.own, locale ?? catalogue.own.locale, [name]);
  } else if (subcommand === 'unset') {
    const loaded = catalogue.own?.loaded ?? state.loaded;
    catalogue.own = undefined;
    loadFiles(
      m,
      name,
      [...state.loaded].filter((each) => !loaded.has(each)),
    );
  } else if (subcommand === 'clear')
    forgetUnused(catalogue.own ?? fail('clear only when package locale set'), [catalogue]);
  const settings = settingsOf(m);
  if (subcommand === 'preferences' || subcommand === 'loaded')
    return newList(subcommand === 'loaded' ? [...settings.loaded] : preferences(settings.locale));
  if (subcommand === 'present')
    return +settings.loaded.has(toStr(locale ?? wrongArgs('mcpackagelocale present locale')).toLowerCase());
  return subcommand === 'isset'
    ? +(catalogue.own !== undefined)
    : subcommand === 'get' || subcommand === 'set'
      ? settings.locale
      : '';
}

function packageOption(m: Machine, [verb, given, value]: readonly Value[]): Value {
  const { options } = catalogueOf(m);
  const option = choose(given, ['mcfolder', 'loadcmd', 'changecmd', 'unknowncmd']);
  const subcommand = choose(verb, ['get', 'isset', 'set', 'unset'], 'subcommand');
  if ((subcommand === 'set') !== (value !== undefined))
    wrongArgs(`mcpackageconfig ${subcommand} option${subcommand === 'set' ? ' value' : ''}`);
  if (subcommand === 'get') return options.get(option) ?? fail(`package option "${option}" not set`);
  if (subcommand === 'isset') return +options.has(option);
  if (subcommand === 'unset') {
    options.delete(option);
    return '';
  }
  const changed = !options.has(option) || toStr(options.get(option)!) !== toStr(value);
  options.set(option, value);
  return changed && (option === 'mcfolder' || option === 'loadcmd')
    ? loadFiles(m, m.frame.namespace.fullName, [...settingsOf(m).loaded])
    : 0;
}

function sharing(m: Machine): [string, Catalogue][] {
  return [...stateOf(m).catalogues].filter(([, { own }]) => !own);
}

const COMMANDS: Table = {
  'mc src ?arg ...?': translate,
  'mcexists ?-exactnamespace? ?-exactlocale? src': (m, args) => {
    const flags = args.slice(0, -1).map((flag) => choose(flag, ['-exactnamespace', '-exactlocale']));
    const { locale } = settingsOf(m);
    const locales = flags.includes('-exactlocale') ? [locale] : preferences(locale);
    return +(
      lookUp(m, toStr(args[args.length - 1]), locales, !flags.includes('-exactnamespace')) !== undefined
    );
  },
  'mcflmset pairs': (m, [pairs]) => setTexts(m, fileLocale(m), elements(pairs)),
  'mcflset src ?dest?': (m, [source, text = source]) => setTexts(m, fileLocale(m), [source, text]) && text,
  mcforgetpackage: (m) => {
    stateOf(m).catalogues.delete(m.frame.namespace.fullName);
    return '';
  },
  'mcload langdir': (m, [folder]) => packageOption(m, ['set', 'mcfolder', folder]),
  'mcloadedlocales subcommand': (m, [verb]) => {
    if (choose(verb, ['clear', 'loaded'], 'subcommand') === 'loaded') return newList([...stateOf(m).loaded]);
    forgetUnused(
      stateOf(m),
      sharing(m).map(([, catalogue]) => catalogue),
    );
    return '';
  },
  'mclocale ?newLocale?': (m, [locale]) => {
    if (locale !== undefined)
      changeLocale(
        m,
        stateOf(m),
        locale,
        sharing(m).map(([name]) => name),
      );
    return currentLocale(m);
  },
  'mcmax ?src ...?': (m, sources) =>
    sources.reduce<number>((most, source) => Math.max(most, toStr(translate(m, [source])).length), 0),
  'mcmset locale pairs': (m, [locale, pairs]) => setTexts(m, locale, elements(pairs)),
  'mcpackageconfig subcommand option ?value?': packageOption,
  'mcpackagelocale subcommand ?locale?': packageLocale,
  mcpreferences: (m) => newList(preferences(currentLocale(m))),
  'mcset locale src ?dest?': (m, [locale, source, text = source]) =>
    setTexts(m, locale, [source, text]) && text,
  'mcunknown locale src ?arg ...?': (m, [, source, ...args]) => fill(m, source, args),
};

export function installMessageCatalogues(m: Machine): void {
  install(m, COMMANDS, '::msgcat::');
  m.global.find('msgcat')!.exports = ['mc*'];
}
