// The properties of the pins of primitives and instances.

import { CONST0, CONST1, isConstant, paramBits, parseLiteral, type Cell, type Instance } from '@weft/ir';
import type { Session } from '../../session.ts';
import { findCell, findPin, pinNames, type Pin } from '../model.ts';
import { inverterOf, primitiveType, refName, shownCell } from './cells.ts';
import { busProperties, DIRECTIONS, own, type Computed, type PropertyClass } from './class.ts';
import { readMacroParameter } from './macros.ts';
import { roleProperties } from './primitives.ts';
import { slackProperties } from './slack.ts';

const ownerOf = ({ cell }: Pin, { design }: Session): Cell | Instance => findCell(design, cell)!;

function isInverted(pin: Pin, session: Session): boolean {
  const [parameter, bit] = inverterOf(pin.pin);
  const owner = ownerOf(pin, session);
  const bits =
    'type' in owner
      ? paramBits(owner, parameter)
      : parseLiteral(readMacroParameter(session, owner, parameter) ?? '0');
  return (((bits ?? 0n) >> bit) & 1n) === 1n;
}

const storedOn = (pin: Pin, session: Session): Cell['properties'] | undefined =>
  own(ownerOf(pin, session).pinProperties, pin.pin);

const parentCell: Computed<Pin> = ['string', ({ cell }, session) => shownCell(session, cell)];

export const PIN: PropertyClass<Pin> = {
  subject: ({ design, part }, item) =>
    'isLeaf' in item ? (item as Pin) : findPin(design, part.library, item.name),
  computed: {
    ...roleProperties((pin: Pin, session) => {
      const type = primitiveType(ownerOf(pin, session), session.part);
      return type === undefined ? undefined : [type, pin.pin];
    }),
    ...busProperties((pin: Pin, session) => {
      const owner = ownerOf(pin, session);
      const ascending = 'module' in owner && owner.pins[pin.pin].ascending;
      return { bit: pin.pin, siblings: () => pinNames(session.part.library, owner), ascending };
    }),
    ...slackProperties(({ cell, pin }: Pin) => ({ kind: 'pin', cell, pin })),
    DIRECTION: [DIRECTIONS, ({ direction }) => direction?.toUpperCase()],
    IS_CONNECTED: ['bool', ({ net, open }) => net !== undefined && open !== 'outside'],
    IS_INVERTED: ['bool', isInverted],
    IS_LEAF: ['bool', ({ isLeaf }) => isLeaf],
    IS_TIED: ['bool', ({ net }) => isConstant(net)],
    LOGIC_VALUE: ['string', ({ net }) => (net === CONST0 ? 'zero' : net === CONST1 ? 'one' : 'unknown')],
    PARENT: parentCell,
    PARENT_CELL: parentCell,
    REF_NAME: ['string', (pin, session) => refName(ownerOf(pin, session))],
    REF_PIN_NAME: ['string', ({ pin }) => pin],
  },
  stored: (pin, name, session) => own(storedOn(pin, session), name)?.value,
  storedNames: (pin, session) => Object.keys(storedOn(pin, session) ?? {}),
};
