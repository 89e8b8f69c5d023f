import { posix } from 'node:path';
import { FOLDER, MemoryFile, type Entry } from './memory-files.ts';
import { Wasm, type WasmModule } from '@weft/kernel/webassembly';

/** What a program may reach. It writes to `files` only, so it cannot change the disk. */
export interface WasiHost {
  readonly args: readonly string[];
  /** By absolute path. */
  readonly files: Map<string, Entry>;
  /** Takes standard output and standard error. */
  readonly output: MemoryFile;
  /** Asked for a path that `files` lacks. */
  fetch(path: string): Entry | undefined;
  /** Called when a read finds the end of a file, which it may extend. */
  drained(file: MemoryFile): void;
}

interface Descriptor {
  readonly path: string;
  readonly entry: Entry;
  readonly append?: boolean;
  position: number;
}

class Exit {
  constructor(readonly code: number) {}
}

const [OK, EBADF, EEXIST, EINVAL, EISDIR, ENOENT, ENOSYS] = [0, 8, 20, 28, 31, 44, 52];
const [CREATE, EXCLUSIVE, TRUNCATE, APPEND] = [1, 4, 8, 1];
const [TERMINAL_TYPE, DIRECTORY_TYPE, FILE_TYPE] = [2, 3, 4];
const ROOT = 3;

/**
 * Runs a WASI preview 1 command to its end, and returns its exit code. Node's own WASI offers the real
 * disk only, and Yosys's packaged one needs every file up front and writes in quadratic time.
 */
