// What the program around the interpreter relies on, and tclsh cannot judge.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Handle, TclExit, collectionOf, toList, toStr } from '../src/index.ts';
import { errorOf, inScratchFolder, makeInterp } from './support.ts';

describe('an error carries the file and line of the command that failed', () => {
  test.each([
    ['at the top', 'set a 1\n\nBOOM'],
    ['in a procedure', 'proc p {} {\n  set a 1\n  BOOM\n}\np'],
    ['in nested loops', 'foreach a {1} {\n  while 1 {\n    for {} 1 {} {\n      BOOM\n    }\n  }\n}'],
    ['in an else branch', 'if 0 {\n} elseif 0 {\n} else {\n  BOOM\n}'],
    ['in a condition', 'if {1 &&\n  [BOOM]} {}'],
    ['in a switch arm', 'switch b {\n  a {\n  }\n  b {\n    BOOM\n  }\n}'],
    ['after continued lines', 'proc p {} {\n  list a \\\n    b \\\n    c\n  BOOM\n}\np'],
    ['in a substitution', 'list a \\\n  [BOOM]'],
    ['in a namespace', 'namespace eval n {\n  proc p {} {\n    BOOM\n  }\n}\nn::p'],
    ['in a lambda', 'set f {x {\n\n  BOOM\n}}\napply $f 1'],
    ['in a body passed to uplevel', 'proc run body {uplevel 1 $body}\nrun {\n  BOOM\n}'],
    ['in dict for', 'dict for {k v} {a b} {\n  BOOM\n}'],
    ['past a finally clause', 'try {\n  BOOM\n} finally {\n  list\n}'],
    ['when raised again', 'proc p {} {\n  catch {\n    BOOM\n  } m o\n  return -options $o $m\n}\np'],
    ['in a coroutine', 'proc p {} {\n  yield\n  BOOM\n}\ncoroutine c p\nc'],
    ['in a hot loop', 'while 1 {\n  if {[incr i] > 2000} {\n    incr BOOM x\n  }\n}'],
    ['in a script from a string', 'set a 1\neval "\\n[string cat BOOM]"'],
    ['in a child interpreter', '[interp create] eval {\n  BOOM\n}'],
    ['in a body without braces', 'set a 1\nif 1 BOOM'],
    ['in a switch arm without braces', 'set a 1\nswitch a {a BOOM}'],
    ['in subst', 'subst {\n  [BOOM]\n}'],
    ['in a sort command', 'proc c {a b} {\n  BOOM\n}\nlsort -command c {1 2}'],
    ['in a trace', 'proc t args {\n  BOOM\n}\ntrace add variable v write t\nset v 1'],
    ['for an unclosed brace', 'set a 1\nproc BOOM {} {\n  list\n'],
    ['for an error returned from the top', 'set a 1\nif 1 {\n  return -code error BOOM\n}'],
    ['for a stray break', 'set a 1\nbreak ;# BOOM\nset b 1'],
    ['for a stray break in a procedure', 'proc p {} {break}\n\np ;# BOOM'],
  ])('%s', (_name, script) => {
    const line = script.split('\n').findIndex((text) => text.includes('BOOM')) + 1;
    const error = errorOf(() => makeInterp().interp.eval(script, { file: 'flow.tcl', line: 1 }));
    expect(error.location).toEqual({ file: 'flow.tcl', line });
  });

  test('in a procedure of a sourced file with a BOM and CRLF', () =>
    inScratchFolder((folder) => {
      writeFileSync(
        join(folder, 'lib é.tcl'),
        '\ufeffproc p {} {\r\n  list \\\r\n    a\r\n  expr {1 / 0}\r\n}\r\n',
      );
      writeFileSync(
        join(folder, 'main.tcl'),
        'source [file join [file dirname [info script]] {lib é.tcl}]\np\n',
      );
      const error = errorOf(() => makeInterp().interp.source(join(folder, 'main.tcl')));
      expect([error.message, error.location]).toEqual([
        'divide by zero',
        { file: join(folder, 'lib é.tcl'), line: 4 },
      ]);
    }));
});

describe('handles keep their payload', () => {
  function payloadsOf(script) {
    const { interp } = makeInterp();
    interp.register('ports', () =>
      collectionOf(['led[1]', 'clk', 'led[0]'].map((name, i) => new Handle(name, i))),
    );
    interp.register('payloads', (_, [list]) =>
      toList(list)
        .map((x) => (x instanceof Handle ? x.payload : toStr(x)))
        .join(' '),
    );
    return toStr(interp.eval(`set c [ports]; payloads [${script}]`));
  }

  test.each([
    ['lindex $c 1', '1'],
    ['lindex [lindex $c end] 0', '2'],
    ['lrange $c 1 end', '1 2'],
    ['lsort $c', '1 2 0'],
    ['lsort -dictionary -unique -decreasing [concat $c $c]', '0 2 1'],
    ['lsearch -all -inline $c led*', '0 2'],
    ['lreverse $c', '2 1 0'],
    ['lreplace [linsert $c 0 x] 1 1', 'x 1 2'],
    ['foreach p $c {lappend r $p}; set r', '0 1 2'],
    ['lmap p $c {set p}', '0 1 2'],
    ['lappend c x {*}$c', '0 1 2 x 0 1 2'],
    ['lset c 0 x', 'x 1 2'],
    ['lassign $c a b; list $b $a', '1 0'],
    ['concat [lindex $c 0] {x  y} $c', '0 x y 0 1 2'],
    ['set r {}; foreach p $c {set r [concat $r $p]}; set r', '0 1 2'],
    ['proc p args {return $args}; p {*}$c', '0 1 2'],
    ['eval list $c', '0 1 2'],
    ['uplevel #0 [list set x $c]', '0 1 2'],
    ['namespace eval n [list lrange $c 0 0]', '0'],
    ['string length $c; llength $c; set x "$c"', '0 1 2'],
    ['expr {1 ? $c : ""}', '0 1 2'],
    ['foreach p $c {dict set d $p $p}; concat [dict keys $d] [dict values $d]', '0 1 2 0 1 2'],
    ['array set a [list k $c]; set a(k)', '0 1 2'],
    ['catch {set c} r; try {set r} on ok v {set v}', '0 1 2'],
  ])('%s', (script, expected) => expect(payloadsOf(script)).toBe(expected));
});

