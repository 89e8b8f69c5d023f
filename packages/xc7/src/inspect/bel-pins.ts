import type { FlatPin } from '@weft/ir';

type Renames = Readonly<Record<string, string | undefined>>;

const REGISTER: Renames = { C: 'CK', G: 'CK', CB: 'CKB', GE: 'CE', R: 'SR', S: 'SR', CLR: 'SR', PRE: 'SR' };
const RENAMES: readonly (readonly [bels: RegExp, Renames])[] = [
  [/^IFF$/, { ...REGISTER, Q: 'Q1' }],
  [/^(OUT|T)FF$/, { ...REGISTER, D: 'D1' }],
  [/FF$/, REGISTER],
  [/^F[78]/, { I0: '0', I1: '1', S: 'S0', O: 'OUT' }],
  [/^CARRY4$/, { CI: 'CIN' }],
  [/^INBUF/, { I: 'PAD', IO: 'PAD', IB: 'DIFFI_IN', IOB: 'DIFFI_IN', O: 'OUT' }],
  [/^OUTBUF/, { I: 'IN', T: 'TRI', IO: 'OUT', O: 'OUT' }],
  [/^PULL$/, { O: 'PAD' }],
];

function lutPins({ cell, name, direction }: FlatPin, bel: string, sitePins: readonly string[]): string[] {
  if (name === 'Q31' || name === 'CDO') return ['MC31'];
  if (direction === 'out') return [/^O[56]$/.test(name) ? name : `O${bel[1]}`];
  // A memory of half a LUT takes its data by DI2 in the upper half.
  if (/^(I|D|CDI)$/.test(name))
    return [bel[1] === '6' && /^(SRL16|RAM[DS]32)/.test(cell.type) ? 'DI2' : 'DI1'];
  if (/^(CE|WE|CLK)$/.test(name)) return [name === 'CLK' ? name : 'WE'];
  if (name.startsWith('WADR')) return [`WA${Number(name.slice(4)) + 1}`];
  return sitePins.flatMap((pin) => (pin.startsWith(bel[0]) ? `A${pin[1]}` : []));
}

/** The names that a cell's pin may have on one of the cell's BELs. `sitePins` are those that its net uses. */
export function belPinNames(pin: FlatPin, bel: string, sitePins: readonly string[]): string[] {
  if (bel.endsWith('LUT')) return lutPins(pin, bel, sitePins);
  const bare = pin.name.replace(/[[\]]/g, '');
  const renames = RENAMES.find(([bels]) => bels.test(bel))?.[1];
  if (!renames) return sitePins.length > 0 && bel !== 'RAMB18E1' ? [...sitePins] : [bare];
  // The pins I and O of a bidirectional buffer each belong to one of its two BELs.
  const isOtherHalf = pin.cell.type.startsWith('IOBUF') && bare === (bel.startsWith('INBUF') ? 'I' : 'O');
  return isOtherHalf ? [] : [renames[bare] ?? bare];
}
