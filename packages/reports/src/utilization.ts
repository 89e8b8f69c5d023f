import type { Part } from '@weft/device';
import { lookup, rows, WeftError, type Cell, type Design } from '@weft/ir';
import { defineReport, flag, objectList } from '@weft/pipeline';
import { z } from 'zod';
import { boxedTable, header, underlined } from './layout.ts';

/** The leaves at or under a cell. */
function leavesOf(design: Design, name: string): Cell[] {
  const { cells, instances } = design.netlist;
  const leaf = lookup(cells, name);
  if (leaf) return [leaf];
  if (!lookup(instances, name)) throw new WeftError('Report 1-1', `There is no cell '${name}'.`);
  return rows(cells).filter(({ parent }) => parent === name || parent?.startsWith(`${name}/`));
}

function hierarchy(
  design: Design,
  part: Part,
  roots: readonly string[] | undefined,
  depth: number,
  percentages: boolean,
): string[] {
  const instances = rows(design.netlist.instances);
  const columns = part.utilization(design, rows(design.netlist.cells)).filter(({ headline }) => headline);
  const row = (label: string, module: string, cells: readonly Cell[]): string[] => {
    const uses = part.utilization(design, cells);
    const counts = columns.map(({ name, available }) => {
      const used = uses.find((use) => use.name === name)?.used ?? 0;
      return percentages && available ? `${used}(${((100 * used) / available).toFixed(2)}%)` : String(used);
    });
    return [label, module, ...counts];
  };
  const below = (parent: string | undefined, level: number): string[][] =>
    depth > 0 && level > depth
      ? []
      : instances.filter((child) => child.parent === parent).flatMap(({ name }) => tree(name, level));
  const tree = (name: string, level: number): string[][] => {
    const { module, parent } = lookup(design.netlist.instances, name) ?? {
      module: lookup(design.netlist.cells, name)?.type,
    };
    const label = '  '.repeat(level) + (level > 0 && parent ? name.slice(parent.length + 1) : name);
    return [row(label, module ?? '', leavesOf(design, name)), ...below(name, level + 1)];
  };
  const body = roots?.flatMap((name) => tree(name, 0)) ?? [
    row(design.top, '(top)', rows(design.netlist.cells)),
    ...below(undefined, 1),
  ];
  return [
    ...underlined('1. Utilization by Hierarchy'),
    ...boxedTable(['Instance', 'Module', ...columns.map(({ name }) => name)], body, 2),
  ];
}

function primitives(cells: readonly Cell[], part: Part): string[] {
  const counts = new Map<string, number>();
  for (const { type } of cells) counts.set(type, (counts.get(type) ?? 0) + 1);
  const body = [...counts]
    .sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1))
    .map(([type, count]) => [type, String(count), part.library.primitives.get(type)?.category ?? '']);
  return boxedTable(['Ref Name', 'Used', 'Functional Category'], body);
}

/** Registers that share a slot with no LUT, so that their data passes through an idle one. */
function packThroughs(design: Design, part: Part, cells: readonly Cell[]): number {
  const categories = new Map(
    cells.map(({ name, type }) => [name, part.library.primitives.get(type)?.category]),
  );
  const contents = rows(design.packs).map((pack) =>
    Object.values(pack.cells).map((name) => categories.get(name)),
  );
  return contents.filter((kinds) => kinds.includes('register') && !kinds.includes('lut')).length;
}

export const reportUtilization = defineReport({
  name: 'report_utilization',
  summary: 'Reports how much of the part the design uses.',
  needs: 'netlist',
  options: z.object({
    cells: objectList('Count only these cells and what lies under them.', ['cell']),
    hierarchical: flag('Give a row for each instance.'),
    hierarchicalDepth: z.int().min(0).default(0).describe('The levels of instances to show. 0 shows all.'),
    hierarchicalPercentages: flag('Add percentages to the rows of instances.'),
    packthru: flag('Count the LUTs that only pass data to a register. Known once the design is placed.'),
    noPrimitives: flag('Leave out the table of primitives.'),
    omitLocs: flag('Leave out the Fixed column.'),
  }),
  render(design, options, context) {
    const part = context.part(design.part);
    const roots = options.cells?.map(({ name }) => name);
    const lines = [...header('report_utilization', design), 'Utilization Design Information', ''];
    if (options.hierarchical)
      return [
        ...lines,
        ...hierarchy(design, part, roots, options.hierarchicalDepth, options.hierarchicalPercentages),
      ].join('\n');

    const cells = roots
      ? [...new Set(roots.flatMap((name) => leavesOf(design, name)))]
      : rows(design.netlist.cells);
    const uses = part.utilization(design, cells);
    if (options.packthru)
      uses.push({ group: uses[0].group, name: 'LUTs as pack-thru', used: packThroughs(design, part, cells) });
    const fixedPorts = new Set(
      rows(design.netlist.ports).flatMap(({ net, properties }) =>
        (properties.PACKAGE_PIN ?? properties.LOC) ? net : [],
      ),
    );
    const fixed = part.utilization(
      design,
      cells.filter(({ type, pins }) =>
        Object.entries(pins).some(
          ([pin, net]) => fixedPorts.has(net) && part.library.primitives.get(type)?.pins[pin].pad,
        ),
      ),
    );
    const groups = [...new Set(uses.map(({ group }) => group))];
    groups.forEach((group, index) => {
      const body = uses
        .filter((use) => use.group === group)
        .map(({ name, used, available }) => [
          available === undefined ? `  ${name}` : name,
          String(used),
          ...(options.omitLocs ? [] : [String(fixed.find((use) => use.name === name)?.used ?? 0)]),
          String(available ?? ''),
          available ? ((100 * used) / available).toFixed(2) : '',
        ]);
      const titles = ['Site Type', 'Used', ...(options.omitLocs ? [] : ['Fixed']), 'Available', 'Util%'];
      lines.push(...underlined(`${index + 1}. ${group}`), ...boxedTable(titles, body));
    });
    if (!options.noPrimitives)
      lines.push(...underlined(`${groups.length + 1}. Primitives`), ...primitives(cells, part));
    return lines.join('\n');
  },
});
