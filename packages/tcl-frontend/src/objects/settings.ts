export const SEPARATORS = ['/', '@', '^', '#', '.', '|'] as const;

/** What a script has chosen about how objects are named. */
export interface ObjectSettings {
  readonly separator: string;
}

export const DEFAULT_OBJECT_SETTINGS: ObjectSettings = { separator: '/' };
