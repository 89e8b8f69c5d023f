import type { Logic } from '@weft/device';
import {
  flatten,
  hasFlag,
  isConstant,
  rows,
  type Cell,
  type Design,
  type FlatNetlist,
  type Properties,
} from '@weft/ir';
import { library } from '../library/library.ts';

/** Marks the primitives that the HDL names, until the recipe's last step. */
export const INSTANTIATED = 'WEFT_INSTANTIATED';

const KEPT = ['KEEP', 'DONT_TOUCH', 'MARK_DEBUG', 'ASYNC_REG', 'KEEP_HIERARCHY'];
const isKept = (properties: Properties): boolean => KEPT.some((name) => hasFlag(properties, name));

export interface Lut extends Logic {
  readonly cell: Cell;
}

/** A mapped netlist, and which parts of it synthesis may still restructure. */
export class Mapped {
  readonly flat: FlatNetlist;
  private readonly boundaries: ReadonlySet<string>;

  constructor({ netlist }: Design) {
    this.flat = flatten(netlist, library);
    const closed = rows(netlist.instances).filter(({ properties }) => isKept(properties));
    this.boundaries = new Set(
      closed.flatMap(({ pins }) => Object.values(pins).flatMap(({ net }) => net ?? [])),
    );
  }

  isFree(cell: Cell): boolean {
    return !(INSTANTIATED in cell.properties) && !isKept(cell.properties);
  }

  /** Whether logic may be moved across a net. */
  isOpen(name: string): boolean {
    return (
      !isConstant(name) &&
      !this.boundaries.has(name) &&
      !isKept(this.flat.net(name)?.record?.properties ?? {})
    );
  }

  /** How many pins and ports read a net. One that is not open counts as having another. */
  readers(name: string | undefined): number {
    const net = this.flat.net(name);
    return net ? net.loads.length + net.ports.length + Number(!this.isOpen(net.name)) : 0;
  }

  /** The free cell that drives an open net. */
  driver(name: string): Cell | undefined {
    const cell = this.flat.net(name)?.drivers.at(0)?.cell;
    return cell && this.isOpen(name) && this.isFree(cell) ? cell : undefined;
  }

  lut(cell: Cell | undefined): Lut | undefined {
    const logic = cell && this.isFree(cell) ? library.logic(cell) : undefined;
    return cell && logic && { ...logic, cell };
  }
}

/** The value of a function, given those of its inputs. */
export function evaluate({ inputs, table }: Logic, value: (net: string) => number): number {
  return Number((table >> BigInt(inputs.reduce((row, net, k) => row | (value(net) << k), 0))) & 1n);
}
