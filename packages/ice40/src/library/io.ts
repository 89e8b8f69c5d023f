import { paramInt, paramText, parseFlag, WeftError, type Cell, type FlatNetlist, type Port } from '@weft/ir';
import { isRead } from './kinds.ts';

/** What an SB_IO does, from its PIN_TYPE and from which of its outputs are read. */
export interface IoMode {
  readonly pinType: number;
  readonly fallingEdge: boolean;
  readonly drives: boolean;
  readonly reads: boolean;
  /** The inputs that the mode makes use of. The others need no route. */
  readonly inputs: ReadonlySet<string>;
}

export function ioMode(cell: Cell, flat: FlatNetlist): IoMode {
  const pinType = paramInt(cell, 'PIN_TYPE');
  const [first, second, global] = ['D_IN_0', 'D_IN_1', 'GLOBAL_BUFFER_OUTPUT'].map((pin) =>
    isRead(flat.pin(cell.name, pin)),
  );
  const [enable, data] = [(pinType >> 4) & 3, (pinType >> 2) & 3];
  const drives = enable !== 0;
  const clocksIn = second || (first && (pinType & 1) === 0);
  const clocksOut = drives && (data !== 2 || enable === 3);
  const uses = {
    D_OUT_0: drives,
    D_OUT_1: drives && data === 0,
    OUTPUT_ENABLE: enable >= 2,
    INPUT_CLK: clocksIn,
    OUTPUT_CLK: clocksOut,
    CLOCK_ENABLE: clocksIn || clocksOut,
    LATCH_INPUT_VALUE: (first || global) && (pinType & 2) !== 0,
  };
  return {
    pinType,
    fallingEdge: paramInt(cell, 'NEG_TRIGGER') !== 0,
    drives,
    reads: first || second || global,
    inputs: new Set(Object.entries(uses).flatMap(([pin, used]) => (used ? [pin] : []))),
  };
}

export const PULL_UP_RESISTORS = ['3P3K', '6P8K', '10K', '100K'];

/** Whether an IO standard is differential, or `undefined` if an iCE40 has no such standard. */
export function isDifferential(standard: string): boolean | undefined {
  if (/^(SB_LVDS_INPUT|LVDS(_25)?)$/i.test(standard)) return true;
  return /^(SB_LVCMOS|LVCMOS(15|18|25|33)|LVTTL)$/i.test(standard) ? false : undefined;
}

export interface PadSettings {
  readonly lvds: boolean;
  readonly pullUp: boolean;
  readonly resistor: string;
}

/** A property of the port overrides the parameter of its IO cell. */
export function padSettings(cell: Cell, port: Port | undefined): PadSettings {
  const property = (name: string): string | undefined =>
    (port?.properties[name] ?? cell.properties[name])?.value.toUpperCase();
  const standard = paramText(cell, 'IO_STANDARD', 'SB_LVCMOS');
  if (isDifferential(standard) === undefined) {
    const text = `IO_STANDARD '${standard}' of '${cell.name}' is neither SB_LVCMOS nor SB_LVDS_INPUT.`;
    throw new WeftError('iCE40 1-1', text, cell.source);
  }
  const [type, flag] = [property('PULLTYPE'), property('PULLUP')];
  const stated =
    type === undefined && flag === undefined ? undefined : type === 'PULLUP' || parseFlag(flag ?? '');
  return {
    lvds: isDifferential(standard) === true || isDifferential(property('IOSTANDARD') ?? '') === true,
    pullUp: stated === undefined ? type === undefined && paramInt(cell, 'PULLUP') !== 0 : stated,
    resistor: property('PULLUP_RESISTOR') ?? '100K',
  };
}

/** The package pin that a port is constrained to. */
export function pinOf(port: Port | undefined): string | undefined {
  return (port?.properties.PACKAGE_PIN ?? port?.properties.LOC)?.value.toUpperCase() || undefined;
}

/** The port that a cell's pad pin is bonded to. */
export function portOf(cell: Cell, flat: FlatNetlist, pin = 'PACKAGE_PIN'): Port | undefined {
  return flat.net(cell.pins[pin])?.ports[0];
}
