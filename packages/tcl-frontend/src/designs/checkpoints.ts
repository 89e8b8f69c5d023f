import fs from 'node:fs';
import path from 'node:path';
import {
  encodeCheckpoint,
  extractInstance,
  fillBlackBox,
  readCheckpoint,
  readRawCheckpoint,
  type ConstraintText,
  type RawCheckpoint,
} from '@weft/formats';
import { lookup, reached, rows, WeftError, withFields, type Design } from '@weft/ir';
import { flag, Log, type PassManager } from '@weft/pipeline';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { applyConstraints } from '../constraints/apply.ts';
import { applyProjectConstraints, type Opening } from '../projects/build.ts';
import { readSources } from '../projects/read.ts';
import type { Session } from '../session.ts';
import { designObject, openDesign } from './open-designs.ts';

const EXTENSION = '.dcp';

type Context = Parameters<typeof readRawCheckpoint>[1];

function contextOf({ surroundings, log }: Session): Context {
  return { part: (name) => surroundings.part(name), log };
}

/** As `write_checkpoint` adds the extension, so may a reader. */
export function checkpointPath({ interp }: Session, name: string): string {
  const file = path.resolve(interp.cwd, name);
  return path.extname(file) === '' && fs.existsSync(file + EXTENSION) ? file + EXTENSION : file;
}

function onPart(session: Session, design: Design, name: string, file: string): Design {
  const [own, asked] = [design.part, name].map((part) => session.surroundings.part(part));
  if (own.name === asked.name) return design;
  const isLaidOut = reached(design, 'packed') || design.previous !== undefined;
  if (own.family === asked.family && !isLaidOut) return withFields(design, { part: asked.name });
  const reason = isLaidOut ? 'is placed on' : 'holds the primitives of';
  throw new WeftError('Checkpoint 1-5', `-part ${name} cannot apply: '${file}' ${reason} ${own.name}.`);
}

export function loadCheckpoint(
  session: Session,
  file: string,
  part?: string,
  log = session.log,
): RawCheckpoint {
  const checkpoint = readRawCheckpoint(file, { ...contextOf(session), log }, part);
  return part === undefined
    ? checkpoint
    : { ...checkpoint, design: onPart(session, checkpoint.design, part, file) };
}

function applyArchived(session: Session, { file, text }: ConstraintText, isSealed: boolean): void {
  session.archived.set(file, text);
  try {
    applyConstraints(session, { path: file, format: 'xdc' });
  } catch (error) {
    // A sealed design cannot be built, so a constraint that is missing from it does no harm.
    if (!isSealed || !(error instanceof Error)) throw error;
    session.log.critical('Checkpoint 1-15', `'${file}' is not applied: ${error.message}`);
  } finally {
    session.archived.delete(file);
  }
}

function open(session: Session, { design, passes, vivado }: RawCheckpoint): void {
  if (session.reading) throw new WeftError('Constraints 1-2', 'A constraint file cannot open a checkpoint.');
  openDesign(session, design, passes);
  for (const xdc of vivado?.xdc ?? []) applyArchived(session, xdc, vivado?.isSealed === true);
}

export function openCheckpoint(
  session: Session,
  file: string,
  { name, part }: { readonly name?: string; readonly part?: string },
): void {
  const checkpoint = loadCheckpoint(session, file, part);
  const { design } = checkpoint;
  open(session, { ...checkpoint, design: name === undefined ? design : withFields(design, { name }) });
}

function openAsLinked(
  session: Session,
  checkpoint: RawCheckpoint,
  constraints?: Opening['constraints'],
): void {
  open(session, checkpoint);
  applyProjectConstraints(session, constraints);
}

/**
 * Stands in for `link_design` where a checkpoint is the top and needs nothing linked into it, since that keeps
 * its placement and routes. It says whether it did.
 */
export function linkCheckpoint(session: Session, { sources, options, constraints }: Opening): boolean {
  const { pending } = session.state;
  const { top, part, name, mode } = options as Record<string, string | undefined>;
  const files = sources.filter(({ language }) => language === 'checkpoint').map((source) => source.path);
  const netlists = sources.filter(({ language }) => !language.endsWith('verilog'));
  if (files.length === 0 || (top === undefined && netlists.length > files.length)) return false;
  for (const file of files.toReversed()) {
    const checkpoint = loadCheckpoint(session, file, file === pending?.path ? pending.part : undefined);
    const { design } = checkpoint;
    if (top !== undefined && design.top !== top) continue;
    const needsLinking =
      netlists.length > 1 && rows(design.netlist.instances).some(({ blackBox }) => blackBox);
    const isModule =
      design.outOfContext && mode !== 'out_of_context' && (top !== undefined || files.length > 1);
    if (needsLinking || isModule) return false;
    const moved = part === undefined ? design : onPart(session, design, part, file);
    const named = withFields(moved, { name: name ?? design.name });
    openAsLinked(session, { ...checkpoint, design: named }, constraints);
    return true;
  }
  return false;
}

