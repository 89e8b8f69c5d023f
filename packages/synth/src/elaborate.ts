import fs from 'node:fs';
import path from 'node:path';
import type { Library, Part, SynthesisRecipe } from '@weft/device';
import { busesOf, isLibraryModule, parseYosysJson, printStub } from '@weft/formats';
import { nameList, once, rows, WeftError, type SourceFile } from '@weft/ir';
import { fileKind, readText, type Log, type PassContext } from '@weft/pipeline';
import { Declarations } from './declarations.ts';
import type { Diagnostic } from './diagnostics.ts';
import { readSlang, readVerilog, type FrontEnd } from './front-ends.ts';
import { isInitialiser, markHighImpedance, Z_WARNING, type Place } from './high-impedance.ts';
import { isNetlist, type Netlists } from './netlists.ts';
import { Outline } from './outline.ts';
import { defineDirectives, parseGenerics } from './overrides.ts';
import { BY_POSITION } from './rtl/black-boxes.ts';
import { Shell, TOP, YosysFailure } from './shell.ts';
import { SimulationTasks } from './simulation-tasks.ts';
import { SourceView } from './source-view.ts';
import { readMixed } from './vhdl/mixed.ts';
import { xpmSources } from './xpm.ts';

/** slang cannot keep an instance apart that is referred into, or whose modport has a routine or an expression. */
const NEEDS_FLATTENING = /module boundary|^(Internal frontend error|Feature unimplemented)/;
/** Ways to write a register that Vivado and Yosys's reader take. */
const ONLY_SLANG_REFUSES =
  /^(Simple if-else pattern expected|Condition cannot be matched to any signal|(Non-b|B)locking assignment to variable .* is not supported after)/;
const BLACK_BOX_MARKS = ['black_box', 'syn_black_box'];

export interface Elaboration {
  readonly sources: readonly SourceFile[];
  readonly top?: string;
  readonly generics: readonly string[];
  readonly defines: readonly string[];
  readonly includeDirs: readonly string[];
  readonly part: Part;
  readonly recipe: SynthesisRecipe;
  readonly keepsHierarchy?: boolean;
  /** Whether a VHDL assertion of severity `error` stops synthesis. */
  readonly asserts?: boolean;
  /** Verilog modules that stand for VHDL entities. */
  readonly stubs?: string;
  /** These define modules that the HDL need not declare. */
  readonly netlists: Netlists;
  /** Work for this thread while Yosys starts on another. */
  meanwhile?(): void;
}

export interface Elaborated {
  readonly yosys: Shell;
  readonly top: string;
  /** Made on first use. */
  outline(): Outline;
  /** Whether the family declares this module, as it does some primitives that Weft lacks. */
  isDeclared(module: string): boolean;
  hasNetlist(module: string): boolean;
}

export function reportWarnings(yosys: Shell, log: Log): void {
  const distinct = new Map(yosys.warnings.splice(0).map((warning) => [JSON.stringify(warning), warning]));
  for (const { id, text, location } of distinct.values()) log.warning(id ?? 'Synth 1-15', text, location);
}

function start(
  job: Elaboration,
  top: string,
  context: PassContext,
  frontEnd: FrontEnd,
  view: SourceView,
  primitives: Declarations,
): Shell {
  const files = job.sources
    .filter(({ language }) => language.endsWith('verilog'))
    .map((source) => ({ ...source, virtual: view.mountFile(source.path) }));
  const folders = [...job.includeDirs, '.', ...files.map((file) => path.dirname(file.path))];
  const includes = folders
    .map((folder) => `-I ${view.mountFolder(path.resolve(context.cwd, folder))}`)
    .join(' ');
  // An absolute path would reach the names that Yosys makes up, and through them the result.
  const hide = (text: string): string =>
    path.isAbsolute(text) && fileKind(text) === 'file' ? view.mountFile(text) : text;
  const generics = parseGenerics(job.generics, hide);
  const defines = defineDirectives(job.defines);

  const sizes = job.sources
    .filter(isHdl)
    .map((file) => (fileKind(file.path) === 'file' ? fs.statSync(file.path).size : 0));
  const sourceBytes = sizes.reduce((sum, size) => sum + size, 0);
  const yosys = new Shell(view, context, sourceBytes);
  try {
    job.meanwhile?.();
    const declarations = primitives.text(yosys);
    yosys.run(`read_verilog -lib ${yosys.provide(declarations)}`);
    for (const { path: file, language } of job.sources)
      if (language === 'json') readNetlist(yosys, file, job.part.library);
    for (const name of frontEnd(yosys, {
      top,
      files,
      includes,
      defines,
      declarations,
      stubs: job.stubs ?? '',
      generics,
      primitives,
    })) {
      const text = `-generic ${name} is not used: module '${top}' has no such parameter.`;
      yosys.warnings.push({ id: 'Synth 1-5', severity: 'warning', text });
    }
    return yosys;
  } catch (error) {
    yosys.close();
    throw error;
  }
}

