// Makes each CARRY4 one that a slice can hold.

import {
  CONST0,
  editNetlist,
  flatten,
  type Cell,
  type Design,
  type FlatNetlist,
  type NetlistEditor,
} from '@weft/ir';
import { library } from '../../library/library.ts';
import { driverOf, helperOf, lutBody, readers } from './edits.ts';

/** Every column of slices is at least one clock region tall. */
const LONGEST_CHAIN = 50;
/** The carry out of a bit, from its S, O and DI. */
const CARRY_FROM_SUM = 0x72;

/** Runs of cells that the dedicated carry wire can join, each from its lowest. */
export function findChains(flat: FlatNetlist): Cell[][] {
  const carries = flat.cells.filter(({ type }) => type === 'CARRY4');
  const next = new Map<Cell, Cell>();
  for (const cell of carries) {
    const driver = driverOf(flat, cell.pins.CI);
    const isChained =
      driver?.cell.type === 'CARRY4' && driver.name === 'CO[3]' && (cell.pins.CYINIT ?? CONST0) === CONST0;
    if (isChained && !next.has(driver.cell)) next.set(driver.cell, cell);
  }
  const followers = new Set(next.values());
  const chains: Cell[][] = [];
  const seen = new Set<Cell>();
  // What is left after the true starts lies on a ring.
  for (const start of [...carries.filter((cell) => !followers.has(cell)), ...carries]) {
    for (let cell: Cell | undefined = start; cell && !seen.has(cell); cell = next.get(cell)) {
      if (cell === start || chains[chains.length - 1].length === LONGEST_CHAIN) chains.push([]);
      chains[chains.length - 1].push(cell);
      seen.add(cell);
    }
  }
  return chains;
}

/** A chain starts at CYINIT, since CI meets nothing but the slice below. */
function moveCarryIn(editor: NetlistEditor, cell: Cell): void {
  const { CI = CONST0, CYINIT = CONST0 } = cell.pins;
  if (CI === CONST0) return;
  let start = CI;
  if (CYINIT !== CONST0) {
    const helper = helperOf(cell, 'CYINIT');
    const { name } = editor.addCell({
      ...helper,
      ...lutBody([CI, CYINIT], 0b1110, (start = editor.addNet(`${helper.name}_n`))),
    });
    ['CI', 'CYINIT'].forEach((pin, k) =>
      editor.moveConstraints({ cell: cell.name, pin }, { cell: name, pin: `I${k}` }),
    );
  } else editor.moveConstraints({ cell: cell.name, pin: 'CI' }, { cell: cell.name, pin: 'CYINIT' });
  editor.connect(cell.name, 'CI', CONST0);
  editor.connect(cell.name, 'CYINIT', start);
}

/** A bit has one way out of the slice. Where its sum takes that, its carry is made again outside. */
function tapCarry(
  editor: NetlistEditor,
  cell: Cell,
  bit: number,
  above: Cell | undefined,
  mayGrow: boolean,
): void {
  const [pin, helper] = [`CO[${bit}]`, helperOf(cell, `CO${bit}`)];
  const carry = cell.pins[pin];
  const inner = bit === 3 ? editor.addNet(`${helper.name}_n`) : undefined;
  editor.connect(cell.name, pin, inner);
  if (inner && !above && mayGrow) {
    editor.addCell({
      ...helper,
      type: 'CARRY4',
      params: {},
      pins: { CI: inner, CYINIT: CONST0, 'S[0]': CONST0, 'O[0]': carry },
    });
    return;
  }
  if (inner && above) editor.connect(above.name, 'CI', inner);
  const inputs = ['S', 'O', 'DI'].map((name) => cell.pins[`${name}[${bit}]`] ?? CONST0);
  editor.addCell({ ...helper, ...lutBody(inputs, CARRY_FROM_SUM, carry) });
}

function legaliseBits(editor: NetlistEditor, flat: FlatNetlist, chain: readonly Cell[], at: number): void {
  const [cell, above] = [chain[at], chain.at(at + 1)];
  let isNeeded = false;
  for (let bit = 3; bit >= 0; bit--) {
    const [sums, carries] = ['O', 'CO'].map((name) => readers(flat, cell.pins[`${name}[${bit}]`]));
    // Inputs that no output depends on are opened, and the others tied.
    const needs = { DI: isNeeded || carries > 0, S: (isNeeded ||= sums + carries > 0) };
    for (const [name, needed] of Object.entries(needs)) {
      const pin = `${name}[${bit}]`;
      if (needed !== pin in cell.pins) editor.connect(cell.name, pin, needed ? CONST0 : undefined);
    }
    if (sums > 0 && carries > (bit === 3 && above ? 1 : 0))
      tapCarry(editor, cell, bit, above, chain.length < LONGEST_CHAIN);
  }
}

export function legaliseCarries(design: Design): Design {
  const flat = flatten(design.netlist, library);
  return editNetlist(design, (editor) => {
    for (const chain of findChains(flat)) {
      moveCarryIn(editor, chain[0]);
      for (const at of chain.keys()) legaliseBits(editor, flat, chain, at);
    }
  });
}
