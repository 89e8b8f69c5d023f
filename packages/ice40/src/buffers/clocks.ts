import {
  editNetlist,
  flatten,
  followBuffers,
  levelOfNet,
  type Buffered,
  type Design,
  type FlatNet,
  type FlatPin,
} from '@weft/ir';
import { drivesGlobal, isClockPin, isRead } from '../library/kinds.ts';
import { library } from '../library/library.ts';

export const GLOBAL_NETWORKS = 8;

/** The outputs that take a global network. An SB_GB takes one even if nothing reads it. */
export function globalDrivers(nets: readonly FlatNet[]): FlatPin[] {
  const drivers = nets.flatMap((net) => net.drivers);
  return drivers.filter((pin) => drivesGlobal(pin) && (pin.cell.type === 'SB_GB' || isRead(pin)));
}

/** The clocks with the most loads go first. Only their clock pins move: a clock that is also data stays so. */
export function insertClockBuffers(design: Design, limit: number): Design {
  const { nets } = flatten(design.netlist, library);
  const free = Math.min(limit, GLOBAL_NETWORKS) - globalDrivers(nets).length;
  const refuses = ({ record }: FlatNet): boolean =>
    /^none$/i.test(record?.properties.CLOCK_BUFFER_TYPE?.value ?? '');
  const clocks = nets
    .filter((net) => net.drivers.length > 0 && !drivesGlobal(net.drivers[0]) && !refuses(net))
    .map((net) => ({ net, loads: net.loads.filter(isClockPin) }))
    .filter(({ loads }) => loads.length > 0)
    .sort((a, b) => b.loads.length - a.loads.length);
  const buffers: Buffered[] = [];
  const edited = editNetlist(design, (editor) => {
    for (const { net, loads } of clocks.slice(0, Math.max(free, 0))) {
      const buffered = editor.addNet(`${net.name}_BUFG`);
      const parent = levelOfNet(design.netlist, buffered);
      buffers.push({ from: net.name, to: buffered });
      editor.addCell({
        ...(parent && { parent }),
        name: `${buffered}_inst`,
        type: 'SB_GB',
        params: {},
        pins: { USER_SIGNAL_TO_GLOBAL_BUFFER: net.name, GLOBAL_BUFFER_OUTPUT: buffered },
        source: net.drivers[0].cell.source,
      });
      for (const load of loads) editor.connect(load.cell.name, load.name, buffered);
    }
  });
  return followBuffers(edited, buffers);
}
