/** What a script has chosen about how objects are named and what they can hold. */
export interface ObjectSettings {
  readonly separator: string;
}

export const DEFAULT_OBJECT_SETTINGS: ObjectSettings = { separator: '/' };
