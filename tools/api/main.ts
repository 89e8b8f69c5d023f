// Writes api/. With --check it only fails if the public API is no longer what api/ says.

import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { changesBetween } from './changes.ts';
import { committedReport, FOLDER, generateReport } from './report.ts';

const { check, compatible } = parseArgs({
  options: { check: { type: 'boolean' }, compatible: { type: 'boolean' } },
}).values;

const report = await generateReport();
const changes = changesBetween(committedReport(), report);
for (const { text, mayBreak } of changes) console.log(`${mayBreak ? 'MAY BREAK' : 'addition '}  ${text}`);

function fail(text: string): void {
  console.error(text);
  process.exitCode = 1;
}

if (changes.some(({ mayBreak }) => mayBreak) && (check || !compatible))
  fail(
    "The public API is promised. If no program can break by these changes, run 'npm run api -- --compatible'.",
  );
else if (check && changes.length > 0) fail("The public API has grown. If that is meant, run 'npm run api'.");
else if (!check) for (const [name, text] of report) fs.writeFileSync(path.join(FOLDER, name), text);
