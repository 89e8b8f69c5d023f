// What holds for any edits. The model is the netlist as scripts see it: each net's pins and ports, level by level.

import { groupBy, rows, verifyDesign } from '@weft/ir';
import { toList, toStr } from '@weft/tcl';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { THOROUGH } from '../../../tests/support/seeds.ts';
import { library } from '../../ice40/src/index.ts';
import { buffered, netlists } from '../../ice40/test/support.ts';
import { attempt, editChoices, editOf, editShell, signalsOf, type Edit } from './edit-support.ts';
import { realShell } from './real-shell.ts';

const runs = (count: number) =>
  THOROUGH ? { numRuns: 25 * count, endOnFailure: true } : { numRuns: count, seed: 1 };

/** Makes the edits, and gives the design before them and after each. */
function makeEdits(shell, choices): string[] {
  const texts = [shell.text()];
  for (const each of choices) {
    if (!attempt(shell, editOf(shell.shell.design, each))) continue;
    expect(verifyDesign(shell.shell.design, library, { halfMade: true })).toEqual([]);
    texts.push(shell.text());
  }
  return texts;
}

function expectUndoneAndSaved(shell, choices): number {
  const { tcl, text } = shell;
  const texts = makeEdits(shell, choices);
  for (const earlier of texts.toReversed().slice(1)) expect((tcl('undo'), text())).toBe(earlier);
  for (const later of texts.slice(1)) expect((tcl('redo'), text())).toBe(later);
  tcl('write_checkpoint -force edited; close_design; open_checkpoint edited');
  expect(text()).toBe(texts.at(-1));
  return texts.length - 1;
}

test.each([
  ['a netlist', ''],
  ['a routed design', 'place_design; route_design'],
])('any edits of %s are undone, redone, and kept by a checkpoint', (_, flow) => {
  const shell = editShell(`
    set_false_path -through [get_pins u/v/a] -to y; set_max_delay 5 -from reg0 -through [get_nets u/y]
    create_generated_clock -name half -source clk -divide_by 2 reg0/Q; set_output_delay -clock half 1 q
    ${flow}; write_checkpoint first`);
  let made = 0;
  fc.assert(
    fc.property(editChoices(30), (choices) => {
      shell.tcl('close_design; open_checkpoint first');
      made += expectUndoneAndSaved(shell, choices);
    }),
    runs(8),
  );
  expect(made).toBeGreaterThan(40);
});

test('so are those of any netlist', () => {
  fc.assert(
    fc.property(netlists({ size: 12 }), editChoices(20), (design, choices) => {
      const shell = realShell({ any: buffered(design) });
      shell.tcl('open_checkpoint any');
      expectUndoneAndSaved(shell, choices);
    }),
    runs(6),
  );
});

/** The ends on each net. That of a hierarchical pin's inner side starts with `in `. */
type Model = Record<string, string[]>;

const QUERY = `set on {}
foreach port [get_ports -quiet] { foreach net [get_nets -quiet -of $port] { dict lappend on $net $port } }
lmap net [get_nets -quiet -hierarchical -filter {NAME !~ *<const?>}] {
  list $net [get_property PARENT_CELL $net] [get_pins -quiet -of $net] [expr {[dict exists $on $net] ? [dict get $on $net] : {}}]
}`;

function modelOf({ shell }): Model {
  const entries = toList(shell.interp.eval(QUERY)).map((entry) => {
    const [net, level, pins, ports] = toList(entry);
    const side = (pin: string) => (levelOf(pin) === toStr(level) ? `in ${pin}` : pin);
    const ends = [
      ...toList(pins).map(toStr).map(side),
      ...toList(ports).map((port) => `port ${toStr(port)}`),
    ];
    return [toStr(net), ends.sort()];
  });
  return Object.fromEntries(entries);
}

