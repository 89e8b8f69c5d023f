// Files go from an archive to memory, and never to disk, so the names in it can do no harm.

import fs from 'node:fs';
import { posix } from 'node:path';
import { unzipSync } from 'fflate';
import { list } from 'tar';
import { MAX_FILE_BYTES, type Outlet } from './protocol.ts';

/** An archive may hold the database in a folder of any name. */
const IN_DATABASE = /(?:^|\/)((?:artix|kintex|spartan|zynq)7\/.*)$/;
/** These are large, and Weft reads none. */
const UNREAD = /\/(mask_|node_wires|\._)|origin_info/;

function isZip(archive: string): boolean {
  const [descriptor, start] = [fs.openSync(archive, 'r'), Buffer.alloc(2)];
  try {
    fs.readSync(descriptor, start);
  } finally {
    fs.closeSync(descriptor);
  }
  return start.toString('latin1') === 'PK';
}

export async function extract(archive: string, folders: readonly string[], outlet: Outlet): Promise<void> {
  const pathOf = (name: string): string => IN_DATABASE.exec(name.replaceAll('\\', '/'))?.[1] ?? '';
  const isWanted = (name: string, size: number): boolean => {
    const path = pathOf(name);
    if (!folders.includes(posix.dirname(path)) || path.endsWith('/') || UNREAD.test(path)) return false;
    if (size > MAX_FILE_BYTES) throw new Error(`${path} is larger than the limit of 256 MiB`);
    return true;
  };
  const send = (name: string, bytes: Uint8Array): void =>
    outlet.send({ kind: 'file', path: pathOf(name), bytes });

  if (isZip(archive)) {
    const filter = (file: { name: string; originalSize: number }): boolean =>
      isWanted(file.name, file.originalSize);
    for (const [name, bytes] of Object.entries(unzipSync(fs.readFileSync(archive), { filter })))
      send(name, bytes);
    return;
  }
  await list({
    file: archive,
    strict: true,
    onReadEntry(entry) {
      if (entry.type !== 'File' || !isWanted(entry.path, entry.size)) return;
      const chunks: Buffer[] = [];
      entry
        .on('data', (chunk) => chunks.push(chunk))
        .on('end', () => send(entry.path, Buffer.concat(chunks)));
    },
  });
}
