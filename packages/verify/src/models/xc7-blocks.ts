// The hard blocks of the 7 series are not seen into. Their models say only which pins a mode ignores.

import { settingsOf, type CellModel, type Models } from './cell-model.ts';
import { LOW } from './network.ts';

function ignoring(cell: CellModel, isIgnored: (pin: string) => boolean): void {
  const inputs = cell.allInputs();
  for (const pin in inputs) if (isIgnored(pin)) inputs[pin] = LOW;
  cell.opaque({ inputs });
}

const RAM_PORTS = {
  A: { enables: 'WEA', address: 'ADDRARDADDR', register: ['REGCEAREGCE', 'RSTREGARSTREG'] },
  B: { enables: 'WEBWE', address: 'ADDRBWRADDR', register: ['REGCEB', 'RSTREGB'] },
};

function blockRam(cell: CellModel, size: string): void {
  const isSimple = cell.text('RAM_MODE', 'TDP') === 'SDP';
  const widthOf = (name: string): number => Number(cell.bits(name));
  const ignored = new Set<string>();
  for (const [side, { enables, address, register }] of Object.entries(RAM_PORTS)) {
    const written = isSimple && side === 'A' ? 0 : widthOf(`WRITE_WIDTH_${side}`);
    for (let byte = Math.ceil(written / 9); byte < 8; byte++) ignored.add(`${enables}[${byte}]`);
    if (!cell.bit(`DO${side}_REG`) || (isSimple && side === 'B')) register.forEach((pin) => ignored.add(pin));
    if (written === 1) ignored.add(`DI${side}DI[1]`);
    if (written === 9) ignored.add(`DIP${side}DIP[1]`);
    const extension = cell.text(`RAM_EXTENSION_${side}`, 'NONE');
    if (extension === 'NONE') ignored.add(`${address}[15]`);
    if (extension !== 'UPPER' || cell.input(`CASCADEIN${side}`) >> 1 === 0) ignored.add(`CASCADEIN${side}`);
  }
  if (isSimple && ['READ_WIDTH_A', 'WRITE_WIDTH_B'].some((name) => widthOf(name) === 2 * Number(size)))
    ignored.add('RSTRAMB');
  ignoring(cell, (pin) => ignored.has(pin));
}

/** The short form of a clock manager is the long one, with its further inputs at rest. */
function clockManager(cell: CellModel, kind: string): void {
  const inputs = { ...cell.allInputs(), CLKINSEL: cell.input('CLKINSEL', 1) };
  const further = ['CLKIN2', 'DCLK', 'DEN', 'DWE', 'PSCLK', 'PSEN', 'PSINCDEC'];
  for (let bit = 0; bit < 16; bit++) further.push(`DI[${bit}]`, `DADDR[${bit}]`);
  for (const pin of further) Object.assign(inputs, { [pin]: cell.input(pin) });
  cell.opaque({ inputs, settings: { type: `${kind}E2_ADV`, ...settingsOf(cell.cell) } });
}

function delayLine(cell: CellModel, side: string): void {
  const chosen = cell.text('DELAY_SRC', `${side}DATAIN`);
  ignoring(cell, (pin) => /^([IO]?DATAIN|CLKIN)$/.test(pin) && pin !== chosen);
}

function deserialiser(cell: CellModel): void {
  const delay = cell.text('IOBDELAY', 'NONE');
  const own = cell.text('OFB_USED', 'FALSE') === 'TRUE' ? 'OFB' : /IFD|BOTH/.test(delay) ? 'DDLY' : 'D';
  const used = cell.text('SERDES_MODE', 'MASTER') === 'SLAVE' ? ['SHIFTIN1', 'SHIFTIN2'] : [own];
  const ignored = ['D', 'DDLY', 'OFB', 'SHIFTIN1', 'SHIFTIN2'].filter((pin) => !used.includes(pin));
  if (cell.text('INTERFACE_TYPE', 'MEMORY') === 'NETWORKING') ignored.push('OCLK', 'OCLKB', 'CLKDIVP');
  const inputs = cell.allInputs();
  for (const pin of ignored) inputs[pin] = LOW;
  // CLKB can only be the inverse of CLK, and a single rate does not use it.
  if (cell.text('DATA_RATE', 'DDR') === 'SDR' || inputs.CLKB === inputs.CLK) inputs.CLKB = inputs.CLK ^ 1;
  cell.opaque({ inputs });
  cell.drive('O', cell.input(/IBUF|BOTH/.test(delay) ? 'DDLY' : 'D'));
}

function serialiser(cell: CellModel): void {
  const isWide = cell.bits('DATA_WIDTH', 4) > 8n && cell.text('SERDES_MODE', 'MASTER') === 'MASTER';
  const hasByteControl = cell.text('TBYTE_CTL', 'FALSE') === 'TRUE';
  ignoring(cell, (pin) => (pin === 'TBYTEIN' && !hasByteControl) || (pin.startsWith('SHIFTIN') && !isWide));
}

export const XC7_BLOCK_MODELS: Models = [
  [/^RAMB(18|36)E1$/, blockRam],
  [/^(MMCM|PLL)E2_(?:BASE|ADV)$/, clockManager],
  [/^([IO])DELAYE2$/, delayLine],
  [/^ISERDESE2$/, deserialiser],
  [/^OSERDESE2$/, serialiser],
];
