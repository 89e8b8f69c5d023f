import type { Library } from '@weft/device';
import { WeftError } from '@weft/ir';
import type { Log } from '@weft/pipeline';
import { TOP, type Shell } from '../shell.ts';
import { settleDrivers, sourceOf, type Locate } from './drivers.ts';
import { BARRIER, markKept, protectKept } from './keep.ts';
import { RtlModule } from './rtlil.ts';
import { bitAt, isPrimitive, isRegister, Signals } from './signals.ts';
import { expandTristateGates, TRISTATE, Tristates } from './tristates.ts';

/** Marks the wires that the HDL assigns in a clocked block, among the many names of a register's output. */
export const REGISTER_MARK = 'weft_register';

const HELPERS = `module ${BARRIER} (input A, output Y); endmodule
module ${TRISTATE} (input A, E, output Y); endmodule`;

function refuseBlackBoxes(module: RtlModule, library: Library, locate: Locate): void {
  for (const cell of module.cells) {
    const type = cell.type.slice(1);
    const empty = [...cell.ports.values()].every((bits) => bits.length === 0);
    if (!isPrimitive(cell) || library.primitives.has(type) || empty) continue;
    const text = `Instance '${cell.name.slice(1)}' is a black box: '${type}' has no contents, and is no primitive that Weft supports.`;
    throw new WeftError('Synth 1-12', text, sourceOf(cell, locate));
  }
}

/**
 * Gives the elaborated design Vivado's meaning wherever Yosys's optimisers would choose another:
 * shorts, undriven signals, tristates, and what must be kept.
 */
export function prepare(yosys: Shell, library: Library, keepHierarchy: boolean, log: Log): void {
  const locate: Locate = (src) => yosys.view.lastLocation(src);
  const module = new RtlModule(yosys.output('dump', TOP));
  refuseBlackBoxes(module, library, locate);
  const closed = markKept(module, library, keepHierarchy);
  expandTristateGates(module);

  const signals = new Signals(module, library);
  for (const driver of signals.all.flatMap(({ drivers }) => drivers))
    if (driver.kind === 'cell' && isRegister(driver.cell))
      signals.wireOf(bitAt(driver))?.attributes.set(REGISTER_MARK, '1');
  const tristates = new Tristates(signals);
  settleDrivers(signals, tristates, locate, log);
  tristates.lower();
  if (closed.size > 0 || [...module.wires.values()].some(({ attributes }) => attributes.has('keep')))
    protectKept(new Signals(module, library), closed);

  yosys.run(
    `read_verilog -lib ${yosys.provide(HELPERS)}`,
    `read_rtlil -overwrite ${yosys.provide(module.toString())}`,
  );
}