/** Reads the sources once more, with marks, if slang has lost a `z` in them. */
function withHighImpedance(attempt: (view: SourceView) => Shell, cwd: string, tasks: SimulationTasks): Shell {
  const placeOf = ({ location, column = 1 }: Diagnostic): Place => ({ line: location?.line ?? 1, column });
  const takeLost = ({ warnings, view }: Shell): Diagnostic[] => {
    const all = warnings.splice(0);
    warnings.push(...all.filter(({ text }) => !Z_WARNING.test(text)));
    const harmless = (at: Diagnostic): boolean =>
      !!at.location && isInitialiser(view.text(at.location.file), placeOf(at));
    return all.filter((warning) => Z_WARNING.test(warning.text) && !harmless(warning));
  };
  let yosys = attempt(new SourceView(cwd, (text, file) => tasks.remove(text, file)));
  let lost = takeLost(yosys);
  if (lost.length === 0) return yosys;
  yosys.close();
  const places = (file: string): Place[] =>
    lost.filter(({ location }) => location?.file === file).map(placeOf);
  try {
    yosys = attempt(
      new SourceView(cwd, (text, file) => markHighImpedance(tasks.remove(text, file), places(file))),
    );
    lost = takeLost(yosys);
    if (lost.length === 0) return yosys;
  } catch (error) {
    if (!(error instanceof YosysFailure)) throw error;
  }
  const text =
    "A high-impedance value is not supported here. Write it as a literal, such as 'z, where it is assigned.";
  throw new WeftError('Synth 1-18', text, lost[0].location);
}

export function isHdl({ language }: SourceFile): boolean {
  return language.endsWith('verilog') || language === 'vhdl';
}

/** A black box for each netlist that the HDL does not declare, by its name. */
function stubsOf({ netlists, part }: Elaboration, top: string, outline: () => Outline): Map<string, string> {
  const names = netlists
    .names()
    .filter((name) => name !== top && !part.library.primitives.has(name) && !outline().declares(name));
  const first = { name: BY_POSITION, direction: 'in' as const, bits: [] };
  return new Map(
    names.map((name) => [
      name,
      printStub(name, [first, ...busesOf(rows(netlists.design(name, part).netlist.ports))]),
    ]),
  );
}

function readNetlist(yosys: Shell, file: string, library: Library): void {
  const modules = [...parseYosysJson(readText(file), file)].filter(
    ([name, module]) => !isLibraryModule(module) && !library.primitives.has(name),
  );
  yosys.run(`read_json ${yosys.provide(JSON.stringify({ modules: Object.fromEntries(modules) }))}`);
}

/** Where two readers stop at about the same place, slang says more. Elsewhere it may be only stricter. */
function clearest(first: readonly Diagnostic[], later: readonly Diagnostic[]): readonly Diagnostic[] {
  const [{ location: a, text }, { location: b }] = [first[0], later[0]];
  const near = a?.file === b?.file && Math.abs((a?.line ?? 0) - (b?.line ?? 0)) <= 2;
  return b && (!a || (near && /^Syntax error|task/.test(text))) ? later : first;
}

/** The job with the XPM macros that `texts` name, if it lacks any. */
function withMacros(job: Elaboration, texts: readonly string[]): Elaboration | undefined {
  const outline = once(() => new Outline(job.sources));
  const macros = xpmSources(texts, (name) => outline().declares(name));
  return macros.length > 0 ? { ...job, sources: [...job.sources, ...macros] } : undefined;
}

/** Tries each reader that could take the sources, until one does. */
function read(
  job: Elaboration,
  top: string,
  context: PassContext,
  primitives: Declarations,
  tasks = new SimulationTasks(),
): Shell {
  const systemVerilog = job.sources.some(({ language }) => language === 'systemverilog');
  const queue = systemVerilog ? [readSlang(true)] : [readVerilog, readSlang(true)];
  const flat = readSlang(false);
  let errors: readonly Diagnostic[] = [];
  for (const frontEnd of queue) {
    try {
      const yosys = withHighImpedance(
        (view) => start(job, top, context, frontEnd, view, primitives),
        context.cwd,
        tasks,
      );
      yosys.warnings.push(...tasks.ignored);
      if (frontEnd === flat && job.keepsHierarchy) {
        const text = '-flatten_hierarchy none cannot be honoured: the sources refer into other instances.';
        throw new WeftError('Synth 1-24', text);
      }
      return yosys;
    } catch (error) {
      if (!(error instanceof YosysFailure)) throw error;
      const known = tasks.ignored.length;
      const standing = tasks.sift(error.errors);
      if (primitives.learn(error.errors) || tasks.ignored.length > known)
        return read(job, top, context, primitives, tasks);
      // An included file or a macro may name one that the sources do not.
      const fuller = withMacros(
        job,
        error.errors.map(({ text }) => text),
      );
      if (fuller) return read(fuller, top, context, primitives, tasks);
      const found = (standing.length > 0 ? standing : error.errors).map((entry) => explain(entry, job, top));
      const mentions = (pattern: RegExp): boolean => found.some(({ text }) => pattern.test(text));
      if (frontEnd !== flat && mentions(NEEDS_FLATTENING)) queue.push(flat);
      else errors = errors.length > 0 ? clearest(errors, found) : found;
      if (!queue.includes(readVerilog) && found.every(({ text }) => ONLY_SLANG_REFUSES.test(text)))
        queue.push(readVerilog);
      if (mentions(/not found|Cannot find the file|no module/)) break;
    }
  }
  for (const { text, location } of errors.slice(0, -1)) context.log.error('Synth 1-1', text, location);
  throw new YosysFailure(errors);
}

