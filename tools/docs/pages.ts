import { pluginCommands, plugins } from '@weft/cli';
import { createContainer, createManager } from '@weft/pipeline';
import { Shell } from '@weft/tcl-frontend';
import { commandsPage } from './commands.ts';
import { compatibilityPage } from './compatibility.ts';
import { page } from './markdown.ts';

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

/** Each generated page, with its text. */
export async function generatedPages(): Promise<{ file: URL; text: string }[]> {
  const { commands } = defaultShell();
  const pages = Object.entries({ commands: commandsPage, compatibility: compatibilityPage }).map(
    async ([name, blocks]) => {
      const file = new URL(`../../docs/${name}.md`, import.meta.url);
      return { file, text: await page(file, blocks(commands)) };
    },
  );
  return Promise.all(pages);
}
