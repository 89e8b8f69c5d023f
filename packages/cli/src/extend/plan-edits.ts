// What one edit does to the list of passes that a step has planned.

import type { SourceLocation } from '@weft/ir';
import type { PassCall } from '@weft/pipeline';
import type { Options } from './plugin.ts';

/** An edit whose form has been checked. */
export interface Edit {
  readonly kind: 'replace' | 'before' | 'after' | 'remove' | 'options';
  /** One step, or passes. */
  readonly places: readonly string[];
  /** The pass that comes in, or that gets the options. */
  readonly pass?: string;
  readonly options: Options;
  readonly location?: SourceLocation;
  /** The module that made it, which takes it back when it is loaded again. */
  readonly owner?: string;
}

export interface Call {
  readonly pass: string;
  /** The step's own calls that this one stands for. */
  readonly asked: readonly PassCall[];
  readonly options: Options;
  readonly edit?: Edit;
}

export function newCall(edit: Edit, asked: readonly PassCall[] = []): Call {
  return { pass: edit.pass!, asked, options: edit.options, edit };
}

/** A replacement still answers to the names of the passes that it replaced. */
const answersTo = (call: Call, name: string): boolean =>
  call.pass === name || call.asked.some(({ pass }) => pass === name);

/** Puts the new pass wherever the first of `names` runs, and drops the others. */
export function replace(calls: readonly Call[], edit: Edit, names: readonly string[]): Call[] | undefined {
  // An earlier replacement gives way only if this one takes over all its work.
  const isReplaced = ({ pass, asked }: Call): boolean =>
    names.includes(pass) || (asked.length > 0 && asked.every((call) => names.includes(call.pass)));
  const heirs = calls.filter((call) => isReplaced(call) && answersTo(call, names[0]));
  if (heirs.length === 0) return undefined;
  const dropped = calls.filter((call) => isReplaced(call) && !heirs.includes(call));
  const askedOf = (heir: Call): PassCall[] => [heir, ...dropped].flatMap(({ asked }) => asked);
  return calls
    .filter((call) => !dropped.includes(call))
    .map((call) => (heirs.includes(call) ? newCall(edit, askedOf(call)) : call));
}

/** `undefined` if the plan has no pass that the edit names. */
export function editPasses(calls: readonly Call[], edit: Edit): Call[] | undefined {
  const { kind, places } = edit;
  if (kind === 'replace') return replace(calls, edit, places);
  const isInsertion = kind === 'before' || kind === 'after';
  const isPlace = (call: Call): boolean =>
    isInsertion ? answersTo(call, places[0]) : call.pass === places[0];
  if (!calls.some(isPlace)) return undefined;
  return calls.flatMap((call) => {
    if (!isPlace(call)) return call;
    if (kind === 'remove') return [];
    if (kind === 'options') return { ...call, options: { ...call.options, ...edit.options }, edit };
    return kind === 'before' ? [newCall(edit), call] : [call, newCall(edit)];
  });
}
