import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { WEFT } from '../../../tests/support/weft.ts';
import { median } from '../figures.ts';

const STARTS = 9;

/** `script` gives the shell a terminal, and its own start counts too. */
async function timeOneStart(): Promise<number> {
  const env = { ...process.env, NODE: process.execPath, WEFT, WEFT_HISTORY: '' };
  const started = performance.now();
  const child = spawn('script', ['-qec', 'exec "$NODE" "$WEFT" -nolog -nojournal', '/dev/null'], { env });
  let output = '';
  let seconds: number | undefined;
  child.stdout.on('data', (chunk: Buffer) => {
    output += chunk.toString();
    if (seconds !== undefined || !output.includes('weft% ')) return;
    seconds = (performance.now() - started) / 1000;
    child.stdin.write('exit\r');
  });
  await once(child, 'close');
  if (seconds === undefined) throw new Error(`The shell showed no prompt: ${output}`);
  return seconds;
}

/** The median time from starting `weft` on a terminal to its first prompt. */
export async function promptSeconds(): Promise<number> {
  const times: number[] = [];
  while (times.length < STARTS) times.push(await timeOneStart());
  return median(times);
}
