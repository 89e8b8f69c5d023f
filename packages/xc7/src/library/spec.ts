import type { Category, Primitive, PrimitivePin } from '@weft/device';
import { once } from '@weft/ir';

function alternatives(word: string): string[] {
  const braces = /\{([^{}]*)\}/.exec(word);
  if (!braces) return [word];
  const range = /^(\d+)\.\.(\d+)$/.exec(braces[1])?.slice(1).map(Number);
  const choices = range
    ? Array.from({ length: range[1] - range[0] + 1 }, (_, n) => String(range[0] + n))
    : braces[1].split(',');
  return choices.flatMap((choice) => alternatives(word.replace(braces[0], choice)));
}

/** Expands `A[2] B{0..1} C{E,LK}` to `A[0]`, `A[1]`, `B0`, `B1`, `CE` and `CLK`. */
export function pinList(spec: string): string[] {
  return (spec.match(/\S+/g) ?? []).flatMap(alternatives).flatMap((word) => {
    const bus = /^(\w+)\[(\d+)\]$/.exec(word);
    return bus ? Array.from({ length: Number(bus[2]) }, (_, bit) => `${bus[1]}[${bit}]`) : [word];
  });
}

const PIN_KINDS = {
  in: { direction: 'in' },
  out: { direction: 'out' },
  inout: { direction: 'inout' },
  clock: { direction: 'in', clock: true },
  high: { direction: 'in', open: 1 },
  pad: { direction: 'inout', pad: true },
  padIn: { direction: 'in', pad: true },
  padOut: { direction: 'out', pad: true },
} as const satisfies Record<string, PrimitivePin>;

/** Lists for `pinList`, by kind of pin. A `high` input reads 1 when it is left open. */
export type PinSpec = Partial<Record<keyof typeof PIN_KINDS, string>>;

/** One primitive for each name in `types`. Their pins are expanded on first use. */
export function define(types: string, category: Category, spec: PinSpec, sideEffects = false): Primitive[] {
  const pins = once(() =>
    Object.fromEntries(
      Object.entries(spec).flatMap(([kind, names]) =>
        pinList(names).map((name) => [name, PIN_KINDS[kind as keyof PinSpec]] as const),
      ),
    ),
  );
  return pinList(types).map((type) => ({
    type,
    category,
    sideEffects,
    get pins() {
      return pins();
    },
  }));
}
