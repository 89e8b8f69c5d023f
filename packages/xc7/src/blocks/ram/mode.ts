import { paramText, type Cell } from '@weft/ir';
import { count, flag, refuseParameter, word } from '../hard-cells.ts';

export const SIDES = ['A', 'B'] as const;
export type Side = (typeof SIDES)[number];

/** The widths of a port, with parity. The last that a block has takes the data pins of both its ports. */
export const WIDTHS = [1, 2, 4, 9, 18, 36, 72] as const;
export const WRITE_MODES = ['WRITE_FIRST', 'READ_FIRST', 'NO_CHANGE'] as const;

export interface PortMode {
  /** 0 if the port does not read, or does not write. */
  readonly read: number;
  readonly write: number;
  readonly writeMode: (typeof WRITE_MODES)[number];
  readonly registered: boolean;
  /** The register has this port's clock and controls. In simple dual-port mode, B's has those of A. */
  readonly clocksRegister: boolean;
  readonly priority: 'RSTREG' | 'REGCE';
  readonly extension: 'NONE' | 'LOWER' | 'UPPER';
}

/** What a RAMB18E1 or a RAMB36E1 does, less the parameters that its mode leaves without effect. */
export interface RamMode extends Readonly<Record<Side, PortMode>> {
  readonly halves: 1 | 2;
  /** Port A reads through the data pins of both ports, or port B writes through them. */
  readonly wideRead: boolean;
  readonly wideWrite: boolean;
  readonly eccRead: boolean;
  readonly eccWrite: boolean;
  readonly delayedWrite: boolean;
}

export const halvesOf = ({ type }: Pick<Cell, 'type'>): 1 | 2 => (type === 'RAMB36E1' ? 2 : 1);

function portOf(cell: Cell, side: Side, simple: boolean): PortMode {
  const halves = halvesOf(cell);
  const width = (name: string, isItsJob: boolean): number => {
    const value = count(cell, name, [0, ...WIDTHS.filter((bits) => bits <= 36 * halves)]);
    if (!simple && value === 36 * halves) refuseParameter(cell, name, value, 'that needs RAM_MODE "SDP"');
    return simple && !isItsJob ? 0 : value;
  };
  const [read, write] = [
    width(`READ_WIDTH_${side}`, side === 'A'),
    width(`WRITE_WIDTH_${side}`, side === 'B'),
  ];
  const extension = halves === 2 ? word(cell, `RAM_EXTENSION_${side}`, ['NONE', 'LOWER', 'UPPER']) : 'NONE';
  if (extension !== 'NONE' && Math.max(read, write) > 1)
    refuseParameter(
      cell,
      `RAM_EXTENSION_${side}`,
      `"${extension}"`,
      'only a port of one bit can be cascaded',
    );
  const registered = count(cell, `DO${side}_REG`, [0, 1]) === 1;
  return {
    read,
    write,
    writeMode: word(cell, `WRITE_MODE_${side}`, WRITE_MODES),
    registered,
    clocksRegister: registered && !(simple && side === 'B'),
    priority: word(cell, `RSTREG_PRIORITY_${side}`, ['RSTREG', 'REGCE']),
    extension,
  };
}

/** It refuses a cell whose parameters the block cannot follow. */
export function modeOf(cell: Cell): RamMode {
  const halves = halvesOf(cell);
  const file = paramText(cell, 'INIT_FILE', 'NONE');
  if (!/^(NONE)?$/i.test(file))
    refuseParameter(cell, 'INIT_FILE', `"${file}"`, 'Weft takes contents only from INIT_xx and INITP_xx');
  const simple = word(cell, 'RAM_MODE', ['TDP', 'SDP']) === 'SDP';
  let [A, B] = SIDES.map((side) => portOf(cell, side, simple));
  const [wideRead, wideWrite] = [A.read === 36 * halves, B.write === 36 * halves];
  // The two ports then hold the two ends of one word, which must behave alike.
  if (wideRead) B = { ...B, registered: A.registered, priority: A.priority };
  if (wideRead || wideWrite) {
    const writeMode = A.writeMode === 'READ_FIRST' ? A.writeMode : B.writeMode;
    [A, B] = [A, B].map((port) => ({ ...port, writeMode }));
  }
  const [eccRead, eccWrite] = ['EN_ECC_READ', 'EN_ECC_WRITE'].map((name) => {
    const enabled = halves === 2 && flag(cell, name);
    if (enabled && !(wideRead && wideWrite))
      refuseParameter(cell, name, '"TRUE"', 'that needs RAM_MODE "SDP" with both widths at 72');
    return enabled;
  });
  const delayedWrite =
    word(cell, 'RDADDR_COLLISION_HWCONFIG', ['DELAYED_WRITE', 'PERFORMANCE']) !== 'PERFORMANCE';
  return { halves, A, B, wideRead, wideWrite, eccRead, eccWrite, delayedWrite };
}
