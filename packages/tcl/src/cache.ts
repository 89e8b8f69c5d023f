import { hashOf } from './string-map.ts';

const MAX_ENTRIES = 2000;
const MAX_CHARACTERS = 2 ** 23;

/** Memoises a parser, since a JavaScript string cannot carry its own parsed form. Memory is bounded. */
export function cached<T>(parse: (text: string) => T): (text: string) => T {
  let entries = new Map<string, T>();
  let characters = 0;
  return (text) => {
    let entry = entries.get(text);
    if (entry === undefined) {
      entry = parse(text);
      if (entries.size >= MAX_ENTRIES || (characters > MAX_CHARACTERS && entries.size > 8)) {
        entries = new Map();
        characters = 0;
      }
      entries.set(text, entry);
      characters += text.length;
    }
    return entry;
  };
}

const SIGHTINGS = 4096;

/** Like `cached`, for texts that are mostly used once. Keeping each would cost the collector more than it saves. */
export function cachedIfRepeated<T>(parse: (text: string) => T): (text: string) => T {
  const kept = cached(parse);
  const seen = new Int32Array(SIGHTINGS);
  return (text) => {
    if (text.length > 200) return kept(text);
    const hash = hashOf(text);
    if (seen[hash & (SIGHTINGS - 1)] === hash) return kept(text);
    seen[hash & (SIGHTINGS - 1)] = hash;
    return parse(text);
  };
}
