import { expect, test } from 'vitest';
import { parseCommandLine } from '../src/command-line.ts';

const parse = (line: string) => parseCommandLine(line.split(' ').filter(Boolean));

test("takes Vivado's flags in any order, and leaves all after -tclargs to the script", () => {
  expect(parse('-source a -nojou -mode batch -source b -log x.log -notrace -tclargs -help 1')).toEqual({
    action: 'batch',
    files: ['a', 'b'],
    tclargs: ['-help', '1'],
    trace: false,
    failOnTiming: false,
    log: { path: 'x.log', append: false, required: true },
    journal: undefined,
  });
});

test('opens a shell by default, with a log and a journal', () => {
  expect(parse('')).toMatchObject({
    action: 'tcl',
    log: { path: 'weft.log' },
    journal: { path: 'weft.jou' },
  });
  expect(parse('run c.json')).toMatchObject({ action: 'run', files: ['c.json'], log: undefined });
  expect([parse('--version').action, parse('run -h').action]).toEqual(['version', 'help']);
});

test.each([
  ['-mode gui', "no mode 'gui'"],
  ['-mode batch', 'needs -source'],
  ['-source', "'-source' needs a value"],
  ['-sorce a', "Did you mean '-source'?"],
  ['-no', 'could be -nolog or'],
  ['build.tcl', 'goes after -source'],
  ['run', 'one config file'],
  ['device', "takes 'list', or 'install'"],
  ['device install', 'the names of parts'],
  ['device list xc7a35t', "takes 'list'"],
  ['device list -source a', "no option '-source'"],
  ['run a -source b', "no option '-source'"],
])('refuses `weft %s`', (line, text) => {
  expect(() => parse(line)).toThrow(text);
});
