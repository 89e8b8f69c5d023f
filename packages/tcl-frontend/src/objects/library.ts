// The part's library of primitives as objects: `xt_artix7`, its cell `FDRE` and that cell's pin `FDRE/CE`.

import type { Session } from '../session.ts';
import { scopeOf } from './model.ts';

export const LIBRARY_KINDS = ['lib', 'lib_cell', 'lib_pin'] as const;
export type LibraryKind = (typeof LIBRARY_KINDS)[number];

export function isLibraryKind(kind: string): kind is LibraryKind {
  return (LIBRARY_KINDS as readonly string[]).includes(kind);
}

export function libraryName({ part, surroundings }: Session): string {
  const family = surroundings.families?.find(({ name }) => name === part.family);
  return `xt_${family?.partProperties?.(part.name).ARCHITECTURE ?? part.family}`;
}

export function libraryPins({ part }: Session, type: string): string[] {
  return Object.keys(part.library.primitives.get(type)?.pins ?? {}).map((pin) => `${type}/${pin}`);
}

export function libraryNames(session: Session, kind: LibraryKind): string[] {
  if (kind === 'lib') return [libraryName(session)];
  // The others are cells of Yosys, which synthesis replaces.
  const types = [...session.part.library.primitives.keys()].filter((type) => !type.startsWith('$'));
  return kind === 'lib_cell' ? types : types.flatMap((type) => libraryPins(session, type));
}

export function isInLibrary(session: Session, kind: LibraryKind, name: string): boolean {
  if (kind === 'lib') return name === libraryName(session);
  if (kind === 'lib_cell') return session.part.library.primitives.has(name);
  return libraryPins(session, scopeOf(name)).includes(name);
}
