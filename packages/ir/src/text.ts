import { IR_VERSION, type Design } from './design.ts';
import { WeftError } from './errors.ts';
import { designOf, RECORD_KINDS, recordsOf } from './records.ts';
import type { Named } from './table.ts';

const MAGIC = 'weft-ir';

/**
 * The text form: a version line, then a line for each record, made of its kind and its JSON with
 * sorted keys. Equal designs print the same, so the text serves for fixtures, diffs and checksums.
 */
export function printDesign(design: Design): string {
  const records = recordsOf(design);
  const lines = RECORD_KINDS.flatMap((kind) => records[kind].map((record) => line(kind, record)));
  return `${MAGIC} ${design.irVersion}\n${lines.join('')}`;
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
  const records = new Map<string, Map<string, Named>>(RECORD_KINDS.map((kind) => [kind, new Map()]));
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
  if (!records.get('design')?.has('')) throw fault('The design record is missing.', 0);
  return designOf((kind) => records.get(kind)?.values() ?? []);
}

function parseRecord(json: string): Named | undefined {
  try {
    const record = JSON.parse(json) as Partial<Named> | null;
    return typeof record?.name === 'string' ? (record as Named) : undefined;
  } catch {
    return undefined;
  }
}
