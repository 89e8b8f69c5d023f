import { writeFileSync } from 'node:fs';
import { commandsPage, PAGE } from './commands.ts';

writeFileSync(PAGE, await commandsPage());
