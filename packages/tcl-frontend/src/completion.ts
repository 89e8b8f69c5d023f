// What Tab offers. Options and their values come from the declarations of the commands.

import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { TclError, toList, toStr } from '@weft/tcl';
import { flagsFor } from './arguments.ts';
import type { Command } from './command.ts';
import { COMMON_FLAGS, type Parameter } from './parameters.ts';
import type { Session } from './session.ts';
import { fullNames } from './unknown.ts';

export interface Completions {
  /** The end of the text, which each candidate starts with. */
  readonly start: string;
  readonly candidates: readonly string[];
}

/** The innermost command that is still open at the end of a script. */
interface OpenCommand {
  readonly words: string[];
  /** The word that is being typed, without its opening brace or quote. */
  word: string;
  /** That brace or quote. */
  quote?: string;
  /** What would close the command. */
  readonly closer?: string;
}

const NETLIST_KINDS = ['port', 'cell', 'net', 'pin', 'clock'];
const FILE_OPTION = /file|(^|_)(dirs?|path)$/i;
const TCL_FILE_COMMANDS = ['cd', 'exec', 'file', 'glob', 'open'];

/** A brace opens a list of values after a declared command, and otherwise a script. */
function openCommand(text: string, isDeclared: (name: string) => boolean): OpenCommand {
  const stack: OpenCommand[] = [{ words: [], word: '' }];
  for (let i = 0; i < text.length; i++) {
    const [top, mark] = [stack.at(-1)!, text[i]];
    const endWord = (): void => {
      if (top.word !== '') top.words.push(top.word);
      top.word = '';
    };
    if (mark === '\\' && text[i + 1] === '\n') i++;
    else if (mark === '\\') top.word += mark + (text[++i] ?? '');
    else if (mark === top.quote) [top.quote, top.word] = [undefined, top.word || ' '];
    else if (top.quote === '}' || (top.quote && mark !== '[')) top.word += mark;
    else if (
      mark === '[' &&
      /^[\w/\].]+$/.test(top.word.slice(-1)) &&
      /^[\d*:]*(\]|$)/.test(text.slice(i + 1))
    ) {
      const index = /^\[[\d*:]*\]?/.exec(text.slice(i))![0];
      top.word += index;
      i += index.length - 1;
    } else if (mark === '[') stack.push({ words: [], word: '', closer: ']' });
    else if (mark === top.closer) {
      stack.pop();
      stack.at(-1)!.word += mark;
    } else if (top.word === '' && mark === '"') top.quote = mark;
    else if (top.word === '' && mark === '{') {
      if (isDeclared(top.words[0] ?? '')) top.quote = '}';
      else stack.push({ words: [], word: '', closer: '}' });
    } else if (mark === ';' || mark === '\n')
      stack.push({ words: [], word: '', closer: stack.pop()!.closer });
    else if (/\s/.test(mark)) endWord();
    else top.word += mark;
  }
  return stack.at(-1)!;
}

/** The parameter that the next word goes to, and whether a flag asks for it. */
function nextParameter(
  parameters: readonly Parameter[],
  args: readonly string[],
): { parameter?: Parameter; isAsked: boolean } {
  let positionals = parameters.filter(({ meta }) => meta.positional);
  for (let i = 0; i < args.length; i++) {
    if (!/^-[a-z]/i.test(args[i])) {
      if (!positionals[0]?.isList) positionals.shift();
      continue;
    }
    const [name] = flagsFor(args[i].slice(1), parameters);
    const parameter = parameters.find(({ flag }) => flag === name);
    if (!parameter || parameter.type === 'switch') continue;
    if (++i === args.length) return { parameter, isAsked: true };
    positionals = positionals.filter((other) => other !== parameter);
  }
  return { parameter: positionals[0], isAsked: false };
}

