// The commands that take arcs out of the timing graph.

import { lookup, objectName, type CaseAnalysis, type DisabledTiming, type LogicValue } from '@weft/ir';
import { z } from 'zod';
import type { Command } from '../command.ts';
import { findPin, pinsOf } from '../objects/model.ts';
import { leaves } from '../objects/resolve.ts';
import { exists } from '../objects/search.ts';
import { ARC } from '../results/arcs.ts';
import { resultsIn, type Result } from '../results/result.ts';
import { operands, timingCommand, type Call, type Words } from './call.ts';

const CASES = {
  0: 0,
  1: 1,
  zero: 0,
  one: 1,
  rise: 'rise',
  rising: 'rise',
  fall: 'fall',
  falling: 'fall',
} as const satisfies Record<string, CaseAnalysis['value']>;

function logicCommand(word: string, value: LogicValue['value'], summary: string): Command {
  const [way, other] = value === 'unconnected' ? ['out', 'in'] : ['in', 'out'];
  return timingCommand(
    `set_logic_${word}`,
    summary,
    () => ({ objects: operands(`Ports or pins, which are ${way}puts`) }),
    (call, options) => {
      const { design, part } = call.session;
      const objects = call.terminals(options.objects, undefined, ['port', 'pin']).filter((object) => {
        const name = objectName(object);
        const found =
          object.kind === 'port' ? lookup(design.netlist.ports, name) : findPin(design, part.library, name);
        if (found?.direction === other)
          call.warn(`${object.kind} '${name}' is no ${way}put, and is left out.`);
        return found?.direction !== other;
      });
      call.add({ kind: 'logic', objects, value });
    },
  );
}

/** A plain name that no cell has may be that of a primitive, with or without a library before it. */
function disabledObjects(call: Call, given: Words): DisabledTiming['objects'] {
  const { session } = call;
  const items = leaves(given);
  const types = items.map((item) => {
    if (typeof item !== 'string' || exists(session, { kind: 'cell', name: item })) return undefined;
    return session.part.library.primitives.get(item.replace(/^[^/]*\//, ''))?.type;
  });
  const named = types.flatMap((name) => (name === undefined ? [] : ({ kind: 'type', name } as const)));
  const rest = items.filter((_, at) => types[at] === undefined);
  return rest.length === 0 && named.length > 0
    ? named
    : [...named, ...call.objects(rest, ['cell', 'pin', 'port'])];
}

function disableArcs(call: Call, results: readonly Result[]): void {
  if (call.order.includes('from') || call.order.includes('to'))
    call.refuse('takes no -from or -to with timing arcs');
  const added = new Set<string>();
  for (const result of results) {
    const { cell, from, to } = result.subjectIf(ARC) ?? {};
    if (!cell || !from || !to) return call.refuse(`takes the arcs of cells, and '${result.name}' is none`);
    // The checks and the delays between two pins go together.
    const key = `${from.name} ${to.name} ${cell.name}`;
    if (!added.has(key))
      call.add({
        kind: 'disable_timing',
        objects: [{ kind: 'cell', name: cell.name }],
        from: from.name,
        to: to.name,
      });
    added.add(key);
  }
}

function disableTiming(call: Call, options: { from?: string; to?: string; objects: Words }): void {
  const { design, part } = call.session;
  const arcs = resultsIn(options.objects);
  if (arcs) return disableArcs(call, arcs);
  // A script may give a whole pin where its name in the cell is meant.
  const [from, to] = [options.from, options.to].map((pin) => pin?.slice(pin.lastIndexOf('/') + 1));
  const objects = disabledObjects(call, options.objects);
  for (const object of from === undefined && to === undefined ? [] : objects) {
    if (object.kind !== 'cell' && object.kind !== 'type')
      return call.refuse(`takes -from and -to for cells, not for the ${object.kind} '${objectName(object)}'`);
    const pins =
      object.kind === 'cell'
        ? pinsOf(design, part.library, object.name).map(({ pin }) => pin)
        : Object.keys(part.library.primitives.get(object.name)?.pins ?? {});
    for (const pin of [from, to])
      if (pin !== undefined && !pins.includes(pin)) call.warn(`'${object.name}' has no pin '${pin}'.`);
  }
  call.add({ kind: 'disable_timing', objects, from, to });
}

export const cutCommands: readonly Command[] = [
  timingCommand(
    'set_case_analysis',
    'Time the design with ports or pins held at a level, or making one transition',
    () => ({
      value: z
        .enum(['0', '1', 'zero', 'one', 'rise', 'rising', 'fall', 'falling'])
        .meta({ description: 'The level or transition', positional: true }),
      objects: operands('Ports or pins'),
    }),
    (call, { value, objects }) =>
      call.add({
        kind: 'case_analysis',
        objects: call.terminals(objects, undefined, ['port', 'pin']),
        value: CASES[value],
      }),
  ),
  logicCommand('zero', 0, 'Time the design with inputs held at 0'),
  logicCommand('one', 1, 'Time the design with inputs held at 1'),
  logicCommand('dc', 'dc', 'Time no path from inputs whose value does not matter'),
  logicCommand('unconnected', 'unconnected', 'Time no path to outputs that nothing reads'),
  timingCommand(
    'set_disable_timing',
    'Take the arcs of cells, or those at pins or ports, out of the analysis',
    () => ({
      from: z.string().optional().describe('Only the arcs from this pin of each cell'),
      to: z.string().optional().describe('Only the arcs to this pin of each cell'),
      objects: operands('Cells, pins, ports, timing arcs of cells, or the names of primitives'),
    }),
    disableTiming,
  ),
];
