import { globMatch } from './objects/patterns.ts';
import { TclError, toStr, type Interp, type Value } from '@weft/tcl';

const SUBCOMMANDS = ['add', 'change', 'clear', 'event', 'info', 'keep', 'nextid', 'redo'];

/** Tcl's 20 would lose most of a session. */
const DEFAULT_KEEP = 1000;

function count(value: Value): number {
  if (/^\d+$/.test(toStr(value))) return Number(toStr(value));
  throw new TclError(`bad integer "${toStr(value)}"`);
}

/** The commands that were typed in this session, behind Tcl's `history`. The last is the one that is running. */
export class History {
  private events: string[] = [];
  /** The number of the last event. */
  private last = 0;
  private keep = DEFAULT_KEEP;

  add(script: string): void {
    this.events.push(script);
    this.events.splice(0, this.events.length - Math.max(1, this.keep));
    this.last++;
  }

  /** The event that `!!`, `!7`, `!pl` or `history redo` stands for, or else the line itself. */
  expand(line: string): string {
    const redo = /^\s*history redo(?: +(-?\d+|\w+))?\s*$/.exec(line);
    // The line is not yet an event, so distances count from one earlier.
    const event = redo ? (redo[1] ?? '-1') : /^!(\S+)\s*$/.exec(line)?.[1];
    if (event === undefined) return line;
    const earlier = event === '!' ? '0' : /^-\d+$/.test(event) ? String(Number(event) + 1) : event;
    return this.events[this.indexOf(earlier, 0)];
  }

  run(interp: Interp, [written = 'info', first, second, surplus]: readonly Value[]): Value {
    const [subcommand, rival] = SUBCOMMANDS.filter((name) => name.startsWith(toStr(written)));
    if (!subcommand || rival)
      throw new TclError(
        `unknown or ambiguous subcommand "${toStr(written)}": must be ${SUBCOMMANDS.join(', ').replace(/\w+$/, 'or $&')}`,
      );
    const needsCommand = subcommand === 'add' || subcommand === 'change';
    if (needsCommand ? first === undefined || surplus !== undefined : second !== undefined)
      throw new TclError(`wrong # args for "history ${subcommand}"`);
    const runGlobally = (script: string): Value => interp.invoke('::uplevel', ['#0', script]);
    switch (subcommand) {
      case 'add':
        if (second !== undefined && !'exec'.startsWith(toStr(second)))
          throw new TclError(`bad argument "${toStr(second)}": should be "exec"`);
        if (toStr(first).trim() !== '') this.add(toStr(first));
        return second === undefined ? '' : runGlobally(toStr(first));
      case 'change':
        return (this.events[this.indexOf(toStr(second ?? 0))] = toStr(first));
      case 'clear':
        [this.events, this.last] = [[], 0];
        return '';
      case 'event':
        return this.events[this.indexOf(toStr(first ?? -1))];
      case 'keep':
        return (this.keep = first === undefined ? this.keep : count(first));
      case 'nextid':
        return this.last + 1;
      case 'redo': {
        const index = this.indexOf(toStr(first ?? -1));
        if (index === this.events.length - 1) throw new TclError('cannot redo the current event');
        return runGlobally((this.events[this.events.length - 1] = this.events[index]));
      }
      default:
        return this.listing(first === undefined ? this.keep : count(first));
    }
  }

  private listing(most: number): string {
    const oldest = this.last - this.events.length + 1;
    const lines = this.events.map(
      (event, i) => `${String(oldest + i).padStart(6)}  ${event.trimEnd().replaceAll('\n', '\n\t')}`,
    );
    return lines.slice(Math.max(0, lines.length - most)).join('\n');
  }

  /** An event by its number, by its distance from the last, or by its text. A search passes over the last `skipped`. */
  private indexOf(event: string, skipped = 1): number {
    const { events, last } = this;
    if (!/^-?\d+$/.test(event)) {
      const index = events.findLastIndex(
        (text, i) => i < events.length - skipped && (text.startsWith(event) || globMatch(event, text)),
      );
      if (index < 0) throw new TclError(`no event matches "${event}"`);
      return index;
    }
    const index = events.length - 1 + Number(event) - (Number(event) > 0 ? last : 0);
    if (index < 0) throw new TclError(`event "${event}" is too far in the past`);
    // The spelling is Tcl's.
    if (index >= events.length) throw new TclError(`event "${event}" hasn't occured yet`);
    return index;
  }
}
