import { MAX_LIST_LENGTH, checkListLength } from './limits.ts';
import { StringMap } from './string-map.ts';
import type { Value } from './value.ts';

// Lists and dicts are immutable values whose edits take constant time without reference counts. An edit hands
// the storage to the new version and notes in a journal how to undo it, so only an old version that is read
// again pays for a copy. Copying once in a while keeps the journal short. No version points to a newer one,
// since one that had grown old would then keep all its successors from the young collector.
const MIN_EDITS_PER_COPY = 32;

interface ListJournal {
  storage: Value[];
  /** Each replaced index, and the element that it held. Appending needs no note. */
  notes: Value[];
}

export class List {
  /** The string form, once it is known. */
  text: string | undefined = undefined;
  /** `collection` prints names unquoted; `verbatim` keeps the spacing of the text that it was made from. */
  style: 'canonical' | 'collection' | 'verbatim' = 'canonical';
  asDict: Dict | undefined = undefined;
  /** The lengths of the notes and of the storage when this version gave it up. */
  private noteCount = 0;
  private oldLength = 0;
  /** How many versions in a row nobody but the editor has seen, or -1 once no older one shares the storage. */
  private unseen = 0;

  constructor(
    private storage: Value[] | undefined,
    private journal: ListJournal | undefined = undefined,
  ) {}

  /** The elements. They are valid only until the next edit; use `pinned` to keep them longer. */
  get items(): readonly Value[] {
    return this.storage ?? this.restore();
  }

  /** The elements, in an array that no edit will touch. */
  pinned(): readonly Value[] {
    const { items } = this;
    this.journal = undefined;
    return items;
  }

  /** A list with one element replaced or, at `index === length`, appended. */
  with(index: number, value: Value): List {
    const storage = this.storage ?? this.restore();
    const { journal } = this;
    if (
      journal === undefined ||
      journal.notes.length > storage.length + MIN_EDITS_PER_COPY ||
      index >= MAX_LIST_LENGTH
    )
      return this.copyWith(index, value);
    this.noteCount = journal.notes.length;
    this.oldLength = storage.length;
    this.storage = undefined;
    if (index === storage.length) storage.push(value);
    else {
      journal.notes.push(index, storage[index]);
      storage[index] = value;
    }
    return new List(storage, journal);
  }

  /** Like `with` for an index in range, if the caller made this version and has shown it to nobody. */
  withUnseen(index: number, value: Value): List {
    if (this.unseen < 0) {
      this.storage![index] = value;
      return this;
    }
    const paysForCopy = this.unseen > this.items.length >> 3;
    const next = paysForCopy ? this.copyWith(index, value) : this.with(index, value);
    next.unseen = paysForCopy ? -1 : this.unseen + 1;
    return next;
  }

  private copyWith(index: number, value: Value): List {
    checkListLength(index + 1);
    const storage = this.items.slice();
    storage[index] = value;
    return new List(storage, { storage, notes: [] });
  }

  private restore(): Value[] {
    const { notes, storage: newest } = this.journal!;
    const storage = newest.slice(0, this.oldLength);
    for (let at = notes.length - 2; at >= this.noteCount; at -= 2)
      if ((notes[at] as number) < storage.length) storage[notes[at] as number] = notes[at + 1];
    this.journal = undefined;
    return (this.storage = storage);
  }
}

export interface Entry {
  readonly key: Value;
  readonly value: Value;
  /** Rises with insertion, so that undoing a removal can put the entry back in its place. */
  order: number;
}

let insertions = 0;

/** Sets a key in storage that the caller owns. `name` is the key's string form. Returns the old entry. */
export function putEntry(
  storage: StringMap<Entry>,
  name: string,
  key: Value,
  value: Value,
): Entry | undefined {
  const entry = { key, value, order: 0 };
  const old = storage.set(name, entry);
  entry.order = old?.order ?? insertions++;
  return old;
}

interface DictJournal {
  storage: StringMap<Entry>;
  /** Each edited name, and the entry that it had. A new entry needs no note, since its order tells. */
  names: string[];
  entries: Entry[];
}

function note(journal: DictJournal, name: string, old: Entry | undefined): void {
  if (!old) return;
  journal.names.push(name);
  journal.entries.push(old);
}

export class Dict {
  text: string | undefined = undefined;
  asList: List | undefined = undefined;
  /** The count of notes, and the order of the next new entry, when this version gave up the storage. */
  private noteCount = 0;
  private nextOrder = 0;

  constructor(
    private storage: StringMap<Entry> | undefined,
    private journal: DictJournal | undefined = undefined,
  ) {}

  /** The entries by the string form of their keys. They are valid only until the next edit. */
  get entries(): Omit<StringMap<Entry>, 'set' | 'add' | 'delete'> {
    return this.storage ?? this.restore();
  }

  get(name: string): Value | undefined {
    return this.entries.get(name)?.value;
  }

  with(name: string, key: Value, value: Value): Dict {
    const journal = this.handOver();
    note(journal, name, putEntry(journal.storage, name, key, value));
    return new Dict(journal.storage, journal);
  }

  without(name: string): Dict {
    const journal = this.handOver();
    note(journal, name, journal.storage.get(name));
    journal.storage.delete(name);
    return new Dict(journal.storage, journal);
  }

  private handOver(): DictJournal {
    const storage = this.storage ?? this.restore();
    const { journal } = this;
    if (!journal || journal.names.length > 2 * storage.size + MIN_EDITS_PER_COPY)
      return { storage: storage.copy(), names: [], entries: [] };
    this.noteCount = journal.names.length;
    this.nextOrder = insertions;
    this.storage = undefined;
    return journal;
  }

  private restore(): StringMap<Entry> {
    const { names, entries, storage: newest } = this.journal!;
    const storage = newest.copy();
    for (let at = names.length - 1; at >= this.noteCount; at--) storage.set(names[at], entries[at]);
    this.journal = undefined;
    this.storage = new StringMap();
    for (const [name, entry] of [...storage]
      .filter(([, { order }]) => order < this.nextOrder)
      .sort((a, b) => a[1].order - b[1].order))
      this.storage.add(name, entry);
    return this.storage;
  }
}
