import {
  editNetlist,
  flatten,
  followBuffers,
  hasFlag,
  levelOfNet,
  WeftError,
  type Buffered,
  type Design,
  type FlatNet,
  type FlatNetlist,
  type FlatPin,
} from '@weft/ir';
import { library, STORAGE } from '../library/library.ts';
import { PRIMITIVES } from '../library/primitives.ts';
import { isPadPin } from './io.ts';

const GLOBAL_BUFFERS = 32;
const BUFFER_TYPES = ['BUFG', 'BUFH', 'BUFIO', 'BUFMR', 'BUFR', 'NONE'];
/** A gate from logic with no more latches than this stays local, since a buffer would close them late. */
const LOCAL_LATCHES = 30;

const categoryOf = ({ cell }: FlatPin): string | undefined => PRIMITIVES.get(cell.type)?.category;
const isClockPin = ({ cell, name }: FlatPin): boolean => PRIMITIVES.get(cell.type)?.pins[name].clock === true;

/** These outputs reach nothing but clock buffers and other clock managers. */
const isDedicated = ({ cell, name }: FlatPin): boolean =>
  (/^(MMCM|PLL)/.test(cell.type) && /^CLK(FB)?OUT/.test(name)) || name.startsWith('FCLKCLK[');
const isClockInput = (pin: FlatPin): boolean =>
  categoryOf(pin) === 'clock' && /^(I\d?|CLK(FB)?IN\d?)$/.test(pin.name);

interface Clock {
  readonly net: FlatNet;
  readonly loads: readonly FlatPin[];
  readonly type: string;
  /** It gets its buffer whatever the limit. */
  readonly needed: boolean;
}

/** CLOCK_BUFFER_TYPE, from the net or from the port that it enters by. */
function askedType(net: FlatNet, flat: FlatNetlist): string | undefined {
  const pads = flat.pinsOf(net.drivers.at(0)?.cell.name ?? '').filter(isPadPin);
  const owners = [net.record, ...[net, ...pads.map((pin) => pin.net)].flatMap(({ ports }) => ports)];
  const asked = owners.map((owner) => owner?.properties.CLOCK_BUFFER_TYPE).find(Boolean);
  if (!asked || BUFFER_TYPES.includes(asked.value.toUpperCase())) return asked?.value.toUpperCase();
  const text = `CLOCK_BUFFER_TYPE of '${net.name}' is '${asked.value}'. Use one of ${BUFFER_TYPES.join(', ')}.`;
  throw new WeftError('XC7 2-5', text, asked.source);
}

function clockOn(net: FlatNet, flat: FlatNetlist): Clock | undefined {
  const driver = net.drivers.at(0);
  if (driver ? driver.cell.type.startsWith('BUF') : net.ports.length === 0) return undefined;
  const dedicated = driver !== undefined && isDedicated(driver);
  const loads = net.loads.filter((pin) => (dedicated ? !isClockInput(pin) : isClockPin(pin)));
  const asked = loads.length > 0 ? askedType(net, flat) : 'NONE';
  if (asked === 'NONE') return undefined;
  const needed = dedicated || asked !== undefined;
  const fromLogic = driver !== undefined && categoryOf(driver) !== 'io';
  const local = loads.length <= LOCAL_LATCHES && loads.every(({ cell }) => STORAGE.get(cell.type)?.latch);
  return fromLogic && local && !needed ? undefined : { net, loads, needed, type: asked ?? 'BUFG' };
}

/** The output of a buffer that the clock has already. */
function existingBuffer({ net, type }: Clock): string | undefined {
  return net.loads.find(({ cell }) => cell.type === type && !hasFlag(cell.properties, 'DONT_TOUCH'))?.cell
    .pins.O;
}

/** The clocks with the most loads go first. Only their clock pins move, unless the driver can reach no others. */
export function insertClockBuffers(design: Design, limit: number): Design {
  const flat = flatten(design.netlist, library);
  let free =
    Math.min(limit, GLOBAL_BUFFERS) - flat.cells.filter(({ type }) => type.startsWith('BUFG')).length;
  const clocks = flat.nets
    .flatMap((net) => clockOn(net, flat) ?? [])
    .sort((a, b) => Number(b.needed) - Number(a.needed) || b.loads.length - a.loads.length);
  const buffers: Buffered[] = [];
  const edited = editNetlist(design, (editor) => {
    for (const clock of clocks) {
      const { net, loads, type, needed } = clock;
      let buffered = existingBuffer(clock);
      if (buffered === undefined) {
        if (free <= 0 && !needed) continue;
        if (type === 'BUFG') free--;
        buffered = editor.addNet(net.name.replace(/(\[-?\d+\])?$/, `_${type}$1`));
        const source = net.drivers.at(0)?.cell.source;
        const pins = { I: net.name, O: buffered };
        const parent = levelOfNet(design.netlist, buffered);
        const place = { ...(parent && { parent }), ...(source && { source }) };
        editor.addCell({ name: `${buffered}_inst`, type, params: {}, pins, ...place });
      }
      buffers.push({ from: net.name, to: buffered });
      for (const load of loads) editor.connect(load.cell.name, load.name, buffered);
    }
  });
  return followBuffers(edited, buffers);
}
