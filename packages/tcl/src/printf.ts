// C's conversions of doubles. JavaScript's `toFixed` rounds ties up and gives out at 1e21, so these work
// on the exact value.

/** `size * 10 ** places`, rounded to the nearest integer, and a tie to the even one. */
function scale(size: number, places: number): bigint {
  let denominator = 1n;
  for (; !Number.isInteger(size); size *= 2) denominator <<= 1n;
  let numerator = BigInt(size);
  if (places >= 0) numerator *= 10n ** BigInt(places);
  else denominator *= 10n ** BigInt(-places);
  const whole = numerator / denominator;
  const twiceRest = 2n * (numerator % denominator);
  return twiceRest > denominator || (twiceRest === denominator && whole % 2n === 1n) ? whole + 1n : whole;
}

/** No double has more digits than this, on either side of the point. */
const MAX_DIGITS = 1100;

function digitsOf(size: number, places: number): string {
  const exact = Math.min(places, MAX_DIGITS);
  return scale(size, exact).toString() + '0'.repeat(places - exact);
}

const TENS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6];

function fixed(size: number, places: number, point: boolean): string {
  if (places > 0 && places <= 6 && size < 1e9) {
    // Unless it is near a tie, the error of this product cannot change how it rounds.
    const scaled = size * TENS[places];
    const whole = Math.round(scaled);
    if (Math.abs(scaled - whole) < 0.25) {
      const digits = `${whole}`.padStart(places + 1, '0');
      return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
    }
  }
  const isTie = (size * 2 ** (places + 1)) % 2 === 1;
  if (!isTie && size < 1e21 && places > 0 && places <= 100) return size.toFixed(places);
  const digits = digitsOf(size, places).padStart(places + 1, '0');
  const units = digits.length - places;
  return digits.slice(0, units) + (places > 0 || point ? '.' : '') + digits.slice(units);
}

function scientific(size: number, places: number): [digits: string, exponent: number] {
  if (size === 0) return ['0'.repeat(places + 1), 0];
  const exponent = Number(size.toExponential(100).split('e')[1]);
  const digits = digitsOf(size, places - exponent);
  return digits.length > places + 1 ? [digits.slice(0, -1), exponent + 1] : [digits, exponent];
}

function exponential(size: number, places: number, point: boolean): string {
  const [digits, exponent] = scientific(size, places);
  const suffix = `e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  return digits[0] + (places > 0 || point ? '.' : '') + digits.slice(1) + suffix;
}

/** Prints a finite number that is not negative, as `%e`, `%f` or `%g`. `point` is the `#` flag. */
export function printDouble(size: number, style: string, precision: number, point: boolean): string {
  if (style === 'f') return fixed(size, precision, point);
  if (style === 'e') return exponential(size, precision, point);
  const places = Math.max(precision, 1) - 1;
  const [, exponent] = scientific(size, places);
  const text =
    exponent < -4 || exponent > places
      ? exponential(size, places, point)
      : fixed(size, places - exponent, point);
  return point ? text : text.replace(/(\.\d*[1-9])0*|\.0*/, '$1');
}

/** Prints a positive number as tclsh does when `tcl_precision` is not 0. */
export function printRounded(size: number, precision: number): string {
  const [shortest, power] = size.toExponential().replace('.', '').split('e');
  const [all, exponent] =
    shortest.length <= precision && precision < 17
      ? [shortest, Number(power)]
      : scientific(size, precision - 1);
  const digits = all.replace(/(?<=.)0+$/, '');
  if (exponent < -4 || exponent > 16) {
    const suffix = `e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
    return digits[0] + (digits.length > 1 ? '.' : '') + digits.slice(1) + suffix;
  }
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  return `${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || '0'}`;
}
