// Follows a tutorial as a reader would, from its text alone.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run, succeeded } from './process.ts';
import { ROOT } from './weft.ts';

/**
 * A block after "Write `FILE`:" or "Replace `FILE`:" is that file, which must also be the one in examples/passes.
 * An `sh` block is run, and each line of a `text` block must be in the output of the last one.
 */
export async function followTutorial(name: string, folder: string): Promise<void> {
  const text = readFileSync(join(ROOT, 'docs', name), 'utf8');
  const blocks = [...text.matchAll(/(?:^(?:Write|Replace) `(.+)`:\n\n)?^```(\w*)\n([^]*?)^```$/gm)];
  expect(blocks.length, 'blocks').toBe(text.match(/^```/gm).length / 2);
  let output = '';
  for (const [, file, language, body] of blocks) {
    if (file) {
      expect(body, file).toBe(readFileSync(join(ROOT, 'examples', 'passes', file), 'utf8'));
      writeFileSync(join(folder, file), body);
    } else if (language === 'sh') ({ output } = succeeded(await run('sh', ['-ec', body], folder), body));
    else if (language === 'text') for (const line of body.trim().split('\n')) expect(output).toContain(line);
    else expect.fail(`${name} does not say what to do with this:\n${body}`);
  }
}
