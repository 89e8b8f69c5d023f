// Writes api/, or with --check fails if the public API is no longer what api/ says.

import fs from 'node:fs';
import path from 'node:path';
import { committedReport, differences, FOLDER, generateReport } from './report.ts';

const report = await generateReport();
const changes = differences(committedReport(), report);
if (changes.length > 0) console.log(changes.join('\n'));
if (!process.argv.includes('--check')) {
  fs.mkdirSync(FOLDER, { recursive: true });
  for (const [name, text] of report) fs.writeFileSync(path.join(FOLDER, name), text);
} else if (changes.length > 0) {
  const breaks = changes.some((line) => line.startsWith('-'))
    ? ' A line with - may break programs, and the API is promised.'
    : '';
  console.error(`The public API differs from api/.${breaks} If that is meant, run 'npm run api'.`);
  process.exitCode = 1;
}
