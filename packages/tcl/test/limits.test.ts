import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TclError, formatList, isComplete, listOf, toList, toStr } from '../src/index.ts';
import { errorOf, makeInterp } from './support.ts';

describe('a limit is refused by name, and the interpreter goes on', () => {
  const deep = (open, close) => `[string repeat {${open}} 50000]1[string repeat {${close}} 50000]`;
  test.each([
    ['proc p {} p; p', /too many nested/],
    ['proc p {} {if 1 {foreach a 1 {expr {[p]}}}}; p', /too many nested/],
    ['set s {eval $s}; eval $s', /too many nested/],
    ['set s {if 1 $s}; if 1 $s', /too many nested/],
    ['set s {[subst $s]}; subst $s', /too many nested/],
    ['interp alias {} a {} eval a; a', /too many nested/],
    ['proc unknown args {nosuch}; nosuch', /too many nested/],
    ['namespace ensemble create -command e -map {a {e a}}; e a', /too many nested/],
    ['set l a; for {set i 0} {$i < 50000} {incr i} {set l [list $l b]}; string length $l', /too many nested/],
    [`eval "list ${deep('[list ', ']')}"`, /limit of 500/],
    [`expr ${deep('(', ')')}`, /limit of 500/],
    [`expr ${deep('-', '')}`, /limit of 500/],
    [`regexp ${deep('(', ')')} a`, /too complex/],
    ['regexp {((a{200}){200}){200}} a', /too complex/],
    ['regexp {((((){255}){255}){255}){255}} a', /too complex/],
    ['regexp {^(.+)(.*)(.*)(.*)\\1\\2\\3\\4x} [join [lmap i [lrepeat 400 1] {incr n}] ""]x.', /limit of/],
    [`package require json; json::json2dict ${deep('[', ']')}`, /limit of 500/],
    ['string repeat abc 1000000000', /limit of 268435456/],
    ['set s a; while 1 {append s $s}', /limit of 268435456/],
    ['format %999999999d 1', /limit of 268435456/],
    ['format %.999999999f 1', /limit of 268435456/],
    ['binary format x999999999', /limit of 268435456/],
    ['binary format @999999999', /limit of 268435456/],
    ['lrepeat 100000000 a', /limit of 16777216/],
    ['scan a {%999999999$s}', /limit of 16777216/],
    ['expr {3 ** 100000000}', /limit of 1048576/],
    ['expr {1 << 100000000}', /limit of 1048576/],
    ['glob [string repeat {{a,b}} 40]', /limit of 10000/],
    ['vwait never', /would wait forever/],
  ])('%s', (script, message) => {
    const { run } = makeInterp();
    expect(errorOf(() => run(script)).message).toMatch(message);
    expect(run('list [info level] [namespace current]')).toBe('0 ::');
  });
});

test.each([
  ['oo::class create c', 'oo::class'],
  ['::oo::define c', 'oo::define'],
  ['socket', 'socket'],
  ['thread::create', 'thread::create'],
  ['tk_messageBox', 'tk_messageBox'],
  ['load x.so', 'load'],
  ['package require Tk', 'Tk'],
  ['package require http', 'http'],
  ['info class', 'info class'],
  ['safe::interpCreate', 'safe::interpCreate'],
  ['tcl::unsupported::disassemble script {}', 'disassemble'],
  ['regexp -about a', '-about'],
  ['encoding convertto ebcdic a', 'ebcdic'],
  ['encoding dirs /tmp', 'encoding dirs'],
  ['clock format 0 -locale fr -format %x', '%x'],
  ['pkg_mkIndex -lazy .', '-lazy'],
])('%s is refused by name', (script, name) => {
  const { message } = errorOf(() => makeInterp().run(script));
  expect(message).toContain(name);
  expect(message).toContain('not supported');
});

