// The cells of a design by what they are.

import type { CellTiming } from '@weft/device';
import { rows, startingWith, type Cell, type Edge } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { graphOf } from '@weft/sta';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { networkOf } from '../objects/clocks.ts';
import { statefulWord } from '../objects/properties/primitives.ts';
import { rootOf } from '../objects/scope.ts';
import { structureOf } from '../objects/structure.ts';
import type { Session } from '../session.ts';
import { timingCommand, words, type Call } from '../timing/call.ts';
import { shownCollection } from './query.ts';

function leavesInScope(session: Session): readonly Cell[] {
  const [cells, scope] = [rows(session.design.netlist.cells), rootOf(session)];
  return scope ? startingWith(cells, `${scope}/`) : cells;
}

const isLatch = ({ checks }: CellTiming): boolean => checks.some(({ transparent }) => transparent);

function allOf(name: string, summary: string, test: (cell: Cell, session: Session) => boolean): Command {
  return defineCommand({
    name,
    summary,
    inXdc: true,
    options: () => z.object({}),
    run: (session) =>
      shownCollection(
        session,
        'cell',
        leavesInScope(session).filter((cell) => test(cell, session)),
      ),
  });
}

const categoryOf = ({ type }: Cell, { part }: Session): string | undefined =>
  part.library.primitives.get(type)?.category;

/** A shift register is made of memory, but is no RAM. */
function storageOf(cell: Cell, session: Session): ReturnType<typeof statefulWord> {
  const category = categoryOf(cell, session);
  if (category === 'memory') return /^(SRL|CFGLUT)/.test(cell.type) ? undefined : 'memory';
  if (category === 'register') return isLatch(session.part.timing.cell(cell)) ? 'latch' : 'flop';
  return statefulWord(cell.type);
}

const PINS = {
  dataPins: ({ checks }) => checks.flatMap(({ pin, async }) => (async ? [] : pin)),
  clockPins: ({ checks, launches }) => [...launches, ...checks].map(({ clock }) => clock),
  asyncPins: ({ checks }) => checks.flatMap(({ pin, async }) => (async ? pin : [])),
  outputPins: ({ launches }) => launches.map(({ to }) => to),
} satisfies Record<string, (timing: CellTiming) => string[]>;

interface RegisterQuery extends Record<
  keyof typeof PINS | 'levelSensitive' | 'edgeTriggered' | 'noHierarchy',
  boolean
> {
  readonly clock?: readonly Value[];
  readonly riseClock?: readonly Value[];
  readonly fallClock?: readonly Value[];
}

/** Whether one of the chosen clocks triggers a cell. A latch is triggered by the edge that opens it. */
function clockTest(call: Call, query: RegisterQuery): (cell: Cell, timing: CellTiming) => boolean {
  const { session } = call;
  const key = call.oneOf('clock', 'riseClock', 'fallClock');
  const network = key && networkOf(session);
  if (!key || !network) return () => true;
  const names = new Set(call.names(query[key] ?? [], 'clock', key));
  const wanted: Edge | undefined = key === 'clock' ? undefined : key === 'riseClock' ? 'rise' : 'fall';
  const { flat } = graphOf(structureOf(session.design), session.part);
  return (cell, timing) =>
    (isLatch(timing) ? timing.launches : [...timing.launches, ...timing.checks]).some(({ clock, edge }) => {
      const pin = flat.pin(cell.name, clock);
      return (pin ? network.at(pin.index) : []).some(
        (reach) => names.has(reach.clock.name) && (!wanted || network.domainAt(reach, edge).edge === wanted),
      );
    });
}

/** Its cells are words, whose pins and clocks are not known. */
function elaboratedRegisters(call: Call, query: RegisterQuery): Value {
  const { session } = call;
  const needsTiming = call.order.some((key) => key in PINS || /clock$/i.test(key));
  if (needsTiming)
    session.log.warning(
      'Tcl 1-7',
      'all_registers finds no pins, and none by clock, in an elaborated design.',
    );
  const cells = leavesInScope(session).filter((cell) => {
    const storage = storageOf(cell, session);
    if (query.noHierarchy && (cell.parent ?? '') !== rootOf(session)) return false;
    return (
      storage &&
      (query.levelSensitive === query.edgeTriggered || query.levelSensitive === (storage === 'latch'))
    );
  });
  return shownCollection(session, 'cell', needsTiming ? [] : cells);
}

function allRegisters(call: Call, query: RegisterQuery): Value {
  const { session } = call;
  if (session.design.stage === 'rtl') return elaboratedRegisters(call, query);
  const isClocked = clockTest(call, query);
  const pinKind = (Object.keys(PINS) as (keyof typeof PINS)[]).find((key) => query[key]);
  const names = leavesInScope(session).flatMap((cell) => {
    const timing = session.part.timing.cell(cell);
    const isOfKind = query.levelSensitive === query.edgeTriggered || query.levelSensitive === isLatch(timing);
    if (timing.launches.length + timing.checks.length === 0 || !isOfKind || !isClocked(cell, timing))
      return [];
    if (query.noHierarchy && (cell.parent ?? '') !== rootOf(session)) return [];
    return pinKind ? [...new Set(PINS[pinKind](timing))].map((pin) => `${cell.name}/${pin}`) : cell.name;
  });
  return shownCollection(
    session,
    pinKind ? 'pin' : 'cell',
    names.map((name) => ({ name })),
  );
}

export const registerQueryCommands: readonly Command[] = [
  timingCommand(
    'all_registers',
    'List the clocked cells, or their pins',
    () => ({
      clock: words('Only those that these clocks reach'),
      riseClock: words('Only those that the rising edge of these clocks triggers'),
      fallClock: words('Only those that the falling edge of these clocks triggers'),
      cells: flag('List cells, which is the default'),
      dataPins: flag('List their synchronous inputs'),
      clockPins: flag('List their clock pins'),
      asyncPins: flag('List their asynchronous presets and clears'),
      outputPins: flag('List their outputs'),
      levelSensitive: flag('Only latches'),
      edgeTriggered: flag('No latches'),
      noHierarchy: flag('None inside instances'),
    }),
    allRegisters,
  ),
  allOf('all_ffs', 'List the flip-flops', (cell, session) => storageOf(cell, session) === 'flop'),
  allOf('all_latches', 'List the latches', (cell, session) => storageOf(cell, session) === 'latch'),
  allOf('all_rams', 'List the RAMs', (cell, session) => storageOf(cell, session) === 'memory'),
  allOf('all_dsps', 'List the DSP blocks', (cell, session) => categoryOf(cell, session) === 'dsp'),
  allOf('all_cpus', 'List the hard processors', ({ type }) => type === 'PS7'),
  allOf('all_hsios', 'List the gigabit transceivers', ({ type }) => /^GT[PXH]E2_/.test(type)),
];
