// What the type of a cell says about it and its pins, whether the cell is in the design or in the library.

import type { Category, Part } from '@weft/device';
import type { Cell } from '@weft/ir';
import type { Session } from '../../session.ts';
import { own, type Computed, type ComputedTable } from './class.ts';

/** For a family that has no classes of Vivado's own. */
const CLASSES: Readonly<Record<Category, readonly [group: string, subgroup: string]>> = {
  lut: ['LUT', 'others'],
  register: ['FLOP_LATCH', 'flop'],
  carry: ['CARRY', 'other'],
  memory: ['BMEM', 'bram'],
  dsp: ['MULT', 'dsp'],
  io: ['IO', 'iobuf'],
  clock: ['CLK', 'gclk'],
  other: ['OTHERS', 'others'],
};

/** The word-level cells of an elaborated design that hold state. */
const SEQUENTIAL_WORDS = /^\$_?(al?|s)?(dff|dlatch|mem|sr$)/i;

export function bareCell(type: string): Cell {
  return { name: '', type, params: {}, pins: {}, properties: {} };
}

interface TypeFacts {
  readonly group: string;
  readonly subgroup: string;
  readonly path: string;
  readonly isSequential: boolean;
}

function describe({ library, cellFacts }: Part, type: string): TypeFacts {
  const { category, pins = {} } = library.primitives.get(type) ?? {};
  const isSequential =
    category === 'io'
      ? Object.values(pins).some(({ clock }) => clock) && !Object.values(pins).some(({ pad }) => pad)
      : ['register', 'memory', 'dsp'].includes(category ?? '') || SEQUENTIAL_WORDS.test(type);
  const vendor = category && cellFacts?.classOf(bareCell(type));
  const wordLevel = [isSequential ? 'RTL_REGISTER' : 'RTL_OPERATOR', 'others'];
  const [group, subgroup] = vendor
    ? [vendor.group, vendor.subgroup]
    : category
      ? CLASSES[category]
      : wordLevel;
  return { group, subgroup, path: `${group}.${subgroup}.${type}`, isSequential };
}

const known = new WeakMap<Part, Map<string, TypeFacts>>();

function factsOf(part: Part, type: string): TypeFacts {
  const types = known.get(part) ?? new Map<string, TypeFacts>();
  if (!types.has(type)) known.set(part, types.set(type, describe(part, type)));
  return types.get(type) as TypeFacts;
}

/** `typeOf` gives nothing for the instance of a module. */
export function typeProperties<Subject>(
  typeOf: (subject: Subject, part: Part) => string | undefined,
): ComputedTable<Subject> {
  const fact = <Key extends keyof TypeFacts>(
    key: Key,
    subject: Subject,
    part: Part,
  ): TypeFacts[Key] | undefined => {
    const type = typeOf(subject, part);
    return type === undefined ? undefined : factsOf(part, type)[key];
  };
  return {
    IS_SEQUENTIAL: ['bool', (subject, { part }) => fact('isSequential', subject, part) ?? false],
    PRIMITIVE_GROUP: ['string', (subject, { part }) => fact('group', subject, part)],
    PRIMITIVE_SUBGROUP: ['string', (subject, { part }) => fact('subgroup', subject, part)],
    PRIMITIVE_TYPE: ['string', (subject, { part }) => fact('path', subject, part)],
  };
}

type Role = 'clock' | 'enable' | 'write' | 'set' | 'reset' | 'preset' | 'clear';

function roleOf({ library }: Part, type: string, pin: string): Role | undefined {
  const { category, pins } = library.primitives.get(type) ?? {};
  const declared = own(pins, pin);
  if (declared?.clock) return 'clock';
  if (declared?.direction !== 'in') return undefined;
  if (/^(CE(?!B$)\w*|CEB|[GOT]C?E|E|EN[AB]\w+|REGCE\w*|[RW]CLKE|CLOCK_ENABLE)$/.test(pin)) return 'enable';
  if (category === 'memory' && /^(WE[A-Z]*|WREN)(\[|$)/.test(pin)) return 'write';
  if (pin === 'CLR' || pin === 'PRE') return pin === 'CLR' ? 'clear' : 'preset';
  if ((pin === 'R' || pin === 'S') && (category === 'register' || category === 'io')) {
    const isAsync = library.register(bareCell(type))?.reset?.async;
    return pin === 'R' ? (isAsync ? 'clear' : 'reset') : isAsync ? 'preset' : 'set';
  }
  return /^([IO]?RST|RESET)/.test(pin) ? 'reset' : undefined;
}

/** `pinOf` gives nothing for the pin of an instance. */
export function roleProperties<Subject>(
  pinOf: (subject: Subject, session: Session) => readonly [type: string, pin: string] | undefined,
): ComputedTable<Subject> {
  const has = (...roles: Role[]): Computed<Subject> => [
    'bool',
    (subject, session) => {
      const pin = pinOf(subject, session);
      const role = pin && roleOf(session.part, ...pin);
      return role !== undefined && roles.includes(role);
    },
  ];
  return {
    IS_CLEAR: has('clear'),
    IS_CLOCK: has('clock'),
    IS_ENABLE: has('enable'),
    IS_PRESET: has('preset'),
    IS_RESET: has('reset'),
    IS_SET: has('set'),
    IS_SETRESET: has('set', 'reset'),
    IS_WRITE_ENABLE: has('write'),
  };
}
