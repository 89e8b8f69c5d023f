import type { Cell, FlatNetlist } from '@weft/ir';
import type { Block, ChipFile } from '../chip/format.ts';
import { padKey } from '../chip/target.ts';
import type { Slot } from '../fabric/sites.ts';
import { ioMode, padSettings, portOf, PULL_UP_RESISTORS, type PadSettings } from '../library/io.ts';
import { describePll } from '../library/pll.ts';
import type { Image } from './image.ts';

interface Buffer extends Pick<PadSettings, 'pullUp' | 'resistor'> {
  readonly input: boolean;
}

/** Gathers what the cells ask of each pad, since an IO cell and a PLL can share one. */
export class Pads {
  private readonly buffers = new Map<string, Buffer>();
  /** Pads whose input mode a PLL sets. */
  private readonly lent = new Set<string>();

  constructor(
    private readonly chip: ChipFile,
    private readonly image: Image,
    private readonly flat: FlatNetlist,
  ) {}

  /** A PLL's outputs pass through the input side of two pads. Call this before `addCell`. */
  addPll(cell: Cell, block: Block): void {
    const { reference, outputs, settings } = describePll(cell);
    for (const { port } of outputs) {
      const pad = block.entries[`PLLOUT_${port}`];
      const [x, y, z] = pad;
      this.lent.add(padKey(pad));
      this.image.set(x, y, `IOB_${z}.PINTYPE_0`);
      this.image.set(x, y, `IOB_${z}.PINTYPE_1`, settings[`ENABLE_ICEGATE_PORT${port}`]);
      if (port !== 'A' || reference !== 'PACKAGEPIN') continue;
      this.buffers.set(padKey(pad), {
        ...padSettings(cell, portOf(cell, this.flat, reference)),
        input: true,
      });
    }
  }

  addCell(cell: Cell, { x, y, z }: Slot): void {
    const { image } = this;
    const { pinType, fallingEdge, reads, inputs } = ioMode(cell, this.flat);
    const settings = padSettings(cell, portOf(cell, this.flat));
    for (let bit = this.lent.has(padKey([x, y, z])) ? 2 : 0; bit < 6; bit++)
      image.set(x, y, `IOB_${z}.PINTYPE_${bit}`, (pinType >> bit) & 1);
    image.set(x, y, 'NegClk', fallingEdge && inputs.has('CLOCK_ENABLE'));
    if (!settings.lvds) return void this.buffers.set(padKey([x, y, z]), { ...settings, input: reads });
    image.set(x, y, 'IoCtrl.LVDS', reads);
    for (const half of [0, 1])
      this.buffers.set(padKey([x, y, half]), {
        input: false,
        pullUp: settings.pullUp && !reads,
        resistor: '100K',
      });
  }

  /** Sets the input enable and pull-up of every pad. An unused pad is pulled up, with its input off. */
  finish(): void {
    const { chip, image } = this;
    for (const [pad, [x, y, z]] of chip.padControls) {
      const buffer = this.buffers.get(padKey(pad));
      if (!buffer && this.lent.has(padKey(pad))) continue;
      // The 1K's input enable is active low, and so is every die's pull-up enable.
      image.set(x, y, `IoCtrl.IE_${z}`, (buffer?.input ?? false) !== (chip.die === '1k'));
      if (!buffer) continue;
      image.set(x, y, `IoCtrl.REN_${z}`, !buffer.pullUp);
      if (chip.die !== '5k') continue;
      // A bit for each of the three strong pull-ups, and then one that turns the weak one off.
      const first = z === 0 ? 36 : 32;
      const strong = buffer.pullUp && buffer.resistor !== '100K';
      image.set(x, y, `IoCtrl.cf_bit_${first + PULL_UP_RESISTORS.indexOf(buffer.resistor)}`, strong);
      image.set(x, y, `IoCtrl.cf_bit_${first + 3}`, strong || !buffer.pullUp);
    }
  }
}
