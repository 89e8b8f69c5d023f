import { channelCommands } from './commands/channels.ts';
import { controlCommands } from './commands/control.ts';
import { declare } from './commands/define.ts';
import { exceptionCommands } from './commands/exceptions.ts';
import { listCommands } from './commands/lists.ts';
import { procedureCommands } from './commands/procedures.ts';
import { sourceCommands } from './commands/source.ts';
import { variableCommands } from './commands/variables.ts';
import { installMathFunctions, installMathOperators } from './expr/functions.ts';
import { installStandardChannels } from './io/devices.ts';
import type { Machine } from './machine.ts';

export function installBuiltins(m: Machine): void {
  const commands = declare({
    ...channelCommands,
    ...controlCommands,
    ...exceptionCommands,
    ...listCommands,
    ...procedureCommands,
    ...sourceCommands,
    ...variableCommands,
  });
  for (const [name, implementation] of commands) m.defineGlobal(name, implementation);
  installMathFunctions(m);
  installMathOperators(m);
  installStandardChannels(m);
}
