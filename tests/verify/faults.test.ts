import { devNull } from 'node:os';
import { createDesign, parseDesign, rows, tableOf, updateTable, withFields } from '@weft/ir';
import { definePass } from '@weft/pipeline';
import { createHarness, createTestKit, toy } from '@weft/testing';
import { verifyPlugin } from '@weft/verify';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { plugins } from '../../packages/cli/src/plugins.ts';
import { seeds } from '../support/seeds.ts';
import { FAULTS, faultyPass } from './faults.ts';

const { checkPass, designs, runPass } = createTestKit(plugins);

/** What a failure tells its reader. */
function failure(pass, options = {}) {
  try {
    checkPass(pass, options);
  } catch ({ message }) {
    const [, seed, text] = /with the seed (\d+):\n\n(.*)/s.exec(message) ?? expect.fail(message);
    return { message, seed: Number(seed), text, design: parseDesign(text) };
  }
  return expect.fail('No law is broken');
}

const cases = FAULTS.flatMap((fault) => seeds(1).map((offset) => ({ ...fault, offset })));

test.each(cases)('$name breaks a law, shrinks to ten cells or fewer, and fails --verify', (fault) => {
  const pass = faultyPass(fault);
  const { message, seed, design } = failure(pass, { ...fault.choices, seed: 1 + fault.offset });
  expect(message).toContain(`Law '${fault.law}' is broken`);
  expect(rows(design.netlist.cells).length).toBeLessThanOrEqual(10);

  const { run } = createHarness([...plugins, { families: [toy], passes: [pass] }, verifyPlugin()]);
  const verdict = fault.law === 'well formed' ? 'left a malformed design' : `fails the check '${fault.law}'`;
  expect(() => run(design, 'faulty', {}, seed)).toThrow(`Pass 'faulty' ${verdict}`);
});

test('the text of a failure repeats it', () => {
  const pass = faultyPass(FAULTS.find(({ name }) => name === 'a lost clock'));
  const { text, design, seed } = failure(pass);
  expect(runPass(pass, text, {}, seed).constraints.clocks).toHaveLength(design.constraints.clocks.length - 1);
});

test('the designs have hierarchy, registers, carries, RAM, constraints and routes, on parts of several sizes', () => {
  const sample = fc.sample(designs({ stage: 'routed', part: 'toy' }), { seed: 1, numRuns: 25 });
  const all = (table) => sample.flatMap(({ netlist }) => rows(netlist[table]));
  expect(all('cells').map(({ type }) => type)).toEqual(
    expect.arrayContaining(['TOY_FF', 'TOY_CARRY', 'TOY_RAM']),
  );
  expect(all('instances').some(({ parent }) => parent)).toBe(true);
  expect(all('ports').some(({ properties }) => properties.PACKAGE_PIN)).toBe(true);
  expect(new Set(sample.flatMap(({ constraints }) => constraints.timing.map(({ kind }) => kind))).size).toBe(
    6,
  );
  expect(new Set(sample.map(({ part }) => part)).size).toBeGreaterThan(3);
  expect(new Set(sample.map(({ stage }) => stage))).toEqual(new Set(['routed']));
});

const passOf = (needs, run, rest = {}) =>
  definePass({ name: 'mine', version: '1', summary: '', needs, options: z.object({}), run, ...rest });

test('a placer that draws from Math.random is not deterministic', () => {
  const jitter = passOf('spread', (design) => {
    const moved = rows(design.positions).map((position) => ({ ...position, x: position.x + Math.random() }));
    return withFields(design, { positions: updateTable(design.positions, moved) });
  });
  expect(failure(jitter).message).toContain("Law 'deterministic' is broken");
});

test('nor is a writer that puts a random number in its file', () => {
  const stamp = passOf(
    'netlist',
    (design, _, { writeFile }) => (writeFile(devNull, `${Math.random()}`), design),
  );
  expect(failure(stamp).message).toContain(
    "Law 'deterministic' is broken. A second run does not write the same",
  );
});

