import { WeftError, type SourceFile } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { listOf, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { applyConstraints } from '../constraints/apply.ts';
import { existingFiles, hdlLanguage } from '../files.ts';
import { leaves } from '../objects/resolve.ts';
import { word } from '../parameters.ts';
import type { ConstraintFile, Session } from '../session.ts';

function fileList(): z.ZodArray<z.ZodType<Value>> {
  return z.array(word()).meta({ description: 'File names, or lists of them', positional: true });
}

/** A file that is read again keeps its place in the order. */
function addSources(session: Session, files: readonly SourceFile[]): Value {
  const byPath = new Map([...session.state.sources, ...files].map((file) => [file.path, file]));
  session.update({ sources: [...byPath.values()] });
  return listOf(files.map(({ path }) => path));
}

function addConstraints(
  session: Session,
  paths: readonly string[],
  how: Omit<ConstraintFile, 'path'>,
  keep = true,
): Value {
  const keyOf = ({ path, ref, cells }: ConstraintFile): string => JSON.stringify([path, ref, cells]);
  for (const path of paths) {
    const file = { ...how, path };
    // A file that another one reads is read again with it.
    if (keep && !session.reading) {
      const others = session.state.constraintFiles.filter((other) => keyOf(other) !== keyOf(file));
      session.update({ constraintFiles: [...others, file] });
    }
    if (session.isOpen) applyConstraints(session, file);
  }
  return listOf(paths);
}

export const inputCommands: readonly Command[] = [
  defineCommand({
    name: 'read_verilog',
    summary: 'Add Verilog or SystemVerilog files for synth_design',
    options: () =>
      z.object({
        library: z.string().optional().describe('The library that holds their modules'),
        sv: flag('Read them as SystemVerilog, as .sv and .svh files always are'),
        files: fileList(),
      }),
    run(session, { library, sv, files }) {
      const sources = existingFiles('read_verilog', files, session.interp.cwd).map((path): SourceFile => {
        const language = hdlLanguage(path);
        return { path, language: sv ? 'systemverilog' : language, ...(library && { library }) };
      });
      return addSources(session, sources);
    },
  }),
  defineCommand({
    name: 'read_edif',
    summary: 'Add EDIF netlists for link_design, or to fill black boxes in synth_design',
    differs: 'It reads no NGC file and no encrypted netlist.',
    options: () => z.object({ files: fileList() }),
    run(session, { files }) {
      const paths = existingFiles('read_edif', files, session.interp.cwd);
      const binary = paths.find((path) => /\.ng[co]$/i.test(path));
      if (binary)
        throw new WeftError(
          'EDIF 1-1',
          `'${binary}' is an NGC file. Weft reads only EDIF: convert it with ngc2edif.`,
        );
      return addSources(
        session,
        paths.map((path): SourceFile => ({ path, language: 'edif' })),
      );
    },
  }),
  defineCommand({
    name: 'read_json',
    summary: 'Add Yosys JSON netlists for link_design',
    options: () => z.object({ files: fileList() }),
    run(session, { files }) {
      const paths = existingFiles('read_json', files, session.interp.cwd);
      const netlists = paths.map((path): SourceFile => ({ path, language: 'json' }));
      return addSources(session, netlists);
    },
  }),
  defineCommand({
    name: 'read_xdc',
    summary: 'Apply XDC files to the open design, and to each one that is opened later',
    options: () =>
      z.object({
        unmanaged: flag('Run them as scripts, which may also write files and start programs'),
        ref: z.string().min(1).optional().describe('Apply them inside each instance of this module'),
        cells: z.array(word()).optional().describe('Apply them inside each of these instances'),
        mode: z
          .enum(['default', 'out_of_context'])
          .optional()
          .describe('out_of_context skips them in any other design'),
        noAdd: flag('Apply them to the open design only'),
        quietDiffPairs: flag('Hide warnings about differential pairs', { noEffect: 'Weft infers no pairs' }),
        files: fileList(),
      }),
    run(session, { unmanaged, ref, cells, mode, noAdd, files }) {
      const paths = existingFiles('read_xdc', files, session.interp.cwd);
      const pcf = paths.find((path) => /\.pcf$/i.test(path));
      if (pcf) throw new WeftError('Constraints 1-13', `'${pcf}' is a PCF file. Read it with read_pcf.`);
      if (noAdd && !session.isOpen)
        throw new WeftError('Common 1-10', 'read_xdc -no_add needs an open design.');
      const scope = {
        ref,
        cells: cells && leaves(cells).map(toStr),
        outOfContext: mode === 'out_of_context',
      };
      return addConstraints(session, paths, { format: unmanaged ? 'tcl' : 'xdc', ...scope }, !noAdd);
    },
  }),
  defineCommand({
    name: 'read_pcf',
    summary: 'Apply PCF pin files to the open design, and to each one that is opened later',
    options: () => z.object({ files: fileList() }),
    run: (session, { files }) =>
      addConstraints(session, existingFiles('read_pcf', files, session.interp.cwd), { format: 'pcf' }),
  }),
  defineCommand({
    name: 'set_part',
    summary: 'Choose the part for synth_design and link_design',
    options: () => z.object({ part: z.string().meta({ description: 'The part', positional: true }) }),
    run(session, { part }) {
      const { name } = session.surroundings.part(part);
      if (session.isOpen && session.part.name !== name) {
        const text = `The open design is for ${session.part.name}. Run close_design before choosing ${name}.`;
        throw new WeftError('Common 1-15', text);
      }
      session.update({ defaultPart: name });
      return name;
    },
  }),
];
