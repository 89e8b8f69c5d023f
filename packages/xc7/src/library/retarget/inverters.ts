import {
  bitsParam,
  editNetlist,
  findConstrained,
  flatten,
  hasFlag,
  memo,
  type Design,
  type FlatNet,
} from '@weft/ir';
import { isInverted, library } from '../library.ts';

const INVERTIBLE: readonly (readonly [RegExp, string])[] = [
  [/^(FD[RSCP]E|IDDR|ODDR)$/, 'C'],
  [/^LD[CP]E$/, 'G'],
  [/^(SRL|RAMD|DSP48E1|OSERDESE2)/, 'CLK'],
  [/^RAM\d/, 'WCLK'],
  [/^RAMB/, 'CLKARDCLK CLKBWRCLK'],
  [/^IDDR_2CLK$/, 'C CB'],
  [/^ISERDESE2$/, 'CLK CLKB OCLK OCLKB'],
];

const invertibleClocks = memo((type: string) =>
  (INVERTIBLE.find(([pattern]) => pattern.test(type))?.[1] ?? '').split(' '),
);

/** The input of the inverter that drives a net, if one does. */
export function inverterInput(net: FlatNet | undefined): string | undefined {
  const cell = net?.drivers.at(0)?.cell;
  if (cell?.type === 'INV') return cell.pins.I;
  return cell?.type === 'LUT1' && library.logic(cell)?.table === 1n ? cell.pins.I0 : undefined;
}

/** Moves inverters into the clock pins that have one, so that the clock stays on its network. */
export function pushInverters(design: Design): Design {
  const constrained = findConstrained(design);
  return editNetlist(design, (editor) => {
    for (const net of flatten(design.netlist, library).nets) {
      const input = inverterInput(net);
      if (input === undefined || input === net.name) continue;
      const inverter = net.drivers[0].cell;
      const isFixed =
        constrained.nets.has(net.name) ||
        constrained.ofCell(inverter.name) !== undefined ||
        [inverter, net.record].some((owner) => owner && hasFlag(owner.properties, 'DONT_TOUCH'));
      const clocks = net.loads.filter(({ cell, name }) => invertibleClocks(cell.type).includes(name));
      if (isFixed || clocks.length === 0) continue;
      for (const { cell: load, name } of clocks) {
        const cell = editor.cells.get(load.name) ?? load;
        const params = { ...cell.params, [`IS_${name}_INVERTED`]: bitsParam(+!isInverted(cell, name), 1) };
        editor.cells.put({ ...cell, params, pins: { ...cell.pins, [name]: input } });
      }
      if (clocks.length < net.loads.length || net.ports.length > 0) continue;
      editor.cells.remove(inverter.name);
      editor.nets.remove(net.name);
    }
  });
}
