import { checkListLength } from './limits.ts';
import type { Value } from './value.ts';

// Lists and dicts are immutable values whose edits take constant time without reference counts. An edit
// hands the storage to the new version and leaves the old one a note of how to undo it, so only an old
// version that is read again pays for a copy. Copying once in a while keeps the chain of notes short.
const MIN_EDITS_PER_COPY = 32;

export class List {
  /** The string form, once it is known. */
  text: string | undefined = undefined;
  /** `collection` prints names unquoted; `verbatim` keeps the spacing of the text that it was made from. */
  style: 'canonical' | 'collection' | 'verbatim' = 'canonical';
  asDict: Dict | undefined = undefined;
  private next: List | undefined = undefined;
  private undoIndex = 0;
  private undoValue: Value | undefined = undefined;

  constructor(
    private storage: Value[] | undefined,
    private editsLeft = 0,
  ) {}

  /** The elements. They are valid only until the next edit; use `pinned` to keep them longer. */
  get items(): readonly Value[] {
    return this.storage ?? this.restore();
  }

  /** The elements, in an array that no edit will touch. */
  pinned(): readonly Value[] {
    this.editsLeft = 0;
    return this.items;
  }

  /** A list with one element replaced or, at `index === length`, appended. */
  with(index: number, value: Value): List {
    const storage = this.storage ?? this.restore();
    checkListLength(index + 1);
    if (this.editsLeft === 0) {
      const copy = storage.slice();
      copy[index] = value;
      return new List(copy, copy.length + MIN_EDITS_PER_COPY);
    }
    this.undoIndex = index;
    this.undoValue = index < storage.length ? storage[index] : undefined;
    this.storage = undefined;
    storage[index] = value;
    return (this.next = new List(storage, this.editsLeft - 1));
  }

  private restore(): Value[] {
    const versions: List[] = [this];
    let newest = this.next!;
    for (; !newest.storage; newest = newest.next!) versions.push(newest);
    const storage = newest.storage.slice();
    for (const { undoIndex, undoValue } of versions.reverse()) {
      if (undoValue === undefined) storage.pop();
      else storage[undoIndex] = undoValue;
    }
    this.next = this.undoValue = undefined;
    this.editsLeft = 0;
    return (this.storage = storage);
  }
}

export interface Entry {
  readonly key: Value;
  readonly value: Value;
  /** Rises with insertion, so that undoing a removal can put the entry back in its place. */
  readonly order: number;
}

let insertions = 0;

/** Sets a key in storage that the caller owns. `name` is the key's string form. */
export function putEntry(storage: Map<string, Entry>, name: string, key: Value, value: Value): void {
  storage.set(name, { key, value, order: storage.get(name)?.order ?? insertions++ });
}

export class Dict {
  text: string | undefined = undefined;
  asList: List | undefined = undefined;
  private next: Dict | undefined = undefined;
  private undoName = '';
  private undoEntry: Entry | undefined = undefined;

  constructor(
    private storage: Map<string, Entry> | undefined,
    private editsLeft = 0,
  ) {}

  /** The entries by the string form of their keys. They are valid only until the next edit. */
  get entries(): ReadonlyMap<string, Entry> {
    return this.storage ?? this.restore();
  }

  get(name: string): Value | undefined {
    return this.entries.get(name)?.value;
  }

  with(name: string, key: Value, value: Value): Dict {
    const next = this.successor(name);
    putEntry(next.storage!, name, key, value);
    return next;
  }

  without(name: string): Dict {
    const next = this.successor(name);
    next.storage!.delete(name);
    return next;
  }

  private successor(name: string): Dict {
    const storage = this.storage ?? this.restore();
    if (this.editsLeft === 0) return new Dict(new Map(storage), 4 * storage.size + MIN_EDITS_PER_COPY);
    this.undoName = name;
    this.undoEntry = storage.get(name);
    this.storage = undefined;
    return (this.next = new Dict(storage, this.editsLeft - 1));
  }

  private restore(): Map<string, Entry> {
    const versions: Dict[] = [this];
    let newest = this.next!;
    for (; !newest.storage; newest = newest.next!) versions.push(newest);
    const storage = new Map(newest.storage);
    for (const { undoName, undoEntry } of versions.reverse()) {
      if (undoEntry) storage.set(undoName, undoEntry);
      else storage.delete(undoName);
    }
    this.next = this.undoEntry = undefined;
    this.editsLeft = 0;
    return (this.storage = new Map([...storage].sort((a, b) => a[1].order - b[1].order)));
  }
}
