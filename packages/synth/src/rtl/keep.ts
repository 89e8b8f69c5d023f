import type { Library } from '@weft/device';
import { parseFlag } from '@weft/ir';
import { attributeText, type Attributes, type RtlModule } from './rtlil.ts';
import { isPrimitive, isRegister, type Signals } from './signals.ts';

/** A buffer that Yosys cannot see through. It is taken out after mapping. */
export const BARRIER = 'weft_barrier';

/** Attributes that Yosys acts on, in the only spelling that it knows. */
const MEMORY_STYLE = /^(ram|rom)_style$/i;

function flagged(attributes: Attributes, names: RegExp): boolean {
  return [...attributes].some(
    ([name, value]) => names.test(name) && parseFlag(attributeText(value) ?? '') === true,
  );
}

/**
 * Turns Vivado's attributes into Yosys's `keep`. The user's own `keep` becomes `KEEP`, because Yosys
 * takes even "false" for true. Returns the instances whose boundaries must stay.
 */
export function markKept(module: RtlModule, library: Library, everyInstance: boolean): Set<string> {
  const objects = [...module.wires.values(), ...module.cells, ...module.memories];
  for (const { attributes } of objects) {
    for (const [name, value] of [...attributes]) {
      if (name !== 'keep' && !MEMORY_STYLE.test(name)) continue;
      attributes.delete(name);
      attributes.set(
        name === 'keep' ? 'KEEP' : name.toLowerCase(),
        name === 'keep' ? value : value.toLowerCase(),
      );
    }
    if (flagged(attributes, /^(keep|dont_touch|mark_debug|async_reg)$/i)) attributes.set('keep', '1');
  }
  const [closed, untouched] = [new Set<string>(), new Set<string>()];
  for (const { type, name, attributes } of module.cells) {
    if (library.primitives.get(type.slice(1))?.sideEffects) attributes.set('keep', '1');
    if (type !== '$scopeinfo') continue;
    if (everyInstance || flagged(attributes, /^(cell|module)_(keep_hierarchy|dont_touch|keep)$/i))
      closed.add(name);
    if (flagged(attributes, /^(cell|module)_(dont_touch|keep)$/i)) untouched.add(name);
  }
  for (const { name, attributes } of module.wires.values())
    if (attributes.has('weft_port') && untouched.has(instanceOf(name))) attributes.set('keep', '1');
  return closed;
}

function instanceOf(wire: string): string {
  return wire.slice(0, Math.max(0, wire.lastIndexOf('/')));
}

/**
 * Yosys keeps the name of a kept wire, but optimises across it and merges the registers behind it.
 * This stops both, there and at the ports of `closed` instances.
 */
export function protectKept(signals: Signals, closed: ReadonlySet<string>): void {
  const { module } = signals;
  for (const wire of [...module.wires.values()]) {
    const kept = wire.attributes.has('keep');
    if (!kept && !(wire.attributes.has('weft_port') && closed.has(instanceOf(wire.name)))) continue;
    for (const signal of signals.ofWire(wire)) {
      const driver = signal.drivers.at(0);
      if (!driver || driver.kind === 'port') continue;
      if (driver.kind === 'cell' && (isRegister(driver.cell) || isPrimitive(driver.cell))) {
        if (kept) driver.cell.attributes.set('keep', '1');
        continue;
      }
      module.addCell(`\\${BARRIER}`, { A: [signals.detach(driver)], Y: [signal.bits[0]] });
      signal.drivers = [];
    }
  }
}
