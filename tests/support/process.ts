import { spawn } from 'node:child_process';

export interface Outcome {
  /** Null when a signal ended the process. */
  status: number | null;
  stdout: string;
  stderr: string;
  /** Both streams, in the order in which they arrived. */
  output: string;
}

/** Runs a program with no shell and no input, and resolves whatever its exit status. */
export function run(command: string, args: readonly string[], cwd: string): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    // Node takes a tenth of a second to load extra certificates, and Weft meets only loopback servers here.
    const env =
      command === process.execPath ? { ...process.env, NODE_EXTRA_CA_CERTS: undefined } : process.env;
    const child = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
    const text = { stdout: '', stderr: '', output: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (chunk: string) => {
        text[stream] += chunk;
        text.output += chunk;
      });
    }
    child.on('error', reject);
    child.on('close', (status) => resolve({ status, ...text }));
  });
}

/** Passes a successful outcome through, and throws the end of the output of any other. */
export function succeeded(outcome: Outcome, what = 'The command'): Outcome {
  if (outcome.status === 0) return outcome;
  const how = outcome.status === null ? 'was killed' : `exited with status ${outcome.status}`;
  throw new Error(`${what} ${how}:\n${outcome.output.slice(-3000)}`);
}

export async function mustRun(command: string, args: readonly string[], cwd: string): Promise<Outcome> {
  return succeeded(await run(command, args, cwd), command);
}
