import { bitsParam, type Cell, type FlatNetlist, type FlatPin, type NetlistEditor } from '@weft/ir';
import { LUT_PINS } from '../lut.ts';

export function driverOf(flat: FlatNetlist, net: string | undefined): FlatPin | undefined {
  return flat.net(net)?.drivers[0];
}

export function readers(flat: FlatNetlist, name: string | undefined): number {
  const net = flat.net(name);
  return net ? net.loads.length + net.ports.length : 0;
}

export function lutBody(
  inputs: readonly string[],
  table: number,
  output: string,
): Pick<Cell, 'type' | 'params' | 'pins'> {
  const pins = Object.fromEntries(inputs.map((net, k) => [LUT_PINS[k], net]));
  return {
    type: `LUT${inputs.length}`,
    params: { INIT: bitsParam(table, 1 << inputs.length) },
    pins: { ...pins, O: output },
  };
}

/** A name, and the place in the hierarchy and the source, for a cell that serves a pin of `owner`. */
export function helperOf(
  { name, parent, source }: Cell,
  pin: string,
): Pick<Cell, 'name' | 'parent' | 'source'> {
  return { name: `${name}_${pin.replace(/\W/g, '')}`, ...(parent && { parent }), ...(source && { source }) };
}

/** Feeds a pin through a LUT that only passes its net on. */
export function routeThrough(editor: NetlistEditor, cell: Cell, pin: string): void {
  const helper = helperOf(cell, `${pin}_rt`);
  const net = editor.addNet(`${helper.name}_n`);
  editor.addCell({
    ...helper,
    ...lutBody([cell.pins[pin]], 0b10, net),
    properties: { ROUTE_THROUGH: { value: 'TRUE' } },
  });
  editor.connect(cell.name, pin, net);
}
