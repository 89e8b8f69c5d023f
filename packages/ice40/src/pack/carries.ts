// A carry output reaches only the next logic cell up: its carry input, and one input of its LUT.

import {
  CONST0,
  CONST1,
  editNetlist,
  flatten,
  isConstant,
  type Cell,
  type Design,
  type FlatNetlist,
  type FlatPin,
  type NetlistEditor,
} from '@weft/ir';
import type { Target } from '../chip/target.ts';
import { isCarryNet } from '../fabric/packs.ts';
import { CELLS_PER_TILE } from '../fabric/sites.ts';
import { inputNet, library, LUT_INPUTS, lutNets } from '../library/library.ts';
import { addBuffer } from './buffers.ts';

/** The cells of one logic cell in a chain, by name. */
export interface Link {
  readonly carry?: string;
  readonly lut?: string;
}

export type Chain = readonly Link[];

function carryRuns(flat: FlatNetlist): Cell[][] {
  const carries = flat.cells.filter(({ type }) => type === 'SB_CARRY');
  const next = (carry: Cell): Cell | undefined =>
    flat.net(carry.pins.CO)?.loads.find(({ cell, name }) => name === 'CI' && cell.type === 'SB_CARRY')?.cell;
  const followers = new Set(carries.map(next));
  const seen = new Set<Cell>();
  // Carries that form a ring have no head, so they come last and start anywhere.
  return [...carries.filter((carry) => !followers.has(carry)), ...carries].flatMap((head) => {
    const run: Cell[] = [];
    for (let carry: Cell | undefined = head; carry && !seen.has(carry); carry = next(carry)) {
      seen.add(carry);
      run.push(carry);
    }
    return run.length > 0 ? [run] : [];
  });
}

class ChainBuilder {
  readonly chains: Link[][] = [];
  private readonly taken: Set<string>;
  private readonly partners = new Map<Cell, Cell>();

  constructor(
    private readonly flat: FlatNetlist,
    private readonly editor: NetlistEditor,
    private readonly maxLength: number,
    alone: ReadonlySet<string>,
  ) {
    this.taken = new Set(alone);
    const runs = carryRuns(flat);
    // A LUT that reads the chain has the first claim, since anywhere else it would cost a logic cell more.
    for (const run of runs) run.slice(1).forEach((carry) => this.findPartner(carry, true));
    for (const run of runs) run.forEach((carry) => this.findPartner(carry, false));
    for (const run of runs) this.build(run);
  }

  private freeLuts(net: string | undefined): Cell[] {
    const loads = isConstant(net) ? [] : (this.flat.net(net)?.loads ?? []);
    return loads
      .map(({ cell }) => cell)
      .filter(({ type, name }) => type === 'SB_LUT4' && !this.taken.has(name));
  }

  /** A carry takes inputs 1 and 2 of its logic cell, which leaves its LUT two more. */
  private findPartner(carry: Cell, readsChain: boolean): void {
    if (this.partners.has(carry)) return;
    const { I0, I1, CI } = carry.pins;
    const fits = (lut: Cell): boolean =>
      lutNets(lut).filter((net) => net === CI || (net !== I0 && net !== I1)).length <= 2;
    const operands = [I0, I1].filter((net) => net !== undefined && !isConstant(net));
    const wired = (lut: Cell): boolean => lut.pins.I1 === I0 && lut.pins.I2 === I1;
    const shares = (lut: Cell): boolean => operands.every((net) => lutNets(lut).includes(net));
    const readsNoCarry = (lut: Cell): boolean => !lutNets(lut).some((net) => isCarryNet(this.flat, net));
    const candidates = readsChain
      ? this.freeLuts(CI).filter(fits)
      : this.freeLuts(operands[0]).filter((lut) => fits(lut) && shares(lut) && readsNoCarry(lut));
    const partner = candidates.find(wired) ?? candidates.find(shares) ?? candidates[0];
    if (!partner) return;
    this.partners.set(carry, partner);
    this.taken.add(partner.name);
  }

  private build(run: readonly Cell[]): void {
    let chain = this.start(run[0]);
    run.forEach((carry, index) => {
      chain.push({ carry: carry.name, lut: this.partners.get(carry)?.name });
      const net = this.flat.net(carry.pins.CO);
      if (!net) return;
      const next = run.at(index + 1);
      const partner = next && this.partners.get(next);
      const onChain = (load: FlatPin): boolean =>
        load.cell === partner || (load.cell === next && load.name === 'CI');
      // A link may need a tap and an exit above it.
      const full = next !== undefined && chain.length + 2 >= this.maxLength;
      const outside = net.loads.filter((load) => !onChain(load));
      if (!full && outside.length + net.ports.length === 0) return;

      const [only] = this.freeLuts(net.name);
      if (!next && only && net.ports.length === 0 && outside.every(({ cell }) => cell === only)) {
        this.taken.add(only.name);
        chain.push({ lut: only.name });
        return;
      }
      // The net keeps its name and its loads, and a LUT drives it from the chain.
      const inner = this.editor.addNet(`${net.name}_carry`);
      this.editor.connect(carry.name, 'CO', inner);
      const lut = addBuffer(this.editor, carry, `${carry.name}_exit`, inner, net.name).name;
      if (!next || full) {
        chain.push({ lut });
        if (next) chain = this.start(next);
        return;
      }
      const passed = this.addCarry(carry, 'pass', { I0: CONST0, I1: CONST1, CI: inner });
      chain.push({ carry: passed.name, lut });
      this.editor.connect(next.name, 'CI', passed.pins.CO);
      for (const pin of LUT_INPUTS)
        if (partner?.pins[pin] === net.name) this.editor.connect(partner.name, pin, passed.pins.CO);
    });
  }

  /** A chain starts from a constant. Any other carry input enters as an operand of one more carry. */
  private start(head: Cell): Link[] {
    const chain: Link[] = [];
    this.chains.push(chain);
    const input = inputNet(head, 'CI');
    if (isConstant(input)) return chain;
    const entry = this.addCarry(head, 'entry', { I0: input, I1: CONST0, CI: CONST1 });
    this.editor.connect(head.name, 'CI', entry.pins.CO);
    chain.push({ carry: entry.name });
    return chain;
  }

  private addCarry(near: Cell, role: string, inputs: Record<string, string>): Cell {
    const pins = { ...inputs, CO: this.editor.addNet(`${near.name}_${role}_co`) };
    const { parent, source } = near;
    return this.editor.addCell({
      name: `${near.name}_${role}`,
      type: 'SB_CARRY',
      params: {},
      pins,
      parent,
      source,
    });
  }
}

/** Adds the cells that let signals enter and leave carry chains, and cuts chains to the height of a column. */
export function legaliseCarries(
  target: Target,
  design: Design,
  alone: ReadonlySet<string>,
): { design: Design; chains: Chain[] } {
  const maxLength = (target.chip.height - 2) * CELLS_PER_TILE;
  let chains: Chain[] = [];
  const edited = editNetlist(design, (editor) => {
    chains = new ChainBuilder(flatten(design.netlist, library), editor, maxLength, alone).chains;
  });
  return { design: edited, chains };
}
