import type { CellModel, Models } from './cell-model.ts';
import { HIGH, LOW, type Signal } from './network.ts';

function flipFlop(cell: CellModel, falling = '', hasEnable = '', control = ''): void {
  const enable = hasEnable ? cell.input('E', 1) : HIGH;
  const [async, pin] = [control.length === 1, control.slice(-1)];
  // The enable gates a synchronous reset.
  const signal = pin ? cell.network.and(cell.input(pin), async ? HIGH : enable) : LOW;
  const clock = cell.input('C') ^ falling.length;
  const reset = { signal, value: pin === 'S' ? 1 : 0, async };
  cell.drive('Q', cell.store({ init: 0, clock, data: cell.input('D'), enable, reset }));
}

/** The plain modes of a pad are wires. Each of its registers and its latch is a block. */
function pad(cell: CellModel): void {
  const mode = Number(cell.bits('PIN_TYPE'));
  const [inputMode, dataMode, enableMode] = [mode & 3, (mode >> 2) & 3, (mode >> 4) & 3];
  const stage = (suffix: string, setting: number, pins: string): Signal => {
    const settings = {
      type: `SB_IO${suffix}`,
      PIN_TYPE: String(setting),
      NEG_TRIGGER: String(cell.bit('NEG_TRIGGER')),
    };
    const inputs = Object.fromEntries(pins.split(' ').map((pin) => [pin, cell.input(pin)]));
    return cell.block({ suffix, settings, inputs })('Q');
  };
  const [sampled, launched] = ['PACKAGE_PIN INPUT_CLK CLOCK_ENABLE', 'OUTPUT_CLK CLOCK_ENABLE'];
  const outside = cell.input('PACKAGE_PIN');
  const latch = inputMode & 2 ? ' LATCH_INPUT_VALUE' : '';
  const readPins = `${inputMode & 1 ? 'PACKAGE_PIN' : sampled}${latch}`;
  cell.drive('D_IN_0', inputMode === 1 ? outside : stage('/D_IN_0', inputMode, readPins));
  cell.drive('D_IN_1', stage('/D_IN_1', 0, sampled));
  cell.drive('GLOBAL_BUFFER_OUTPUT', latch ? stage('/GLOBAL', 2, `PACKAGE_PIN${latch}`) : outside);
  if (enableMode === 0) return;

  const dataPins = `${launched} D_OUT_0${dataMode === 0 ? ' D_OUT_1' : ''}`;
  const data = dataMode === 2 ? cell.input('D_OUT_0') : stage('/D_OUT', dataMode, dataPins);
  const asked = enableMode === 2 ? cell.input('OUTPUT_ENABLE') : HIGH;
  const enable = enableMode === 3 ? stage('/OUTPUT_ENABLE', 3, `${launched} OUTPUT_ENABLE`) : asked;
  if (enableMode === 1) cell.drive('PACKAGE_PIN', data);
  else cell.driveIf(enable, 'PACKAGE_PIN', data);
}

export const ICE40_MODELS: Models = [
  [/^SB_LUT4$/, (cell) => cell.drive('O', cell.network.lut(cell.bus('I', 4), cell.bits('LUT_INIT')))],
  [/^SB_CARRY$/, (cell) => cell.drive('CO', cell.network.lut(cell.inputs('I0 I1 CI'), 0b11101000))],
  [/^SB_DFF(N)?(E)?(S?[RS])?$/, flipFlop],
  [/^SB_GB$/, (cell) => cell.drive('GLOBAL_BUFFER_OUTPUT', cell.input('USER_SIGNAL_TO_GLOBAL_BUFFER'))],
  [/^SB_(?:GB_)?IO$/, pad],
];