/** Yosys gives no place for an error about an instance. */
function explain(error: Diagnostic, job: Elaboration, top: string): Diagnostic {
  const [, module, instance] = /^Module '(.*?)' .*?(?:instance|cell) '(.*?)'/.exec(error.text) ?? [];
  const missingTop =
    (module === top && instance === 'root') || /is not a valid top-level module/.test(error.text);
  if (error.location || !(module || missingTop)) return error;
  const outline = new Outline(job.sources);
  if (!missingTop) return { ...error, location: outline.locateInstance(module, instance) };
  const roots = outline.roots();
  // An earlier error has said why.
  if (roots.includes(top)) return { ...error, text: `Module '${top}' could not be read.` };
  return {
    ...error,
    text: `There is no module '${top}' to be the top.${roots.length > 0 ? ` Candidates: ${nameList(roots)}.` : ''}`,
  };
}

function readWithVhdl(
  job: Elaboration,
  top: string,
  context: PassContext,
  primitives: Declarations,
  outline: Outline,
): Shell {
  const bare = (): Shell =>
    start({ ...job, generics: [] }, top, context, () => [], new SourceView(context.cwd), primitives);
  return readMixed(
    {
      ...job,
      top,
      outline,
      asserts: job.asserts ?? false,
      dataFolders: job.includeDirs.map((folder) => path.resolve(context.cwd, folder)),
      start: bare,
      declarations() {
        const yosys = new Shell(new SourceView(context.cwd), context, 0);
        const text = primitives.text(yosys);
        yosys.close();
        return text;
      },
      read: (root, stubs) =>
        read({ ...job, stubs, generics: root === top ? job.generics : [] }, root, context, primitives),
    },
    context,
  );
}

/** Reads the sources into a Yosys that then holds the design as one word-level module. */
export function elaborate(job: Elaboration, context: PassContext): Elaborated {
  if (!job.sources.some(isHdl))
    throw new WeftError(
      'Synth 1-2',
      'There are no HDL sources. Run read_verilog or read_vhdl first, or link_design for a netlist.',
    );
  let scanned: Outline | undefined;
  const outline = (): Outline => (scanned ??= new Outline(job.sources));
  const hasVhdl = job.sources.some(({ language }) => language === 'vhdl');
  const named = job.top ?? outline().soleRoot();
  const top = hasVhdl ? outline().spelling(named) : named;
  if (!/^[A-Za-z_][\w$]*$/.test(top))
    throw new WeftError('Synth 1-3', `-top must be a plain module name, not '${top}'.`);
  for (const folder of job.includeDirs) {
    if (!fileKind(path.resolve(context.cwd, folder)))
      context.log.warning('Synth 1-6', `The include folder '${folder}' does not exist.`);
  }
  // Primitives are named in upper case, and VHDL may have them in any.
  const texts = job.sources
    .filter((source) => !isNetlist(source))
    .map(({ path: file, language }) => (language === 'vhdl' ? readText(file).toUpperCase() : readText(file)));
  const stubs = stubsOf(job, top, outline);
  const primitives = new Declarations(
    job.part.library,
    job.recipe,
    texts,
    (name) => outline().isEmpty(name),
    stubs,
  );
  const whole = withMacros(job, texts) ?? job;
  const yosys = hasVhdl
    ? readWithVhdl(whole, top, context, primitives, outline())
    : read(whole, top, context, primitives);
  yosys.run(
    // The top is what the user asked to build, whatever it says of itself.
    `blackbox ${BLACK_BOX_MARKS.map((mark) => `A:${mark} A:${mark.toUpperCase()}`).join(' ')} %% ${TOP} %d`,
    'proc -noopt',
    'delete t:$print t:$check t:$assert t:$assume t:$cover t:$live t:$fair t:$specify2 t:$specify3 t:$specrule',
    // Flattening forgets which wires were ports, and would stop at Yosys's own spelling of KEEP_HIERARCHY.
    'setattr -set weft_port "input" i:*',
    'setattr -set weft_port "output" o:*',
    'setattr -set weft_port "inout" i:* o:* %i',
    'attrmap -rename keep_hierarchy KEEP_HIERARCHY',
    'attrmap -modattr -rename keep_hierarchy KEEP_HIERARCHY',
    'flatten -separator /',
  );
  primitives.restore(yosys);
  const hasNetlist = (module: string): boolean => job.netlists.find(module) !== undefined;
  return { yosys, top, outline, hasNetlist, isDeclared: (module) => primitives.declared.has(module) };
}
