import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDesign, editNetlist, WeftError, withFields } from '@weft/ir';
import { createHarness, familyOf } from '@weft/testing';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { createContainer, createManager, flag } from '../src/index.ts';

const family = familyOf('chip-a', { direction: () => 'in' });
const start = createDesign({ stage: 'netlist', part: 'chip-a' });
const settings = { seed: 1, cwd: '.' };
const failure = (id, text) => expect.objectContaining({ id, message: expect.stringContaining(text) });

const pass = (name, fields = {}) => ({
  name,
  version: '1',
  summary: '',
  needs: 'netlist',
  options: z.object({ suffix: z.string().default('') }),
  run: (design, { suffix }) => withFields(design, { name: `${design.name}${name}${suffix} ` }),
  ...fields,
});
const step = (...plan) => ({
  name: 'step',
  summary: '',
  options: z.object({ fastMode: flag('', { noEffect: 'it is a hint' }) }),
  plan: () => plan,
});
const harness = (...plugins) => createHarness([{ families: [family] }, ...plugins]);

function recorder() {
  const events = [];
  const note = (kind) => (subject) => void events.push(`${kind} ${(subject.pass ?? subject).name}`);
  const observer = {
    passStarted: note('start'),
    passFinished: note('finish'),
    passAbandoned: note('abandon'),
    progress: note('progress'),
  };
  return { events, observers: [observer] };
}

describe('steps', () => {
  const both = {
    passes: [pass('a'), pass('b')],
    steps: [step({ pass: 'b', options: { suffix: '!' } }, { pass: 'a' })],
  };

  it('run their passes in order, under the observers', () => {
    const { events, observers } = recorder();
    expect(harness(both, { observers }).run(start, 'step').name).toBe('b! a ');
    expect(events).toEqual(['start b', 'finish b', 'start a', 'finish a']);
  });

  it('use a later pass in place of an earlier one of the same name', () => {
    expect(harness(both, { passes: [pass('b', { run: (design) => design })] }).run(start, 'step').name).toBe(
      'a ',
    );
  });

  it('say when an option has no effect, and only when it is given', () => {
    const { run, messages } = harness(both);
    for (const options of [{}, { fastMode: false }, { fastMode: true }]) run(start, 'step', options);
    expect(messages.map(({ text }) => text)).toEqual(['step -fast_mode has no effect: it is a hint.']);
  });

  it.each([
    [{ pass: 'routr' }, 'Flow 1-3', "Did you mean 'router'?"],
    [{ pass: 'a', options: { sufix: '' } }, 'Flow 1-1', "Did you mean 'suffix'?"],
    [{ pass: 'router' }, 'Flow 1-4', 'step needs a placed design. Run place_design first.'],
  ])('refuse %j before anything runs', (call, id, text) => {
    const { events, observers } = recorder();
    const passes = [pass('a'), pass('router', { needs: 'placed' })];
    const { run } = harness({ passes, steps: [step({ pass: 'a' }, call)], observers });
    expect(() => run(start, 'step')).toThrow(failure(id, text));
    expect(events).toEqual([]);
  });
});

describe('stages', () => {
  const passes = [
    pass('placer', { yields: () => 'placed' }),
    pass('router', { needs: 'placed', yields: () => 'routed' }),
    pass('bits', { needs: 'routed' }),
  ];
  const check = (stage, ...names) =>
    harness({ passes }).manager.check(
      'flow',
      stage,
      names.map((name) => ({ pass: name })),
    );

  it('follow from the passes', () => {
    expect(check('netlist', 'placer', 'router', 'bits')).toBe('routed');
  });

  it.each([
    ['sources', 'synth_design'],
    ['netlist', 'place_design'],
    ['placed', 'route_design'],
  ])('name the first missing step from %s', (stage, command) => {
    expect(() => check(stage, 'bits')).toThrow(failure('Flow 1-4', `Run ${command}`));
  });
});

