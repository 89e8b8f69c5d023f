import { siteOfCell, type Part } from '@weft/device';
import { flatten, groupBy, type Cell, type Design } from '@weft/ir';
import { defineReport, objectList } from '@weft/pipeline';
import { z } from 'zod';
import { chosenCells } from './cells.ts';
import { boxedTable, header, numbered } from './layout.ts';

/** Longest first. Where one carry feeds several, the longest branch goes on and the others start chains. */
function carryChains(design: Design, { library }: Part, cells: readonly Cell[]): Cell[][] {
  const flat = flatten(design.netlist, library);
  const carries = new Set(cells.filter(({ type }) => library.primitives.get(type)?.category === 'carry'));
  const previous = new Map<Cell, Cell>();
  for (const cell of carries) {
    const [driver] = flat.net(cell.pins.CI)?.drivers ?? [];
    if (driver?.name.startsWith('CO') && carries.has(driver.cell)) previous.set(cell, driver.cell);
  }
  const next = groupBy(previous.keys(), (cell) => previous.get(cell));
  const depth = new Map([...carries].filter((cell) => !previous.has(cell)).map((cell) => [cell, 0]));
  for (const [cell, level] of depth)
    for (const follower of next.get(cell) ?? []) depth.set(follower, level + 1);

  const chains: Cell[][] = [];
  for (const end of [...carries].sort((a, b) => (depth.get(b) ?? 0) - (depth.get(a) ?? 0))) {
    const chain: Cell[] = [];
    for (let at: Cell | undefined = end; at && carries.delete(at); at = previous.get(at)) chain.push(at);
    if (chain.length > 0) chains.push(chain.reverse());
  }
  return chains.sort((a, b) => b.length - a.length || (a[0].name < b[0].name ? -1 : 1));
}

export const reportCarryChains = defineReport({
  name: 'report_carry_chains',
  summary: 'Reports the longest carry chains.',
  needs: 'netlist',
  cacheable: true,
  options: z.object({
    maxChains: z.int().min(1).default(1).describe('How many chains to list.'),
    cell: objectList('Look only under these cells.', ['cell']),
  }),
  render(design, { maxChains, cell }, context) {
    const part = context.part(design.part);
    const chains = carryChains(design, part, chosenCells(design, cell));
    const total = chains.reduce((sum, { length }) => sum + length, 0);
    const summary = [chains.length, chains[0]?.length ?? 0, (total / (chains.length || 1)).toFixed(2)];
    const details = chains
      .slice(0, maxChains)
      .map((chain) => [
        chain[0].name,
        String(chain.length),
        chain[0].type,
        chain[chain.length - 1].name,
        siteOfCell(design, part, chain[0].name) ?? '',
      ]);
    return [
      ...header('report_carry_chains', design),
      'Carry Chain Information',
      '',
      ...numbered([
        {
          title: 'Summary',
          lines: boxedTable(
            ['Carry Chains Count', 'Longest Length', 'Average Length'],
            [summary.map(String)],
          ),
        },
        {
          title: 'Carry Chains',
          lines: boxedTable(
            ['Starting Instance', 'Length', 'Type', 'Ending Instance', 'Starting Site'],
            details,
          ),
        },
      ]),
    ].join('\n');
  },
});
