import { writeFileSync } from 'node:fs';
import { generatedFiles } from './pages.ts';

for (const { file, text } of await generatedFiles()) writeFileSync(file, text);
