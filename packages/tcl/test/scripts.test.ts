// Seeded random programs, judged by tclsh. Each runs in the three ways that the interpreter has of running one.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WITH_TCLSH, compareWithTclsh, lacksTclsh } from './support.ts';

const seed = Number(process.env.WEFT_SEED ?? 1);
const numRuns = Number(process.env.WEFT_RUNS ?? 1000);

const oneOf = (...words) => fc.constantFrom(...words);
/** A template whose holes are arbitraries. */
const text = (pieces, ...holes) => fc.tuple(...holes).map((all) => String.raw(pieces, ...all));
const scalar = oneOf('a', 'b', 'c', 't(x)');
const list = oneOf('k', 'l');

const { block } = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 2 },
    oneOf('0', '1', '2', '7', '-3', '2147483647', '$a', '$b', '$c', '$t(x)', '$i'),
    text`[expr {(${tie('number')} ${oneOf(...'+-*/%&^<', '==', '&&', '||')} ${tie('number')}) % 5000000000}]`,
    text`[expr ${tie('number')} ${oneOf('+', '-', '>')} ${tie('number')}]`,
    text`[llength $${list}]`,
    text`[lindex $${list} ${oneOf('0', '1', 'end')}]`,
    text`[${oneOf('twice', 'bump a', 'dict size $d; twice')} ${tie('number')}]`,
  ),
  simple: fc.oneof(
    text`${oneOf('set', 'incr')} ${scalar} ${tie('number')}`,
    text`lset ${list} ${oneOf('0', '1', 'end', '9')} ${tie('number')}`,
    text`lappend ${list} ${tie('number')}; set k [lrange $k end-2 end]; set l [lrange $l 0 3]`,
    oneOf('set k $l', 'set l $k', 'set e $d', 'set d $e', 'dict unset d 1'),
    text`dict ${oneOf('set', 'incr')} d ${oneOf('1', '2', '3')} ${tie('number')}`,
    text`if {${tie('number')} % 3 == 1} {${oneOf('break', 'continue', 'error odd', 'list [break]', 'return 5')}}`,
  ),
  statement: fc.oneof(
    { maxDepth: 3 },
    tie('simple'),
    tie('simple'),
    text`if {${tie('number')} > 1} {${tie('block')}} else {${tie('block')}}`,
    text`foreach ${oneOf('b', 'c', '{b c}')} {1 2} {${tie('block')}}`,
    text`incr c [catch {${tie('block')}}]`,
    text`try {${tie('block')}} on ${oneOf('error', 'break')} {} {${tie('simple')}} finally {incr b}`,
    text`switch -- ${tie('number')} {0 - 1 {${tie('block')}} default {${tie('simple')}}}`,
    text`${oneOf('eval', 'uplevel 0', 'dict for {b c} {1 2}')} {${tie('block')}}`,
  ),
  block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((all) => all.join('\n')),
}));

const PRELUDE = `
  proc twice n {expr {2 * $n}}
  proc bump {name n} {upvar 1 $name v; incr v $n}`;
const START = 'lassign {1 2 3 4 {1 2} {3 4 5} {} {}} a b c t(x) k l d e';
const STATE = 'list $codes $a $b $c $t(x) $k $l $d $e';

function program(body, rounds) {
  const round = `incr codes [catch {foreach once 1 {${body}}}]`;
  return `apply {{} {${START}; for {set i 0} {$i < ${rounds}} {incr i} {${round}}; ${STATE}}}`;
}

describe.skipIf(lacksTclsh)(`random programs ${WITH_TCLSH}`, () => {
  test.each([
    ['as closures', numRuns / 8, (body) => program(body, 3)],
    ['in a coroutine', numRuns / 8, (body) => `coroutine co ${program(body, 3)}`],
    ['as generated code', numRuns / 40, (body) => program(body, 1100)],
  ])('%s', (_way, count, wrap) => {
    const scripts = [PRELUDE, ...fc.sample(block, { seed, numRuns: Math.ceil(count) }).map(wrap)];
    const { differences, expected } = compareWithTclsh(scripts);
    expect(differences).toEqual([]);
    expect(new Set(expected.filter((outcome) => outcome.startsWith('0'))).size).toBeGreaterThan(count / 2);
  });
});
