import { interruptible } from './interrupt.ts';
import type { Run } from './run.ts';

function list({ manager, output }: Run): void {
  for (const { name, data } of manager.families) {
    const lines = data?.describe() ?? ['Comes with Weft.'];
    output.line([name, ...lines.map((line) => `  ${line}`)].join('\n'));
  }
}

function install({ manager, output }: Run, written: string): void {
  for (const { data } of manager.families) {
    const ready = data?.install(written);
    if (ready) return output.line(`Installed: ${ready.join(' ')}`);
  }
  output.line(`The data for ${manager.part(written).name} comes with Weft.`);
}

/** `weft device list`, and `weft device install PART...`. It gives the exit status. */
export function runDeviceCommand(run: Run, [verb, ...parts]: readonly string[]): number {
  try {
    interruptible(() => (verb === 'list' ? list(run) : parts.forEach((part) => install(run, part))));
    return 0;
  } catch (error) {
    return run.fail(error);
  }
}
