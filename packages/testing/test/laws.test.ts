import { library } from '@weft/ice40';
import { CONST0, CONST1, editNetlist, isConstant, rows, tableOf, withFields } from '@weft/ir';
import { definePass } from '@weft/pipeline';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { checkLaws, createHarness, designs, familyOf, type Fragment } from '../src/index.ts';

const boot: Fragment = (b) => b.add({ type: 'SB_WARMBOOT', params: {}, pins: { BOOT: b.pick() } });
const anyDesign = designs({ part: 'p', library, size: 8, extra: fc.constant(boot) });
const eachCell = (change) => (design) =>
  editNetlist(design, (editor) => editor.cells.all().forEach((cell) => change(cell, editor)));
const eachRegister = (change) =>
  eachCell((cell, { cells }) => {
    const register = library.register(cell);
    if (register) cells.put({ ...cell, ...library.flipFlop({ ...register, ...change(register) }) });
  });
const onlyBehaviour = ['protection kept', 'idempotent'];
let calls = 0;

const FAULTS = {
  'a wrong truth table': [
    'behaviour kept',
    eachCell((cell, { cells }) => {
      const logic = library.logic(cell);
      if (logic) cells.put({ ...cell, ...library.lut({ ...logic, table: logic.table | 8n }) });
    }),
    onlyBehaviour,
  ],
  'a register that is taken for its constant input, whatever it wakes as': [
    'behaviour kept',
    eachCell((cell, editor) => {
      if (cell.pins.D !== CONST1 || cell.pins.R) return;
      editor.cells.remove(cell.name);
      editor.mergeNet(cell.pins.Q, CONST1);
    }),
    onlyBehaviour,
  ],
  'an asynchronous reset made synchronous': [
    'behaviour kept',
    eachRegister(({ reset }) => ({ reset: reset && { ...reset, async: false, needsEnable: true } })),
    onlyBehaviour,
  ],
  'a lost clock edge': ['behaviour kept', eachRegister(() => ({ fallingEdge: false })), onlyBehaviour],
  'a changed input of a cell with side effects': [
    'behaviour kept',
    eachCell((cell, editor) => cell.pins.BOOT && editor.connect(cell.name, 'BOOT', CONST0)),
    onlyBehaviour,
  ],
  'a swept DONT_TOUCH cell': [
    'protection kept',
    eachCell((cell, { cells }) => cell.properties.DONT_TOUCH && cells.remove(cell.name)),
    ['well formed'],
  ],
  'a change inside a DONT_TOUCH instance': [
    'protection kept',
    eachCell((cell, { cells }) => {
      if (Object.keys(cell.properties).length === 0)
        cells.put({ ...cell, params: { ...cell.params, X: '1' } });
    }),
  ],
  'a second driver': [
    'well formed',
    eachCell((cell, editor) => cell.pins.O && !isConstant(cell.pins.O) && editor.addCell(cell)),
  ],
  'a result that depends on earlier runs': ['deterministic', (d) => withFields(d, { name: `run${calls++}` })],
  'a pass that never finishes its work': ['idempotent', (d) => withFields(d, { name: `${d.name}_` })],
};

it.each(Object.keys(FAULTS))('catches %s, and shrinks it', (fault) => {
  const [law, transform, except] = FAULTS[fault];
  const property = fc.property(
    anyDesign,
    (design) => void checkLaws(design, transform, library, { except, runs: 1 }),
  );
  const { errorInstance, counterexample } = fc.check(property, { seed: 3, numRuns: 500 });
  expect(errorInstance?.message).toContain(`Law '${law}' is broken`);
  expect(rows(counterexample[0].netlist.cells).length).toBeLessThanOrEqual(4);
});

it('catches a pass that edits its input', () => {
  const [frozen] = fc.sample(anyDesign, { seed: 1, numRuns: 1 });
  const rename = (design) => Object.assign(design, { name: 'other' });
  expect(() => checkLaws({ ...frozen }, rename, library)).toThrow("Law 'input untouched'");
});

it('accepts a sound pass, and collects its messages', () => {
  const rebuild = definePass({
    name: 'rebuild',
    version: '1',
    summary: '',
    needs: 'netlist',
    options: z.object({}),
    run(design, _, { log, random }) {
      log.info('Test 1-1', 'ran');
      const instances = tableOf(rows(design.netlist.instances));
      return withFields(design, { name: `${random.int(100)}`, netlist: { ...design.netlist, instances } });
    },
  });
  const { run, messages } = createHarness([{ passes: [rebuild], families: [familyOf('p', library)] }]);
  const property = fc.property(
    anyDesign,
    (design) => void checkLaws(design, (d) => run(d, 'rebuild'), library),
  );
  fc.assert(property, { numRuns: 10 });
  expect(messages[0]).toMatchObject({ severity: 'INFO', id: 'Test 1-1', text: 'ran' });
});
