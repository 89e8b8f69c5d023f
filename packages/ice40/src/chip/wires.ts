import type { NodeClass } from '@weft/device';

/** What a wire is, which decides its delay and its price. */
export const Role = {
  Output: 0,
  Span4H: 1,
  Span4V: 2,
  /** The short wires that run round the IO ring. */
  Ring: 3,
  Span12H: 4,
  Span12V: 5,
  Global: 6,
  Carry: 7,
  // The rest stay in their tile.
  GlobalTap: 8,
  CarryMux: 9,
  Local: 10,
  // The rest are cell inputs.
  DataPin: 11,
  ClockPin: 12,
  EnablePin: 13,
  ResetPin: 14,
} as const;

export const ROLES = Object.keys(Role).length;

const PATTERNS: readonly (readonly [RegExp, number])[] = [
  [/^(neigh_op|logic_op|slf_op|mult\/O|ram\/RDATA|io_.\/D_IN|lutff_.\/l?out)/, Role.Output],
  [/^span4_(horz_[lr]|vert_[tb])_/, Role.Ring],
  [/^(sp4_h|span4_horz)/, Role.Span4H],
  [/^(sp4|span4)_/, Role.Span4V],
  [/^(sp12_h|span12_horz)/, Role.Span12H],
  [/^(sp12|span12)_/, Role.Span12V],
  [/^(glb_netwk|padin)_/, Role.Global],
  [/^(carry_in|lutff_.\/cout)$/, Role.Carry],
  [/^glb2local_/, Role.GlobalTap],
  [/^carry_in_mux$/, Role.CarryMux],
  [/^local_/, Role.Local],
  [/clk$/i, Role.ClockPin],
  [/(\/cen|CLKE)$/, Role.EnablePin],
  [/\/(s_r|RE|WE)$/, Role.ResetPin],
];

export function roleOf(wireName: string): number {
  return PATTERNS.find(([pattern]) => pattern.test(wireName))?.[1] ?? Role.DataPin;
}

export function staysInTile(role: number): boolean {
  return role >= Role.GlobalTap;
}

export function isSpan(role: number): boolean {
  return role >= Role.Span4H && role <= Role.Span12V;
}

/** A node's class is its role. `unit` is the delay into a local track, so that prices follow the speed grade. */
export function nodeClasses(unit: number): NodeClass[] {
  return Object.entries(Role).map(([name, role]) => ({
    name,
    cost: unit * (role === Role.Span12H || role === Role.Span12V ? 1.4 : role >= Role.DataPin ? 0.8 : 1),
    terminal: role >= Role.DataPin,
  }));
}
