import { CONST1, definePass, editNetlist, findProtection, flatten, isConstant, z, type Logic } from 'weft';

/** The output of a function, given the level of each net. */
function evaluate({ inputs, table }: Logic, level: (net: string) => boolean): boolean {
  const row = inputs.reduce((sum, net, i) => sum + (level(net) ? 1 << i : 0), 0);
  return ((table >> BigInt(row)) & 1n) === 1n;
}

/** One function that does the work of `inner` and of `outer`, which reads it. */
function compose(inner: Logic, outer: Logic): Logic {
  const read = [...outer.inputs.filter((net) => net !== inner.output), ...inner.inputs];
  const inputs = [...new Set(read)].filter((net) => !isConstant(net));
  let table = 0n;
  for (let row = 0; row < 1 << inputs.length; row++) {
    const given = (net: string): boolean =>
      isConstant(net) ? net === CONST1 : ((row >> inputs.indexOf(net)) & 1) === 1;
    const level = (net: string): boolean => (net === inner.output ? evaluate(inner, given) : given(net));
    if (evaluate(outer, level)) table |= 1n << BigInt(row);
  }
  return { inputs, table, output: outer.output };
}

export default definePass({
  name: 'absorb_luts',
  version: '0.1.0',
  summary: 'Fold each LUT into the only LUT that reads it, where the two fit in one',
  irVersions: [1],
  needs: 'netlist',
  yields: () => 'netlist',
  cacheable: true,
  options: z.object({
    maxInputs: z.int().min(1).default(6).describe('The most inputs that a folded LUT may have'),
  }),
  run(design, { maxInputs }, context) {
    const { library } = context.part(design.part);
    const protection = findProtection(design);
    const done = new Set<string>();
    const result = editNetlist(design, (editor) => {
      for (const { name, drivers, loads, ports } of flatten(design.netlist, library).nets) {
        if (drivers.length !== 1 || loads.length !== 1 || ports.length > 0 || protection.nets.has(name))
          continue;
        const cells = [drivers[0].cell, loads[0].cell];
        const [inner, outer] = cells.map((cell) => {
          const isLut = library.primitives.get(cell.type)?.category === 'lut';
          return isLut && !done.has(cell.name) && !protection.ofCell(cell) ? library.logic(cell) : undefined;
        });
        if (!inner || !outer || cells[0] === cells[1]) continue;
        const folded = compose(inner, outer);
        if (folded.inputs.length > Math.min(maxInputs, library.lutSize)) continue;
        editor.cells.put({ ...cells[1], ...library.lut(folded) });
        editor.cells.remove(cells[0].name);
        editor.nets.remove(name);
        for (const cell of cells) done.add(cell.name);
      }
    });
    context.log.info('Absorb 1-1', `Folded ${done.size / 2} LUTs into their loads.`);
    return result;
  },
});