describe('a pass', () => {
  it('is named when it leaves a malformed design', () => {
    const run = (design) =>
      editNetlist(design, (editor) =>
        editor.addCell({ name: 'g', type: 'T', params: {}, pins: { A: 'none' } }),
      );
    const { events, observers } = recorder();
    expect(() => harness({ passes: [pass('bad', { run })], observers }).run(start, 'bad')).toThrow(
      failure('Flow 1-6', "Pass 'bad' left a malformed design. 'g' uses net 'none'"),
    );
    expect(events).toEqual(['start bad', 'abandon bad']);
  });

  it.each([
    ['returns', () => {}, ['finish p', 'second', 'first']],
    ['is interrupted', (manager) => manager.abandon(), ['second', 'first', 'abandon p', 'finish p']],
  ])('is cleaned up once, latest first, when it %s', (_, end, expected) => {
    const { events, observers } = recorder();
    const body = (design, _, context) => {
      for (const name of ['first', 'second']) context.onExit(() => events.push(name));
      context.progress(0.5);
      end(manager);
      return design;
    };
    const { manager, run } = harness({ passes: [pass('p', { run: body })], observers });
    run(start, 'p');
    expect(events).toEqual(['start p', 'progress p', ...expected]);
  });

  it('keeps its own error and its other clean-ups when a clean-up fails', () => {
    const { events, observers } = recorder();
    const run = (_design, _, context) => {
      context.onExit(() => events.push('cleaned'));
      context.onExit(() => JSON.parse('{'));
      throw new WeftError('Test 1-1', 'the cause');
    };
    expect(() => harness({ passes: [pass('p', { run })], observers }).run(start, 'p')).toThrow('the cause');
    expect(events).toEqual(['start p', 'cleaned', 'abandon p']);
  });

  it('draws numbers that depend on the seed and its name alone', () => {
    const run = (design, _, { random }) => withFields(design, { name: `${random.float()}` });
    const { run: runPass } = harness({ passes: [pass('a', { run }), pass('b', { run })] });
    const draws = [
      ['a', 1],
      ['b', 1],
      ['a', 2],
      ['a', 1],
    ].map(([name, seed]) => runPass(start, name, {}, seed).name);
    expect(new Set(draws).size).toBe(3);
    expect(draws[3]).toBe(draws[0]);
  });

  it('writes files relative to the run, and tells the observers', ({ onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), 'weft-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const written = [];
    const run = (design, _, context) => (context.writeFile('out.txt', 'bits'), design);
    const plugin = {
      passes: [pass('p', { run })],
      observers: [{ fileWritten: (file) => written.push(file) }],
    };
    createHarness([plugin], folder).run(start, 'p');
    expect(written).toEqual([join(folder, 'out.txt')]);
    expect(readFileSync(written[0], 'utf8')).toBe('bits');
  });
});

it('renders a report only at its stage', () => {
  const report = { ...pass('report'), render: (design, { suffix }) => design.part + suffix };
  const { manager } = harness({ reports: [report] });
  expect(manager.renderReport(start, 'report', { suffix: '.' }, settings)).toBe('chip-a.');
  expect(() => manager.renderReport(createDesign(), 'report', {}, settings)).toThrow(
    failure('Flow 1-4', 'report'),
  );
});

it('suggests a part for an unknown one', () => {
  const { manager } = harness();
  expect(() => manager.part('chip-b')).toThrow(failure('Device 1-1', "Did you mean 'chip-a'?"));
  expect(() => manager.part('something else')).toThrow('Parts include chip-a.');
});

it('keeps the registrations of two containers apart', () => {
  const containers = [[{ passes: [pass('a')] }], [{ passes: [pass('b')] }], []].map(createContainer);
  expect(containers.map((container) => [...createManager(container).passes.keys()])).toEqual([
    ['a'],
    ['b'],
    [],
  ]);
});
