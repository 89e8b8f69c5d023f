import fs from 'node:fs';
import { WeftError } from '@weft/ir';
import { formatMessage, type Plugin } from '@weft/pipeline';
import manifest from '../../../package.json' with { type: 'json' };
import { parseCommandLine, USAGE, type Invocation, type RecordFile } from './command-line.ts';
import { runDeviceCommand } from './device-command.ts';
import { Output } from './output.ts';
import { FAILED, messageOf, Run } from './run.ts';
import { openRecord, type Sink } from './sink.ts';
import { TclRun } from './tcl-run.ts';

const { version } = manifest;

function terminalWidth(): number | undefined {
  // Making `process.stdout` takes time, so a pipe or a file is ruled out first.
  if (process.platform !== 'win32' && !fs.fstatSync(1).isCharacterDevice()) return undefined;
  return process.stdout.isTTY && process.env.TERM !== 'dumb' ? process.stdout.columns || 80 : undefined;
}

function startRecord(run: Run, file: RecordFile | undefined, words: readonly string[]): Sink | undefined {
  if (!file) return undefined;
  try {
    const sink = openRecord(file);
    // A journal is a script, so nothing may break out of this comment.
    const command = words.map((word) => (/^[\w./=+-]+$/.test(word) ? word : JSON.stringify(word))).join(' ');
    sink.write(`# Weft v${version}, ${new Date().toISOString()}\n# weft ${command}\n`);
    return sink;
  } catch (error) {
    if (file.required || !(error instanceof WeftError)) throw error;
    run.manager.log.warning(error.id, error.message);
    return undefined;
  }
}

async function perform(run: Run, invocation: Invocation, words: readonly string[]): Promise<number> {
  const { action, files } = invocation;
  run.output.log = startRecord(run, invocation.log, words);
  if (action === 'device') return runDeviceCommand(run, files);
  if (action === 'run')
    return (await import('./config/run.ts')).runConfig(run, files[0], invocation.failOnTiming);
  const tcl = new TclRun(run, invocation, version, startRecord(run, invocation.journal, words));
  const { status, exited } = tcl.source(files);
  if (exited || action === 'batch') return tcl.finish(status);
  return tcl.finish(await (await import('./repl.ts')).repl(tcl, status));
}

/** The `weft` command. It gives the exit status, and never throws. */
export async function weft(words: readonly string[], plugins: readonly Plugin[]): Promise<number> {
  const output = new Output(terminalWidth());
  try {
    const invocation = parseCommandLine(words);
    let status = 0;
    if (invocation.action === 'help') output.write(USAGE);
    else if (invocation.action === 'version') output.line(`Weft v${version}`);
    else status = await perform(new Run(plugins, output, invocation.trace), invocation, words);
    // A reader that has gone, as `head` does, is no failure. A full disk is.
    const lost = [output.out, output.log].find((sink) => sink?.failure && sink.failure.code !== 'EPIPE');
    if (lost) throw new WeftError('Common 1-23', `Some output was lost: ${lost.failure?.message}.`);
    return status;
  } catch (error) {
    output.line(formatMessage(messageOf(error)), output.err);
    return FAILED;
  }
}
