import {
  CONST0,
  CONST1,
  editNetlist,
  flatten,
  isConstant,
  tableOf,
  withFields,
  type Cell,
  type Design,
  type FlatNetlist,
  type Pack,
} from '@weft/ir';
import type { ToySize } from './fabric.ts';
import { toyLibrary } from './library.ts';

export function insertIoBuffers(design: Design): Design {
  const flat = flatten(design.netlist, toyLibrary);
  return editNetlist(design, (editor) => {
    for (const port of flat.ports) {
      const { drivers = [], loads = [], ports = [] } = flat.net(port.net) ?? {};
      const isInput = port.direction !== 'out';
      const type = isInput ? 'IBUF' : 'OBUF';
      const isIdle = !isConstant(port.net) && drivers.length + loads.length + ports.length === 1;
      if (isIdle || (isInput ? loads : drivers).some(({ cell }) => cell.type === type)) continue;
      const pad = editor.addNet(`${port.name}_pad`);
      const pins = isInput ? { I: pad, O: port.net } : { I: port.net, O: pad };
      editor.addCell({ name: `${port.name}_${type}`, type, params: {}, pins });
      editor.ports.put({ ...port, net: pad });
    }
  });
}

/** Runs of carries, each from its lowest and at most `limit` long. Where a chain forks, one branch goes on. */
function chainsOf(flat: FlatNetlist, limit: number): Cell[][] {
  const carries = flat.cells.filter(({ type }) => type === 'TOY_CARRY');
  const next = (carry: Cell): Cell | undefined =>
    flat.net(carry.pins.CO)?.loads.find(({ name }) => name === 'CI')?.cell;
  const followers = new Set(carries.map(next));
  const chains: Cell[][] = [];
  for (const head of carries.filter((carry) => !followers.has(carry))) {
    for (let carry: Cell | undefined = head, length = 0; carry; carry = next(carry)) {
      if (length++ % limit === 0) chains.push([]);
      chains[chains.length - 1].push(carry);
    }
  }
  return chains;
}

export function pack({ height, cells: perTile }: ToySize, original: Design): Design {
  const buffered = insertIoBuffers(original);
  const chains = chainsOf(flatten(buffered.netlist, toyLibrary), (height - 2) * perTile - 1);
  // A chain starts from a constant, so any other carry input enters as an operand of one more carry.
  const design = editNetlist(buffered, (editor) => {
    for (const chain of chains) {
      const [{ name, pins }] = chain;
      if (isConstant(pins.CI ?? CONST0)) continue;
      const CO = editor.addNet(`${name}_entry_co`);
      const body = { type: 'TOY_CARRY', params: {}, pins: { I0: pins.CI, I1: CONST0, CI: CONST1, CO } };
      chain.unshift(editor.addCell({ name: `${name}_entry`, ...body }));
      editor.connect(name, 'CI', CO);
    }
  });

  const flat = flatten(design.netlist, toyLibrary);
  const packs = chains.flatMap((chain) =>
    chain.map(({ name }, n): Pack => {
      const macro = { root: chain[0].name, dx: 0, dy: Math.floor(n / perTile), index: n % perTile };
      return { name, kind: 'LC', cells: { carry: name }, macro };
    }),
  );
  const joined = new Set<Cell>();
  for (const { name, pins } of flat.cells.filter(({ type }) => type === 'TOY_FF')) {
    const { drivers = [], loads = [], ports = [] } = flat.net(pins.D) ?? {};
    const lut = drivers.find(
      ({ cell }) => cell.type === 'TOY_LUT' && loads.length + ports.length === 1,
    )?.cell;
    if (lut) joined.add(lut);
    packs.push({ name, kind: 'LC', cells: { ff: name, ...(lut && { lut: lut.name }) } });
  }
  for (const cell of flat.cells) {
    const { name, type, pins } = cell;
    if (type === 'TOY_LUT' && !joined.has(cell)) packs.push({ name, kind: 'LC', cells: { lut: name } });
    if (type === 'TOY_RAM') packs.push({ name, kind: 'RAM', cells: { ram: name } });
    if (type !== 'IBUF' && type !== 'OBUF') continue;
    const pin = flat.net(type === 'IBUF' ? pins.I : pins.O)?.ports.at(0)?.properties.PACKAGE_PIN?.value;
    packs.push({ name, kind: 'IO', cells: { pad: name }, ...(pin && { slots: [`IO_${pin}`] }) });
  }
  return withFields(design, { packs: tableOf(packs) });
}
