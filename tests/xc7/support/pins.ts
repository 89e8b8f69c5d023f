import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Pins, type Port, portBits } from '../../support/design.ts';
import type { Random } from '../../support/random.ts';
import { DATABASE } from './database.ts';

export interface PackagePin {
  name: string;
  bank: number;
  site: string;
  tile: string;
  /** Such as `IO_L12P_T1_MRCC_35`. */
  function: string;
}

/** The database's folder for a part, such as `xc7a35tcsg324-1` for `xc7a35ticsg324-1L`. */
export const folderOf = (part: string): string =>
  part.replace(/^(xc7[ak]\d+t|xc7z\d+)[il]?(\w+)-.*/, '$1$2-1');

/** The pins with an IOB, read from the database without Weft's help. */
export function packagePins(part: string, database = DATABASE): PackagePin[] {
  const file = readdirSync(database)
    .map((series) => join(database, series, folderOf(part), 'package_pins.csv'))
    .find((path) => existsSync(path));
  if (!file) throw new Error(`The database has no part ${part}`);
  return readFileSync(file, 'utf8')
    .split(/\r?\n/)
    .map((line) => line.split(','))
    .filter(([, , site]) => site?.startsWith('IOB_'))
    .map(([name, bank, site, tile, role]) => ({ name, bank: Number(bank), site, tile, function: role }));
}

export interface PinChoice {
  /** Port bits that keep their pins. */
  pins?: Pins;
  /** Ports that need a pin which can drive a clock buffer. */
  clocks?: readonly string[];
  /** Banks that the other ports keep out of, as when a test gives one another voltage. */
  spareBanks?: readonly number[];
}

/** Scatters the port bits over the banks that take 3.3 V. */
export function choosePins(
  part: string,
  ports: readonly Port[],
  random: Random,
  choice: PinChoice = {},
): Pins {
  const { pins: fixed = {}, clocks = [], spareBanks = [] } = choice;
  const chosen = { ...fixed };
  const free = random.shuffled(
    packagePins(part).filter(
      ({ name, tile, bank }) =>
        tile.includes('IOB33') && !spareBanks.includes(bank) && !Object.values(fixed).includes(name),
    ),
  );
  const bits = ports.flatMap(portBits).filter((bit) => !(bit in fixed));
  for (const bit of bits.sort((a, b) => Number(clocks.includes(b)) - Number(clocks.includes(a)))) {
    const at = free.findIndex((pin) => !clocks.includes(bit) || /P_T\d_MRCC/.test(pin.function));
    if (at < 0) throw new Error(`${part} has no pin left for ${bit}`);
    chosen[bit] = free.splice(at, 1)[0].name;
  }
  return chosen;
}
