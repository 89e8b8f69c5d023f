import * as implementation from './implementation.ts';

/** `tools/build.js` replaces this module with one that starts the family's bundle, which is why it is a call. */
export const loadImplementation = (): typeof implementation => implementation;