function instanceNamed({ design, state }: Session, name: string): string {
  const found = [`${state.instance}/${name}`, name].find((full) => lookup(design.netlist.instances, full));
  if (found !== undefined) return found;
  throw new WeftError(
    'Checkpoint 1-7',
    `-cell needs a hierarchical cell, and there is none named '${name}'.`,
  );
}

function guideBy(
  manager: PassManager,
  session: Session,
  options: { file: string; force: boolean; optional: boolean },
): void {
  const passes = [...session.state.passes];
  const settings = { seed: 0, cwd: session.interp.cwd, record: passes.push.bind(passes) };
  session.update({ design: manager.runPass(session.design, { pass: 'reuse', options }, settings), passes });
}

const fileOption = (): z.ZodString =>
  z
    .string()
    .min(1)
    .meta({ description: `The checkpoint. With no extension, ${EXTENSION} is added`, positional: true });
const partOption = (): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe('Another part of the same family, for a design that is not placed');

export function checkpointCommands(manager: PassManager): Command[] {
  return [
    defineCommand({
      name: 'write_checkpoint',
      summary: 'Save the whole design at any stage, and give the name of the file',
      differs: "The file is in Weft's own format, which Vivado cannot open. It has no -encrypt or -key.",
      options: () =>
        z.object({
          force: flag('Replace a file that exists'),
          cell: z.string().optional().describe('Save the netlist of this instance alone, out of context'),
          incrementalSynth: flag('Add data for incremental synthesis', {
            noEffect: 'Weft keeps that in its cache',
          }),
          noxdef: flag('Leave out placement and routing. Only for a design that has neither'),
          file: fileOption(),
        }),
      run(session, { force, cell, noxdef, file: name }) {
        const context = contextOf(session);
        const file = path.resolve(session.interp.cwd, path.extname(name) ? name : name + EXTENSION);
        const whole = session.design;
        const design =
          cell === undefined ? whole : extractInstance(whole, instanceNamed(session, cell), context);
        if (noxdef && reached(design, 'packed'))
          throw new WeftError(
            'Checkpoint 1-9',
            '-noxdef cannot be honoured. Run place_design -unplace first.',
          );
        if (!force && fs.existsSync(file))
          throw new WeftError('Checkpoint 1-8', `'${file}' exists. Use -force to replace it.`);
        manager.writeFile(file, encodeCheckpoint({ design, passes: session.state.passes }, context));
        return file;
      },
    }),
    defineCommand({
      name: 'open_checkpoint',
      summary: 'Open a checkpoint as the current design',
      differs: 'Of a checkpoint that Vivado wrote, it reads no placement, routing or encrypted netlist.',
      options: () =>
        z.object({
          part: partOption(),
          name: z
            .string()
            .min(1)
            .optional()
            .describe('A name for it, so that it replaces no open design of its own name'),
          ignoreTiming: flag('Do not load timing data', {
            noEffect: 'a checkpoint holds constraints, and timing is computed',
          }),
          file: fileOption(),
        }),
      run(session, { part, name, file }) {
        openCheckpoint(session, checkpointPath(session, file), { name, part });
        return designObject(session);
      },
    }),
    defineCommand({
      name: 'read_checkpoint',
      summary:
        'Add a checkpoint for link_design or synth_design. It opens by itself if a command needs a design first',
      differs: 'It has no -reuse_objects or -fix_objects.',
      options: () =>
        z.object({
          part: partOption(),
          cell: z.string().optional().describe('Fill this black box of the open design with its netlist'),
          strict: flag('With -cell, the ports must match the pins exactly'),
          incremental: flag('Let the placement and routing of the open design go on from its layout'),
          autoIncremental: flag(
            'As -incremental, but a checkpoint that cannot guide the design gives only a warning',
          ),
          forceIncr: flag('With -incremental, do so however few cells match'),
          directive: z.enum(['RuntimeOptimized', 'TimingClosure', 'Quick']).optional().meta({
            description: 'What an incremental run aims at',
            noEffect: 'place_design and route_design set the effort',
          }),
          file: fileOption(),
        }),
      run(session, { part, cell, strict, incremental, autoIncremental, forceIncr: force, file: name }) {
        const file = checkpointPath(session, name);
        const context = contextOf(session);
        if (incremental || autoIncremental) {
          if (cell !== undefined)
            throw new WeftError('Tcl 1-2', 'read_checkpoint takes -cell or -incremental.');
          return guideBy(manager, session, { file, force, optional: autoIncremental });
        }
        if (cell !== undefined) {
          const inner = readCheckpoint(file, context).design;
          session.design = fillBlackBox(session.design, instanceNamed(session, cell), inner, context, {
            strict,
          });
          return;
        }
        // A fault is best told here. The messages come when it is opened.
        loadCheckpoint(session, file, part, new Log(() => {}));
        readSources(session, [file], () => ({ FILE_TYPE: 'Design Checkpoint' }), true);
        const pending = {
          path: file,
          part,
          open: () => openAsLinked(session, loadCheckpoint(session, file, part)),
        };
        session.update({ pending });
        if (session.isOpen)
          session.log.warning(
            'Checkpoint 1-16',
            `The open design stays current. link_design or open_checkpoint opens '${file}'.`,
          );
      },
    }),
  ];
}
