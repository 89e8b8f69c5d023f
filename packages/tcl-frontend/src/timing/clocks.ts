import {
  mapObjects,
  objectName,
  once,
  timingObject,
  type GeneratedClock,
  type Terminal,
  type TimingConstraint,
} from '@weft/ir';
import { flag } from '@weft/pipeline';
import { graphOf } from '@weft/sta';
import { toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import type { Command } from '../command.ts';
import { tracedClocks } from '../objects/clocks.ts';
import { collection } from '../objects/model.ts';
import { leaves, resolveObjects } from '../objects/resolve.ts';
import { exists } from '../objects/search.ts';
import { structureOf } from '../objects/structure.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';
import { compact, operands, timingCommand, updateConstraints, words, type Call, type Words } from './call.ts';
import { clockName, createClock, makeRoom, terminalOf } from './define-clock.ts';

const SOURCE_KINDS = ['port', 'pin', 'net'] as const;
const MAX_RATIO = 2 ** 40;

const nameOption = (): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe("The clock's name. Default: that of its first source");
const ratio = (description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().min(1).max(MAX_RATIO).optional().describe(description);

const generatedOptions = once(() => ({
  name: nameOption(),
  source: words('The pin or port at which the master is taken'),
  masterClock: words('The master, where several clocks reach the source'),
  divideBy: ratio("Divide the master's frequency"),
  multiplyBy: ratio("Multiply the master's frequency"),
  dutyCycle: z
    .number()
    .gt(0)
    .lt(100)
    .optional()
    .describe('With -multiply_by, the percentage for which it is high'),
  edges: z
    .array(z.int().min(1).max(MAX_RATIO))
    .optional()
    .describe("The master's edges, counted from 1, on which it rises, falls and rises again"),
  edgeShift: z.array(z.number()).optional().describe('A time to add to each of those edges'),
  combinational: flag('Follow the master, and take the latency from paths that pass no register'),
  invert: flag('Turn the waveform over'),
  add: flag('Keep the clocks that these objects already have'),
  objects: operands('The pins, ports or nets at which it starts'),
}));

type GeneratedOptions = z.output<z.ZodObject<ReturnType<typeof generatedOptions>>>;

function checkShape(call: Call, options: GeneratedOptions): void {
  const { edges, edgeShift, divideBy = 1, multiplyBy, dutyCycle, combinational } = options;
  for (const other of ['divideBy', 'multiplyBy', 'combinational']) call.oneOf('edges', other);
  if (combinational && (divideBy !== 1 || (multiplyBy ?? 1) !== 1))
    call.refuse('cannot scale a -combinational clock');
  if (dutyCycle !== undefined && multiplyBy === undefined) call.refuse('needs -multiply_by with -duty_cycle');
  if (edges && (edges.length < 3 || edges.length % 2 === 0 || edges.some((edge, at) => edge < edges[at - 1])))
    call.refuse(`needs an odd number of -edges, three or more and in order, not {${edges.join(' ')}}`);
  if (edgeShift && edgeShift.length !== edges?.length)
    call.refuse('needs one -edge_shift for each of its -edges');
}

/** Gives a derived clock a name, under which the constraints that it has so far go on applying. */
function rename(call: Call, rule: GeneratedClock, masterPin: Terminal | undefined): void {
  const { session } = call;
  const graph =
    session.design.stage === 'rtl' ? undefined : graphOf(structureOf(session.design), session.part);
  const nodesOf = (target: Terminal): number[] => graph?.nodesOf(graph.locator.sources(target)) ?? [];
  const [target] = rule.targets;
  if (rule.targets.length > 1) call.refuse(`renames the clock of one pin, not of ${rule.targets.length}`);
  const nodes = nodesOf(target);
  if (masterPin && graph && !graph.makers.some(({ node }) => nodes.includes(node)))
    call.refuse(
      `needs -divide_by, -multiply_by, -edges or -combinational: no clock is derived at '${objectName(target)}'`,
    );
  const derived = tracedClocks(session).filter(
    ({ generated, sources, master, rule: own }) =>
      generated &&
      !(own && 'masterPin' in own) &&
      sources.some((node) => nodes.includes(node)) &&
      (rule.master ?? master?.clock.name) === master?.clock.name,
  );
  if (derived.length > 1)
    call.refuse(`needs -master_clock to choose among ${derived.map(({ name }) => name).join(' and ')}`);
  const old = derived.at(0);
  const follow = (each: TimingConstraint): TimingConstraint => {
    let isNamed = false;
    const renamed = mapObjects(each, (object) => {
      if (object.kind !== 'clock' || object.name !== old?.name) return [object];
      isNamed = true;
      return [{ kind: 'clock', name: rule.name }];
    });
    return isNamed ? compact(renamed) : each;
  };
  const { timing } = session.design.constraints;
  updateConstraints(session, { timing: timing.filter((each) => each !== old?.rule).map(follow) });
  makeRoom(session, rule.name, []);
  call.add(rule);
}

/** Plain text is one name, even with blanks in it. */
function masterNames(session: Session, given: Words): string[] {
  const text = given.map(toStr).join(' ');
  if (exists(session, { kind: 'clock', name: text })) return [text];
  const items = leaves(given);
  return items.length > 1 && items.every((item) => typeof item === 'string') ? [text] : items.map(toStr);
}

function createGenerated(call: Call, options: GeneratedOptions): Value | void {
  const { session } = call;
  const { divideBy, multiplyBy, dutyCycle, edges, invert, combinational, add } = options;
  checkShape(call, options);
  const isShaped = (divideBy ?? multiplyBy ?? edges) !== undefined || combinational || invert;
  if (isShaped && !options.source) call.refuse('needs -source');
  const sources = resolveObjects(session, options.objects, SOURCE_KINDS);
  const pin = options.source && call.single(resolveObjects(session, options.source, SOURCE_KINDS), 'source');
  // A master may be defined later, so its name is not looked up.
  const master = options.masterClock && call.single(masterNames(session, options.masterClock), 'masterClock');
  const lacking = [
    sources.length === 0 && 'object',
    options.source && !pin && '-source',
    options.masterClock && master === undefined && '-master_clock',
  ].find(Boolean);
  if (lacking)
    return session.nothingToConstrain(`${call.command} has no ${lacking}, so no clock is defined.`);

  const name = clockName(call.command, { ...options, sources, source: undefined });
  const targets = sources.map((object) => terminalOf(session, object));
  const rule = { kind: 'generated_clock', name, targets, master } as const;
  const masterPin = pin && (timingObject(pin) as Terminal);
  if (isShaped) {
    makeRoom(session, name, add ? [] : targets);
    const edgeShift = options.edgeShift?.map((shift) => call.time(shift));
    call.add({
      ...rule,
      masterPin,
      divideBy,
      multiplyBy,
      dutyCycle,
      edges,
      edgeShift,
      invert,
      combinational,
    });
  } else rename(call, rule, masterPin);
  return collection([{ kind: 'clock', name }]);
}

export const clockCommands: readonly Command[] = [
  timingCommand(
    'create_clock',
    'Define a clock',
    () => ({
      period: z.number().describe('The period in nanoseconds'),
      name: nameOption(),
      waveform: z.array(z.number()).optional().describe('The times of its rising and falling edges, in turn'),
      add: flag('Keep the clocks that these sources already have'),
      objects: z
        .array(word())
        .optional()
        .meta({ description: 'Ports, pins or nets. Without them the clock is virtual', positional: true }),
    }),
    ({ session }, { objects, ...clock }) => {
      const sources = resolveObjects(session, objects ?? [], SOURCE_KINDS);
      // A query that found nothing must not make a virtual clock.
      if (objects && sources.length === 0) {
        return session.nothingToConstrain('create_clock has no source object, so no clock is defined.');
      }
      const time = (value: number): number => Math.round(value * session.state.units.picoseconds);
      const shape = { period: time(clock.period), waveform: clock.waveform?.map(time) };
      const name = createClock(session, { ...clock, ...shape, sources, source: session.location() });
      return collection([{ kind: 'clock', name }]);
    },
  ),
  timingCommand(
    'create_generated_clock',
    'Define a clock that follows from another, or with no ratio or edges rename one that a cell derives',
    generatedOptions,
    createGenerated,
  ),
];
