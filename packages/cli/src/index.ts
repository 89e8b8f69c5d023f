export { pluginCommands } from './extend/commands.ts';
export { plugins } from './plugins.ts';
