import { flatten, groupBy } from '@weft/ir';
import { defineReport } from '@weft/pipeline';
import { z } from 'zod';
import { boxedTable, header } from './layout.ts';

/** By the value of PHYS_OPT_MODIFIED. */
const CHANGES = { REWIRE: 'Rewired LUTs', RETIMING: 'Retimed cells' };

export const reportPhysOpt = defineReport({
  name: 'report_phys_opt',
  summary: 'Report the cells that physical optimisation has copied, rewired or retimed',
  options: z.object({}),
  needs: 'netlist',
  cacheable: true,
  render(design, _options, { part }) {
    const flat = flatten(design.netlist, part(design.part).library);
    const fanoutOf = (cell: string): string =>
      String(flat.pinsOf(cell).find(({ direction }) => direction === 'out')?.net.loads.length ?? 0);
    const byChange = groupBy(flat.cells, ({ properties }) => properties.PHYS_OPT_MODIFIED?.value);
    const replicas = (byChange.get('FANOUT_OPT') ?? []).map(({ name, type }) => {
      const original = name.replace(/_replica(_\d+)?$/, '');
      return [original, name, type, fanoutOf(original), fanoutOf(name)];
    });
    const others = Object.entries(CHANGES).flatMap(([change, title]) => {
      const cells = (byChange.get(change) ?? []).map(({ name, type }) => [name, type, fanoutOf(name)]);
      return ['', `${title}: ${cells.length}`, '', ...boxedTable(['Cell', 'Type', 'Fanout'], cells, 2)];
    });
    const titles = ['Original', 'Replica', 'Type', 'Original Fanout', 'Replica Fanout'];
    return [
      ...header('report_phys_opt', design),
      'Physical Optimization Report',
      '',
      `Replicas: ${replicas.length}`,
      '',
      ...boxedTable(titles, replicas, 3),
      ...others,
    ].join('\n');
  },
});
