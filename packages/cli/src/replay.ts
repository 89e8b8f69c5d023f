// `weft replay`. A reproducer may come from a stranger, so the pass sees only the files that it holds,
// writes nothing, and is Weft's own unless the user says otherwise.

import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseCheckpoint } from '@weft/formats';
import { nameList, WeftError, withFields } from '@weft/ir';
import { originOf, readBytes, setOutside, type Outside, type PassManager } from '@weft/pipeline';
import { verifyPlugin } from '@weft/verify';
import { z } from 'zod';
import { loadPasses } from './extend/index.ts';
import { interruptible } from './interrupt.ts';
import { internalError, REPRODUCER, type Reproducer } from './reproducer.ts';
import type { Run } from './run.ts';
import { misuse, parseWords } from './subcommand.ts';

/** Unpacked. It is near the longest text that Node holds. */
const MAX_MEBIBYTES = 500;

/** Text from the file, with nothing in it that steers a terminal. */
const shown = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

function schema(): z.ZodType<Reproducer> {
  const text = z.string();
  const name = text.regex(/^\P{Cc}*$/u);
  const inside = name.refine((file) => file.split('/').every((step) => /^(?!\.\.?$)[^\\:]+$/.test(step)));
  return z.object({
    format: z.literal(REPRODUCER.format),
    version: z.literal(REPRODUCER.version),
    weft: name,
    pass: z.object({ name, version: name }),
    options: z.record(text, z.unknown()),
    seed: z.number(),
    cwd: text,
    error: z.object({ id: name, text }),
    checkpoint: text,
    sourcesOnly: z.object({ part: name }).optional(),
    files: z.record(text, text),
    kinds: z.record(text, z.enum(['file', 'folder'])),
    realPaths: z.record(text, text),
    variables: z.record(text, text),
    plugin: z.object({ entry: inside, files: z.record(inside, text) }).optional(),
  });
}

function read(file: string): Reproducer {
  const refuse = (reason: string): never => {
    throw new WeftError('Replay 1-1', `Cannot replay '${file}': ${reason}.`);
  };
  const bytes = readBytes(file);
  let value: unknown;
  try {
    value = JSON.parse(gunzipSync(bytes, { maxOutputLength: MAX_MEBIBYTES * 2 ** 20 }).toString());
  } catch (error) {
    if (error instanceof RangeError) refuse(`it unpacks to more than the limit of ${MAX_MEBIBYTES} MiB`);
    refuse('it is damaged, or is not a reproducer');
  }
  const stamp = z.object({ format: z.literal(REPRODUCER.format), version: z.int() }).safeParse(value).data;
  if (!stamp) refuse('it is not a reproducer');
  else if (stamp.version > REPRODUCER.version)
    refuse(`its format is version ${stamp.version}, and this Weft reads up to ${REPRODUCER.version}`);
  const { data, error } = schema().safeParse(value);
  return data ?? refuse(`its field '${shown(error.issues[0].path.join('.'))}' is wrong`);
}

/** The machine as the pass found it. What it did not ask about then is absent now. */
function recorded({ files, kinds, realPaths, variables }: Reproducer): Outside {
  const own = <T>(answers: Readonly<Record<string, T>>, key: string): T | undefined =>
    Object.hasOwn(answers, key) ? answers[key] : undefined;
  const kind: Outside['kind'] = (file) =>
    own(kinds, file) ?? (Object.hasOwn(files, file) ? 'file' : undefined);
  return {
    bytes(file) {
      const contents = own(files, file);
      if (contents === undefined) throw new Error('the reproducer does not hold it');
      return Buffer.from(contents, 'base64');
    },
    kind,
    realPath: (file) => own(realPaths, file) ?? (kind(file) && file),
    variable: (name) => own(variables, name),
  };
}

/** Unpacks into `folder`, and gives the main module. */
function unpackPlugin({ entry, files }: NonNullable<Reproducer['plugin']>, folder: string): string {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return path.join(folder, entry);
}

