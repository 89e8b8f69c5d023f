// Stands between the manager and a pass from outside, and holds each result to what the pass declares.

import {
  EMPTY_TABLE,
  IR_VERSION,
  reached,
  STAGES,
  verifyDesign,
  WeftError,
  withFields,
  type Design,
  type Stage,
} from '@weft/ir';
import type { Pass, PassContext, PluginSources } from '@weft/pipeline';
import { checkResult, type Check } from '@weft/verify';
import { blame, placeOf } from './blame.ts';
import { checkDeclaration, isRecord, isStage } from './declaration.ts';

/** These cost too much for every run. */
const ONLY_ON_REQUEST: readonly Check[] = ['protection kept', 'function preserved', 'constraints kept'];

function resultFault(before: Design, after: unknown, promised: Stage | undefined): string | undefined {
  if (after instanceof Promise) {
    after.catch(() => {});
    return 'returned a promise. A pass is synchronous';
  }
  if (!isRecord(after) || after.irVersion !== IR_VERSION || !isStage(after.stage) || !isRecord(after.netlist))
    return 'did not return a design';
  const { cells, nets, ports, instances } = after.netlist;
  const { stage, packs, positions, placement, routes } = after;
  const tables = { cells, nets, ports, instances, packs, positions, placement, routes };
  for (const [name, table] of Object.entries(tables))
    if (!Array.isArray(table) || table.length !== EMPTY_TABLE.length || !table.every(Array.isArray))
      return `returned a design whose '${name}' is no table. Make one with tableOf`;
  // A pass that finds nothing to do may leave a design further on than it declares.
  const isKept = (after as unknown) === before && reached(before, promised ?? stage);
  if (promised && stage !== promised && !isKept)
    return `declares that it yields a design at the stage '${promised}', but returned one at '${stage}'`;
  return undefined;
}

/** Timing and reports believe a design's stage, so a layout from outside is checked even without `--verify`. */
function layoutFault(pass: Pass, before: Design, after: Design, context: PassContext): string | undefined {
  if (!reached(after, 'packed')) return undefined;
  const part = context.part(after.part);
  // The manager names these faults, and the checks below assume that there are none.
  if (verifyDesign(after, part.library).length > 0) return undefined;
  for (const { check, fault } of checkResult(pass, before, after, part, ONLY_ON_REQUEST))
    if (fault) return `fails the check '${check}'. ${fault}`;
  return undefined;
}

/** Checks a declaration, and gives a pass whose every failure is a numbered error in its author's file. */
export function guard(value: unknown, sources: PluginSources | undefined): Pass {
  const pass = checkDeclaration(value, (name) => placeOf(name, sources));
  const { name, version, summary, options, needs, irVersions, cacheable, alters } = pass;
  const refuse = (id: string, fault: string): never => {
    throw new WeftError(id, `Pass '${name}' ${fault}`, placeOf(name, sources));
  };
  const attempt = <T>(body: () => T): T => {
    try {
      return body();
    } catch (error) {
      throw blame(error, sources, 'Plugin 1-5', `Pass '${name}' failed`);
    }
  };
  const yields = (chosen: Record<string, unknown>): Stage => {
    const stage = attempt(() => pass.yields?.(chosen));
    return isStage(stage) ? stage : refuse('Plugin 1-3', `must yield one of ${STAGES.join(', ')}.`);
  };
  return {
    ...{ name, version, summary, options, needs, irVersions, cacheable, alters },
    ...(pass.yields && { yields }),
    run(design, chosen, context) {
      // The options go into records as well, which must say what the pass was given.
      const result = attempt(() => pass.run(design, structuredClone(chosen), context));
      const wrong = resultFault(design, result, pass.yields && yields(chosen));
      if (wrong) refuse('Plugin 1-6', `${wrong}.`);
      if (result === design) return design;
      // Analyses are cached by identity, so nothing may change the result later.
      const after = withFields(result, {});
      const illegal = attempt(() => layoutFault(pass, design, after, context));
      return illegal ? refuse('Verify 1-1', illegal) : after;
    },
  };
}
