import { WeftError } from '@weft/ir';
import { suggestion } from '@weft/tcl-frontend';

export interface RecordFile {
  readonly path: string;
  readonly append: boolean;
  /** The user named it, so a failure to open it is an error. */
  readonly required: boolean;
}

export interface Invocation {
  readonly action: 'batch' | 'tcl' | 'run' | 'device' | 'help' | 'version';
  /** The scripts to source in order or, for `run`, the config. For `device`, the words after it. */
  readonly files: readonly string[];
  readonly tclargs: readonly string[];
  readonly trace: boolean;
  readonly failOnTiming?: boolean;
  readonly log?: RecordFile;
  readonly journal?: RecordFile;
}

export const USAGE = `Usage:
  weft -mode batch -source FILE [options] [-tclargs ARG...]   Run a Tcl script and exit
  weft [-mode tcl] [-source FILE] [options]                   Open a Tcl shell
  weft run CONFIG [-log FILE]                                 Build from a JSON config
  weft device install PART...                                 Fetch a part's device data ahead of use
  weft device list                                            Show the device data that is installed

Options:
  -source FILE     A script to run. May be repeated
  -tclargs ARG...  Everything after this goes to the script as $argv
  -log FILE        Copy all output to FILE. Default: weft.log, and none for 'weft run'
  -applog          Add to the log, in place of starting a new one
  -nolog           Write no log
  -journal FILE    Record the commands in FILE. Default: weft.jou
  -appjournal      Add to the journal, in place of starting a new one
  -nojournal       Write no journal
  -notrace         Do not echo each flow step as it starts
  -fail_on_timing  Exit with status 1 if timing fails or a register has no clock
  -version         Print the version
  -help            Print this text

In a Tcl shell, 'help' lists the commands.
`;

const WITH_VALUE = ['mode', 'source', 'log', 'journal'];
const SWITCHES = [
  'tclargs',
  'applog',
  'nolog',
  'appjournal',
  'nojournal',
  'notrace',
  'fail_on_timing',
  'version',
  'help',
];

function refuse(text: string): never {
  throw new WeftError('Common 1-20', `${text} 'weft -help' shows the usage.`);
}

/** Takes one dash or two, and any start of a flag that only one has. */
function flagOf(word: string): string {
  const flags = [...WITH_VALUE, ...SWITCHES];
  const typed = word.replace(/^--?/, '');
  const near = flags.filter((flag) => flag.startsWith(typed));
  if (near.length === 1) return near[0];
  if (near.length > 1) refuse(`Option '${word}' could be -${near.join(' or -')}.`);
  return refuse(`weft has no option '${word}'.${suggestion(typed, flags, '-')}`);
}

function scan(words: readonly string[]): { flags: Map<string, string[]>; loose: string[] } {
  const flags = new Map<string, string[]>();
  const loose: string[] = [];
  for (let i = 0; i < words.length; i++) {
    if (!words[i].startsWith('-')) {
      loose.push(words[i]);
      continue;
    }
    const flag = flagOf(words[i]);
    if (flag === 'tclargs') return { flags: flags.set(flag, words.slice(i + 1)), loose };
    if (SWITCHES.includes(flag)) flags.set(flag, []);
    else
      flags.set(flag, [...(flags.get(flag) ?? []), words[++i] ?? refuse(`Option '-${flag}' needs a value.`)]);
  }
  return { flags, loose };
}

export function parseCommandLine(words: readonly string[]): Invocation {
  const { flags, loose } = scan(words);
  const base = {
    files: [],
    tclargs: flags.get('tclargs') ?? [],
    trace: !flags.has('notrace'),
    failOnTiming: flags.has('fail_on_timing'),
  };
  if (flags.has('help')) return { ...base, action: 'help' };
  if (flags.has('version')) return { ...base, action: 'version' };
  const record = (kind: string, fallback?: string): RecordFile | undefined => {
    const path = flags.get(kind)?.at(-1) ?? fallback;
    if (path === undefined || flags.has(`no${kind}`)) return undefined;
    return { path, append: flags.has(`app${kind}`), required: flags.has(kind) };
  };
  if (loose[0] === 'run') {
    const stray = ['mode', 'source', 'tclargs', 'journal', 'appjournal'].find((flag) => flags.has(flag));
    if (stray) refuse(`'weft run' runs no Tcl, so it has no option '-${stray}'.`);
    if (loose.length !== 2) refuse("'weft run' takes one config file.");
    const log = record('log', flags.has('applog') ? 'weft.log' : undefined);
    return { ...base, action: 'run', files: [loose[1]], log };
  }
  if (loose[0] === 'device') {
    const [, verb, ...parts] = loose;
    const stray = [...flags.keys()].find((flag) => !flag.startsWith('no'));
    if (stray) refuse(`'weft device' has no option '-${stray}'.`);
    if (verb !== (parts.length > 0 ? 'install' : 'list'))
      refuse("'weft device' takes 'list', or 'install' and the names of parts.");
    return { ...base, action: 'device', files: loose.slice(1) };
  }
  if (loose.length > 0) refuse(`weft does not expect '${loose[0]}'. A script goes after -source.`);
  const action = flags.get('mode')?.at(-1)?.toLowerCase() ?? 'tcl';
  if (action !== 'batch' && action !== 'tcl') refuse(`Weft has no mode '${action}'. Use batch or tcl.`);
  const files = flags.get('source') ?? [];
  if (action === 'batch' && files.length === 0) refuse('-mode batch needs -source.');
  return { ...base, action, files, log: record('log', 'weft.log'), journal: record('journal', 'weft.jou') };
}
