// The subcommands for people who write passes.

import path from 'node:path';
import { WeftError } from '@weft/ir';
import { Shell } from '@weft/tcl-frontend';
import { globSync } from 'tinyglobby';
import { readConfig } from './config/document.ts';
import { extendWith } from './config/extensions.ts';
import { optionsOf } from './config/presets.ts';
import { ConfigReader } from './config/reader.ts';
import { pluginCommands } from './extend/commands.ts';
import { loadPlugin } from './extend/index.ts';
import { listPasses } from './extend/list.ts';
import { UserModule } from './extend/modules.ts';
import { scaffoldPass } from './extend/scaffold.ts';
import type { Run } from './run.ts';
import { misuse, parseWords } from './subcommand.ts';

export function passesCommand({ manager, output }: Run, words: readonly string[]): number {
  const { values, positionals } = parseWords('passes', words, { plugin: { type: 'string', multiple: true } });
  if (positionals.length > 1) misuse("'weft passes' takes at most one config file.");
  for (const specifier of values.plugin ?? []) loadPlugin(manager, specifier, process.cwd());
  const reader = positionals.length > 0 ? new ConfigReader(readConfig(positionals[0])) : undefined;
  if (reader) extendWith(manager, reader);
  output.line(listPasses(manager, (step) => (reader ? optionsOf(reader.config, step) : {})));
  return 0;
}

export function newCommand({ manager, output }: Run, words: readonly string[]): number {
  const [kind, folder, ...rest] = parseWords('new', words, {}).positionals;
  if (kind !== 'pass' || folder === undefined || rest.length > 0)
    misuse("'weft new' takes 'pass' and a name.");
  const host = { stdout() {}, stderr() {} };
  const shell = new Shell({ manager, host, version: '', commands: (own) => pluginCommands(manager, own) });
  const name = scaffoldPass(manager, folder, shell.interp.commandNames());
  output.line(
    `Made the pass '${name}' in ${path.join(folder, 'pass.ts')}. In that folder, 'npm test' checks it.`,
  );
  return 0;
}

/** Loads files that use `node:test`, which runs them and sets the exit status once the event loop is free. */
export function testCommand(_run: Run, words: readonly string[]): undefined {
  const { positionals } = parseWords('test', words, {});
  const files =
    positionals.length > 0
      ? positionals
      : globSync('**/*.test.?([cm])[jt]s', { ignore: '**/node_modules' }).sort();
  if (files.length === 0)
    throw new WeftError('Plugin 1-12', `There is no *.test.ts or *.test.js file in '${process.cwd()}'.`);
  for (const file of files) new UserModule(path.resolve(file));
}