function fileNames(cwd: string, typed: string, isQuoted: boolean): string[] {
  const escaped = typed.slice(0, typed.lastIndexOf('/') + 1);
  const folder = path.resolve(cwd, escaped.replace(/\\(.)/g, '$1').replace(/^~(?=\/)/, os.homedir()));
  try {
    return fs.readdirSync(folder).flatMap((name) => {
      if (name.startsWith('.') && typed[escaped.length] !== '.') return [];
      const slash = fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.isDirectory() ? '/' : '';
      return escaped + (isQuoted ? name : name.replace(/[\s\\[\]{}$";]/g, '\\$&')) + slash;
    });
  } catch {
    return [];
  }
}

export class Completer {
  constructor(
    private readonly session: Session,
    private readonly commands: () => readonly Command[],
  ) {}

  /** `text` is the script so far, up to the cursor. */
  complete(text: string): Completions {
    const open = openCommand(text, (name) => this.find(name) !== undefined);
    const offer = (start: string, names: readonly string[]): Completions => ({
      start,
      candidates: [...new Set(names.filter((name) => name.startsWith(start)))].sort(),
    });
    const variable = open.quote === '}' ? undefined : /\$\{?([\w:]*)$/.exec(text)?.[1];
    if (variable !== undefined) return offer(variable, this.ask('info', 'vars', `${variable}*`));
    const start = open.quote ? /\S*$/.exec(open.word)![0] : open.word;
    if (open.words.length === 0) {
      const declared = this.commands().map(({ name }) => name);
      return offer(start, [...this.ask('info', 'commands', `${start}*`), ...declared]);
    }
    const [name, ...args] = open.words;
    const command = this.find(name);
    if (!command) {
      if (['set', 'unset', 'incr', 'append', 'lappend'].includes(name) && args.length === 0)
        return offer(start, this.ask('info', 'vars', `${start}*`));
      const takesFiles =
        TCL_FILE_COMMANDS.includes(name) || !this.session.interp.commandNames().includes(name);
      return offer(open.word, takesFiles ? this.files(open) : []);
    }
    const { parameter, isAsked } = nextParameter(command.parameters(), args);
    if (!isAsked && !open.quote && (start.startsWith('-') || !parameter)) {
      const flags = command.parameters().flatMap(({ flag, meta }) => (meta.positional ? [] : flag));
      return offer(
        start,
        [...flags, ...COMMON_FLAGS].map((flag) => `-${flag}`),
      );
    }
    if (parameter && !parameter.choices && FILE_OPTION.test(parameter.flag) && parameter.type !== 'objects')
      return offer(open.word, this.files(open));
    const words = parameter?.choices ?? (parameter && command.suggest?.(this.session, parameter.key));
    if (words) return offer(open.word, open.quote ? words : words.map((each) => each.replaceAll(' ', '\\ ')));
    return offer(start, parameter ? this.values(command, parameter, start, open.quote) : []);
  }

  private files({ word, quote }: OpenCommand): string[] {
    return fileNames(this.session.interp.cwd, word, quote === '}');
  }

  private values(
    command: Command,
    { flag, meta, type }: Parameter,
    start: string,
    quote?: string,
  ): readonly string[] {
    const { session } = this;
    if (flag === 'part') return session.surroundings.families?.flatMap((family) => family.partNames()) ?? [];
    if (flag === 'class') return NETLIST_KINDS;
    if (flag === 'name' && /_property(_value)?$/.test(command.name))
      return NETLIST_KINDS.flatMap((kind) => this.ask('list_property', '-quiet', '-class', kind));
    const own = meta.positional ? /^get_(\w+)s$/.exec(command.name)?.[1] : undefined;
    const kinds = meta.objects ?? (own ? [own] : type === 'word' ? NETLIST_KINDS : []);
    // The bits of a bus share the start `led[`, which as a pattern would not be closed.
    const pattern = `${start.replace(/\[[\d*:]*$/, '')}*`;
    const names = kinds.flatMap((kind) => this.objects(kind, pattern));
    return quote === '}' ? names : names.filter((name) => !/[\s$";\\]/.test(name));
  }

  /** The objects of one level, and the instances that lead to deeper ones. */
  private objects(kind: string, pattern: string): string[] {
    const query = `get_${kind}s`;
    if (!this.find(query)) return [];
    const names = this.ask(query, '-quiet', '-patterns', pattern);
    if (!['cell', 'pin', 'net'].includes(kind)) return names;
    const holders = kind === 'pin' ? [] : ['-filter', '!IS_PRIMITIVE'];
    return [
      ...names,
      ...this.ask('get_cells', '-quiet', ...holders, '-patterns', pattern).map((name) => `${name}/`),
    ];
  }

  private find(name: string): Command | undefined {
    const declared = this.commands().map((command) => command.name);
    const present = this.session.interp.commandNames();
    const [full, rival] =
      present.includes(name) || declared.includes(name) ? [name] : fullNames(name, declared, []);
    return rival ? undefined : this.commands().find((command) => command.name === full);
  }

  /** Runs a query in silence. One that fails has nothing to offer. */
  private ask(name: string, ...args: string[]): string[] {
    const { log } = this.session.surroundings;
    const { filter } = log;
    log.filter = () => [];
    try {
      return toList(this.session.interp.invoke(`::${name}`, args)).map(toStr);
    } catch (error) {
      if (error instanceof TclError) return [];
      throw error;
    } finally {
      log.filter = filter;
    }
  }
}
