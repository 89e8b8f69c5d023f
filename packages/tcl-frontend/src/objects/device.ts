// Parts, and the sites, wires and other objects of the open design's part.

import {
  DEVICE_KINDS,
  objectsOf,
  type DeviceClass,
  type DeviceKind,
  type DeviceObjects,
  type Family,
  type PropertyReaders,
} from '@weft/device';
import { WeftError } from '@weft/ir';
import type { Session } from '../session.ts';

export type PartKind = DeviceKind | 'part';

export function isPartKind(kind: string): kind is PartKind {
  return kind === 'part' || (DEVICE_KINDS as readonly string[]).includes(kind);
}

export function deviceObjects(session: Session): DeviceObjects {
  return objectsOf(session.design, session.part);
}

/** Each is a property of some family's parts. */
const PART_PROPERTIES = `ARCHITECTURE ARCHITECTURE_FULL_NAME AVAILABLE_IOBS BLOCK_RAMS DEVICE DSP FAMILY FLIPFLOPS
  IO_PIN_COUNT LUT_ELEMENTS MMCM PACKAGE SLICES SPEED`;

function canonicalName(family: Family, written: string): string | undefined {
  try {
    return family.findPart(written)?.name;
  } catch (error) {
    // A family explains why it lacks a part, but to a query that is only no match.
    if (error instanceof WeftError) return undefined;
    throw error;
  }
}

function partClass({ surroundings: { families = [] } }: Session): DeviceClass {
  const familyOf = (part: string): Family | undefined =>
    families.find((family) => family.partNames().includes(part));
  const properties: PropertyReaders = Object.fromEntries(
    PART_PROPERTIES.split(/\s+/).map((name) => [
      name,
      (part: string) => familyOf(part)?.partProperties?.(part)[name],
    ]),
  );
  return {
    find: (name) => families.flatMap((family) => canonicalName(family, name) ?? []).at(0),
    owners: () => families.flatMap((family) => family.partNames()),
    slashes: 0,
    properties,
  };
}

const partClasses = new WeakMap<Session, DeviceClass>();

export function classOf(session: Session, kind: PartKind): DeviceClass {
  if (kind === 'part') {
    const parts = partClasses.get(session) ?? partClass(session);
    partClasses.set(session, parts);
    return parts;
  }
  const found = deviceObjects(session).classes[kind];
  if (found) return found;
  throw new WeftError('Tcl 1-12', `Weft does not support get_${kind}s for ${session.part.name}.`);
}

/** The object that a plain word names. A word that is not like a place on a chip loads no device data. */
export function findPlain(session: Session, kind: PartKind, name: string): string | undefined {
  if (kind === 'part') return classOf(session, kind).find(name);
  return /X\d+Y\d+/.test(name) ? deviceObjects(session).classes[kind]?.find(name) : undefined;
}
