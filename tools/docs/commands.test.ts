import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandsPage, PAGE } from './commands.ts';

test('docs/commands.md is current: `npm run docs` rewrites it', async () => {
  expect(readFileSync(PAGE, 'utf8')).toBe(await commandsPage());
});
