// The standard library's versions of these need tables, and a kernel has no static data.

let state: u64 = 0;

export function seedRandom(seed: i32): void {
  state = <u64>seed * 0x9e3779b97f4a7c15;
}

/** SplitMix64. Callers cut one draw into several fields. */
export function draw(): u64 {
  let mix = (state += 0x9e3779b97f4a7c15);
  mix = (mix ^ (mix >> 30)) * 0xbf58476d1ce4e5b9;
  mix = (mix ^ (mix >> 27)) * 0x94d049bb133111eb;
  return mix ^ (mix >> 31);
}

/** In [0, limit), from the low 16 bits of a draw. */
export function below(bits: u64, limit: i32): i32 {
  return <i32>(((bits & 0xffff) * <u64>limit) >> 16);
}

/** Two to a power, within 0.4%. It is close to zero for a power below -60. */
export function exp2(power: f32): f32 {
  const clamped: f32 = power > -60 ? power : -60;
  const whole = floor<f32>(clamped);
  const rest = clamped - whole;
  return reinterpret<f32>((<i32>whole + 127) << 23) * (1 + rest * (0.6565 + 0.3435 * rest));
}

/** Within 0.01, for a positive number. */
export function log2(value: f32): f32 {
  const bits = reinterpret<i32>(value);
  const rest = <f32>(bits & 0x7fffff) * <f32>(1.0 / 0x800000);
  return <f32>((bits >> 23) - 127) + rest * (1.3466 - 0.3466 * rest);
}