describe('properties', () => {
  const settings = {
    seed: Number(process.env.WEFT_SEED ?? 1),
    numRuns: Number(process.env.WEFT_RUNS ?? 1000),
  };
  const noise = fc.string({
    unit: fc.constantFrom(...'a1 \n\t{}[]()"\\$;#*:?+-.,%<=é\0'),
    maxLength: 16,
    size: 'max',
  });

  function throwsOnlyTclErrors(action) {
    try {
      action();
    } catch (error) {
      expect(error).toBeInstanceOf(TclError);
    }
  }

  test('a list reads back as its elements, and is one command', () => {
    const { interp } = makeInterp();
    const roundTrip = (items) => {
      const text = formatList(items);
      expect(toList(text).map(toStr)).toEqual(items);
      expect(toStr(listOf(items))).toBe(text);
      expect(toList(interp.eval(`list ${text}`)).map(toStr)).toEqual(items);
    };
    fc.assert(
      fc.property(fc.array(fc.oneof(noise, fc.string({ unit: 'binary' })), { maxLength: 4 }), roundTrip),
      settings,
    );
  });

  test('the parsers throw nothing but Tcl errors', () => {
    const { interp } = makeInterp();
    const parse = (text) => {
      isComplete(text);
      throwsOnlyTclErrors(() => interp.eval(text));
      for (const name of ['expr', 'subst', 'llength', 'format'])
        throwsOnlyTclErrors(() => interp.invoke(name, [text]));
      for (const name of ['regexp', 'scan']) throwsOnlyTclErrors(() => interp.invoke(name, [text, text]));
    };
    fc.assert(fc.property(noise, parse), settings);
  });

  test('no command throws anything but a Tcl error, whatever its arguments', () => {
    const { interp } = makeInterp();
    // These wait, or change what the others are.
    const skipped = ['after', 'gets', 'read', 'while', 'for', 'time', 'rename', 'proc', 'interp'];
    const calls = interp
      .commandNames()
      .filter((name) => !skipped.includes(name))
      .flatMap((name) => {
        const listed = toStr(interp.restricted(() => interp.eval(`catch {${name} ?} m; set m`)));
        const subcommands = /(?:subcommand|option) "\?": must be (.*)/.exec(listed)?.[1].split(/,? or |, /);
        return subcommands?.map((subcommand) => [name, subcommand]) ?? [[name]];
      });
    const plausible = fc.constantFrom(
      '',
      '0',
      '1',
      '-1',
      '2.5',
      'end',
      'v',
      'v(a)',
      'a 1',
      '--',
      'constructor',
      '__proto__',
      '1e999',
      '9999999999999999999999',
    );
    const call = ([name, ...words], args) =>
      throwsOnlyTclErrors(() => interp.restricted(() => interp.invoke(name, [...words, ...args])));
    fc.assert(
      fc.property(
        fc.constantFrom(...calls),
        fc.array(fc.oneof(plausible, plausible, noise), { maxLength: 4 }),
        call,
      ),
      { ...settings, numRuns: 10 * settings.numRuns },
    );
  });

  test('an edit of a list or a dict leaves its earlier versions as they were', () => {
    const step = fc.record({ from: fc.nat(3), to: fc.nat(3), key: fc.nat(4), remove: fc.boolean() });
    const replay = (steps) => {
      const { run } = makeInterp();
      run('foreach i {0 1 2 3} {set l$i {}; set d$i {}}');
      const lists = [[], [], [], []];
      const dicts = [new Map(), new Map(), new Map(), new Map()];
      steps.forEach(({ from, to, key, remove }, n) => {
        const at = Math.min(key, lists[from].length);
        run(`set l${to} $l${from}; lset l${to} ${at} ${n}; set d${to} $d${from}`);
        run(remove ? `dict unset d${to} ${key}` : `dict set d${to} ${key} ${n}`);
        lists[to] = lists[from].toSpliced(at, 1, n);
        dicts[to] = new Map(dicts[from]);
        if (remove) dicts[to].delete(key);
        else dicts[to].set(key, n);
      });
      lists.forEach((list, i) => expect(run(`set l${i}`)).toBe(list.join(' ')));
      dicts.forEach((dict, i) => expect(run(`set d${i}`)).toBe([...dict].flat().join(' ')));
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 60, size: 'max' }), replay), {
      ...settings,
      numRuns: 100,
    });
  });
});
