// Seeded random input, judged by tclsh. WEFT_SEED picks another seed, and WEFT_RUNS another count.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatList } from '../src/index.ts';
import { WITH_TCLSH, compareWithTclsh, lacksTclsh } from './support.ts';

const seed = Number(process.env.WEFT_SEED ?? 1);
const numRuns = Number(process.env.WEFT_RUNS ?? 1000);

const oneOf = (words) => fc.constantFrom(...words.split(' '));
const textOf = (units, maxLength = 8) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const joined = (...parts) => fc.tuple(...parts.map(lift)).map((all) => all.join(''));
const command = (...words) => fc.tuple(...words.map(lift)).map((all) => formatList(all.flat().map(String)));
const lift = (part) => (typeof part === 'string' ? fc.constant(part) : part);
const options = (words) => fc.subarray(words.split(' '));

const awkward = textOf(['a', 'é', ' ', '\n', '\t', '{', '}', '"', '\\', '[', ']', '$', ';', '#']);
const index = oneOf('0 1 2 5 -1 end end-1 end-7 end+1 1+1');
const integer = fc.oneof(
  fc.integer({ min: -9, max: 9 }),
  fc.integer(),
  fc.bigInt({ min: -(2n ** 70n), max: 2n ** 70n }),
  oneOf('9007199254740991 9007199254740992 -9223372036854775808 0xff 0b101 017'),
);
const real = fc.oneof(
  fc.integer({ min: -9999, max: 9999 }).map((n) => (n / 8).toFixed(3)),
  fc.tuple(fc.integer(), fc.integer({ min: -30, max: 30 })).map(([digits, power]) => `${digits}e${power}`),
);

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(integer, integer, real),
    joined(tie('expression'), ' ', oneOf('+ - * / % & | ^ < <= > >= == != && ||'), ' ', tie('expression')),
    joined('((', tie('expression'), ') ', oneOf('<< >>'), ' ', fc.integer({ min: -1, max: 70 }), ')'),
    joined('(', integer, ' ** ', fc.integer({ min: -1, max: 5 }), ')'),
    joined(oneOf('- ~ ! + abs int wide entier round double bool'), '(', tie('expression'), ')'),
    joined(oneOf('min max'), '(', tie('expression'), ', ', tie('expression'), ')'),
    joined('(', tie('expression'), ' ? ', tie('expression'), ' : ', tie('expression'), ')'),
  ),
}));

const { pattern } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 2 },
    oneOf('a a b b c . [ab] [^a] \\w \\s'),
    joined(oneOf('( ( (?:'), tie('pattern'), ')'),
  ),
  piece: fc.oneof(
    { weight: 4, arbitrary: tie('atom') },
    { weight: 6, arbitrary: joined(tie('atom'), oneOf('* + ? * + ? *? +? ?? {2} {1,2} {0,2}?')) },
    { weight: 1, arbitrary: oneOf('^ $ \\m \\M \\y (?=a) (?!b)') },
  ),
  branch: fc.array(tie('piece'), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join('')),
  pattern: fc.oneof(tie('branch'), tie('branch'), joined(tie('branch'), '|', tie('branch'))),
}));
const step = joined(oneOf('a b . [ab] [^a] \\w'), fc.constantFrom('', '*', '+', '?', '{1,2}'));
const row = fc
  .array(fc.oneof(step, joined('(', step, ')'), joined('(', step, step, ')'), oneOf('^ $ \\y')), {
    minLength: 1,
    maxLength: 4,
  })
  .map((all) => all.join(''));
const subject = textOf(['a', 'a', 'b', 'b', 'c', 'A', ' ', '\n']);

const specifier = (types) =>
  joined(
    '%',
    textOf([...'-+ 0#'], 2),
    fc.constantFrom('', '1', '9', '24'),
    fc.constantFrom('', '.0', '.3', '.18'),
    oneOf(types),
  );
const names = fc.array(textOf([...'aAbB0019_'], 5), { maxLength: 8 }).map(formatList);
const word = textOf([...'abB é']);

const SCRIPTS = {
  // Without the plus, tclsh sometimes folds `0xff ** 1` to `0xff` and not to 255.
  expressions: command('expr', joined('+(', expression, ')')),
  'list quoting': command('list', fc.array(awkward, { maxLength: 3 })),
  'list parsing': command('lrange', awkward, '0', 'end'),
  'list editing': fc.oneof(
    command('lrange', names, index, index),
    command('linsert', names, index, awkward),
    command('lreplace', names, index, index, awkward),
    command('concat', awkward, awkward),
  ),
  sorting: command('lsort', options('-dictionary -decreasing -nocase -unique -indices'), names),
  scripts: fc.oneof(
    command(
      'eval',
      awkward.map((text) => `set a 1; proc a args {}; list ${text.replace(/[;\n]/g, '')}`),
    ),
    command('info', 'complete', awkward),
    command('subst', '-nocommands', '-novariables', awkward),
  ),
  strings: fc.oneof(
    command('string', oneOf('range toupper totitle'), word, index, index),
    // tclsh 8.6.13 repeats characters if the indices cross, against its manual.
    command('string', 'replace', word, oneOf('-1 0 end-9'), index, word),
    command('string', oneOf('first last'), textOf([...'ab'], 2), word, index),
    command(
      'string',
      'map',
      options('-nocase'),
      fc.tuple(textOf([...'ab'], 2), word, textOf([...'ab'], 2), word).map(formatList),
      word,
    ),
    command('string', 'match', textOf([...'ab*?[]-\\'], 5), textOf([...'ab-]'], 3)),
    command('string', 'is', oneOf('integer double boolean list'), textOf([...'018.ex+- {'], 4)),
  ),
  format: fc.oneof(
    command('format', specifier('d u x X o b hd lld llx s'), integer),
    command('format', specifier('f e g E G'), real),
  ),
  scan: command(
    'scan',
    textOf([...'0179af-. x']),
    joined(oneOf('%d %x %o %i %f %s %c %2d %[0-7] %*d'), oneOf('%d %s .%d %n')),
  ),
  regexp: command('regexp', '-inline', '-indices', options('-all -nocase -line'), '--', pattern, subject),
  // These take a shorter way than patterns with choices or repeated groups.
  'regexp of single characters': command(
    'regexp',
    '-inline',
    '-indices',
    options('-all -nocase'),
    '--',
    row,
    subject,
  ),
  'array order': fc
    .array(textOf([...'ab01é_'], 4), { maxLength: 60, size: 'max' })
    .map((keys) => `array unset t; foreach k {${formatList(keys)}} {set t($k) 1}; array names t`),
  regsub: command('regsub', options('-all'), '--', pattern, subject, oneOf('<&> \\1 x')),
  clock: command(
    'clock',
    'format',
    fc.integer({ min: 0, max: 2 ** 31 - 1, unbiased: true }),
    '-timezone',
    oneOf(':UTC +0545 :Europe/Berlin :America/New_York'),
    '-format',
    '%c %j %G %V %U %W %u %z %I %p',
  ),
};

describe.skipIf(lacksTclsh)(`random input ${WITH_TCLSH}`, () => {
  test.each(Object.keys(SCRIPTS))('%s', (kind) => {
    const scripts = fc.sample(SCRIPTS[kind], { seed, numRuns, unbiased: true });
    const { differences, expected } = compareWithTclsh(scripts);
    expect(differences).toEqual([]);
    expect(expected.filter((outcome) => outcome.startsWith('0')).length).toBeGreaterThan(numRuns / 3);
  });
});
