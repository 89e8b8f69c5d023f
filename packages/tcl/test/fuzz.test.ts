// The parser on damaged scripts. limits.test.ts gives it noise, and input past its limits.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TclError, isComplete } from '../src/index.ts';
import { errorOf, makeInterp } from './support.ts';

const settings = { seed: Number(process.env.WEFT_SEED ?? 1), numRuns: Number(process.env.WEFT_RUNS ?? 1000) };

// It has no loop that damage could make endless, so whatever does not end is the interpreter's fault.
const SCRIPT = String.raw`proc p {a {b 2} args} {
  # a comment \
  goes on
  set t($a,x) [expr {$a ** 2 > 3 ? "y[list $b]" : max(1, 0x1f)}]
  switch -regexp -- $a {{^(\d+)$} {list {*}$args "\u00e9\x41$t($a,x)"} default {subst {$b[list]}}}
}
foreach {k v} {1 {2 3}} {if {$k in $v} then {error no} else {lappend r [p $k $::tcl_version z]}}`;

const damage = fc.record({
  at: fc.nat(SCRIPT.length),
  cut: fc.nat(6),
  put: fc.string({
    unit: fc.constantFrom(...'{}[]()"\\$;#*: \n\0\ud800', '{*}', '\\\n', '${'),
    maxLength: 3,
  }),
});

test('a damaged script runs, or fails with a Tcl error that lies inside it', () => {
  const { interp, run } = makeInterp();
  let failures = 0;
  const check = (damages) => {
    const text = damages.reduce(
      (all, { at, cut, put }) => all.slice(0, at) + put + all.slice(at + cut),
      SCRIPT,
    );
    run('proc p args {}');
    try {
      interp.restricted(() => interp.eval(text, { file: 'f.tcl', line: 1 }));
      expect(isComplete(text) || text.endsWith('\\\n')).toBe(true);
    } catch (error) {
      if (!(error instanceof TclError)) throw error;
      failures++;
      expect(error.location.line).toBeLessThanOrEqual(text.split('\n').length);
    }
  };
  fc.assert(fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), check), settings);
  expect(failures).toBeGreaterThan(settings.numRuns / 4);
  expect(failures).toBeLessThan(settings.numRuns);
});

test('any mix of openers past the limit is refused by name, closed or not', () => {
  const { interp } = makeInterp();
  const opener = fc.constantFrom(['[list ', ']'], ['$a(', ')'], ['x[list "', '"]'], ['[{*}', ']']);
  const check = (pairs, times, closed) => {
    const open = pairs.map(([left]) => left).join('');
    const close = closed
      ? pairs
          .map(([, right]) => right)
          .reverse()
          .join('')
      : '';
    const text = `${open.repeat(times)}1${close.repeat(times)}`;
    for (const name of ['eval', 'subst'])
      expect(errorOf(() => interp.invoke(name, [text])).message).toMatch(/limit of 500/);
  };
  const pairs = fc.array(opener, { minLength: 1, maxLength: 4 });
  fc.assert(fc.property(pairs, fc.integer({ min: 501, max: 50_000 }), fc.boolean(), check), {
    ...settings,
    numRuns: 40,
  });
});

test.each([
  ['braces', `set a ${'{'.repeat(1e5)}${'}'.repeat(1e5)}; llength $a`, '1'],
  ['words', `llength [list ${'a '.repeat(1e5)}]`, '100000'],
  ['operators', `expr {${'1 + '.repeat(5e4)}1}`, '50001'],
  ['substitutions', `set a 1; string length "${'$a'.repeat(5e4)}"`, '50000'],
])('%s by the thousand need no stack', (_name, script, result) => {
  expect(makeInterp().run(script)).toBe(result);
});
