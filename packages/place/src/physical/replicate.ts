// Copies the drivers of failing nets, so that each copy can lie near its own loads.

import { placedSlot, type Part } from '@weft/device';
import {
  editNetlist,
  findNet,
  flatten,
  rows,
  WeftError,
  withFields,
  type Design,
  type FlatNet,
  type FlatPin,
} from '@weft/ir';
import { definePass, objectList } from '@weft/pipeline';
import { analyse, describeChange, setupSlacks, standingOf } from '@weft/sta';
import { z } from 'zod';
import { copyObstacles } from './copyable.ts';
import { MODIFIED } from './free-logic.ts';
import { keepBest, placeEdits, roundsOption, type Attempt } from './trials.ts';

/** The most nets in one trial. It halves after each that fails. */
const BATCH = 32;
const LEAST_FANOUT = 3;
/** Nets whose slack is at most this share of the worst are tried. */
const CRITICAL_SHARE = 0.7;

interface Split {
  readonly net: FlatNet;
  readonly loads: readonly FlatPin[];
}

/** Gives the loads for a copy: those that lie nearer to `far` than to the driver. */
function splitter(design: Design, part: Part): (net: FlatNet, far: FlatPin) => Split {
  const { geometry } = part.device();
  const slots = new Map(
    rows(design.packs).flatMap(({ name, cells }) => {
      const slot = placedSlot(design, geometry, name);
      return Object.values(cells).map((cell) => [cell, slot] as const);
    }),
  );
  const distance = (...pins: [FlatPin, FlatPin]): number => {
    const [a, b] = pins.map(({ cell }) => slots.get(cell.name) ?? 0);
    return Math.abs(geometry.slotX[a] - geometry.slotX[b]) + Math.abs(geometry.slotY[a] - geometry.slotY[b]);
  };
  return (net, far) => {
    const [driver] = net.drivers;
    const lean = (load: FlatPin): number => distance(load, far) - distance(load, driver);
    const ranked = net.loads.filter(({ cell }) => cell !== driver.cell).sort((a, b) => lean(a) - lean(b));
    const nearer = ranked.filter((load) => lean(load) < 0).length;
    const isLopsided = nearer === 0 || nearer === net.loads.length;
    return { net, loads: ranked.slice(0, isLopsided ? net.loads.length >> 1 : nearer) };
  };
}

function withCopies(design: Design, splits: readonly Split[]): Design {
  return editNetlist(design, (editor) => {
    for (const { net, loads } of splits) {
      const [driver] = net.drivers;
      // An earlier split may have moved its inputs.
      const cell = editor.cells.get(driver.cell.name) ?? driver.cell;
      const twin = editor.addNet(`${net.name}_repN`);
      const copy = editor.addCell({
        ...cell,
        name: `${cell.name.replace(/_replica(_\d+)?$/, '')}_replica`,
        pins: { ...cell.pins, [driver.name]: twin },
        properties: { ...cell.properties, [MODIFIED]: { value: 'FANOUT_OPT' } },
      });
      editor.shareConstraints(cell.name, copy.name);
      for (const load of loads) editor.connect(load.cell.name, load.name, twin);
    }
  });
}

function criticalSplits(design: Design, part: Part, limit: number): Split[] {
  const slacks = setupSlacks(analyse(design, part));
  const slackOf = ({ index }: FlatPin): number => slacks[index];
  const bound = CRITICAL_SHARE * standingOf(design, part).wns;
  const [obstacle, split] = [copyObstacles(design, part.library), splitter(design, part)];
  const weight = ({ drivers, loads }: FlatNet): number => -slackOf(drivers[0]) * Math.log(loads.length);
  return flatten(design.netlist, part.library)
    .nets.filter(
      (net) =>
        net.loads.length >= LEAST_FANOUT && net.drivers.length === 1 && slackOf(net.drivers[0]) <= bound,
    )
    .filter((net) => !obstacle(net))
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, limit)
    .map((net) =>
      split(
        net,
        net.loads.reduce((a, b) => (slackOf(b) < slackOf(a) ? b : a)),
      ),
    )
    .filter(({ loads }) => loads.length > 0);
}

function forcedSplits(design: Design, part: Part, names: readonly string[]): Split[] {
  const flat = flatten(design.netlist, part.library);
  const [obstacle, split] = [copyObstacles(design, part.library), splitter(design, part)];
  const nets = new Set(names.map((name) => findNet(design.netlist, name)?.name ?? name));
  return [...nets].map((name) => {
    const net = flat.net(name);
    const reason = net && net.loads.length > 1 ? obstacle(net) : 'it has fewer than two loads';
    if (net && !reason) return split(net, net.loads[0]);
    throw new WeftError('Physopt 1-4', `The driver of net '${name}' cannot be replicated: ${reason}.`);
  });
}

export const tryReplication: Attempt = (best, misses, context) => {
  const splits = criticalSplits(best, context.part(best.part), Math.max(BATCH >> misses, 1));
  return placeEdits(best, withCopies(best, splits), true, context);
};

export const replicatePass = definePass({
  name: 'replicate',
  version: '1.1.0',
  summary: 'Copies the drivers of failing nets and places the copies, where that improves setup slack.',
  options: z.object({
    rounds: roundsOption,
    nets: objectList('Copy the drivers of these nets alone, whatever that does to slack.', ['net']),
  }),
  needs: 'placed',
  cacheable: true,
  yields: () => 'placed',
  run(design, { rounds, nets }, context) {
    const part = context.part(design.part);
    const forced = nets?.map(({ name }) => name);
    const result = forced
      ? placeEdits(design, withCopies(design, forcedSplits(design, part, forced)), false, context)
      : keepBest(design, rounds, context, tryReplication);
    const count = (of: Design): number =>
      rows(of.netlist.cells).filter((cell) => cell.properties[MODIFIED]?.value === 'FANOUT_OPT').length;
    const change = describeChange(standingOf(design, part), standingOf(result, part));
    context.log.info(
      'Physopt 1-1',
      `Replicas made: ${count(result) - count(design)}. The estimated ${change}.`,
    );
    return result.stage === 'placed' ? result : withFields(result, { stage: 'placed' });
  },
});
