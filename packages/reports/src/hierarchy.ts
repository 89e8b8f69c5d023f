import type { Part, ResourceUse } from '@weft/device';
import { groupBy, lookup, rows, type Cell, type Design } from '@weft/ir';
import { leavesOf } from './cells.ts';
import { boxedTable } from './layout.ts';

export interface HierarchyOptions {
  readonly roots: readonly string[] | undefined;
  /** 0 shows every level. */
  readonly depth: number;
  readonly percentages: boolean;
  /** Instances with fewer leaves get no row. */
  readonly minLeaves: number;
}

function columnsOf(uses: readonly ResourceUse[]): ResourceUse[] {
  const titled = uses.filter(({ column }) => column);
  return titled.length > 0 ? titled : uses.filter(({ headline }) => headline);
}

/** What a row's percentage is of. A row that breaks down another has that one's supply. */
function supplyOf(uses: readonly ResourceUse[], use: ResourceUse): number | undefined {
  return uses.slice(0, uses.indexOf(use) + 1).findLast(({ available }) => available !== undefined)?.available;
}

/** The table of `report_utilization -hierarchical`. */
export function hierarchyTable(design: Design, part: Part, options: HierarchyOptions): string[] {
  const { cells, instances } = design.netlist;
  const total = part.utilization(design, rows(cells));
  const columns = columnsOf(total);
  const isVendorLayout = part.cellFacts !== undefined;
  // The cells of a macro, such as a LUT RAM, count with the instance that holds it.
  const modules = rows(instances).filter(
    ({ module }) => !isVendorLayout || !part.library.primitives.has(module),
  );
  const children = groupBy(modules, ({ parent }) => parent);

  const row = (label: string, module: string, leaves: readonly Cell[]): string[] => {
    const uses = part.utilization(design, leaves);
    const counts = columns.map((column) => {
      const used = uses.find(({ name }) => name === column.name)?.used ?? 0;
      const supply = options.percentages && supplyOf(total, column);
      return supply ? `${used}(${((100 * used) / supply).toFixed(2)}%)` : String(used);
    });
    return [label, module, ...counts];
  };
  const tree = (name: string | undefined, level: number): string[][] => {
    const instance = lookup(instances, name ?? '');
    const module = name === undefined ? '(top)' : (instance?.module ?? lookup(cells, name)?.type ?? '');
    const label = level > 0 && instance?.parent ? instance.name.slice(instance.parent.length + 1) : name;
    const leaves = name === undefined ? rows(cells) : leavesOf(design, name);
    if (level > 0 && leaves.length < options.minLeaves) return [];
    const own = row('  '.repeat(level) + (label ?? design.top), module, leaves);
    const below = options.depth > 0 && level >= options.depth ? [] : (children.get(name) ?? []);
    const inChildren = new Set(isVendorLayout ? below.flatMap((child) => leavesOf(design, child.name)) : []);
    const direct = inChildren.size > 0 ? leaves.filter((leaf) => !inChildren.has(leaf)) : [];
    return [
      own,
      ...(direct.length > 0
        ? [row(`${'  '.repeat(level + 1)}(${label ?? design.top})`, module, direct)]
        : []),
      ...below.flatMap((child) => tree(child.name, level + 1)),
    ];
  };
  const body = (options.roots ?? [undefined]).flatMap((name) => tree(name, 0));
  const titles = ['Instance', 'Module', ...columns.map(({ name, column }) => column ?? name)];
  return boxedTable(titles, body, isVendorLayout ? 1 : 2, isVendorLayout);
}
