import type { Properties, Property } from '@weft/ir';

/** What a net's name in one level carries. The top level is ''. */
export interface LevelProperties {
  readonly level: string;
  readonly properties: Properties;
}

/** The properties of a whole net. One that is not the same in all its levels says where it holds. */
export function gatherLevels(names: readonly LevelProperties[]): Properties {
  const found = new Map<string, [Property, Map<string, string>]>();
  for (const { level, properties } of names) {
    for (const [key, property] of Object.entries(properties))
      found.set(key, [property, (found.get(key)?.[1] ?? new Map()).set(level, property.value)]);
  }
  if (found.size === 0) return {};
  const count = new Set(names.map(({ level }) => level)).size;
  return Object.fromEntries(
    [...found].map(([key, [property, levels]]) => {
      const isWhole = levels.size === count && new Set(levels.values()).size === 1;
      return [key, isWhole ? property : { ...property, levels: Object.fromEntries(levels) }];
    }),
  );
}

/** The properties that a net has in one level. */
export function inLevel(properties: Properties, level: string): Properties {
  return Object.fromEntries(
    Object.entries(properties).flatMap(([key, { levels, ...property }]) => {
      if (!levels) return [[key, property]];
      return Object.hasOwn(levels, level) ? [[key, { ...property, value: levels[level] }]] : [];
    }),
  );
}

/** The properties that a net has in any level. */
export function wholeProperties(properties: Properties): Properties {
  return Object.fromEntries(
    Object.entries(properties).map(([key, { value, source }]) => [key, { value, source }]),
  );
}
