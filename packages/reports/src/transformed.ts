import type { Part } from '@weft/device';
import { groupBy, lookup, rows, type Cell, type Design } from '@weft/ir';
import { defineReport } from '@weft/pipeline';
import { z } from 'zod';
import { header } from './layout.ts';

const legacyType = (cell: Cell | undefined): string | undefined => cell?.properties.XILINX_LEGACY_PRIM?.value;

/** A cell that retargeting adds beside another has that one's source line, and its name with a suffix. */
function originOf({ netlist }: Design, cell: Cell): string {
  for (let end = cell.name.indexOf('_', 1); end > 0; end = cell.name.indexOf('_', end + 1)) {
    const main = lookup(netlist.cells, cell.name.slice(0, end));
    const isSameLine = main?.source?.line === cell.source?.line && main?.source?.file === cell.source?.file;
    if (main && isSameLine && legacyType(main) === legacyType(cell)) return main.name;
  }
  return cell.name;
}

function typeList(cells: readonly Cell[]): string {
  return [...groupBy(cells, ({ type }) => type)]
    .map(([type, { length }]) => (length > 1 ? `${type}(x${length})` : type))
    .sort()
    .join(', ');
}

/** One entry, such as `FD => FDRE`, for each primitive that was written and is no longer as it was. */
function transformations(design: Design, { library, cellFacts }: Part): string[] {
  const cells = rows(design.netlist.cells).filter((cell) => !cellFacts?.isFiller(cell));
  const macroOf = ({ parent }: Cell): string | undefined => {
    const module = lookup(design.netlist.instances, parent ?? '')?.module;
    return module !== undefined && library.primitives.has(module) ? module : undefined;
  };
  const changed = cells.filter((cell) => macroOf(cell) ?? legacyType(cell));
  const groups = groupBy(changed, (cell) => (macroOf(cell) ? cell.parent : originOf(design, cell)));
  return [...groups.values()].map((group) => {
    const macro = macroOf(group[0]);
    const old = legacyType(group[0]) ?? macro;
    return macro || group.length > 1
      ? `${old} => ${macro ?? old} (${typeList(group)})`
      : `${old} => ${group[0].type}`;
  });
}

export const reportTransformedPrimitives = defineReport({
  name: 'report_transformed_primitives',
  summary: 'Reports the primitives that were replaced with others.',
  needs: 'netlist',
  cacheable: true,
  options: z.object({}),
  render(design, _options, context) {
    const all = transformations(design, context.part(design.part)).sort();
    const lines = [...groupBy(all, (entry) => entry)].map(
      ([entry, { length }]) => `  ${entry}: ${length} instance${length > 1 ? 's' : ''}`,
    );
    return [
      ...header('report_transformed_primitives', design),
      'Unisim Transformation Summary:',
      all.length > 0
        ? `  A total of ${all.length} instances were transformed.`
        : 'No Unisim elements were transformed.',
      ...lines,
      '',
    ].join('\n');
  },
});
