// The entry that holds the design: a line for each record, made of its kind and its JSON.

import { NONE, type Part } from '@weft/device';
import {
  designOf,
  once,
  RECORD_KINDS,
  recordsOf,
  WeftError,
  type Design,
  type Header,
  type Named,
  type RecordKind,
  type Route,
} from '@weft/ir';
import { damaged } from './errors.ts';
import { recordFault, type NamedRoute } from './schema.ts';

const MAX_LINE_BYTES = 2 ** 28;

const isRoute = (kind: RecordKind): boolean => kind === 'route' || kind === 'previous-route';

export function printEntry(design: Design, part: Part): Buffer {
  const records = recordsOf(design);
  const graph = once(() => part.device().graph);
  const chunks = RECORD_KINDS.map((kind) => {
    const lines = records[kind].map((record) => {
      const stored = isRoute(kind)
        ? { name: record.name, pips: (record as Route).pips.map((pip) => graph().pipName(pip)) }
        : record;
      const json = JSON.stringify(stored);
      // A field that is undefined is not stored, so it is no fault.
      const fault = recordFault(kind, stored) && recordFault(kind, JSON.parse(json));
      if (!fault) return `${kind} ${json}\n`;
      const text = `'${record.name}' cannot be stored in a checkpoint that could be opened again (${fault}).`;
      throw new WeftError('Checkpoint 1-6', text);
    });
    return Buffer.from(lines.join(''));
  });
  return Buffer.concat(chunks);
}

function* linesOf(bytes: Buffer, file: string): Iterable<string> {
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(10, start);
    if (end < 0) throw damaged(file, 'Its design ends in the middle of a line.');
    if (end - start > MAX_LINE_BYTES) throw damaged(file, 'A record is longer than the limit of 256 MiB.');
    yield bytes.toString('utf8', start, end);
    start = end + 1;
  }
}

function parseRecords(bytes: Buffer, file: string): ReadonlyMap<string, ReadonlyMap<string, Named>> {
  const records = new Map<string, Map<string, Named>>(RECORD_KINDS.map((kind) => [kind, new Map()]));
  let number = 0;
  const refuse = (what: string): WeftError => damaged(file, `Line ${number} of its design ${what}.`);
  for (const line of linesOf(bytes, file)) {
    number++;
    const kind = line.slice(0, line.indexOf(' ')) as RecordKind;
    const known = records.get(kind);
    if (!known) throw refuse('is not a record');
    let record: Named;
    try {
      record = JSON.parse(line.slice(kind.length + 1)) as Named;
    } catch {
      throw refuse('is not JSON');
    }
    const fault = recordFault(kind, record);
    if (fault) throw refuse(`is wrong (${fault})`);
    const key = kind === 'design' ? '' : record.name;
    if (known.has(key)) throw refuse(`repeats an earlier ${kind} record`);
    known.set(key, record);
  }
  return records;
}

export function parseEntry(bytes: Buffer, file: string, findPart: (name: string) => Part): Design {
  const records = parseRecords(bytes, file);
  const header = records.get('design')?.get('') as Header | undefined;
  if (!header) throw damaged(file, 'Its design has no header.');
  const part = findPart(header.part);
  const graph = once(() => part.device().graph);
  const toRoute = ({ name, pips }: NamedRoute): Route => ({
    name,
    pips: pips.map((pip) => {
      const id = graph().findPip(pip);
      if (id !== NONE) return id;
      const text = `The checkpoint '${file}' routes '${name}' through ${pip}, which the device data of ${part.name} lacks.`;
      throw new WeftError('Checkpoint 1-4', text);
    }),
  });
  return designOf((kind) => {
    const stored = [...(records.get(kind)?.values() ?? [])];
    return isRoute(kind) ? (stored as NamedRoute[]).map(toRoute) : stored;
  });
}
