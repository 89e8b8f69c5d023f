function setting(name: string, fallback: number): number {
  const text = process.env[name] || String(fallback);
  if (!/^\d+$/.test(text)) throw new Error(`${name} must be a whole number, not "${text}"`);
  return Number(text);
}

/** A seed alone decides a design: WEFT_RANDOM_SEED=N WEFT_RANDOM_COUNT=1 repeats a failure. */
export function seeds(count: number): number[] {
  const first = setting('WEFT_RANDOM_SEED', 0);
  return Array.from({ length: setting('WEFT_RANDOM_COUNT', count) }, (_, i) => first + i);
}

/** Whether to run each case on every part and board, which takes too long for CI. */
export const THOROUGH = setting('WEFT_THOROUGH', 0) > 0;

/** The cases at these places, or all of them in a thorough run. */
export function sample<Case>(cases: readonly Case[], ...usual: number[]): Case[] {
  return cases.filter((_, at) => THOROUGH || usual.includes(at));
}
