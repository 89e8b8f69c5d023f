// The properties of cells and of their pins.

import type { Part } from '@weft/device';
import { CONST0, CONST1, isConstant, lookup, paramBits, type Cell, type Instance } from '@weft/ir';
import type { Session } from '../../session.ts';
import { busOf, findCell, findPin, pinNames, pinOf, type Pin } from '../model.ts';
import { cellsFrom, isPinCandidate } from '../names.ts';
import { shownName } from '../scope.ts';
import { busProperties, DIRECTIONS, own, type Computed, type PropertyClass } from './class.ts';
import { belOf, isHeld, siteOf } from './layout.ts';
import { readMacroParameter } from './macros.ts';
import { findParameter, parameterNames, readParameter } from './parameters.ts';
import { bareCell, roleProperties, typeProperties } from './primitives.ts';
import { slackProperties } from './slack.ts';

type AnyCell = Cell | Instance;

const refName = (cell: AnyCell): string => ('type' in cell ? cell.type : cell.module);

/** A primitive that packing has split is an instance, with the pieces inside it. */
const primitiveType = (cell: AnyCell, part: Part): string | undefined =>
  'type' in cell ? cell.type : part.library.primitives.has(cell.module) ? cell.module : undefined;

function primitiveLevel(cell: AnyCell, { design, part }: Session): string | undefined {
  if (!('type' in cell)) return primitiveType(cell, part) && 'MACRO';
  const parent = lookup(design.netlist.instances, cell.parent ?? '');
  return parent && primitiveType(parent, part) ? 'INTERNAL' : 'LEAF';
}

const shownCell = (session: Session, name: string | undefined): string | undefined =>
  name && shownName(session, { kind: 'cell', name });

const isFixed: Computed<AnyCell> = ['bool', (cell, session) => 'type' in cell && isHeld(session, cell)];
const site: Computed<AnyCell> = [
  'string',
  (cell, session) => ('type' in cell ? siteOf(session, cell.name) : undefined),
];

export const CELL: PropertyClass<AnyCell> = {
  subject: ({ design }, item) => ('pins' in item ? (item as AnyCell) : findCell(design, item.name)),
  computed: {
    ...typeProperties(primitiveType),
    BEL: ['string', (cell, session) => ('type' in cell ? belOf(session, cell.name) : undefined)],
    FILE_NAME: ['string', ({ source }) => source?.file],
    IS_BEL_FIXED: ['bool', ({ properties }) => 'BEL' in properties],
    IS_BLACKBOX: ['bool', (cell) => 'blackBox' in cell],
    IS_FIXED: isFixed,
    IS_LOC_FIXED: isFixed,
    IS_PARTITION: ['bool', () => false],
    IS_RECONFIGURABLE: ['bool', () => false],
    IS_PRIMITIVE: [
      'bool',
      (cell, session) => 'type' in cell || primitiveType(cell, session.part) !== undefined,
    ],
    LIB_CELL: ['string', refName],
    LINE_NUMBER: ['int', ({ source }) => source?.line],
    LOC: site,
    ORIG_REF_NAME: [
      'string',
      (cell) => cell.properties.ORIG_REF_NAME?.value ?? ('type' in cell ? undefined : cell.module),
    ],
    PARENT: ['string', ({ parent }, session) => shownCell(session, parent)],
    PRIMITIVE_COUNT: [
      'int',
      (cell, { design }) =>
        'type' in cell ? 1 : cellsFrom(design, `${cell.name}/`).filter((each) => 'type' in each).length,
    ],
    PRIMITIVE_LEVEL: [['LEAF', 'MACRO', 'INTERNAL'], primitiveLevel],
    REF_NAME: ['string', refName],
    SITE: site,
    STATUS: [
      ['UNPLACED', 'PLACED', 'FIXED'],
      (cell, session) =>
        !('type' in cell)
          ? undefined
          : isHeld(session, cell)
            ? 'FIXED'
            : siteOf(session, cell.name)
              ? 'PLACED'
              : 'UNPLACED',
    ],
  },
  stored(cell, name, session) {
    const property = own(cell.properties, name);
    if (!('type' in cell)) return property?.value ?? readMacroParameter(session, cell, name);
    const parameter = findParameter(session.part.library, cell, name);
    // An attribute stands in for a parameter only where the part acts on it.
    const wins = property && (!parameter || session.part.judgeProperty('cell', name, property.value));
    return wins ? property.value : parameter && readParameter(cell, parameter);
  },
  storedNames: (cell, { part }) => [
    ...Object.keys(cell.properties),
    ...parameterNames(part.library, 'type' in cell ? cell : bareCell(cell.module)),
  ],
};

interface OwnedPin extends Pin {
  readonly owner: AnyCell;
}

/** The parameter that inverts a pin, and the pin's bit in it. */
export function inverterOf(pin: string): [parameter: string, bit: bigint] {
  const bus = busOf(pin);
  return [`IS_${bus}_INVERTED`, BigInt(pin.slice(bus.length + 1, -1))];
}

function isInverted({ owner, pin }: OwnedPin): boolean {
  const [parameter, bit] = inverterOf(pin);
  return 'type' in owner && ((paramBits(owner, parameter) >> bit) & 1n) === 1n;
}

const storedOn = ({ owner, pin }: OwnedPin): Cell['properties'] | undefined => own(owner.pinProperties, pin);

export const PIN: PropertyClass<OwnedPin> = {
  subject({ design, part }, item) {
    if (isPinCandidate(item))
      return Object.assign(pinOf(part.library, item.owner, item.pin), { owner: item.owner });
    const pin = findPin(design, part.library, item.name);
    const owner = pin && findCell(design, pin.cell);
    return pin && owner && Object.assign(pin, { owner });
  },
  computed: {
    ...roleProperties(({ owner, pin }: OwnedPin, { part }) => {
      const type = primitiveType(owner, part);
      return type === undefined ? undefined : [type, pin];
    }),
    ...busProperties(({ owner, pin }: OwnedPin, { part }) => ({
      bit: pin,
      siblings: () => pinNames(part.library, owner),
      ascending: 'module' in owner && owner.pins[pin].ascending,
    })),
    ...slackProperties(({ cell, pin }: OwnedPin) => ({ kind: 'pin', cell, pin })),
    DIRECTION: [DIRECTIONS, ({ direction }) => direction?.toUpperCase()],
    IS_CONNECTED: ['bool', ({ net, open }) => net !== undefined && open !== 'outside'],
    IS_INVERTED: ['bool', isInverted],
    IS_LEAF: ['bool', ({ isLeaf }) => isLeaf],
    IS_TIED: ['bool', ({ net }) => isConstant(net)],
    LOGIC_VALUE: ['string', ({ net }) => (net === CONST0 ? 'zero' : net === CONST1 ? 'one' : 'unknown')],
    PARENT: ['string', ({ cell }, session) => shownCell(session, cell)],
    PARENT_CELL: ['string', ({ cell }, session) => shownCell(session, cell)],
    REF_NAME: ['string', ({ owner }) => refName(owner)],
    REF_PIN_NAME: ['string', ({ pin }) => pin],
  },
  stored: (pin, name) => own(storedOn(pin), name)?.value,
  storedNames: (pin) => Object.keys(storedOn(pin) ?? {}),
};
