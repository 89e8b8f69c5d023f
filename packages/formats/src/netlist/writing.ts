// What the commands that write netlists have in common.

import fs from 'node:fs';
import path from 'node:path';
import { TRISTATE, type Library, type Primitive } from '@weft/device';
import { WeftError } from '@weft/ir';
import { fileKind, flag, type PassContext } from '@weft/pipeline';
import { z } from 'zod';
import { FIRST_SIGNAL, modulesUnder, type Component, type Module } from './module.ts';

type FileOptions = { file: z.ZodString; force: ReturnType<typeof flag>; cell: z.ZodOptional<z.ZodString> };

export const fileOptions = (description: string): FileOptions => ({
  file: z.string().min(1).meta({ description, positional: true }),
  force: flag('Replace a file that exists'),
  cell: z.string().min(1).optional().describe('Write only this hierarchical cell'),
});

/** Those that Verilog and VHDL share. */
export const hdlOptions = {
  lib: flag('Put the primitives in a file of their own, NAME_primitives'),
  portDiffBuffers: flag('With -mode port, keep the differential buffers'),
  writeAllOverrides: flag('Write the parameters that have their default values too', { takesTruth: true }),
  renameTop: z.string().min(1).optional().describe('Another name for the top'),
  prefix: z
    .string()
    .optional()
    .describe(
      "Put this before the name of each module under the top. With -rename_top, it is by default that name and '_'",
    ),
  includeXilinxLibs: flag('Add a simulation model of each primitive that the netlist uses'),
};

export const fileNameOf = (name: string): string => name.replace(/[^\w$-]/g, '_');

/** `given`, or else a file in the folder of that name. The first of the extensions is the usual one. */
export function fileOrFolder(given: string, top: string, extensions: readonly string[]): string {
  const isFile = extensions.includes(path.extname(given).toLowerCase());
  return isFile ? given : path.join(given, fileNameOf(top) + extensions[0]);
}

export const primitivesFile = (file: string): string => file.replace(/\.\w+$/, '_primitives$&');

/** Writes none of the files if one of them is in the way. `folder` is made if it is absent. */
export function writeFiles(
  context: PassContext,
  files: readonly (readonly [name: string, text: string])[],
  { force, folder }: { force: boolean; folder?: string },
): void {
  const taken = files.find(([name]) => !force && fileKind(path.resolve(context.cwd, name)));
  if (taken) throw new WeftError('Verilog 1-3', `'${taken[0]}' exists. Use -force to replace it.`);
  try {
    if (folder !== undefined) fs.mkdirSync(path.resolve(context.cwd, folder), { recursive: true });
  } catch {
    const text = `'${folder}' does not end in ${path.extname(files[0][0])}, and cannot be made a folder.`;
    throw new WeftError('Verilog 1-2', text);
  }
  for (const [name, text] of files) context.writeFile(name, text);
}

/** In order of name. A tristate driver is none, since the HDLs have their own. */
export function primitivesUnder(top: Module, library: Library): Primitive[] {
  const types = new Set(modulesUnder(top).flatMap(({ components }) => components.map(({ type }) => type)));
  const names = [...types].filter((type): type is string => typeof type === 'string' && type !== TRISTATE);
  return names.sort().flatMap((type) => library.primitives.get(type) ?? []);
}

/** The ports of a flat module alone, or with the buffers that join two of them and the wires on those. */
export function portsOnly(flat: Module, library: Library, withDifferential: boolean): Module {
  const isDifferential = ({ type, pins }: Component): boolean => {
    const primitive = typeof type === 'string' ? library.primitives.get(type) : undefined;
    return [...pins.keys()].filter((pin) => primitive?.pins[pin].pad).length > 1;
  };
  const components = withDifferential ? flat.components.filter(isDifferential) : [];
  const used = new Set(
    components.flatMap(({ pins }) => [...pins.values()]).filter((signal) => signal >= FIRST_SIGNAL),
  );
  // Each of the other ports is left on a signal of its own.
  const ports = flat.ports.map((port, at) => (used.has(port.signal) ? port : { ...port, signal: -1 - at }));
  return { ...flat, ports, components, wires: flat.wires.filter(({ signal }) => used.has(signal)) };
}

export function checkPortOptions(command: string, isPortMode: boolean, portDiffBuffers: boolean): void {
  if (portDiffBuffers && !isPortMode)
    throw new WeftError('Verilog 1-5', `${command} -port_diff_buffers needs -mode port.`);
}

export function missingModels(command: string, types: readonly string[]): WeftError {
  const text = `${command} -include_xilinx_libs cannot be honoured: Weft has no model of ${types.join(', ')}. Leave it out, and use the vendor's library.`;
  return new WeftError('Verilog 1-6', text);
}
