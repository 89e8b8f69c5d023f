import type { YosysModule, YosysShell } from '@weft/device';
import { WeftError, type SourceLocation } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { readDiagnostics, type Diagnostic } from './diagnostics.ts';
import { RtlModule } from './rtl/rtlil.ts';
import type { SourceView } from './source-view.ts';
import { RESULT_FILE } from './yosys/channel.ts';
import { NativeSession } from './yosys/native.ts';
import { yosysFile } from './yosys/resources.ts';
import { YosysSession } from './yosys/session.ts';

/** A command that failed. As an error, it is the last of its diagnostics. */
export class YosysFailure extends WeftError {
  constructor(readonly errors: readonly Diagnostic[]) {
    const { text, location } = errors[errors.length - 1];
    super('Synth 1-1', text, location);
  }
}

function crashText(reason: string): string {
  if (/call stack/.test(reason))
    return 'The design nests too deeply for Yosys. Does something call itself without end?';
  return `Yosys stopped (${reason}). It may have reached its limit of 4 GiB of memory.`;
}

/** Yosys for one pass: commands, files, and diagnostics in the user's terms. */
export class Shell implements YosysShell {
  readonly top = TOP;
  /** Held back, because they are void if the sources have to be read another way. */
  readonly warnings: Diagnostic[] = [];
  private session: YosysSession | NativeSession;
  private pending: Record<string, string> = {};
  private provided = 0;

  constructor(
    readonly view: SourceView,
    context: PassContext,
    sourceBytes: number,
  ) {
    this.session = new YosysSession((path) => view.lookup(path), sourceBytes);
    context.onExit(() => this.close());
  }

  close(): void {
    this.session.close();
  }

  /** Goes on in another Yosys. It reads none of the user's files, so they must all have been read. */
  handOver(program: string): void {
    const { result: design } = this.execute(`write_rtlil ${RESULT_FILE}`);
    this.close();
    this.session = new NativeSession(program);
    this.run(`read_rtlil ${this.provide(design)}`);
  }

  run(...commands: string[]): void {
    for (const command of commands) this.execute(command);
  }

  /** Runs a command, and returns what it printed and what it wrote to `RESULT_FILE`. */
  execute(command: string): { log: string; result: string } {
    const outcome = this.session.run(command, this.pending);
    this.pending = {};
    const diagnostics = readDiagnostics(outcome.log, this.view);
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    if (!outcome.failed && errors.length === 0) {
      this.warnings.push(...diagnostics);
      return outcome;
    }
    const text = crashText(outcome.crash ?? `in ${command.split(' ')[0]}`);
    // These passes name each process as they reach it, and give no place with an error.
    const near = (): SourceLocation | undefined =>
      /^proc/.test(command) ? this.view.lastLocation(outcome.log) : undefined;
    if (errors.length === 0) errors.push({ severity: 'error', text });
    throw new YosysFailure(errors.map((error) => ({ ...error, location: error.location ?? near() })));
  }

  /** What a command with an `-o` option writes. */
  output(command: string, selection: string): string {
    return this.execute(`${command} -o ${RESULT_FILE} ${selection}`).result;
  }

  dump(selection: string): string {
    return this.output('dump', selection);
  }

  edit(change: (module: YosysModule) => void): void {
    const module = new RtlModule(this.dump(TOP));
    change(module);
    this.run(`read_rtlil -overwrite ${this.provide(module.toString())}`);
  }

  warn(id: string, text: string, src = ''): void {
    this.warnings.push({ id, severity: 'warning', text, location: this.view.lastLocation(src) });
  }

  count(selection: string): number {
    const counted = /(\d+) objects/.exec(this.execute(`select -count ${selection}`).log);
    if (!counted) throw new Error(`Yosys did not count ${selection}`);
    return Number(counted[1]);
  }

  read(path: string): string {
    if (this.session instanceof NativeSession) return yosysFile(path);
    return this.execute(`write_file ${RESULT_FILE} ${path.replace(/^\+/, '/share')}`).result;
  }

  provide(text: string): string {
    const path = `/weft/${this.provided++}.v`;
    this.pending[path] = text;
    return path;
  }

  mapWithin(
    limit: number,
    candidates: string,
    blocks: string | (() => number),
    map: (selection: string) => void,
  ): void {
    if (limit <= 0 || this.count(candidates) === 0) return;
    if (limit === Infinity) return map(candidates);
    const used = typeof blocks === 'string' ? (): number => this.count(blocks) : blocks;
    const most = limit + used();
    const attempt = (selection: string): boolean => {
      this.run('design -save before');
      map(selection);
      const fits = used() <= most;
      if (!fits) this.run('design -load before');
      return fits;
    };
    if (attempt(candidates)) return;
    for (const name of this.largestFirst(candidates)) {
      if (used() === most) return;
      this.run(`select -set candidate -read ${this.provide(`${name}\n`)}`);
      attempt('@candidate');
    }
  }

  /** Memories by their bits, and multipliers by the product of their widths. */
  private largestFirst(selection: string): string[] {
    const text = this.output('dump', selection);
    const size = (body: string): number =>
      [...body.matchAll(/\\(?:SIZE|WIDTH|A_WIDTH|B_WIDTH) (\d+)$/gm)].reduce(
        (product, [, n]) => product * Number(n),
        1,
      );
    return [...text.matchAll(/^ *cell \S+ \\?(\S+)\n([^]*?)^ *end$/gm)]
      .map(([, name, body]) => ({ name: `${TOP}/${name}`, size: size(body) }))
      .sort((a, b) => b.size - a.size)
      .map(({ name }) => name);
  }
}

/** The name of the one module, once the design is flat. */
export const TOP = 'weft_top';
