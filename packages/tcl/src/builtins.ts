import { arrayCommands } from './commands/arrays.ts';
import { backgroundCommands } from './commands/background.ts';
import { binaryCommands } from './commands/binary.ts';
import { channelCommands } from './commands/channels.ts';
import { clockCommands } from './commands/clock.ts';
import { controlCommands } from './commands/control.ts';
import { coroutineCommands } from './commands/coroutines.ts';
import { dictCommands } from './commands/dicts.ts';
import { encodingCommands } from './commands/encodings.ts';
import { eventCommands } from './commands/events.ts';
import { exceptionCommands } from './commands/exceptions.ts';
import { fileCommands } from './commands/files.ts';
import { formatCommands } from './commands/format.ts';
import { globCommands } from './commands/glob.ts';
import { infoCommands } from './commands/info.ts';
import { install } from './commands/install.ts';
import { interpCommands } from './commands/interps.ts';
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
import { zlibCommands } from './commands/zlib.ts';
import { installMathFunctions, installMathOperators } from './expr/functions.ts';
import { autoloadCommands, loadLibraryProcedure } from './library/autoload.ts';
import { packageSearchCommands } from './library/package-search.ts';
import type { Machine } from './machine.ts';

export function installBuiltins(m: Machine): void {
  install(m, {
    ...arrayCommands,
    ...autoloadCommands,
    ...backgroundCommands,
    ...binaryCommands,
    ...channelCommands,
    ...clockCommands,
    ...controlCommands,
    ...coroutineCommands,
    ...dictCommands,
    ...encodingCommands,
    ...eventCommands,
    ...exceptionCommands,
    ...fileCommands,
    ...formatCommands,
    ...globCommands,
    ...infoCommands,
    ...interpCommands,
    ...listCommands,
    ...namespaceCommands,
    ...packageCommands,
    ...packageSearchCommands,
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
    ...zlibCommands,
  });
  loadLibraryProcedure(m, 'parray');
  installMathFunctions(m);
  installMathOperators(m);
  installPlatformVariables(m);
}
