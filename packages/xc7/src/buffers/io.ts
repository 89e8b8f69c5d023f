import { innerName, isInternallyDriven, readerOf, TRISTATE } from '@weft/device';
import {
  CONST0,
  CONST1,
  editNetlist,
  flatten,
  hasFlag,
  isConstant,
  memo,
  nameList,
  pinName,
  WeftError,
  type Design,
  type FlatNet,
  type FlatPin,
  type NetlistEditor,
  type Port,
} from '@weft/ir';
import { inputNet, library } from '../library/library.ts';
import { PRIMITIVES } from '../library/primitives.ts';

type Buffer = 'IBUF' | 'OBUF' | 'OBUFT' | 'IOBUF';

const KEPT = ['KEEP', 'DONT_TOUCH', 'MARK_DEBUG'];

export const isPadPin = ({ cell, name }: FlatPin): boolean =>
  PRIMITIVES.get(cell.type)?.pins[name].pad === true;

const isPull = ({ cell }: FlatPin): boolean => /^(PULLUP|PULLDOWN|KEEPER)$/.test(cell.type);

const wantsBuffer = ({ properties }: Port): boolean =>
  !/^none$/i.test((properties.IO_BUFFER_TYPE ?? properties.BUFFER_TYPE)?.value ?? '');

/** Whether a primitive already sits on the pad of this net. Only pulls and other pad pins may share it. */
function isBonded(net: FlatNet): boolean {
  const pins = [...net.drivers, ...net.loads];
  const pad = pins.find(isPadPin);
  if (!pad) return false;
  const others = [
    ...net.ports.slice(1).map(({ name }) => name),
    ...pins.filter((pin) => !isPadPin(pin) && !isPull(pin)).map(pinName),
  ];
  if (others.length === 0) return true;
  const text = `Port '${net.ports[0].name}' is bonded to ${pinName(pad)}, so it cannot also connect to ${nameList(others)}.`;
  throw new WeftError('XC7 2-1', text, pad.cell.source);
}

const padReader = (net: FlatNet): Port | undefined => readerOf(net, 'XC7 2-2');

function bufferOf(port: Port, net: FlatNet): Buffer {
  const reader = padReader(net);
  // An output that is joined to a bidirectional port shows what is read from that pad.
  if (reader && reader !== port) return 'OBUF';
  if (!isInternallyDriven(port, net)) return port.direction === 'out' ? 'OBUFT' : 'IBUF';
  if (net.drivers[0]?.cell.type !== TRISTATE) return 'OBUF';
  return net.loads.some((pin) => !isPull(pin)) || net.ports.length > 1 ? 'IOBUF' : 'OBUFT';
}

/** The name that an old net has now. */
type Inner = (net: string) => string;

/** The net for the T pins that an enable stands for. A LUT that served only them is inverted where it is. */
function disabler(editor: NetlistEditor, enable: FlatNet, inner: Inner): string {
  if (isConstant(enable.name)) return enable.name === CONST1 ? CONST0 : CONST1;
  const cell = editor.cells.get(enable.drivers.at(0)?.cell.name ?? '');
  const kept = [cell, enable.record].some((owner) =>
    KEPT.some((name) => hasFlag(owner?.properties ?? {}, name)),
  );
  const logic = cell && !kept ? library.logic(cell) : undefined;
  const inverse = logic
    ? { inputs: logic.inputs, table: BigInt.asUintN(1 << logic.inputs.length, ~logic.table) }
    : { inputs: [inner(enable.name)], table: 1n };
  const isEnablePin = ({ cell, name }: FlatPin): boolean => cell.type === TRISTATE && name === 'E';
  if (cell && logic && enable.ports.length === 0 && enable.loads.every(isEnablePin)) {
    editor.cells.remove(cell.name);
    editor.nets.remove(enable.name);
  }
  if (inverse.inputs.length === 1 && inverse.table === 2n) return inverse.inputs[0];
  const output = editor.addNet(`${enable.name}_T`);
  editor.addCell({ name: `${output}_i_1`, ...library.lut({ ...inverse, output }) });
  return output;
}

function addBuffer(editor: NetlistEditor, port: Port, net: FlatNet, inner: Inner, disable: Inner): void {
  const type = bufferOf(port, net);
  const name = `${innerName(port, type)}_inst`;
  editor.releaseAlias(inner(net.name), port.name);
  const [pad, logic] = [editor.addNet(port.name), inner(net.name)];
  const tristate = net.drivers[0]?.cell;
  let pins: Record<string, string> = type === 'IBUF' ? { I: pad, O: logic } : { I: logic, O: pad };
  if (type === 'OBUFT' && !tristate) pins = { I: CONST0, T: CONST1, O: pad };
  else if (type === 'OBUFT' || type === 'IOBUF') {
    const drive = { I: inner(inputNet(tristate, 'A')), T: disable(inputNet(tristate, 'E')) };
    pins = type === 'OBUFT' ? { ...drive, O: pad } : { ...drive, IO: pad, O: logic };
    editor.cells.remove(tristate.name);
  }
  editor.addCell({ name, type, params: {}, pins, ...(port.source && { source: port.source }) });
  editor.ports.put({ ...port, net: pad });
  if (port === (padReader(net) ?? net.ports[0]))
    for (const pull of net.loads.filter(isPull)) editor.connect(pull.cell.name, pull.name, pad);
}

/** As in Vivado, an input that nothing reads gets no buffer, and an output that nothing drives gets one that is off. */
export function insertIoBuffers(design: Design): Design {
  const isIdle = (net: FlatNet): boolean =>
    !isConstant(net.name) &&
    net.drivers.length + net.loads.length + net.ports.length === 1 &&
    net.ports[0].direction !== 'out';
  const flat = flatten(design.netlist, library);
  const nets = flat.nets.filter((net) => net.ports.some(wantsBuffer) && !isIdle(net) && !isBonded(net));

  // The old net takes a new name, so that its aliases and attributes stay with the logic.
  const names = new Map<string, string>();
  const renamed = editNetlist(design, (editor) => {
    for (const net of nets.filter(({ name }) => !isConstant(name))) {
      const port = padReader(net) ?? net.ports[0];
      const name = editor.addNet(innerName(port, padReader(net) ? 'IBUF' : 'OBUF'));
      editor.mergeNet(net.name, name);
      names.set(net.name, name);
    }
  });
  return editNetlist(renamed, (editor) => {
    const inner: Inner = (name) => names.get(name) ?? name;
    const disable = memo((name: string) => disabler(editor, flat.net(name) ?? flat.nets[0], inner));
    for (const net of nets)
      for (const port of net.ports.filter(wantsBuffer)) addBuffer(editor, port, net, inner, disable);
  });
}
