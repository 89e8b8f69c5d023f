/** The text fields at the start of a `.bit` file. */
export interface BitHeader {
  /** The top module, then `;NAME=VALUE` for each note. */
  readonly design: string;
  /** Without `xc` or a speed grade, such as `7a35tcpg236`. */
  readonly part: string;
  readonly date: string;
  readonly time: string;
}

const MAGIC = Buffer.from('00090ff00ff00ff00ff0000001', 'hex');
const FIELDS = ['design', 'part', 'date', 'time'] as const;
/** The fields have the tags `a` to `d`, and the data has `e`. */
const FIRST_TAG = 0x61;

export function withHeader(header: BitHeader, data: Uint8Array): Buffer {
  const tagged = (index: number, bytes: Uint8Array, lengthBytes: number): Uint8Array[] => {
    const start = Buffer.alloc(1 + lengthBytes, FIRST_TAG + index);
    start.writeUIntBE(bytes.length, 1, lengthBytes);
    return [start, bytes];
  };
  const fields = FIELDS.flatMap((field, i) => tagged(i, Buffer.from(`${header[field]}\0`), 2));
  return Buffer.concat([MAGIC, ...fields, ...tagged(FIELDS.length, data, 4)]);
}

/** A file with no header is all data. */
export function splitHeader(
  file: Buffer,
  refuse: (problem: string) => never,
): { header?: BitHeader; data: Buffer } {
  if (!file.subarray(0, MAGIC.length).equals(MAGIC)) return { data: file };
  let at = MAGIC.length;
  const next = (index: number, lengthBytes: number): Buffer => {
    const start = at + 1 + lengthBytes;
    if (start > file.length) refuse('is cut short: it ends inside its header');
    if (file[at] !== FIRST_TAG + index) refuse('is damaged: its header is not in order');
    at = start + file.readUIntBE(at + 1, lengthBytes);
    if (at > file.length) refuse(`is cut short: it has ${file.length} bytes, and its header promises ${at}`);
    return file.subarray(start, at);
  };
  const [design, part, date, time] = FIELDS.map((_, i) => next(i, 2).toString().replace(/\0$/, ''));
  return { header: { design, part, date, time }, data: next(FIELDS.length, 4) };
}