export function runWasi(module: WasmModule, host: WasiHost): number {
  const { files } = host;
  const open: (Descriptor | undefined)[] = [
    { path: '', entry: new MemoryFile(), position: 0 },
    { path: '', entry: host.output, position: 0, append: true },
    { path: '', entry: host.output, position: 0, append: true },
    { path: '/', entry: FOLDER, position: 0 },
  ];
  const args = host.args.map((arg) => Buffer.from(`${arg}\0`));
  const memory = (): Buffer => Buffer.from(instance.exports.memory.buffer);
  const put32 = (at: number, value: number): number => (memory().writeUInt32LE(value, at), OK);
  const put64 = (at: number, value: number): number => (memory().writeBigUInt64LE(BigInt(value), at), OK);
  const typeOf = (entry: Entry): number => (entry === FOLDER ? DIRECTORY_TYPE : FILE_TYPE);
  // A path may climb above the root, which is also the working folder.
  const pathAt = (fd: number, at: number, length: number): string => {
    const relative = posix.join('.', open[fd]?.path ?? '', memory().toString('utf8', at, at + length));
    return `/${relative.replace(/^\.\/?$|\/$/, '')}`;
  };
  const find = (path: string): Entry | undefined => files.get(path) ?? host.fetch(path);
  const remove = (fd: number, at: number, length: number): number =>
    files.delete(pathAt(fd, at, length)) ? OK : ENOENT;

  const stat = (entry: Entry | undefined, at: number): number => {
    if (!entry) return ENOENT;
    memory().fill(0, at, at + 64)[at + 16] = typeOf(entry);
    return put64(at + 32, entry === FOLDER ? 0 : entry.size);
  };

  const transfer =
    (move: (file: MemoryFile, position: number, buffer: Buffer) => number) =>
    (fd: number, vectors: number, count: number, result: number): number => {
      const descriptor = open[fd];
      if (!descriptor) return EBADF;
      if (descriptor.entry === FOLDER) return EISDIR;
      if (descriptor.append) descriptor.position = descriptor.entry.size;
      const [bytes, start] = [memory(), descriptor.position];
      for (let at = vectors; at < vectors + 8 * count; at += 8) {
        const buffer = bytes.subarray(bytes.readUInt32LE(at)).subarray(0, bytes.readUInt32LE(at + 4));
        const moved = move(descriptor.entry, descriptor.position, buffer);
        descriptor.position += moved;
        if (moved < buffer.length) break;
      }
      return put32(result, descriptor.position - start);
    };

  const read = transfer((file, position, buffer) => {
    const data = file.contents.subarray(position, position + buffer.length);
    buffer.set(data);
    return data.length;
  });

  // Rights and times are 64 bits wide and arrive as bigints. Only a seek uses one.
  const calls: Record<string, (...args: number[]) => number> = {
    args_sizes_get: (count, size) => put32(count, args.length) + put32(size, Buffer.concat(args).length),
    args_get(pointers, at) {
      args.forEach((arg, index) => {
        put32(pointers + 4 * index, at);
        at += arg.copy(memory(), at);
      });
      return OK;
    },
    environ_sizes_get: (count, size) => put32(count, 0) + put32(size, 0),
    environ_get: () => OK,
    clock_time_get: (_clock, _precision, result) => put64(result, Math.floor(performance.now() * 1e6)),
    sched_yield: () => OK,
    proc_exit(code) {
      throw new Exit(code);
    },
    fd_prestat_get: (fd, at) => (fd === ROOT ? put32(at, 0) + put32(at + 4, 1) : EBADF),
    fd_prestat_dir_name: (_fd, at) => (memory().write('/', at), OK),
    fd_fdstat_get(fd, at) {
      const descriptor = open[fd];
      if (!descriptor) return EBADF;
      // Output passes for a terminal, which has no rights to seek, so that C flushes it at each line.
      const terminal = descriptor.entry === host.output;
      memory()
        .fill(0, at, at + 8)
        .fill(terminal ? 0 : 0xff, at + 8, at + 24)[at] = terminal ? TERMINAL_TYPE : typeOf(descriptor.entry);
      return OK;
    },
    fd_fdstat_set_flags: () => OK,
    fd_filestat_get: (fd, at) => stat(open[fd]?.entry, at),
    fd_close: (fd) => (open[fd] ? ((open[fd] = undefined), OK) : EBADF),
    fd_renumber(from, to) {
      [open[to], open[from]] = [open[from], undefined];
      return OK;
    },
    fd_read(fd, vectors, count, result) {
      const { entry, position } = open[fd] ?? {};
      if (entry instanceof MemoryFile && position === entry.size) host.drained(entry);
      return read(fd, vectors, count, result);
    },
    fd_write: transfer((file, position, buffer) => (file.write(position, buffer), buffer.length)),
    fd_seek(fd, offset, whence, result) {
      const descriptor = open[fd];
      if (!descriptor || descriptor.entry === FOLDER) return EBADF;
      const position = [0, descriptor.position, descriptor.entry.size][whence] + Number(offset);
      return position >= 0 ? put64(result, (descriptor.position = position)) : EINVAL;
    },
    fd_readdir: (_fd, _at, _length, _cookie, used) => put32(used, 0),
    path_open(fd, _lookup, at, length, flags, _rights, _inherited, fdFlags, result) {
      const path = pathAt(fd, at, length);
      let entry = flags & CREATE ? files.get(path) : find(path);
      if (entry && flags & EXCLUSIVE) return EEXIST;
      if (entry ? flags & TRUNCATE : flags & CREATE) files.set(path, (entry = new MemoryFile()));
      if (!entry) return ENOENT;
      const free = open.indexOf(undefined, ROOT);
      const index = free < 0 ? open.length : free;
      open[index] = { path, entry, position: 0, append: (fdFlags & APPEND) !== 0 };
      return put32(result, index);
    },
    path_filestat_get: (fd, _lookup, at, length, result) => stat(find(pathAt(fd, at, length)), result),
    path_readlink: (fd, at, length) => (find(pathAt(fd, at, length)) ? EINVAL : ENOENT),
    path_create_directory(fd, at, length) {
      const path = pathAt(fd, at, length);
      return files.has(path) ? EEXIST : (files.set(path, FOLDER), OK);
    },
    path_remove_directory: remove,
    path_unlink_file: remove,
  };

  const imports = Wasm.Module.imports(module).map(({ name }) => {
    const call = calls[name] ?? (() => ENOSYS);
    // Addresses past 2 GiB arrive as negative numbers.
    const unsigned = (value: number): number => (typeof value === 'number' ? value >>> 0 : value);
    return [name, (...values: number[]) => call(...values.map(unsigned))] as const;
  });
  const instance = new Wasm.Instance<{ readonly memory: { readonly buffer: ArrayBuffer }; _start(): void }>(
    module,
    { wasi_snapshot_preview1: Object.fromEntries(imports) },
  );
  try {
    instance.exports._start();
    return 0;
  } catch (error) {
    if (error instanceof Exit) return error.code;
    throw error;
  }
}
