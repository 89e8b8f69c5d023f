import { parseFlag } from '@weft/ir';
import { attributeText, type Attributes, type RtlCell } from './rtlil.ts';
import type { Signals } from './signals.ts';

/** How many adders, multiplexers and registers may lie between a product and the signal with its attribute. */
const REACH = 3;

function wish(attributes: Attributes | undefined, owner = ''): boolean | undefined {
  const pattern = new RegExp(`^${owner}use_dsp(48)?$`, 'i');
  const value = attributeText([...(attributes ?? [])].find(([name]) => pattern.test(name))?.[1]);
  return value === undefined ? undefined : parseFlag(value) === true;
}

function wishOfSignal(signals: Signals, cell: RtlCell, reach: number): boolean | undefined {
  const signal = signals.of((cell.ports.get('\\Y') ?? cell.ports.get('\\Q'))?.[0] ?? 'x');
  const own = (signal?.bits ?? []).map((bit) => wish(signals.wireOf(bit)?.attributes));
  const later =
    reach > 0 && signal?.loads.length === 1 ? [wishOfSignal(signals, signal.loads[0].cell, reach - 1)] : [];
  return [...own, ...later].find((found) => found !== undefined);
}

/** Sets `weft_soft` on the multipliers that USE_DSP keeps out of hard blocks. The nearest attribute decides. */
export function markSoftMultipliers(signals: Signals): void {
  const { cells, attributes } = signals.module;
  const instances = new Map(
    cells.filter(({ type }) => type === '$scopeinfo').map((cell) => [cell.name, cell]),
  );
  for (const cell of cells.filter(({ type }) => type === '$mul')) {
    let found = wishOfSignal(signals, cell, REACH);
    // Flattening has put the path of its instance before its name.
    const path = cell.name
      .replace(/^\$flatten/, '')
      .replace(/\/\\/g, '/')
      .split('/');
    while (found === undefined && path.pop() !== undefined)
      found = wish(instances.get(path.join('/'))?.attributes, '(cell|module)_');
    if ((found ?? wish(attributes)) === false) cell.attributes.set('weft_soft', '1');
  }
}
