import { WeftError } from '@weft/ir';
import { compilePattern } from '@weft/tcl';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFilter, MAX_FILTER_LENGTH, MAX_FILTER_NESTING } from '../src/objects/filter.ts';
import { globMatch, matcherOf } from '../src/objects/patterns.ts';

const numRuns = process.env.WEFT_THOROUGH ? 300_000 : 3000;
const TYPES = { NAME: 'string', WIDTH: 'int', DIRECTION: 'enum', KEEP: 'bool', INIT: 'hex' };

const compile = (text: string, regexp = false) =>
  compileFilter(text, {
    reader: (name) => (item) => item[name] ?? '',
    matcher: (pattern, nocase) => matcherOf(pattern, { regexp, nocase }),
    typeOf: (name) => TYPES[name],
  });
const textOf = (maxLength: number, ...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength });

test.each([
  ['', {}, true],
  ['NAME==a[0]&&WIDTH>=2', { NAME: 'a[0]', WIDTH: '2' }, true],
  ['NAME!~ "*clk"', { NAME: 'sys_clk' }, false],
  ['NAME =~ *reg[*]/D', { NAME: 'u0/q_reg[3]/D' }, true],
  ['name == {a b} || NAME == "c\\"d"', { NAME: 'c"d' }, true],
  ['NAME == <const0>', { NAME: '<const0>' }, true],
  ['NAME == A', { NAME: 'a' }, false],
  ['NAME == off', {}, false],
  ['NAME == 01', { NAME: '1' }, false],
  ['NAME != ""', {}, false],
  ['WIDTH == 0', {}, false],
  ['WIDTH < 10', { WIDTH: '9' }, true],
  ['WIDTH < 10', {}, false],
  ['DIRECTION == in', { DIRECTION: 'IN' }, true],
  ['KEEP == FALSE && !KEEP', {}, true],
  ['KEEP == yes', { KEEP: '1' }, true],
  ['my.mark == "TRUE"', { 'MY.MARK': 'true' }, true],
  ['IS_C_INVERTED', { IS_C_INVERTED: "1'b1" }, true],
  ["INIT == 4'b0110", { INIT: "4'h6" }, true],
  ["INIT == 64'hFFFFFFFFFFFFFFFE", { INIT: "64'hFFFFFFFFFFFFFFFF" }, false],
])('`%s` on %j is %s', (text, item, wanted) => {
  expect(compile(text)(item)).toBe(wanted);
});

test.each([
  ['NAME === a', 'a value is missing'],
  ['NAME == "a', 'a closing " is missing'],
  ['NAME == a &&', 'a property is missing'],
  ['NAME == a & KEEP', "cannot read '& KEEP'"],
  ['NAME != “”', 'typographic'],
  ['WIDTH < many', 'needs a number'],
  ['!'.repeat(MAX_FILTER_NESTING + 1) + 'KEEP', `limit of ${MAX_FILTER_NESTING}`],
  ['('.repeat(MAX_FILTER_LENGTH), `limit of ${MAX_FILTER_NESTING}`],
  [' '.repeat(MAX_FILTER_LENGTH + 1), `limit of ${MAX_FILTER_LENGTH}`],
])('a bad filter is refused (%#)', (text, reason) => {
  expect(() => compile(text)).toThrow(reason);
});

test('a filter at the limits works', () => {
  const [depth, item] = [MAX_FILTER_NESTING, { KEEP: '1', NAME: 'a'.repeat(200) }];
  expect(compile(`${'('.repeat(depth)}KEEP${')'.repeat(depth)}`)(item)).toBe(true);
  expect(compile(`${'NAME==b||'.repeat(MAX_FILTER_LENGTH / 10)}KEEP`)(item)).toBe(true);
  // A matcher that backtracks would never finish these.
  expect(compile(`NAME =~ ${'*a?'.repeat(50)}b`)(item)).toBe(false);
  expect(compile('NAME =~ (a*)*[b]', true)(item)).toBe(false);
});

test('any text is a filter that gives a verdict, or is refused by number', () => {
  const pieces = `NAME WIDTH x " ( ) ! == != =~ !~ && || | & < >= { } \\ [ ] * ? . + 1 -1e999 4'h 9'b2 99999999999999'h1 (?i) {255}`;
  const piece = fc.oneof(
    fc.constantFrom(...pieces.split(' '), ' ', '\n', '\0'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  const start = fc.constantFrom('', 'NAME =~ ', 'WIDTH < ', 'x == ');
  const outcomes = new Set();
  fc.assert(
    fc.property(start, fc.array(piece), fc.boolean(), fc.string(), (first, rest, regexp, value) => {
      try {
        outcomes.add(compile(first + rest.join(''), regexp)({ NAME: value, WIDTH: value, X: value }));
      } catch (error) {
        if (!(error instanceof WeftError)) throw error;
        outcomes.add(error.id);
      }
    }),
    { numRuns },
  );
  expect(outcomes).toEqual(new Set([true, false, 'Tcl 1-6', 'Object 1-9']));
});

test("the operators bind as JavaScript's do", () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom('A', 'B', 'C'),
      tie('formula').map((inner) => `!${inner}`),
      tie('formula').map((inner) => `( ${inner})`),
      fc.tuple(tie('formula'), fc.constantFrom('&&', ' || '), tie('formula')).map((parts) => parts.join('')),
    ),
  }));
  fc.assert(
    fc.property(formula, fc.nat(7), (text, bits) => {
      const [A, B, C] = [0, 1, 2].map((at) => (bits >> at) & 1);
      const wanted = Boolean(new Function('A', 'B', 'C', `return ${text}`)(A, B, C));
      return compile(text)({ A: `${A}`, B: `${B}`, C: `${C}` }) === wanted;
    }),
    { numRuns: numRuns / 3 },
  );
});

test('wildcards agree with a regular expression', () => {
  fc.assert(
    fc.property(textOf(6, 'a', 'b', '[', '*', '*', '?'), textOf(5, 'a', 'b', '['), (pattern, name) => {
      const source = pattern.replaceAll('[', '\\[').replaceAll('*', '.*').replaceAll('?', '.');
      const wanted = new RegExp(`^${source}$`).test(name);
      return globMatch(pattern, name) === wanted && matcherOf(pattern, {})(name) === wanted;
    }),
    { numRuns },
  );
});

test('the short cut for regular expressions loses no match', () => {
  const atom = fc.constantFrom(...'a a b . \\[ \\d \\x61 [ab] (ab) (a|1) (?#c)'.split(' '));
  const repeated = fc.tuple(atom, fc.constantFrom('', '', '', '*', '?', '+', '{0,2}', '*?', '|'));
  fc.assert(
    fc.property(fc.array(repeated, { maxLength: 4 }), textOf(3, 'a', 'a', 'b', '[', '1'), (parts, name) => {
      const pattern = parts.flat().join('');
      let plain;
      try {
        plain = compilePattern(`^(?:${pattern})$`);
      } catch {
        return fc.pre(false);
      }
      return matcherOf(pattern, { regexp: true })(name) === plain.test(name);
    }),
    { numRuns },
  );
});
