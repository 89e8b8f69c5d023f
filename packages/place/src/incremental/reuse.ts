import path from 'node:path';
import { readCheckpoint } from '@weft/formats';
import {
  flatten,
  lookup,
  reached,
  rows,
  tableOf,
  WeftError,
  withFields,
  type Design,
  type Layout,
} from '@weft/ir';
import { definePass, flag, type PassContext } from '@weft/pipeline';
import { z } from 'zod';
import { MODIFIED } from '../physical/free-logic.ts';
import { remapCriticalPass } from '../physical/remap-critical.ts';
import { matchCells } from './match.ts';

/** Below this share of matched cells, a fresh placement is better. */
const LEAST_SHARE = 0.8;

/** The reference's layout under the design's names. Other names stay where they are free, since packing may make them again. */
function renamed(reference: Design, design: Design, twins: ReadonlyMap<string, string>): Layout {
  const heirs = new Map([...twins].map(([own, twin]) => [twin, own]));
  const heirOf = (cell: string): string | undefined =>
    heirs.get(cell) ?? (lookup(design.netlist.cells, cell) ? undefined : cell);
  const packs = rows(reference.packs).map((pack) => {
    const cells = Object.entries(pack.cells).flatMap(([role, cell]) => {
      const heir = heirOf(cell);
      return heir === undefined ? [] : [[role, heir] as const];
    });
    return { ...pack, cells: Object.fromEntries(cells) };
  });
  return { packs: tableOf(packs), placement: reference.placement, routes: reference.routes };
}

function guided(given: Design, whole: string, force: boolean, context: PassContext): Design {
  const { design: reference } = readCheckpoint(whole, context);
  const part = context.part(given.part);
  const refuse = (problem: string): never => {
    throw new WeftError('Place 1-20', `'${whole}' cannot guide an incremental build: ${problem}.`);
  };
  if (given.stage !== 'netlist') refuse('the open design is placed already');
  if (context.part(reference.part).name !== part.name)
    refuse(`it is for ${reference.part}, and not ${part.name}`);
  const fresh = withFields(given, { previous: undefined });
  if (!reached(reference, 'placed')) {
    context.log.warning(
      'Place 1-21',
      `'${whole}' holds no placement that Weft reads, so the design is placed afresh.`,
    );
    return fresh;
  }
  // Logic that was rebuilt for the reference is mostly rebuilt alike, and can then be matched.
  const wasRewired = rows(reference.netlist.cells).some(
    ({ properties }) => properties[MODIFIED]?.value === 'REWIRE',
  );
  const design = wasRewired ? remapCriticalPass.run(fresh, {}, context) : fresh;
  const [own, theirs] = [design, reference].map(({ netlist }) => flatten(netlist, part.library));
  const twins = matchCells(own, theirs, part.library);
  const count = `${twins.size} of ${own.cells.length} cells match those of '${whole}'`;
  if (twins.size < LEAST_SHARE * own.cells.length && !force) {
    context.log.warning('Place 1-21', `Only ${count}, so the design is placed afresh.`);
    return fresh;
  }
  context.log.info('Place 1-22', `${count}, and will keep their places unless timing gains by a move.`);
  return withFields(design, { previous: renamed(reference, design, twins), guided: true });
}

export const reusePass = definePass({
  name: 'reuse',
  version: '1.1.0',
  summary: "Matches the netlist to a checkpoint's, so that placement and routing go on from that layout.",
  options: z.object({
    file: z.string().min(1).describe('A checkpoint of an earlier version of the design, placed or routed.'),
    force: flag('Use it however few cells match.'),
    optional: flag('If it is missing or cannot guide the design, warn and go on without it.'),
  }),
  needs: 'netlist',
  cacheable: true,
  yields: () => 'netlist',
  run(given, { file, force, optional }, context) {
    const whole = path.resolve(context.cwd, file);
    try {
      return guided(given, whole, force, context);
    } catch (error) {
      if (!optional || !(error instanceof WeftError)) throw error;
      context.log.warning('Place 1-21', `${error.message} The design is placed afresh.`);
      return given;
    }
  },
});
