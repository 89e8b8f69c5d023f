import type { CellBody } from '@weft/device';
import { CONST0, CONST1, isConstant, WeftError, type Cell, type NetlistEditor } from '@weft/ir';
import { connected, inputNet, isInverted, library } from '../library.ts';

export type Pins = Readonly<Record<string, string | undefined>>;
type Params = CellBody['params'];

/** Rules for the types that match a pattern. A rule gets the pattern's groups. */
export type Rules = readonly (readonly [RegExp, (rewrite: Rewrite, ...groups: string[]) => void])[];

/** These name one site, so they cannot pass to the cells that are added beside the main one. */
const PLACEMENT = /^(LOC|BEL|IOB|RLOC|H?LUTNM|LOCK_PINS)$/;

/** The replacement of one cell. */
export class Rewrite {
  constructor(
    readonly editor: NetlistEditor,
    readonly cell: Cell,
    /** The net of which a net is the inverse, if an inverter drives it. */
    readonly inverseOf: (net: string) => string | undefined,
  ) {}

  /** What an input reads, through an inverter if its `IS_pin_INVERTED` is set. */
  input(pin: string): string {
    const net = inputNet(this.cell, pin);
    if (!isInverted(this.cell, pin)) return net;
    if (isConstant(net)) return net === CONST0 ? CONST1 : CONST0;
    return this.gate(`${pin}_inv`, [net], 1n);
  }

  /** The net of an output, which the `_L` and `_D` forms of a primitive call LO. */
  output(): string | undefined {
    const { O, LO } = this.cell.pins as Pins;
    if (O !== undefined && LO !== undefined) this.editor.mergeNet(LO, O);
    return O ?? LO;
  }

  /** Gives the cell a new body, under its own name. */
  become(type: string, params: Params, pins: Pins): void {
    const { cell } = this;
    const properties = type === cell.type ? cell.properties : { ...cell.properties, ...this.origin() };
    this.editor.cells.put({ ...cell, type, params, pins: connected(pins), properties });
  }

  becomeLut(inputs: readonly string[], table: bigint, output = this.output()): void {
    const { type, params, pins } = library.lut({ inputs, table, output });
    this.become(type, params, pins);
  }

  /** Adds a cell beside this one. */
  add(suffix: string, type: string, params: Params, pins: Pins): void {
    const { cell } = this;
    const kept = Object.entries(cell.properties).filter(([name]) => !PLACEMENT.test(name));
    const properties = { ...Object.fromEntries(kept), ...this.origin() };
    this.editor.addCell({
      ...cell,
      name: `${cell.name}_${suffix}`,
      type,
      params,
      pins: connected(pins),
      properties,
    });
  }

  net(suffix: string): string {
    return this.editor.addNet(`${this.cell.name}_${suffix}_n_0`);
  }

  /** Adds a LUT, and returns its output. */
  gate(suffix: string, inputs: readonly string[], table: bigint): string {
    const output = this.net(suffix);
    const { type, params, pins } = library.lut({ inputs, table, output });
    this.add(suffix, type, params, pins);
    return output;
  }

  /** Removes the cell, and puts what read `output` on `input`. */
  bypass(output: string | undefined, input: string | undefined): void {
    this.editor.cells.remove(this.cell.name);
    if (output !== undefined && input !== undefined) this.editor.mergeNet(output, input);
  }

  refuse(reason: string): never {
    const { name, type, source } = this.cell;
    throw new WeftError('XC7 2-3', `${type} '${name}' has no 7-series equivalent: ${reason}.`, source);
  }

  private origin(): Cell['properties'] {
    return { XILINX_LEGACY_PRIM: { value: this.cell.type } };
  }
}
