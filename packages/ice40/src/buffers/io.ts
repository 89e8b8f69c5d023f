import { innerName, isInternallyDriven, readerOf, TRISTATE } from '@weft/device';
import {
  bitsParam,
  editNetlist,
  flatten,
  isConstant,
  nameList,
  pinName,
  WeftError,
  type Design,
  type FlatNet,
  type NetlistEditor,
  type Port,
} from '@weft/ir';
import { pinOf } from '../library/io.ts';
import { isPadPin } from '../library/kinds.ts';
import { inputNet, library } from '../library/library.ts';

const PIN_TYPES = { IBUF: 0b000001, OBUF: 0b011001, OBUFT: 0b101001, IOBUF: 0b101001 };

/** Whether a primitive already sits on the pad of this net. Nothing else may then touch the net. */
function isBonded(net: FlatNet): boolean {
  const pins = [...net.drivers, ...net.loads];
  const pad = pins.find(isPadPin);
  if (!pad || net.ports.length === 0) return false;
  const others = [
    ...net.ports.slice(1).map(({ name }) => name),
    ...pins.filter((pin) => pin !== pad).map(pinName),
  ];
  if (others.length === 0) return true;
  throw new WeftError(
    'iCE40 1-3',
    `Port '${net.ports[0].name}' is bonded to ${pinName(pad)}, so it cannot also connect to ${nameList(others)}.`,
    pad.cell.source,
  );
}

function bufferOf(port: Port, net: FlatNet): keyof typeof PIN_TYPES {
  if (!isInternallyDriven(port, net)) return 'IBUF';
  if (net.drivers[0]?.cell.type !== TRISTATE) return 'OBUF';
  return net.loads.length > 0 ? 'IOBUF' : 'OBUFT';
}

const padReader = (net: FlatNet): Port | undefined => readerOf(net, 'iCE40 1-4');

/** `inner` gives the name that each old net has now. */
function addBuffer(editor: NetlistEditor, port: Port, net: FlatNet, inner: (net: string) => string): void {
  const reader = padReader(net);
  editor.releaseAlias(inner(net.name), port.name);
  const pins: Record<string, string> = { PACKAGE_PIN: editor.addNet(port.name) };
  // An output that is joined to a bidirectional port shows what is read from that pad.
  const follows = reader?.direction === 'inout' && reader !== port;
  const type = follows ? 'OBUF' : bufferOf(port, net);
  if (reader === port) pins.D_IN_0 = inner(net.name);
  if (type === 'OBUF') pins.D_OUT_0 = inner(net.name);
  else if (type !== 'IBUF') {
    const { cell: tristate } = net.drivers[0];
    pins.D_OUT_0 = inner(inputNet(tristate, 'A'));
    pins.OUTPUT_ENABLE = inner(inputNet(tristate, 'E'));
    editor.cells.remove(tristate.name);
  }
  editor.addCell({
    name: `${innerName(port, type)}_inst`,
    type: 'SB_IO',
    params: { PIN_TYPE: bitsParam(PIN_TYPES[type], 6) },
    pins,
    source: port.source,
  });
  editor.ports.put({ ...port, net: pins.PACKAGE_PIN });
}

/** A port that is joined to nothing gets a buffer only once it has a pin, since only then has it a pad to set up. */
export function insertIoBuffers(design: Design): Design {
  const isIdle = (net: FlatNet): boolean =>
    !isConstant(net.name) &&
    net.drivers.length + net.loads.length + net.ports.length === 1 &&
    !pinOf(net.ports[0]);
  const nets = flatten(design.netlist, library).nets.filter(
    (net) => net.ports.length > 0 && !isIdle(net) && !isBonded(net),
  );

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
    for (const net of nets) {
      for (const port of net.ports) addBuffer(editor, port, net, (name) => names.get(name) ?? name);
    }
  });
}
