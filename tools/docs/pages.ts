import { pluginCommands, plugins } from '@weft/cli';
import { createContainer, createManager } from '@weft/pipeline';
import { Shell } from '@weft/tcl-frontend';
import { format, resolveConfig } from 'prettier';
import { commandsPage } from './commands.ts';
import { compatibilityPage } from './compatibility.ts';
import { issuedModule } from './message-ids.ts';

/** A shell with the commands that `weft` starts with. */
export function defaultShell(): Shell {
  const manager = createManager(createContainer(plugins));
  return new Shell({
    manager,
    host: { stdout() {}, stderr() {} },
    version: '',
    commands: (shell) => pluginCommands(manager, shell),
  });
}

/** Each generated file, with its text as Prettier would leave it. */
export async function generatedFiles(): Promise<{ file: URL; text: string }[]> {
  const { commands } = defaultShell();
  const drafts = {
    'docs/commands.md': commandsPage(commands).join('\n\n'),
    'docs/compatibility.md': compatibilityPage(commands).join('\n\n'),
    'packages/tcl-frontend/src/messages/issued.ts': issuedModule(),
  };
  const files = Object.entries(drafts).map(async ([filepath, draft]) => {
    const file = new URL(`../../${filepath}`, import.meta.url);
    return { file, text: await format(draft, { ...(await resolveConfig(file)), filepath }) };
  });
  return Promise.all(files);
}
