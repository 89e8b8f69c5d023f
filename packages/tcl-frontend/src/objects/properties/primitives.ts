// What the type of a cell says about it and its pins, whether the cell is in the design or in the library.

import type { Category, CellClass, Part } from '@weft/device';
import { memo, type Cell } from '@weft/ir';
import type { Session } from '../../session.ts';
import { own, type Computed, type ComputedTable } from './class.ts';

/** For a family that has no classes of Vivado's own. */
const CLASSES: Readonly<Record<Category, CellClass>> = {
  lut: { category: 'LUT', group: 'LUT', subgroup: 'others' },
  register: { category: 'Flop & Latch', group: 'FLOP_LATCH', subgroup: 'flop' },
  carry: { category: 'CarryLogic', group: 'CARRY', subgroup: 'other' },
  memory: { category: 'Block Memory', group: 'BMEM', subgroup: 'bram' },
  dsp: { category: 'Block Arithmetic', group: 'MULT', subgroup: 'dsp' },
  io: { category: 'IO', group: 'IO', subgroup: 'iobuf' },
  clock: { category: 'Clock', group: 'CLK', subgroup: 'gclk' },
  other: { category: 'Others', group: 'OTHERS', subgroup: 'others' },
};

const STATEFUL_WORDS = { flop: /^\$_?((al?|s)?dff|sr$)/i, latch: /^\$_?a?dlatch/i, memory: /^\$mem/ };

/** What a word-level cell of an elaborated design is, if it holds state. */
export function statefulWord(type: string): keyof typeof STATEFUL_WORDS | undefined {
  return (['flop', 'latch', 'memory'] as const).find((kind) => STATEFUL_WORDS[kind].test(type));
}

export function bareCell(type: string): Cell {
  return { name: '', type, params: {}, pins: {}, properties: {} };
}

interface TypeFacts extends CellClass {
  readonly path: string;
  readonly isSequential: boolean;
}

function describe({ library, cellFacts }: Part, type: string): TypeFacts {
  const { category, pins = {} } = library.primitives.get(type) ?? {};
  const isSequential =
    category === 'io'
      ? Object.values(pins).some(({ clock }) => clock) && !Object.values(pins).some(({ pad }) => pad)
      : ['register', 'memory', 'dsp'].includes(category ?? '') || statefulWord(type) !== undefined;
  const group = isSequential ? 'RTL_REGISTER' : 'RTL_OPERATOR';
  const found = category
    ? (cellFacts?.classOf(bareCell(type)) ?? CLASSES[category])
    : { ...CLASSES.other, group };
  return { ...found, path: `${found.group}.${found.subgroup}.${type}`, isSequential };
}

const known = new WeakMap<Part, (type: string) => TypeFacts>();

function factsOf(part: Part, type: string): TypeFacts {
  let byType = known.get(part);
  if (!byType) known.set(part, (byType = memo((own: string) => describe(part, own))));
  return byType(type);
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
    TYPE: ['string', (subject, { part }) => fact('category', subject, part)],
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