/** Joins the nets on the two sides of each hierarchical pin, and leaves those pins out. */
function signalsIn(model: Model, { netlist }): string[][] {
  const boundary = new Set(rows(netlist.instances).map(({ name }) => name));
  const signal = new Map(Object.keys(model).map((net) => [net, net]));
  const netAt = new Map(Object.entries(model).flatMap(([net, ends]) => ends.map((end) => [end, net])));
  for (const [end, net] of netAt) {
    const [from, to] = [signal.get(net), signal.get(netAt.get(`in ${end}`))];
    for (const [other, own] of signal) if (to !== undefined && own === from) signal.set(other, to);
  }
  const leaves = [...netAt.keys()].filter(
    (end) => !end.startsWith('in ') && (end.startsWith('port ') || !boundary.has(levelOf(end))),
  );
  const groups = [...groupBy(leaves, (end) => signal.get(netAt.get(end))).values()];
  return groups.flatMap((ends) => (ends.length > 1 ? [ends.sort()] : [])).sort();
}

const levelOf = (name: string): string => name.replace(/\/?[^/]*$/, '');
const isOnAnyNet = (model: Model, end: string): boolean => Object.values(model).flat().includes(end);

const change = (model: Model, net: (name: string) => string[], end: (name: string) => string[]): Model =>
  Object.fromEntries(
    Object.entries(model).flatMap(([name, ends]) =>
      net(name).map((kept) => [kept, ends.flatMap(end).sort()]),
    ),
  );

/** What the edit must give, where that is simple to say. */
function expected(model: Model, { kind, flag, net, end, name, to }: Edit): Model | undefined {
  const keep = (each: string) => [each];
  const drop = (isGone: (each: string) => boolean) => (each: string) => (isGone(each) ? [] : [each]);
  const isUnder = (each: string) => each.replace(/^in /, '').startsWith(`${name}/`);
  const renamed = name?.replace(/[^/]*$/, to);
  const move = (is: (each: string) => boolean) => (each: string) => [
    is(each) ? each.replace(name, renamed) : each,
  ];
  const isPin = (each: string) => each === name || each === `in ${name}`;
  if (flag || net === '<const1>' || (to && name.endsWith(']'))) return undefined;
  switch (kind) {
    case 'connect_net': {
      const own = levelOf(net) === levelOf(end) && end.includes('/') ? `in ${end}` : end;
      const isBeside = own !== end || levelOf(net) === levelOf(levelOf(end));
      if (!isBeside || isOnAnyNet(model, own)) return undefined;
      return { ...model, [net]: [...model[net], own].sort() };
    }
    case 'disconnect_net':
      return change(
        model,
        keep,
        drop((each) => each === end),
      );
    case 'remove_cell':
      return change(model, drop(isUnder), drop(isUnder));
    case 'remove_net':
      return change(
        model,
        drop((each) => each === name),
        keep,
      );
    case 'remove_pin':
      return change(model, keep, drop(isPin));
    case 'remove_port':
      return change(
        model,
        keep,
        drop((each) => each === `port ${name}`),
      );
    case 'rename_net':
      return change(
        model,
        move((each) => each === name),
        keep,
      );
    case 'rename_ref':
    case 'create_cell':
    case 'create_pin':
    case 'create_port':
      return model;
    default:
      return undefined;
  }
}

test('each edit changes what it names and no more, and the flow sees the connections that scripts see', () => {
  const shell = editShell('write_checkpoint first');
  const made = new Set();
  fc.assert(
    fc.property(editChoices(40), (choices) => {
      shell.tcl('close_design; open_checkpoint first');
      let model = modelOf(shell);
      const scripts = [];
      for (const each of choices) {
        const edit = editOf(shell.shell.design, each);
        if (!attempt(shell, edit)) continue;
        made.add(edit.kind);
        const wanted = expected(model, edit);
        model = modelOf(shell);
        const script = (scripts.push(edit.script), scripts.join('\n'));
        if (wanted) expect(model, script).toEqual(wanted);
        expect(signalsOf(shell.shell.design), script).toEqual(signalsIn(model, shell.shell.design));
      }
    }),
    runs(20),
  );
  expect(made.size).toBeGreaterThanOrEqual(17);
});
