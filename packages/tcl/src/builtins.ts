import { aliasCommands } from './commands/aliases.ts';
import { PARRAY, arrayCommands } from './commands/arrays.ts';
import { encodingCommands } from './commands/binary-codecs.ts';
import { binaryCommands } from './commands/binary.ts';
import { channelCommands } from './commands/channels.ts';
import { clockCommands } from './commands/clock.ts';
import { controlCommands } from './commands/control.ts';
import { declare } from './commands/define.ts';
import { dictCommands } from './commands/dicts.ts';
import { eventCommands } from './commands/events.ts';
import { exceptionCommands } from './commands/exceptions.ts';
import { fileCommands } from './commands/files.ts';
import { formatCommands } from './commands/format.ts';
import { globCommands } from './commands/glob.ts';
import { infoCommands } from './commands/info.ts';
import { listCommands } from './commands/lists.ts';
import { namespaceCommands } from './commands/namespaces.ts';
import { packageCommands } from './commands/packages.ts';
import { prefixCommands } from './commands/prefixes.ts';
import { procedureCommands } from './commands/procedures.ts';
import { installPlatformVariables, processCommands } from './commands/processes.ts';
import { regexpCommands } from './commands/regexps.ts';
import { scanCommands } from './commands/scan.ts';
import { sortingCommands } from './commands/sorting.ts';
import { sourceCommands } from './commands/source.ts';
import { stringCommands } from './commands/strings.ts';
import { substCommands } from './commands/subst.ts';
import { switchCommands } from './commands/switch.ts';
import { traceCommands } from './commands/traces.ts';
import { variableCommands } from './commands/variables.ts';
import { installMathFunctions, installMathOperators } from './expr/functions.ts';
import { installStandardChannels } from './io/devices.ts';
import type { Machine } from './machine.ts';

export function installBuiltins(m: Machine): void {
  const commands = declare({
    ...aliasCommands,
    ...arrayCommands,
    ...binaryCommands,
    ...channelCommands,
    ...clockCommands,
    ...controlCommands,
    ...dictCommands,
    ...encodingCommands,
    ...eventCommands,
    ...exceptionCommands,
    ...fileCommands,
    ...formatCommands,
    ...globCommands,
    ...infoCommands,
    ...listCommands,
    ...namespaceCommands,
    ...packageCommands,
    ...prefixCommands,
    ...procedureCommands,
    ...processCommands,
    ...regexpCommands,
    ...scanCommands,
    ...sortingCommands,
    ...sourceCommands,
    ...stringCommands,
    ...substCommands,
    ...switchCommands,
    ...traceCommands,
    ...variableCommands,
  });
  for (const [name, implementation] of commands) m.defineGlobal(name, implementation);
  m.invoke('proc', PARRAY);
  installMathFunctions(m);
  installMathOperators(m);
  installStandardChannels(m);
  installPlatformVariables(m);
}
