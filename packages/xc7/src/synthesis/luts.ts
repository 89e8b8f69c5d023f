import { editNetlist, type Design, type NetlistEditor } from '@weft/ir';
import { library } from '../library/library.ts';
import { evaluate, Mapped, type Lut } from './mapped.ts';

function rewrite(editor: NetlistEditor, lut: Lut, changes: Partial<Lut>): void {
  editor.cells.put({ ...lut.cell, ...library.lut({ ...lut, ...changes }) });
}

/** An inverter after a LUT becomes an inverted copy of it, which is no larger and one level sooner. */
export function liftInverters(design: Design): Design {
  const mapped = new Mapped(design);
  return editNetlist(design, (editor) => {
    for (const cell of mapped.flat.cells) {
      const inverter = cell.type === 'LUT1' ? mapped.lut(cell) : undefined;
      const source = inverter?.table === 1n ? mapped.lut(mapped.driver(inverter.inputs[0])) : undefined;
      if (inverter && source) rewrite(editor, inverter, { inputs: source.inputs, table: ~source.table });
    }
  });
}

/** Removes the inferred LUTs that nothing reads. */
export function sweepLuts(design: Design): Design {
  const mapped = new Mapped(design);
  const lost = new Map<string | undefined, number>();
  const pending = mapped.flat.cells.flatMap((cell) => mapped.lut(cell) ?? []);
  return editNetlist(design, (editor) => {
    for (const { cell, inputs, output } of pending) {
      if (mapped.readers(output) > (lost.get(output) ?? 0) || !editor.cells.get(cell.name)) continue;
      editor.cells.remove(cell.name);
      if (output !== undefined) editor.nets.remove(output);
      for (const net of inputs) {
        lost.set(net, (lost.get(net) ?? 0) + 1);
        const source = mapped.lut(mapped.driver(net));
        if (source) pending.push(source);
      }
    }
  });
}

interface Choice {
  readonly source: Lut;
  readonly inverted: boolean;
}

/** What a LUT passes on for each value of `selects`, if that is each time another LUT that feeds nothing else. */
function choices(mapped: Mapped, lut: Lut, selects: readonly string[]): Choice[] | undefined {
  const data = lut.inputs.filter((net) => !selects.includes(net));
  const sources = data.flatMap((net) => (mapped.readers(net) === 1 && mapped.lut(mapped.driver(net))) || []);
  if (sources.length !== 1 << selects.length) return undefined;
  const found: Choice[] = [];
  for (let way = 0; way < sources.length; way++) {
    const values = Array.from({ length: 1 << data.length }, (_, row) =>
      evaluate(
        lut,
        (net) => (selects.includes(net) ? way >> selects.indexOf(net) : row >> data.indexOf(net)) & 1,
      ),
    );
    const source = sources.find((_, k) =>
      values.every((value, row) => value === (((row >> k) & 1) ^ values[0])),
    );
    if (!source || found.some((choice) => choice.source === source)) return undefined;
    found.push({ source, inverted: values[0] === 1 });
  }
  return found;
}

function selectsOf({ inputs }: Lut): string[][] {
  if (inputs.length === 3) return inputs.map((net) => [net]);
  return inputs.length === 6
    ? inputs.flatMap((net, k) => inputs.slice(0, k).map((other) => [other, net]))
    : [];
}

function widen(
  editor: NetlistEditor,
  { cell }: Lut,
  selects: readonly string[],
  ways: readonly Choice[],
): void {
  for (const { source, inverted } of ways) if (inverted) rewrite(editor, source, { table: ~source.table });
  let nets = ways.map(({ source }) => source.cell.pins.O);
  if (nets.length === 4) {
    nets = [0, 2].map((first) => {
      const O = editor.addNet(`${cell.name}_f7_n_0`);
      const pins = { I0: nets[first], I1: nets[first + 1], S: selects[0], O };
      editor.addCell({ ...cell, name: `${cell.name}_f7`, type: 'MUXF7', params: {}, pins });
      return O;
    });
  }
  const pins = { I0: nets[0], I1: nets[1], S: selects[selects.length - 1], O: cell.pins.O };
  editor.cells.put({ ...cell, type: ways.length === 4 ? 'MUXF8' : 'MUXF7', params: {}, pins });
}

/** A LUT that only chooses among two or four others gives way to the multiplexers that follow those in a slice. */
export function useWideMuxes(design: Design): Design {
  const mapped = new Mapped(design);
  const taken = new Set<string>();
  return editNetlist(design, (editor) => {
    for (const cell of mapped.flat.cells) {
      const lut = mapped.lut(cell);
      // Only a LUT can drive the S of a carry.
      if (!lut || mapped.flat.net(lut.output)?.loads.some((load) => load.name.startsWith('S['))) continue;
      for (const selects of selectsOf(lut)) {
        const ways = choices(mapped, lut, selects) ?? [];
        const names = [cell, ...ways.map(({ source }) => source.cell)].map(({ name }) => name);
        if (ways.length === 0 || names.some((name) => taken.has(name))) continue;
        for (const name of names) taken.add(name);
        widen(editor, lut, selects, ways);
      }
    }
  });
}
