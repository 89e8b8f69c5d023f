import { channelCommands } from './commands/channels.ts';
import { controlCommands } from './commands/control.ts';
import { declare } from './commands/define.ts';
import { exceptionCommands } from './commands/exceptions.ts';
import { listCommands } from './commands/lists.ts';
import { procedureCommands } from './commands/procedures.ts';
import { sourceCommands } from './commands/source.ts';
import { variableCommands } from './commands/variables.ts';
import { clockCommands } from './commands/clock.ts';
import { dictCommands } from './commands/dicts.ts';
import { fileCommands } from './commands/files.ts';
import { formatCommands } from './commands/format.ts';
import { globCommands } from './commands/glob.ts';
import { infoCommands } from './commands/info.ts';
import { regexpCommands } from './commands/regexps.ts';
import { scanCommands } from './commands/scan.ts';
import { sortingCommands } from './commands/sorting.ts';
import { stringCommands } from './commands/strings.ts';
import { substCommands } from './commands/subst.ts';
import { switchCommands } from './commands/switch.ts';
import { installPlatformVariables, processCommands } from './commands/processes.ts';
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
    ...clockCommands,
    ...dictCommands,
    ...fileCommands,
    ...formatCommands,
    ...globCommands,
    ...infoCommands,
    ...regexpCommands,
    ...scanCommands,
    ...sortingCommands,
    ...stringCommands,
    ...substCommands,
    ...switchCommands,
    ...processCommands,
  });
  for (const [name, implementation] of commands) m.defineGlobal(name, implementation);
  installMathFunctions(m);
  installMathOperators(m);
  installStandardChannels(m);
  installPlatformVariables(m);
}