function checkConsent(
  { pass: { name }, plugin }: Reproducer,
  manager: PassManager,
  isPluginGiven: boolean,
): void {
  if (plugin && !isPluginGiven) {
    const files = nameList(Object.keys(plugin.files));
    const ways =
      'Give --plugin with your own copy, or --trust to run the copy in the file with all your rights';
    throw new WeftError('Replay 1-2', `Pass '${name}' is a plug-in's code (${files}). ${ways}.`);
  }
  const pass = manager.passes.get(name);
  if (pass && originOf(pass) === 'built in' && !pass.cacheable) {
    const text = `Pass '${name}' can reach past the reproducer, to files or to Tcl. Give --trust to run it.`;
    throw new WeftError('Replay 1-2', text);
  }
}

function rerun({ manager, output }: Run, reproducer: Reproducer, file: string): void {
  const { pass, options, seed, cwd, error, sourcesOnly } = reproducer;
  const stored = parseCheckpoint(Buffer.from(reproducer.checkpoint, 'base64'), file, manager).design;
  const design = sourcesOnly ? withFields(stored, { stage: 'sources', ...sourcesOnly }) : stored;
  output.line(
    `Replaying pass '${pass.name}' ${pass.version} from Weft ${reproducer.weft}, with seed ${seed}.`,
  );
  output.line(`It failed with: [${error.id}] ${shown(error.text)}`);
  const version = manager.passes.get(pass.name)?.version ?? pass.version;
  if (version !== pass.version) manager.log.info('Replay 1-3', `The pass is now at version ${version}.`);
  if (error.id.startsWith('Verify ')) manager.add(verifyPlugin());
  manager.cache = undefined;
  manager.explain = (failure) =>
    failure.error instanceof WeftError ? undefined : internalError(failure.error, pass.name);
  const writeFile = (name: string): void => output.line(`The pass would write '${shown(name)}'.`);
  const machine = setOutside(recorded(reproducer));
  try {
    const call = { pass: pass.name, options };
    interruptible(() => manager.runPass(design, call, { seed, cwd, writeFile }));
  } finally {
    manager.abandon();
    setOutside(machine);
  }
  output.line(`Pass '${pass.name}' ended with no fault.`);
}

/** It gives the exit status, which is 0 only if the pass no longer fails. */
export function replayCommand(run: Run, words: readonly string[]): number {
  const flags = { trust: { type: 'boolean' }, plugin: { type: 'string' } } as const;
  const { values, positionals } = parseWords('replay', words, flags);
  if (positionals.length !== 1) misuse("'weft replay' takes one reproducer.");
  const [file] = positionals;
  let unpacked: string | undefined;
  try {
    const reproducer = read(file);
    if (values.plugin !== undefined) {
      const builtIn = run.manager.passes.get(reproducer.pass.name);
      loadPasses(run.manager, values.plugin, process.cwd());
      if (reproducer.plugin && run.manager.passes.get(reproducer.pass.name) === builtIn)
        throw new WeftError(
          'Replay 1-4',
          `The plug-in '${values.plugin}' has no pass '${reproducer.pass.name}'.`,
        );
    }
    if (!values.trust) checkConsent(reproducer, run.manager, values.plugin !== undefined);
    else if (reproducer.plugin && values.plugin === undefined) {
      try {
        unpacked = path.resolve(fs.mkdtempSync('weft-replay-'));
        loadPasses(run.manager, unpackPlugin(reproducer.plugin, unpacked), unpacked);
      } catch (error) {
        if (error instanceof WeftError) throw error;
        throw new WeftError('Replay 1-5', `Cannot unpack the plug-in here: ${(error as Error).message}.`);
      }
    }
    rerun(run, reproducer, file);
    return 0;
  } catch (error) {
    return run.fail(error);
  } finally {
    if (unpacked) fs.rmSync(unpacked, { recursive: true, force: true });
  }
}
