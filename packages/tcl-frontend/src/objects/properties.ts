import type { PropertyReaders, PropertyValue } from '@weft/device';
import { lookup, WeftError, type Design, type Properties, type SourceLocation } from '@weft/ir';
import type { Session } from '../session.ts';
import { clockReaders } from './clock-properties.ts';
import { classOf, isPartKind } from './device.ts';
import { findNet, findPin, type DesignObject } from './model.ts';
import { cellReaders, netReaders } from './placed-properties.ts';

/** Keyed by upper-case name. */
type Values = Record<string, string | undefined>;

/** Vivado computes these and Weft does not. Reading one as empty would pick the wrong objects in silence. */
const NOT_COMPUTED =
  /^(PRIMITIVE_\w+|IS_(LOC_|BEL_)?FIXED|IS_(ENABLE|RESET|SET|PRESET|CLEAR|SETRESET|INVERTED)|(FLAT_)?PIN_COUNT|DRIVER_COUNT|ROUTE_STATUS|SITE|TYPE|(SETUP_|HOLD_)?SLACK)$/;

const bit = (value: boolean | undefined): string => (value ? '1' : '0');

function stored(properties: Properties): Values {
  return Object.fromEntries(Object.entries(properties).map(([name, { value }]) => [name, value]));
}

function origin(source: SourceLocation | undefined): Values {
  return { FILE_NAME: source?.file, LINE_NUMBER: source?.line?.toString() };
}

function portValues(design: Design, name: string): Values {
  const { properties, direction, bus } = lookup(design.netlist.ports, name)!;
  const LOC = properties.PACKAGE_PIN?.value;
  return { LOC, ...stored(properties), DIRECTION: direction.toUpperCase(), BUS_NAME: bus };
}

function cellValues(session: Session, name: string): Values {
  const { netlist } = session.design;
  const leaf = lookup(netlist.cells, name);
  const cell = leaf ?? lookup(netlist.instances, name)!;
  const type = 'type' in cell ? cell.type : cell.module;
  const category = leaf && session.part.library.primitives.get(type)?.category;
  return {
    ...leaf?.params,
    ORIG_REF_NAME: leaf ? undefined : type,
    ...stored(cell.properties),
    ...origin(cell.source),
    REF_NAME: type,
    LIB_CELL: type,
    PARENT: cell.parent,
    IS_PRIMITIVE: bit(leaf !== undefined),
    IS_SEQUENTIAL: bit(category === 'register' || category === 'memory'),
  };
}

function pinValues(session: Session, name: string): Values {
  const pin = findPin(session.design, session.part.library, name)!;
  return {
    REF_NAME: cellValues(session, pin.cell).REF_NAME,
    REF_PIN_NAME: pin.pin,
    PARENT_CELL: pin.cell,
    DIRECTION: pin.direction?.toUpperCase(),
    IS_LEAF: bit(pin.isLeaf),
    IS_CLOCK: bit(pin.isClock),
    IS_CONNECTED: bit(pin.net !== undefined),
  };
}

function values(session: Session, { kind, name }: DesignObject): Values {
  if (isPartKind(kind)) return {};
  switch (kind) {
    case 'port':
      return portValues(session.design, name);
    case 'cell':
      return cellValues(session, name);
    case 'pin':
      return pinValues(session, name);
    case 'clock':
      return {};
    case 'net': {
      const net = findNet(session.design, name)!;
      return { ...stored(net.properties), PARENT: net.name };
    }
    case 'design':
      return { ...stored(session.design.properties), PART: session.design.part, TOP: session.design.top };
    case 'drc_check':
      return { SEVERITY: session.state.severities[name]?.replace(/\b\w/g, (letter) => letter.toUpperCase()) };
  }
}

/** The properties that cost more, and are worked out one at a time. Where one has a value, it hides a stored one. */
function readersOf(session: Session, { kind }: DesignObject): PropertyReaders {
  if (isPartKind(kind)) return classOf(session, kind).properties;
  if (kind === 'clock') return clockReaders(session);
  return kind === 'cell' ? cellReaders(session) : kind === 'net' ? netReaders(session) : {};
}

function text(value: PropertyValue | undefined): string | undefined {
  return typeof value === 'boolean' ? bit(value) : value?.toString();
}

/** The value of a property, in any case, or '' where the object has none. */
export function readProperty(session: Session, object: DesignObject, property: string): string {
  const name = property.toUpperCase();
  if (name === 'NAME') return object.name;
  if (name === 'CLASS') return object.kind;
  const readers = readersOf(session, object);
  const value = text(readers[name]?.(object.name)) ?? values(session, object)[name];
  if (value !== undefined || name in readers) return value ?? '';
  if (!isPartKind(object.kind) && !NOT_COMPUTED.test(name)) return '';
  const hint = isPartKind(object.kind) ? ` It has ${Object.keys(readers).sort().join(', ')}.` : '';
  throw new WeftError('Tcl 1-11', `Weft does not support the ${object.kind} property ${name}.${hint}`);
}

export interface Listed {
  readonly name: string;
  readonly type: 'string' | 'int' | 'bool';
  readonly readOnly: boolean;
  readonly value: string;
}

/** CLASS, and then the others by name. */
export function listProperties(session: Session, object: DesignObject): Listed[] {
  const { kind } = object;
  const readers = readersOf(session, object);
  const names = new Set(['NAME', ...Object.keys(readers), ...Object.keys(values(session, object))]);
  return ['CLASS', ...[...names].sort()].map((name) => {
    const raw = readers[name]?.(object.name);
    const value = readProperty(session, object, name);
    const isOwner = kind === 'port' || kind === 'cell' || kind === 'net' || kind === 'design';
    const settable = isOwner
      ? session.part.judgeProperty(kind, name, value) !== undefined
      : name === 'SEVERITY';
    const type =
      typeof raw === 'number'
        ? 'int'
        : name.startsWith('IS_') || typeof raw === 'boolean'
          ? 'bool'
          : 'string';
    return { name, type, readOnly: !settable, value };
  });
}
