import type { Library } from '@weft/device';
import { groupBy, isConstant, memo, rows, type Design, type Instance, type Port } from '@weft/ir';
import { CellModel, type Models } from './cell-model.ts';
import { ICE40_MODELS } from './ice40.ts';
import { HIGH, LOW, Network, type Drive, type Signal } from './network.ts';
import { XC7_MODELS } from './xc7.ts';

const MODELS: Models = [
  ...ICE40_MODELS,
  ...XC7_MODELS,
  [/^\$_TBUF_$/, (cell) => cell.driveIf(cell.input('E'), 'Y', cell.input('A'))],
];

const modelOf = memo((type: string): ((cell: CellModel) => void) | undefined => {
  for (const [pattern, model] of MODELS) {
    const match = pattern.exec(type);
    if (match) return (cell) => model(cell, ...match.slice(1));
  }
  return undefined;
});

/** A primitive that has no model here is what its library says, or else a block. */
function describe(model: CellModel, library: Library): void {
  const { cell, network } = model;
  const own = modelOf(cell.type);
  if (own) return own(model);
  const signalOf = (net: string): Signal => network.net(net);
  const [logic, register] = [library.logic(cell), library.register(cell)];
  if (logic) return model.driveNet(logic.output, network.lut(logic.inputs.map(signalOf), logic.table));
  if (!register) return model.opaque();
  const enable = register.enable === undefined ? HIGH : signalOf(register.enable);
  const reset = register.reset && {
    ...register.reset,
    signal: network.and(signalOf(register.reset.net), register.reset.needsEnable ? enable : HIGH),
  };
  const [clock, data] = [signalOf(register.clock) ^ +register.fallingEdge, signalOf(register.data)];
  model.driveNet(register.output, model.store({ init: register.init, clock, data, enable, reset }));
}

function describeBlackBox({ name, module, pins, source }: Instance, network: Network): void {
  const nets = Object.entries(pins).flatMap(([pin, { net, direction }]) =>
    net === undefined || (direction === 'out' && isConstant(net)) ? [] : [[pin, net] as const],
  );
  const cell = { name, type: module, params: {}, pins: Object.fromEntries(nets), properties: {}, source };
  const directions = Object.entries(pins).map(([pin, { direction }]) => [pin, { direction }] as const);
  new CellModel(cell, { pins: Object.fromEntries(directions), sideEffects: true }, network).opaque();
}

/** What each port that is no input puts on its pad. The chip reads a pad that it can let go as a free input. */
function bondPorts(ports: readonly Port[], network: Network): Map<string, Drive> {
  const drives = new Map<string, Drive>();
  for (const [net, sharing] of groupBy(ports, (port) => port.net)) {
    const node = isConstant(net) ? undefined : network.netNode(net);
    const tristate = network.tristates.get(net);
    const isLoose = node !== undefined && (node.origin === undefined || tristate !== undefined);
    const facing = (direction: string): Port | undefined =>
      sharing.find((port) => port.direction === direction);
    const reader = facing('in') ?? (isLoose ? (facing('inout') ?? (tristate && sharing[0])) : undefined);
    if (node && reader) node.driver = network.add({ kind: 'port', name: reader.name });
    for (const port of sharing.filter(({ direction }) => direction !== 'in')) {
      const follows = reader ? port !== reader : !isLoose;
      const data = network.net(net);
      drives.set(port.name, follows ? { data, enable: HIGH } : (tristate ?? { data: LOW, enable: LOW }));
    }
  }
  return drives;
}

export function networkOf(
  { netlist }: Design,
  library: Library,
): { network: Network; drives: Map<string, Drive> } {
  const network = new Network();
  for (const cell of rows(netlist.cells))
    describe(new CellModel(cell, library.primitives.get(cell.type) ?? { pins: {} }, network), library);
  for (const instance of rows(netlist.instances)) if (instance.blackBox) describeBlackBox(instance, network);
  return { network, drives: bondPorts(rows(netlist.ports), network) };
}
