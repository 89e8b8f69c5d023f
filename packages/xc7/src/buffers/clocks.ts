import { editNetlist, flatten, type Design, type FlatNet, type FlatPin } from '@weft/ir';
import { library } from '../library/library.ts';
import { PRIMITIVES } from '../library/primitives.ts';

const GLOBAL_BUFFERS = 32;

const isClockPin = ({ cell, name }: FlatPin): boolean => PRIMITIVES.get(cell.type)?.pins[name].clock === true;
const isBuffer = (type: string): boolean => /^BUF(G|H|R|IO|MR)/.test(type);

export function insertClockBuffers(design: Design, limit: number): Design {
  const { nets, cells } = flatten(design.netlist, library);
  const free = Math.min(limit, GLOBAL_BUFFERS) - cells.filter(({ type }) => type.startsWith('BUFG')).length;
  const refuses = ({ record }: FlatNet): boolean =>
    /^none$/i.test(record?.properties.CLOCK_BUFFER_TYPE?.value ?? '');
  const clocks = nets
    .filter((net) => net.drivers.length > 0 && !isBuffer(net.drivers[0].cell.type) && !refuses(net))
    .map((net) => ({ net, loads: net.loads.filter(isClockPin) }))
    .filter(({ loads }) => loads.length > 0)
    .sort((a, b) => b.loads.length - a.loads.length);
  return editNetlist(design, (editor) => {
    for (const { net, loads } of clocks.slice(0, Math.max(free, 0))) {
      const buffered = editor.addNet(`${net.name}_BUFG`);
      editor.addCell({
        name: `${buffered}_inst`,
        type: 'BUFG',
        params: {},
        pins: { I: net.name, O: buffered },
        source: net.drivers[0].cell.source,
      });
      for (const load of loads) editor.connect(load.cell.name, load.name, buffered);
    }
  });
}
