import { expect, test } from 'vitest';
import { changesBetween } from './changes.ts';
import { narrow } from './members.ts';
import { committedReport } from './report.ts';

const report = committedReport();

function changesAfter(from: string | RegExp, to: string) {
  const edited = new Map([...report].map(([name, text]) => [name, text.replace(from, to)]));
  expect(edited, 'the edit applies').not.toEqual(report);
  return changesBetween(report, edited);
}

test.each([
  ['a lost export', /^ {2}runFlow,\n/m, '', 'The export runFlow of index.d.ts is gone'],
  ['a renamed member', 'slotOf(pack', 'slotFor(pack', 'Board.slotOf is gone'],
  ['a new argument', 'undo(): void', 'undo(count: number): void', 'Board.undo was'],
  ['a changed result', 'Promise<FlowResult>', 'FlowResult', 'runFlow was'],
  ['an option that becomes required', 'readonly cwd?:', 'readonly cwd:', 'FlowOptions.cwd was'],
  [
    'a new required field',
    'interface Config {',
    'interface Config { readonly board: string;',
    'Config.board is new',
  ],
  ['a lost stage', "'spread', ", '', 'STAGES was'],
])('%s is a break', (_, from, to, text) => {
  expect(changesAfter(from, to)).toContainEqual({ text: expect.stringContaining(text), mayBreak: true });
});

test('an optional field is an addition, and a comment is no change', () => {
  expect(changesAfter('interface Config {', 'interface Config { readonly board?: string;')).toEqual([
    { text: 'Config.board is new.', mayBreak: false },
  ]);
  expect(changesAfter('/** ', '/** Note. ')).toEqual([]);
});

test('only the listed members of a type are public, and losing one is an error', () => {
  const code =
    'export declare class Random {\n private state;\n float(): number;\n int(limit: number): number;\n split(): Random;\n}';
  expect(narrow(code, 'pipeline').replace(/\s+/g, ' ')).toBe(
    'export interface Random { float(): number; int(limit: number): number; }',
  );
  expect(() => narrow(code.replace('int(', 'below('), 'pipeline')).toThrow('Random.int is public');
});
