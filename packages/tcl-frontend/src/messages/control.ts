import { WeftError } from '@weft/ir';
import { formatMessage, type Message, type Severity } from '@weft/pipeline';
import { idsOf, namesId } from './ids.ts';

/** A STATUS message is bare text, which only scripts send. */
export type Level = Severity | 'STATUS';

/** What a message must have for a rule to apply. Each one that is given must hold. */
export interface Qualifiers {
  readonly id?: string;
  readonly severity?: Level;
  readonly strings?: readonly string[];
  readonly regexp?: boolean;
}

export interface Rule extends Qualifiers {
  readonly action: 'severity' | 'suppress' | 'limit';
  readonly newSeverity?: Level;
  readonly limit?: number;
}

interface Kind {
  readonly ids: readonly string[];
  readonly severity: Level;
}

/** How many messages of one kind were issued, and how many of those were under every limit. */
interface Tally extends Kind {
  issued: number;
  shown: number;
}

export interface MessageSurroundings {
  /** Whether INFO and WARNING messages are hidden just now. */
  isQuiet(): boolean;
  /** The limit of an id that has none of its own. A negative one is no limit. */
  defaultLimit(): number;
  matchesRegexp(pattern: string, text: string): boolean;
  printStatus(text: string): void;
}

function isOfKind({ id, severity }: Qualifiers, kind: Kind): boolean {
  return (!severity || severity === kind.severity) && (!id || kind.ids.some((each) => namesId(id, each)));
}

function sameQualifiers(a: Qualifiers, b: Qualifiers): boolean {
  const key = ({ id, severity, strings }: Qualifiers): string =>
    JSON.stringify([id?.toLowerCase(), severity, strings]);
  return key(a) === key(b);
}

/** Applies a script's rules to every message, and keeps count. No rule hides or lowers an ERROR. */
export class MessageControl {
  rules: readonly Rule[] = [];
  /** Limits are lifted. */
  verbose = false;
  private readonly tallies = new Map<string, Tally>();
  /** The limits that the user has been told of. */
  private readonly reached = new Set<string>();
  /** The error that a rule made of a message of the running command. */
  private raised?: WeftError;

  constructor(private readonly surroundings: MessageSurroundings) {}

  /** Adds a rule, in place of one that does the same to the same messages. */
  add(rule: Rule): void {
    this.remove(rule.action, rule);
    this.rules = [...this.rules, rule];
  }

  /** Removes the rule that has just these qualifiers, and tells whether there was one. */
  remove(action: Rule['action'], qualifiers: Qualifiers): boolean {
    const found = this.find(action, qualifiers);
    this.rules = this.rules.filter((rule) => rule !== found);
    return found !== undefined;
  }

  find(action: Rule['action'], qualifiers: Qualifiers): Rule | undefined {
    return this.rules.find((rule) => rule.action === action && sameQualifiers(rule, qualifiers));
  }

  /** Messages past a limit count. Those that were suppressed, or hidden by `-quiet`, do not. */
  count(qualifiers: Qualifiers, which: 'issued' | 'shown' = 'issued'): number {
    let sum = 0;
    for (const tally of this.tallies.values()) if (isOfKind(qualifiers, tally)) sum += tally[which];
    return sum;
  }

  resetCount(qualifiers: Qualifiers): void {
    for (const [key, tally] of this.tallies) if (isOfKind(qualifiers, tally)) this.tallies.delete(key);
    this.reached.clear();
  }

  /** Runs a command, which fails if a message of its own becomes an ERROR, even if a pass catches that. */
  during<T>(verbose: boolean, body: () => T): T {
    const outer = { verbose: this.verbose, raised: this.raised };
    Object.assign(this, { verbose: this.verbose || verbose, raised: undefined });
    try {
      const result = body();
      if (this.raised) throw this.raised;
      return result;
    } finally {
      Object.assign(this, outer);
    }
  }

  /** The messages to deliver in place of this one. It throws if a rule makes this one an ERROR. */
  filter(message: Message, level: Level = message.severity): Message[] {
    const ids = idsOf(message);
    if (level === 'ERROR') {
      this.tally({ ids, severity: level }).issued++;
      return [message];
    }
    const rules = this.rules.filter((rule) => this.holdsStrings(rule, message));
    const regrading = rules.filter((rule) => rule.newSeverity && isOfKind(rule, { ids, severity: level }));
    // A rule for one message beats a rule for a whole severity, whichever came first.
    const severity =
      (regrading.findLast(({ id, strings }) => id ?? strings) ?? regrading.at(-1))?.newSeverity ?? level;
    if (severity === 'ERROR') {
      const text = `${message.text} A message rule makes this ${level} an ERROR.`;
      throw (this.raised ??= new WeftError(message.id, text, message.location));
    }
    const kind = { ids, severity };
    if (severity !== 'CRITICAL WARNING' && this.surroundings.isQuiet()) return [];
    if (rules.some((rule) => rule.action === 'suppress' && isOfKind(rule, kind))) return [];
    const tally = this.tally(kind);
    tally.issued++;
    const notice = this.verbose ? undefined : this.limitNotice(kind);
    if (notice) return notice;
    tally.shown++;
    if (severity !== 'STATUS') return [{ ...message, severity }];
    this.surroundings.printStatus(message.text);
    return [];
  }

  private tally(kind: Kind): Tally {
    const key = `${kind.severity}\n${kind.ids.join('\n')}`;
    if (!this.tallies.has(key)) this.tallies.set(key, { ...kind, issued: 0, shown: 0 });
    return this.tallies.get(key)!;
  }

  private holdsStrings({ strings, regexp }: Rule, message: Message): boolean {
    if (!strings) return true;
    const line = formatMessage(message);
    return strings.every((each) =>
      regexp ? this.surroundings.matchesRegexp(each, line) : line.includes(each),
    );
  }

  /** What to say in place of a message that is past a limit: one note for each limit, and then nothing. */
  private limitNotice(kind: Kind): Message[] | undefined {
    const [id] = kind.ids;
    const limits = this.rules.filter((rule) => rule.action === 'limit' && isOfKind(rule, kind));
    const own = limits.findLast((rule) => rule.id);
    const fallback = kind.severity === 'STATUS' ? -1 : this.surroundings.defaultLimit();
    const ofId: Rule = own ?? { action: 'limit', id, limit: fallback };
    const full = [ofId, ...limits.filter((rule) => !rule.id)].find(
      (rule) => rule.limit! >= 0 && this.count(rule, 'shown') >= rule.limit!,
    );
    if (!full) return undefined;
    const scope = full.id ? `[${full.id}] messages` : `${full.severity ?? 'all'} messages`;
    const text = `The limit of ${full.limit} on ${scope} is reached, so no more are shown. set_msg_config -limit changes it, and -verbose lifts it.`;
    if (this.reached.has(text)) return [];
    this.reached.add(text);
    const note: Message = { severity: 'INFO', id: 'Shell 1-1', text };
    const noteKind = { ids: idsOf(note), severity: note.severity };
    return this.rules.some((rule) => rule.action === 'suppress' && !rule.strings && isOfKind(rule, noteKind))
      ? []
      : [note];
  }
}
