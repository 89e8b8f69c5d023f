// Which LUTs physical optimisation may rebuild, and how it adds and removes them.

import type { Library, Logic } from '@weft/device';
import {
  findProtection,
  flatten,
  isConstant,
  memo,
  pblockOfHelper,
  type Cell,
  type Design,
  type FlatNet,
  type NetlistEditor,
} from '@weft/ir';
import { boundaries } from './copyable.ts';

/** Vivado's mark on the cells that physical optimisation has made or changed. */
export const MODIFIED = 'PHYS_OPT_MODIFIED';

/** For a cell that serves `near`: its place in the hierarchy, the floorplan and the source, and its mark. */
export function madeFor(near: Cell, how: string): Pick<Cell, 'parent' | 'source' | 'properties'> {
  const { parent, source } = near;
  const properties = { [MODIFIED]: { value: how }, ...pblockOfHelper(near) };
  return { properties, ...(parent !== undefined && { parent }), ...(source && { source }) };
}

export const tableOfRows = (rows: Uint8Array): bigint =>
  rows.reduceRight((table, bit) => (table << 1n) | BigInt(bit), 0n);

export interface FreeLut {
  readonly cell: Cell;
  /** Each once, and no constant. */
  readonly inputs: readonly FlatNet[];
  readonly rows: Uint8Array;
}

function reduced({ inputs, table }: Logic, nets: readonly string[], one: string): Uint8Array {
  const bitOf = (net: string, row: number): number =>
    isConstant(net) ? Number(net === one) : (row >> nets.indexOf(net)) & 1;
  const digits = table.toString(2).padStart(1 << inputs.length, '0');
  return new Uint8Array(1 << nets.length).map((_, row) =>
    Number(digits.at(-1 - inputs.reduce((index, net, k) => index | (bitOf(net, row) << k), 0))),
  );
}

export class FreeLogic {
  /** The LUT that drives a net, unless something holds either as it is. */
  readonly lutOf = memo((net: FlatNet) => this.find(net));
  private readonly flat;
  private readonly protection;
  private readonly boundaryOf;

  constructor(
    design: Design,
    private readonly library: Library,
  ) {
    this.flat = flatten(design.netlist, library);
    this.protection = findProtection(design);
    this.boundaryOf = boundaries(design);
  }

  /** Whether logic may move between two cells. */
  areTogether(a: Cell, b: Cell): boolean {
    const isSamePblock = a.properties.PBLOCK?.value === b.properties.PBLOCK?.value;
    return isSamePblock && this.boundaryOf(a.parent) === this.boundaryOf(b.parent);
  }

  isFree(net: FlatNet): boolean {
    const cell = net.drivers.at(0)?.cell;
    return (
      !!cell && !this.protection.ofCell(cell) && !this.protection.nets.has(net.name) && !net.record?.segments
    );
  }

  /** Removes the drivers of those of the nets that the edits have left with no load, and then what only they read. */
  sweep(editor: NetlistEditor, suspects: Iterable<FlatNet>, touched: ReadonlySet<string>): void {
    const reads = (name: string, net: FlatNet): boolean => {
      const cell = editor.cells.get(name);
      return (
        !!cell &&
        Object.entries(cell.pins).some(
          ([pin, on]) => on === net.name && this.library.direction(cell.type, pin) !== 'out',
        )
      );
    };
    const read = new Set(
      [...touched].flatMap((name) => {
        const cell = editor.cells.get(name)!;
        return Object.keys(cell.pins).flatMap((pin) =>
          this.library.direction(cell.type, pin) === 'out' ? [] : cell.pins[pin],
        );
      }),
    );
    const pending = [...suspects];
    for (const net of pending) {
      const { cell } = net.drivers[0] ?? {};
      if (
        !cell ||
        !this.isFree(net) ||
        read.has(net.name) ||
        net.ports.length > 0 ||
        !editor.cells.get(cell.name)
      )
        continue;
      if (
        !(this.lutOf(net) ?? this.library.register(cell)) ||
        net.loads.some((load) => reads(load.cell.name, net))
      )
        continue;
      editor.cells.remove(cell.name);
      editor.nets.remove(net.name);
      for (const pin of this.flat.pinsOf(cell.name)) if (pin.direction === 'in') pending.push(pin.net);
    }
  }

  private find(net: FlatNet): FreeLut | undefined {
    const { library, flat } = this;
    const cell = net.drivers.at(0)?.cell;
    const logic = cell && library.primitives.get(cell.type)?.category === 'lut' && library.logic(cell);
    if (!cell || !logic || logic.output !== net.name || !this.isFree(net) || cell.properties.ROUTE_THROUGH)
      return undefined;
    const names = [...new Set(logic.inputs.filter((input) => !isConstant(input)))];
    const inputs = names.map((name) => flat.net(name)!);
    // A LUT that reads its own output is a latch.
    if (inputs.includes(net) || this.isBesideCarry(inputs)) return undefined;
    return { cell, inputs, rows: reduced(logic, names, flat.nets[1].name) };
  }

  /** Such a LUT shares a logic cell with a carry bit, which any other function would cost a second one. */
  private isBesideCarry(inputs: readonly FlatNet[]): boolean {
    const { library } = this;
    const bitOf = (cell: Cell): Logic | false | undefined =>
      library.primitives.get(cell.type)?.category === 'carry' && library.logic(cell);
    const isRead = (name: string): boolean => isConstant(name) || inputs.some((net) => net.name === name);
    return inputs.some(
      ({ drivers, loads }) =>
        drivers.some(({ cell }) => bitOf(cell)) ||
        loads.some(({ cell }) => (bitOf(cell) || undefined)?.inputs.every(isRead)),
    );
  }
}
