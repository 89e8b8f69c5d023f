import { formatLocation } from '@weft/ir';
import { flag, objectList } from '@weft/pipeline';
import { isPin, pointName } from '@weft/sta';
import { ruledTable } from '../layout.ts';
import { defineTimingReport } from './document.ts';
import { nodesIn } from './path-query.ts';
import { styleOptions } from './path-text.ts';

export const reportDisableTiming = defineTimingReport({
  name: 'report_disable_timing',
  summary: 'Reports the arcs and connections that are left out of the analysis, and why.',
  title: 'Disabled Timing Arcs Report',
  options: {
    userDisabled: flag('Only those that a constraint names.'),
    cells: objectList('Only those at the pins of these cells.', ['cell']),
    columnStyle: styleOptions.columnStyle,
  },
  gather({ analysis }, { userDisabled, cells }) {
    const { graph } = analysis;
    const inside = cells && nodesIn(analysis, cells);
    const arcs = graph.disabled.flatMap(({ from, to, reason }) => {
      const rule = typeof reason === 'string' ? undefined : reason;
      if ((userDisabled && !rule) || (inside && !graph.nodesOf([from, to]).some((node) => inside.has(node))))
        return [];
      const cell =
        isPin(from) && isPin(to) && from.cell === to.cell && from.net !== to.net ? from.cell.name : undefined;
      const fixed = [from, to].find((point) => graph.cuts.constants.levels.has(point));
      return {
        cell,
        from: cell ? from.name : pointName(from),
        to: cell ? to.name : pointName(to),
        condition: fixed && `${fixed.name} = ${graph.cuts.constants.levels.get(fixed)}`,
        reason: typeof reason === 'string' ? reason : 'constraint',
        source: rule?.source,
      };
    });
    return { arcs };
  },
  write: ({ arcs }) =>
    ruledTable(
      ['Cell or Port', 'From', 'To', 'Condition', 'Reason', 'Source'],
      arcs.map(({ cell = '(net)', from, to, condition = '', reason, source }) => [
        cell,
        from,
        to,
        condition,
        reason,
        source ? formatLocation(source) : '',
      ]),
    ),
});
