import { createDesign, IR_VERSION, type Design } from './design.ts';
import { WeftError } from './errors.ts';
import { rows, tableOf, type Named, type Table } from './table.ts';

const MAGIC = 'weft-ir';

/**
 * The text form: a version line, then a line for each record, made of its kind and its JSON with
 * sorted keys. Equal designs print the same, so the text serves for fixtures, diffs and checksums.
 */
export function printDesign(design: Design): string {
  const { irVersion, netlist, packs, positions, placement, routes, ...header } = design;
  const tables: Record<string, Table<Named>> = {
    port: netlist.ports,
    instance: netlist.instances,
    cell: netlist.cells,
    net: netlist.nets,
    pack: packs,
    position: positions,
    placement,
    route: routes,
  };
  const records = Object.entries(tables).flatMap(([kind, table]) =>
    rows(table).map((row) => line(kind, row)),
  );
  return `${MAGIC} ${irVersion}\n${line('design', header)}${records.join('')}`;
}

function line(kind: string, record: object): string {
  const sortKeys = (_key: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return `${kind} ${JSON.stringify(record, sortKeys)}\n`;
}

/** Reads what `printDesign` wrote. Run the verifier on text from anywhere else. */
export function parseDesign(text: string, file = '<text>'): Design {
  const [version, ...lines] = text.trim().split(/\r?\n/);
  if (version !== `${MAGIC} ${IR_VERSION}`) {
    throw new WeftError('Netlist 1-4', `Expected '${MAGIC} ${IR_VERSION}'.`, { file, line: 1 });
  }
  const kinds = ['design', 'port', 'instance', 'cell', 'net', 'pack', 'position', 'placement', 'route'];
  const records = new Map(kinds.map((kind) => [kind, new Map<string, Named>()]));
  const fault = (message: string, index: number): WeftError =>
    new WeftError('Netlist 1-5', message, { file, line: index + 2 });
  lines.forEach((content, index) => {
    const kind = content.slice(0, content.indexOf(' '));
    const known = records.get(kind);
    const record = parseRecord(content.slice(kind.length + 1));
    if (!known || !record) throw fault('This line is not a record.', index);
    const key = kind === 'design' ? '' : record.name;
    if (known.has(key)) throw fault(`This line repeats an earlier ${kind} record.`, index);
    known.set(key, record);
  });
  const header = records.get('design')?.get('');
  if (!header) throw fault('The design record is missing.', 0);
  const table = <T extends Named>(kind: string): Table<T> =>
    tableOf(records.get(kind)?.values() as Iterable<T>);
  return createDesign({
    ...header,
    netlist: { ports: table('port'), instances: table('instance'), cells: table('cell'), nets: table('net') },
    packs: table('pack'),
    positions: table('position'),
    placement: table('placement'),
    routes: table('route'),
  });
}

function parseRecord(json: string): Named | undefined {
  try {
    const record = JSON.parse(json) as Partial<Named> | null;
    return typeof record?.name === 'string' ? (record as Named) : undefined;
  } catch {
    return undefined;
  }
}
