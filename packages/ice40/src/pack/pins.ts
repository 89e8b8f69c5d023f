import { WeftError, type Cell, type FlatNetlist, type Port, type SourceLocation } from '@weft/ir';
import type { Pad } from '../chip/format.ts';
import type { Target } from '../chip/target.ts';
import { padsAgree } from '../fabric/site-rules.ts';
import { networkAt } from '../fabric/wiring.ts';
import { ioMode, padSettings, pinOf, portOf } from '../library/io.ts';
import { isRead } from '../library/kinds.ts';

export function pinSource(port: Port | undefined): SourceLocation | undefined {
  return (port?.properties.PACKAGE_PIN ?? port?.properties.LOC)?.source ?? port?.source;
}

/** Keeps track of who has each package pin. */
export class PinPlan {
  private readonly owners = new Map<string, string>();
  /** Pins whose way into the fabric a PLL has taken, with that PLL. */
  private readonly deaf = new Map<string, Cell>();
  private readonly cells = new Map<string, Cell>();

  constructor(
    private readonly target: Target,
    private readonly flat: FlatNetlist,
  ) {
    for (const port of flat.ports) {
      const pin = pinOf(port);
      if (pin !== undefined) this.claim(pin, `port '${port.name}'`, pinSource(port));
    }
  }

  isFree(pin: string | undefined): boolean {
    return pin !== undefined && !this.owners.has(pin);
  }

  claim(pin: string, owner: string, source?: SourceLocation): void {
    const rival = this.owners.get(pin);
    if (rival !== undefined && rival !== owner)
      throw new WeftError('iCE40 1-12', `Pin ${pin} is given to both ${rival} and ${owner}.`, source);
    this.owners.set(pin, owner);
  }

  takeInput(pin: string, pll: Cell): void {
    this.deaf.set(pin, pll);
  }

  /** Why an IO cell cannot stand on a pin, if it cannot. */
  objection(cell: Cell, pin: string): string | undefined {
    const { target, flat } = this;
    const pad = target.pins.get(pin) as Pad;
    const mode = ioMode(cell, flat);
    const pll = this.deaf.get(pin);
    if (pll && mode.reads)
      return `PLL '${pll.name}' sends its output through that pad's input. An SB_PLL40_PAD can take a clock from it`;
    if (isRead(flat.pin(cell.name, 'GLOBAL_BUFFER_OUTPUT'))) {
      const network = networkAt(target, pad);
      // On the UP5K, the oscillators stand in the place of those two pads.
      if (network < 0 || (target.chip.die === '5k' && (network === 4 || network === 5)))
        return 'an SB_GB_IO needs one of the pins that reach a global network';
    }
    const twin = this.twinOf(pin);
    if (padSettings(cell, portOf(cell, flat)).lvds) {
      if (mode.drives) return 'an iCE40 has no differential outputs';
      if (pad[2] !== 0 || twin === undefined || (target.chip.die !== '5k' && pad[0] !== 0))
        return `an LVDS input needs the first pin of a pair${target.chip.die === '5k' ? '' : ' in bank 3'}`;
      if (!this.isFree(twin)) return `its other half, pin ${twin}, is given to ${this.owners.get(twin)}`;
    }
    const neighbour = this.cells.get(twin ?? '');
    if (neighbour && !padsAgree(cell, neighbour, flat))
      return `it shares its clocks, their edge and their enable with '${neighbour.name}' on pin ${twin}, which uses others`;
    return undefined;
  }

  settle(cell: Cell, pin: string): void {
    const port = portOf(cell, this.flat);
    const objection = this.objection(cell, pin);
    const name = port?.name ?? cell.name;
    if (objection)
      throw new WeftError(
        'iCE40 1-13',
        `Port '${name}' cannot use pin ${pin}: ${objection}.`,
        pinSource(port),
      );
    this.claim(pin, `port '${name}'`);
    this.cells.set(pin, cell);
    const twin = this.twinOf(pin);
    if (twin !== undefined && padSettings(cell, port).lvds) this.claim(twin, `the LVDS pair of '${name}'`);
  }

  /** The pins that are still open to an IO cell. */
  choices(cell: Cell): string[] {
    return [...this.target.pins.keys()].filter((pin) => this.isFree(pin) && !this.objection(cell, pin));
  }

  private twinOf(pin: string): string | undefined {
    const [x, y, z] = this.target.pins.get(pin) as Pad;
    return this.target.pinAt([x, y, 1 - z]);
  }
}
