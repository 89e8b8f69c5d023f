import { lookup, WeftError, type Design, type Properties, type SourceLocation } from '@weft/ir';
import type { Session } from '../session.ts';
import { findNet, findPin, type DesignObject } from './model.ts';
import { clocksOf } from './search.ts';

/** Keyed by upper-case name. */
type Values = Record<string, string | undefined>;

/** Vivado computes these and Weft does not. Reading one as empty would pick the wrong objects in silence. */
const NOT_COMPUTED =
  /^(PRIMITIVE_\w+|IS_(LOC_|BEL_)?FIXED|IS_(ENABLE|RESET|SET|PRESET|CLEAR|SETRESET|INVERTED)|(FLAT_)?PIN_COUNT|DRIVER_COUNT|ROUTE_STATUS|SITE|TYPE|(SETUP_|HOLD_)?SLACK|SOURCE_PINS|MASTER_CLOCK)$/;

const bit = (value: boolean | undefined): string => (value ? '1' : '0');
const nanoseconds = (picoseconds: number): string => (picoseconds / 1000).toFixed(3);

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

function clockValues(session: Session, name: string): Values {
  const declared = session.design.constraints.clocks.find((clock) => clock.name === name);
  const { period, rise, fall } = declared ?? clocksOf(session).find((clock) => clock.name === name)!;
  return {
    PERIOD: nanoseconds(period),
    WAVEFORM: `${nanoseconds(rise)} ${nanoseconds(fall)}`,
    IS_GENERATED: bit(!declared),
    IS_VIRTUAL: bit(declared?.targets.length === 0),
    ...origin(declared?.source),
  };
}

function values(session: Session, { kind, name }: DesignObject): Values {
  switch (kind) {
    case 'port':
      return portValues(session.design, name);
    case 'cell':
      return cellValues(session, name);
    case 'pin':
      return pinValues(session, name);
    case 'clock':
      return clockValues(session, name);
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

/** The value of a property, in any case, or '' where the object has none. */
export function readProperty(session: Session, object: DesignObject, property: string): string {
  const name = property.toUpperCase();
  if (name === 'NAME') return object.name;
  if (name === 'CLASS') return object.kind;
  const value = values(session, object)[name];
  if (value !== undefined || !NOT_COMPUTED.test(name)) return value ?? '';
  throw new WeftError('Tcl 1-11', `Weft does not support the ${object.kind} property ${name}.`);
}