test.each([
  [
    "Law 'input untouched'",
    passOf('netlist', (design) => Object.assign(design.netlist, { cells: [] }) && design),
  ],
  ["It declares the stage 'placed'", passOf('packed', (design) => design, { yields: () => 'placed' })],
  ['no idea', passOf('netlist', () => expect.fail('no idea'))],
])('reports %s with a design', (text, pass) => {
  expect(failure(pass).message).toContain(text);
});

/** Cells are `type name pin=net ...`, between the ports clk, a, b and y. */
function sketch(...lines) {
  const cells = lines.map((line) => {
    const [type, name, ...pins] = line.split(' ');
    const params = type === 'TOY_LUT' ? { WIDTH: '2', INIT: name === 'and' ? "4'h8" : "4'he" } : {};
    return {
      type,
      name,
      params,
      pins: Object.fromEntries(pins.map((pin) => pin.split('='))),
      properties: {},
    };
  });
  const ports = ['clk', 'a', 'b', 'y'].map((name) => ({
    name,
    direction: name === 'y' ? 'out' : 'in',
    net: name,
    properties: {},
  }));
  const names = new Set([
    ...ports.map(({ net }) => net),
    ...cells.flatMap(({ pins }) => Object.values(pins)),
  ]);
  const nets = [...names].map((name) => ({ name, aliases: [], properties: {} }));
  const netlist = {
    cells: tableOf(cells),
    ports: tableOf(ports),
    nets: tableOf(nets),
    instances: tableOf([]),
  };
  return createDesign({ stage: 'netlist', part: 'toy-8x8x4', netlist });
}

test('--verify says what it only simulated and what it could not check, and gives a trace', () => {
  const before = sketch('TOY_FF p C=clk D=a Q=m', 'TOY_FF q C=clk D=b Q=n', 'TOY_LUT and I0=m I1=n O=y');
  const verify = (...lines) => {
    const passes = [passOf('netlist', () => sketch(...lines))];
    const { run, messages } = createHarness([{ families: [toy], passes }, verifyPlugin()]);
    run(before, 'mine');
    return messages.map(({ id, text }) => `${id} ${text}`).join('\n');
  };
  const retimed = (gate) => verify(`TOY_LUT ${gate} I0=a I1=b O=d`, 'TOY_FF r C=clk D=d Q=y');
  expect(retimed('and')).toMatch(/Verify 1-5 .*only simulated.*port 'y'[^]*proved at 0 of 1 point/);
  expect(() => retimed('or')).toThrow(
    /Port 'y' is 1, not 0, at step \d+ .* are a=[01]+, b=[01]+, clk=[01]*01\./,
  );
  expect(verify('TOY_RAM ram CLK=clk A0=a A1=b Q=y')).toMatch(
    /Verify 1-6 .*not checked at 1 point.*port 'y'/,
  );
});

test('takes a law of the author, and spares a pass the laws that it does not promise', () => {
  const idle = passOf('netlist', (design) => design);
  const { design } = failure(idle, { also: (before) => rows(before.netlist.cells).length < 3 });
  expect(rows(design.netlist.cells)).toHaveLength(3);
  const forgetful = faultyPass(FAULTS.find(({ name }) => name === 'a lost clock'));
  checkPass(forgetful, { runs: 3, except: ['constraints kept'] });
  checkPass({ ...forgetful, alters: ['constraints'] }, { runs: 3 });
});

test.each([
  [{ except: ['deterministc'] }, "Did you mean 'deterministic'?"],
  [{ numRuns: 3 }, "There is no option of checkPass 'numRuns'"],
  [{ runs: 0 }, 'runs must be a whole number from 1'],
  [{ part: [] }, 'part must name a part'],
  [{ part: 'nothing' }, "Unknown part 'nothing'"],
  [{ options: { effort: 1 } }, "mine has no option 'effort'"],
  [{ stage: 'netlist' }, 'needs a placed design'],
])('refuses %j, which would test nothing', (options, text) => {
  expect(() =>
    checkPass(
      passOf('placed', (design) => design),
      options,
    ),
  ).toThrow(text);
});
