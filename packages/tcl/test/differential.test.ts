// Each line of a file in cases/ is a script. Its result, or its error message, must equal tclsh's.
import { readFileSync, readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { WITH_TCLSH, lacksTclsh, runInTclsh, runInWeft } from './support.ts';

const folder = new URL('cases/', import.meta.url);

describe.skipIf(lacksTclsh).each(readdirSync(folder))(`%s ${WITH_TCLSH}`, (file) => {
  const scripts = readFileSync(new URL(file, folder), 'utf8')
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'));
  let expected;
  beforeAll(() => void (expected = runInTclsh(scripts)));
  scripts.forEach((script, i) => test(script, () => expect(runInWeft(script)).toBe(expected[i])));
});