describe('a restricted script', () => {
  test.each([
    'exec touch new',
    'open {|touch new}',
    'open new w',
    'open old a',
    'open old r+',
    'open new {RDONLY CREAT}',
    'puts $log text',
    'chan puts $log text',
    'fcopy [open old] $log',
    'file delete old',
    'file rename old new',
    'file copy old new',
    'file mkdir new',
    'file link new old',
    'file mtime old 1',
    'file atime old 1',
    'file attributes old -permissions 0',
    'file tempfile name ./new',
    'cd ..',
    'chan truncate $log 0',
    'fileevent $log writable tidy',
    '[interp create] eval {file delete old}',
    'coroutine c tidy',
    'exit',
    'after idle {file delete old}',
    'trace add variable v write {file delete old;#}',
    'interp alias {} e {} exec; e touch new',
    'namespace eval n {uplevel #0 {tidy}}',
  ])('cannot %s', (script) =>
    inScratchFolder((folder) => {
      const { interp, run } = makeInterp();
      interp.cwd = folder;
      writeFileSync(join(folder, 'old'), 'kept');
      run('set log [open old a]; proc tidy {} {file delete old}');
      expect(errorOf(() => interp.restricted(() => run(script))).message).toMatch(
        /not allowed in a restricted script/,
      );
      interp.close();
      expect([interp.cwd, readdirSync(folder), readFileSync(join(folder, 'old'), 'utf8')]).toEqual([
        folder,
        ['old'],
        'kept',
      ]);
    }),
  );

  test('can read and print, and the restriction ends with it', () =>
    inScratchFolder((folder) => {
      const { interp, run, output } = makeInterp();
      interp.cwd = folder;
      writeFileSync(join(folder, 'pins'), 'J3');
      interp.restricted(() => run('puts [read [open [glob *]]]'));
      expect(output.stdout).toBe('J3\n');
      expect(run('file mkdir new; file exists new')).toBe('1');
      interp.close();
    }));
});

test('exit passes every catch', () => {
  expect(() => makeInterp().run('catch {try {exit 3} on error {} {}}')).toThrow(new TclExit(3));
});

test('cd and env leave the process alone', () => {
  const before = process.cwd();
  expect(makeInterp().run('cd /; set env(WEFT_PROBE) 1; pwd')).toBe('/');
  expect([process.cwd(), process.env.WEFT_PROBE]).toEqual([before, undefined]);
});

test('the output of programs reaches the host', () => {
  const { run, output } = makeInterp();
  run(
    'exec echo a >@stdout; exec -ignorestderr sh -c {echo b >&2}; exec sh -c {echo c; echo d >&2; echo e} >&@ stdout',
  );
  expect(output).toEqual({ stdout: 'a\nc\nd\ne\n', stderr: 'b\n' });
});

test('glob sorts its answer', () =>
  inScratchFolder((folder) => {
    for (const name of ['m.v', 'a.v', 'z.v', 'B.v']) writeFileSync(join(folder, name), '');
    const { interp, run } = makeInterp();
    interp.cwd = folder;
    expect(run('glob *.v')).toBe('B.v a.v m.v z.v');
  }));

test('bus indices need no braces when they are switched on', () => {
  const { interp, run } = makeInterp();
  expect(errorOf(() => run('list led[0]')).message).toBe('invalid command name "0"');
  interp.busIndices = true;
  expect(run('set i 2; join [list led[0] led[3:0] led[*] led[$i] a[list b]]')).toBe(
    'led[0] led[3:0] led[*] led[2] ab',
  );
});

test('the host is asked about unknown commands, but not about those that Tcl has and Weft lacks', () => {
  const { interp, run } = makeInterp();
  interp.onUnknown = (name, args) => `${name}/${args.length}`;
  expect(run('ls a b')).toBe('ls/2');
  expect(run('rename unknown old; proc unknown args {list [old {*}$args] seen}; ls a')).toBe('ls/1 seen');
  expect(errorOf(() => run('socket a b')).message).toMatch(/"socket" is not supported/);
});

test('the json package keeps the spelling of numbers and the order of keys', () => {
  const { run } = makeInterp();
  const text = '{"2": [1.50, true, null], "1": {"a b": "\\u00e9\\""}}';
  expect(run(`package require json; json::json2dict {${text}}`)).toBe('2 {1.50 true null} 1 {{a b} é\\"}');
  expect(errorOf(() => run('json::json2dict {[1,]}')).message).toMatch(/^invalid JSON/);
});

test('the json packages read several values, and write what JSON.parse reads', () => {
  const { run } = makeInterp();
  run('package require json; package require json::write');
  expect(run('json::many-json2dict {[1] {"a": 2}}')).toBe('1 {a 2}');
  const written = run(
    'json::write object a [json::write array 1 2] bb [json::write object-strings c "\\"\\n"]',
  );
  expect(JSON.parse(written)).toEqual({ a: [1, 2], bb: { c: '"\n' } });
});
