// The BELs of each type of site, which Project X-Ray's database does not list.

import type { Direction } from '@weft/ir';
import type { Site } from '../chip/tiles.ts';
import { pinList, PRIMITIVES } from '../library/primitives.ts';

export interface Bel {
  readonly type: string;
  readonly pins: ReadonlyMap<string, Direction>;
}

export type Bels = ReadonlyMap<string, Bel>;
type Entry = readonly [string, Bel];

function bels(names: string, type: string, inputs: string, outputs = '', both = ''): Entry[] {
  const directed = (list: string, direction: Direction): [string, Direction][] =>
    pinList(list).map((pin) => [pin, direction]);
  const pins = new Map([...directed(inputs, 'in'), ...directed(outputs, 'out'), ...directed(both, 'inout')]);
  return pinList(names).map((name) => [name, { type, pins }]);
}

function slice(type: string): Entry[] {
  const luts =
    type === 'SLICEM'
      ? [
          ...bels('{A,B,C,D}5LUT', 'LUT_OR_MEM5', 'A{1..5} WA{1..5} CLK DI1 WE', 'O5'),
          ...bels('{A,B,C,D}6LUT', 'LUT_OR_MEM6', 'A{1..6} WA{1..8} CLK DI1 DI2 WE', 'O6 MC31'),
        ]
      : [
          ...bels('{A,B,C,D}5LUT', 'LUT5', 'A{1..5}', 'O5'),
          ...bels('{A,B,C,D}6LUT', 'LUT6', 'A{1..6}', 'O6'),
        ];
  const carry = ['A', 'B', 'C', 'D'].flatMap((letter) => [
    ...bels(`CARRY4_${letter}MUX`, `${type}_CARRY4_${letter}MUX`, '0 1 S0', 'OUT'),
    ...bels(`CARRY4_${letter}XOR`, `${type}_CARRY4_${letter}XOR`, '0 1', 'O'),
  ]);
  return [
    ...luts,
    ...carry,
    ...bels('{A,B,C,D}FF', 'REG_INIT', 'CE CK D SR', 'Q'),
    ...bels('{A,B,C,D}5FF', 'FF_INIT', 'CE CK D SR', 'Q'),
    ...bels('CARRY4', 'CARRY4', 'CIN CYINIT DI{0..3} S{0..3}', 'CO{0..3} O{0..3}'),
    ...bels('F7AMUX F7BMUX F8MUX', 'SELMUX2_1', '0 1 S0', 'OUT'),
    ...bels('CYINITGND SRUSEDGND', 'HARD0', '', '0'),
    ...bels('CYINITVCC CEUSEDVCC', 'HARD1', '', '1'),
  ];
}

function iob(type: string): Entry[] {
  const hasDci = type.startsWith('IOB18');
  const [input, output] = hasDci ? ['INBUF_DCIEN', 'OUTBUF_DCIEN'] : ['INBUF_EN', 'OUTBUF'];
  const termination = hasDci ? 'DCITERMDISABLE' : 'INTERMDISABLE';
  const [onInput, onOutput] = hasDci ? ['', termination] : [termination, ''];
  return [
    ...bels(input, `${type}_${input}`, `DIFFI_IN IBUFDISABLE PAD ${onInput}`, 'OUT'),
    ...bels(output, `${type}_${output}`, `IN TRI ${onOutput}`, type.endsWith('M') ? 'OUT OUTN' : 'OUT'),
    ...bels('TERM_OVERRIDE', `${type}_TERM_OVERRIDE`, 'DIFF_TERM_EN KEEPER_EN PD_EN PU_EN'),
    ...bels('PAD', 'PAD', '', '', 'PAD'),
    ...bels('PULL', 'PULL_OR_KEEP1', '', '', 'PAD'),
    ...bels(`IBUFDISABLE_GND ${termination}_GND`, 'HARD0', '', '0'),
    ...bels(type.endsWith('S') ? 'O_ININV' : '', 'INVERTER', 'IN', 'OUT'),
  ];
}

const inputLogic = (type: string): Entry[] => [
  ...bels('IFF', `${type}_IFF`, 'CE CK CKB D REV SR', 'Q1 Q2'),
  ...bels(type === 'ILOGICE3' ? 'ZHOLD_DELAY' : '', `${type}_ZHOLD_DELAY`, 'DLYIN', 'DLYFABRIC DLYIFF'),
  ...bels('D2OBYP_TSMUX_GND D2OFFBYP_TSMUX_GND', 'HARD0', '', '0'),
  ...bels('D2OBYP_SRC D2OFFBYP_SRC', 'SELMUX2_1', '0 1 S0', 'OUT'),
];

const outputLogic = (type: string): Entry[] => [
  ...['OUTFF', 'TFF'].flatMap((name) => bels(name, `${type}_${name}`, 'CE CK D1 D2 REV SR', 'Q')),
  ...bels('MISR', `${type}_MISR`, 'CLK D'),
];

const pad = (type: string): Entry[] => [
  ...bels('PAD', 'PAD', '', '', 'PAD'),
  ...bels(type, 'BUFFER', 'I', 'O'),
];
const tieOff = (): Entry[] => [...bels('HARD0GND', 'HARD0', '', '0'), ...bels('HARD1VCC', 'HARD1', '', '1')];

const COMPOSITE: readonly (readonly [RegExp, (type: string) => Entry[]])[] = [
  [/^SLICE/, slice],
  [/^IOB/, iob],
  [/^ILOGIC/, inputLogic],
  [/^OLOGIC/, outputLogic],
  [/^[IO]PAD$/, pad],
  [/^TIEOFF$/, tieOff],
  [/^BUFG$/, () => bels('BUFG', 'BUFG_BUFG', 'I0', 'O')],
];

/** A site of any other type is one BEL. `type` is the site's own, or the one that it takes for its cell. */
export function belsOf(site: Site, type: string): Bels {
  const composite = COMPOSITE.find(([types]) => types.test(type))?.[1](type);
  if (composite) return new Map(composite.sort(([a], [b]) => (a < b ? -1 : 1)));
  const declared = type === site.type || type.includes('36') ? site.pins : PRIMITIVES.get(type)?.pins;
  const pins = Object.entries(declared ?? {}).flatMap(([name, pin]) =>
    pin ? [[name.replace(/[[\]]/g, ''), pin.direction] as const] : [],
  );
  return new Map([
    [type, { type: /^(GT|BSCAN|IBUFDS)/.test(type) ? type : `${type}_${type}`, pins: new Map(pins) }],
  ]);
}
