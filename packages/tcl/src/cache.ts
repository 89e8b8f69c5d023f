const MAX_ENTRIES = 2000;
const MAX_CHARACTERS = 2 ** 23;

/** Memoises a parser, since a JavaScript string cannot carry its own parsed form. Memory is bounded. */
export function cached<T>(parse: (text: string) => T): (text: string) => T {
  const entries = new Map<string, T>();
  let characters = 0;
  return (text) => {
    let entry = entries.get(text);
    if (entry === undefined) {
      entry = parse(text);
      if (entries.size >= MAX_ENTRIES || (characters > MAX_CHARACTERS && entries.size > 8)) {
        entries.clear();
        characters = 0;
      }
      entries.set(text, entry);
      characters += text.length;
    }
    return entry;
  };
}
