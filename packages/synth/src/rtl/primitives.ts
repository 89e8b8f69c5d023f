import type { Library } from '@weft/device';
import { WeftError } from '@weft/ir';
import { nearest } from '@weft/pipeline';
import type { Shell } from '../shell.ts';
import type { Locate } from './drivers.ts';
import type { RtlModule } from './rtlil.ts';
import { isPrimitive } from './signals.ts';

/** Refuses the primitives that Weft lacks, and parameters that a primitive does not have, which Yosys would pass on. */
export function checkPrimitives(module: RtlModule, yosys: Shell, library: Library, locate: Locate): void {
  const declared = new Map<string, string[]>();
  for (const cell of module.cells.filter(isPrimitive)) {
    const [type, name] = [cell.type.slice(1), cell.name.slice(1)];
    if (!library.primitives.has(type)) {
      if (type.startsWith('weft_box_') || [...cell.ports.values()].every((bits) => bits.length === 0))
        continue;
      const text = `Instance '${name}' is a black box: '${type}' has no contents, and is no primitive that Weft supports.`;
      throw new WeftError('Synth 1-12', text, locate(cell));
    }
    const known =
      declared.get(type) ?? yosys.output('dump', `=${type}`).match(/(?<=^ {2}parameter \\)\S+/gm) ?? [];
    declared.set(type, known);
    const stray = [...cell.parameters.keys()]
      .map((key) => key.replace(/.*\\/, ''))
      .find((key) => !known.includes(key));
    if (stray === undefined) continue;
    const guess = nearest(stray, known);
    const text = `${type} has no parameter '${stray}', which instance '${name}' sets.${guess ? ` Did you mean '${guess}'?` : ''}`;
    throw new WeftError('Synth 1-19', text, locate(cell));
  }
}

/** Yosys optimises LUTs and carries, and cannot take one with an open pin. */
export function tieLogicPins(module: RtlModule, library: Library): void {
  for (const { type, ports } of module.cells) {
    const primitive = library.primitives.get(type.slice(1));
    if (primitive?.category !== 'lut' && primitive?.category !== 'carry') continue;
    for (const [pin, { direction, open = 0 }] of Object.entries(primitive.pins)) {
      if (pin.includes('[') || (ports.get(`\\${pin}`)?.[0] ?? 'z') !== 'z') continue;
      ports.set(`\\${pin}`, [direction === 'in' ? String(open) : module.addWire()]);
    }
  }
}
