import type { Library, Logic, Register } from '@weft/device';
import { CONST0, CONST1, rows, type Cell, type Design } from '@weft/ir';
import { Random } from '@weft/pipeline';
import { evaluationOrder } from './order.ts';

export type Bit = 0 | 1;

/** Describes a cell, such as an IO buffer, as gates and registers. They may use new nets of their own. */
export type CellModels = (
  cell: Cell,
) => { readonly logic?: readonly Logic[]; readonly registers?: readonly Register[] } | undefined;

export interface Simulator {
  /** Changes input ports at one instant, and lets the design settle. The first call is power-up. */
  step(inputs: Readonly<Record<string, Bit>>): void;
  /** The value of a net. One that nothing drives reads zero. */
  read(net: string): Bit;
}

const MAX_ROUNDS = 1000;

/**
 * A two-valued simulator without delays. A register samples what its inputs were just before its clock's
 * edge. Power-up is no edge, and a combinational loop starts at zero.
 *
 * A cell that neither `models` nor the library describes is a black box. At each step its outputs are a
 * hash of its name, parameters and previous inputs, so a change to what it reads still shows.
 */
export function createSimulator(design: Design, library: Library, models?: CellModels): Simulator {
  const logic: Logic[] = [];
  const registers: Register[] = [];
  const boxes: Cell[] = [];
  for (const cell of rows(design.netlist.cells)) {
    const model = models?.(cell);
    const gate = library.logic(cell);
    const register = library.register(cell);
    if (model) {
      logic.push(...(model.logic ?? []));
      registers.push(...(model.registers ?? []));
    } else if (gate) logic.push(gate);
    else if (register) registers.push(register);
    else boxes.push(cell);
  }

  const ids = new Map<string | undefined, number>([
    [CONST0, 0],
    [CONST1, 1],
  ]);
  const id = (net: string | undefined): number => ids.get(net) ?? ids.set(net, ids.size).size - 1;
  const gates = logic.map(({ inputs, table, output }) => ({
    inputs: inputs.map(id),
    table: Uint8Array.from({ length: 1 << inputs.length }, (_, row) => Number((table >> BigInt(row)) & 1n)),
    output: id(output),
  }));
  const groups = evaluationOrder(logic).map((group) => group.map((index) => gates[index]));
  const flops = registers.map((register) => ({
    register,
    clock: id(register.clock),
    data: id(register.data),
    enable: id(register.enable ?? CONST1),
    reset: id(register.reset?.net ?? CONST0),
    output: id(register.output ?? `<open ${ids.size}>`),
  }));
  const ports = new Map(rows(design.netlist.ports).map(({ name, net }) => [name, id(net)]));
  for (const { name } of rows(design.netlist.nets)) id(name);

  const now = new Uint8Array(ids.size);
  let before: Uint8Array | undefined;
  now[1] = 1;
  for (const { register, output } of flops) now[output] = register.init;
  const read = (net: string): Bit => now[ids.get(net) ?? 0] as Bit;

  function evaluate(gate: (typeof gates)[number]): boolean {
    let row = 0;
    for (let k = 0; k < gate.inputs.length; k++) row |= now[gate.inputs[k]] << k;
    const changed = now[gate.output] !== gate.table[row];
    now[gate.output] = gate.table[row];
    return changed;
  }

  function settleLogic(): void {
    for (const group of groups) {
      untilStill(() => {
        let changed = false;
        for (const gate of group) changed = evaluate(gate) || changed;
        return changed;
      });
    }
  }

  function clockRegisters(): boolean {
    const settled = now.slice();
    const past = before ?? settled;
    let changed = false;
    for (const { register, clock, data, enable, reset, output } of flops) {
      const kind = register.reset;
      const edge = past[clock] !== settled[clock] && settled[clock] === (register.fallingEdge ? 0 : 1);
      // A reset that ends at the edge was still active just before it.
      const resets = kind?.async
        ? settled[reset] || past[reset]
        : edge && past[reset] && (past[enable] || !kind?.needsEnable);
      if (kind && resets) now[output] = kind.value;
      else if (edge && past[enable]) now[output] = past[data];
      changed ||= now[output] !== settled[output];
    }
    before = settled;
    return changed;
  }

  return {
    read,
    step(inputs) {
      for (const [net, bit] of boxes.flatMap((cell) => boxOutputs(cell, library, before && read)))
        now[id(net)] = bit;
      for (const [name, bit] of Object.entries(inputs)) {
        const net = ports.get(name);
        if (net === undefined) throw new Error(`The design has no port '${name}'`);
        now[net] = bit;
      }
      untilStill(() => {
        settleLogic();
        return clockRegisters();
      });
    },
  };
}

function untilStill(round: () => boolean): void {
  for (let count = 0; round(); count++) if (count === MAX_ROUNDS) throw new Error('The design oscillates');
}

/** What each input pin of a cell reads, open ones included. */
export function inputNets(cell: Cell, library: Library): [pin: string, net: string][] {
  return Object.entries(library.primitives.get(cell.type)?.pins ?? {})
    .filter(([, { direction }]) => direction !== 'out')
    .map(([pin, { open }]) => [pin, cell.pins[pin] ?? (open ? CONST1 : CONST0)]);
}

function boxOutputs(cell: Cell, library: Library, read?: (net: string) => Bit): [string, number][] {
  const inputs = read ? inputNets(cell, library).map(([, net]) => read(net)) : [];
  const random = new Random(0, [cell.name, Object.entries(cell.params).sort(), inputs].join());
  return Object.entries(library.primitives.get(cell.type)?.pins ?? {})
    .filter(([, { direction }]) => direction === 'out')
    .map(([pin]): [string, number] => [cell.pins[pin], random.int(2)])
    .filter(([net]) => net !== undefined);
}
