import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ice40 } from '@weft/ice40';
import { createDesign, rows, WeftError } from '@weft/ir';
import { createHarness } from '@weft/testing';
import { afterAll } from 'vitest';
import { synthPlugin } from '../src/index.ts';

export const PART = 'ice40up5k-sg48';
const LANGUAGES = { '.v': 'verilog', '.sv': 'systemverilog', '.json': 'json' };

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'weft-synth-')));
afterAll(() => fs.rmSync(root, { recursive: true }));

/** Writes files to a new folder. Those that end in .v, .sv or .json are the sources. */
export function project(files, prefix = 'design') {
  const folder = fs.mkdtempSync(path.join(root, prefix));
  const sources = [];
  for (const [name, text] of Object.entries(typeof files === 'string' ? { 'top.v': files } : files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
    const language = LANGUAGES[path.extname(name)];
    if (language) sources.push({ path: file, language });
  }
  const harness = createHarness([synthPlugin, { families: [ice40] }], folder);
  const run = (name, options = {}) =>
    harness.run(createDesign({ sources }), name, { part: PART, ...options });
  return { folder, sources, harness, messages: harness.messages, run };
}

/** Runs the `synth` pass, which adds no buffers. */
export function synthesise(files, options = {}) {
  const made = project(files);
  const design = made.run('synth', options);
  return { ...made, design, cells: rows(design.netlist.cells) };
}

/** A message as `id text @file:line`, with paths relative to the project. */
export function brief({ folder }, { id, text, message, location }) {
  const place = location ? ` @${location.file}${location.line ? `:${location.line}` : ''}` : '';
  return `${id} ${text ?? message}${place}`.replaceAll(`${folder}/`, '');
}

export function failure(files, options = {}, name = 'synth') {
  const made = project(files);
  try {
    made.run(name, options);
  } catch (error) {
    if (!(error instanceof WeftError)) throw error;
    const earlier = made.messages.filter(({ severity }) => severity === 'ERROR');
    return [...earlier, error].map((entry) => brief(made, entry)).join('\n');
  }
  throw new Error('It did not fail');
}

export const count = (cells, type) => cells.filter((cell) => cell.type.startsWith(type)).length;
