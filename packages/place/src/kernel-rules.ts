// Lays out the site rules and the floorplan for `../assembly/rules.ts`.

import { INPUTS, KEYS, NONE } from '@weft/device';
import { memo } from '@weft/ir';
import type { PlaceKernel } from './kernel.ts';
import type { Problem } from './problem.ts';

const [ZONED, LISTED, IN_MACRO, FIXED, SPARSE] = [1, 2, 4, 8, 16];
/** The words of a `Traits`, after its keys and inputs. */
const [NEEDS, ASKS, BLOCKS, INPUT_COUNT, TAKEN_TRACKS, FIRST_CHOICE, CHOICE_COUNT, ZONE, WORDS] = [
  8, 9, 10, 11, 12, 13, 14, 15, 16,
];

function siteTraits(kernel: PlaceKernel, { rules, count }: Problem): Int32Array {
  const { keys, features, stacking, tracks } = rules.traits;
  const traits = kernel.zeros(Int32Array, WORDS * count);
  for (let pack = 0, at = 0; pack < count; pack++, at += WORDS) {
    for (let key = 0; key < KEYS; key++) traits[at + key] = keys[KEYS * pack + key];
    for (let input = 0; tracks && input < INPUTS; input++)
      if ((traits[at + KEYS + input] = tracks.inputs[INPUTS * pack + input]) !== NONE)
        traits[at + INPUT_COUNT]++;
    traits[at + NEEDS] = features?.needs[pack] ?? 0;
    traits[at + ASKS] = stacking?.asks[pack] ?? 0;
    traits[at + BLOCKS] = stacking?.blocks[pack] ?? 0;
    traits[at + TAKEN_TRACKS] = tracks?.taken[pack] ?? 0;
  }
  return traits;
}

/** `held` marks more packs that may not move. */
export function loadRules(kernel: PlaceKernel, problem: Problem, held?: Uint8Array): void {
  const { count, rules, geometry, grid, kind, root, allowed, zones, anchored } = problem;
  const [traits, freedoms] = [siteTraits(kernel, problem), kernel.zeros(Uint8Array, count)];
  const choices: number[] = [];
  const firstChoice = memo((slots: Int32Array) => {
    for (const slot of slots) choices.push(slot);
    return choices.length - slots.length;
  });
  const addressOf = memo((open: Uint8Array) => kernel.copy(open).byteOffset);
  const sparse = geometry.kinds.map((_, id) => (problem.isSparse(id) ? grid.byKind.at(id) : undefined));
  for (let pack = 0; pack < count; pack++) {
    const zone = zones[pack];
    const drawn = allowed[pack] ?? (sparse[kind[pack]] && (zone?.slots ?? sparse[kind[pack]]));
    const isFixed = held?.[pack] || anchored[pack] || problem.fixedSlot(pack) !== NONE;
    freedoms[pack] =
      (zone ? ZONED : 0) |
      (allowed[pack] ? LISTED : drawn ? SPARSE : 0) |
      (root[pack] === NONE ? 0 : IN_MACRO) |
      (isFixed ? FIXED : 0);
    if (zone) traits[WORDS * pack + ZONE] = addressOf(zone.open);
    if (drawn) traits[WORDS * pack + FIRST_CHOICE] = firstChoice(drawn);
    if (drawn) traits[WORDS * pack + CHOICE_COUNT] = drawn.length;
  }
  const { features, stacking, tracks } = rules.traits;
  const { slotCount } = geometry;
  kernel.bind({
    ...{ traits, freedoms, controlSets: new Uint16Array(rules.controlSet), choices: new Int32Array(choices) },
    ...{
      stackingDistance: stacking?.distance ?? 0,
      offers: features?.offers ?? kernel.zeros(Int32Array, slotCount),
    },
    ...{ trackLimit: tracks?.limit ?? 0, sharedTrackLimit: tracks?.sharedLimit ?? 0 },
    barred: problem.hasZones ? problem.floor.barred() : 0,
    occupants: kernel.zeros(Int32Array, slotCount).fill(NONE),
    occupantSets: kernel.zeros(Uint16Array, slotCount),
  });
}
