import { fail, wrongArgs } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Command } from '../namespace.ts';
import { type Integer, type Numeric, asNumeric, double, expected, integer, isInteger } from '../number.ts';
import { toBoolean, toFloat, toInteger, toNumber } from '../number.ts';
import type { Value } from '../value.ts';
import { BINARY, UNARY, bitLength, checkedDouble, compare, realPower } from './operators.ts';

function numeric(value: Value): Numeric {
  const number = asNumeric(value) ?? expected('number', value);
  toNumber(number); // Refuses NaN.
  return number;
}

function toWhole(value: Value, round: (x: number) => number): Integer {
  const number = numeric(value);
  if (isInteger(number)) return number as Integer;
  const rounded = round(toFloat(number));
  if (!Number.isFinite(rounded)) fail('integer value too large to represent', 'ARITH IOVERFLOW');
  return Number.isSafeInteger(rounded) ? rounded + 0 : BigInt(rounded);
}

function toWide(value: Value): Integer {
  const whole = toWhole(value, Math.trunc);
  return typeof whole === 'number' ? whole : integer(BigInt.asIntN(64, whole));
}

function integerRoot(value: Value): Integer {
  if (toFloat(numeric(value)) < 0) fail('square root of negative argument', 'ARITH DOMAIN');
  const square = BigInt(toWhole(value, Math.trunc));
  if (square === 0n) return 0;
  let root = 1n << BigInt((bitLength(square) >> 1) + 1);
  for (let next; (next = (root + square / root) >> 1n) < root;) root = next;
  return integer(root);
}

function squareRoot(value: Value): Value {
  const number = toNumber(value);
  return number === Infinity && isInteger(numeric(value))
    ? double(Number(integerRoot(value)))
    : checkedDouble(Math.sqrt(number));
}

const REAL = [
  'acos',
  'asin',
  'atan',
  'ceil',
  'cos',
  'cosh',
  'exp',
  'floor',
  'log',
  'log10',
  'sin',
  'sinh',
  'tan',
  'tanh',
] as const;

const ONE_ARGUMENT: Record<string, (x: Value) => Value> = {
  ...Object.fromEntries(REAL.map((name) => [name, (x: Value) => checkedDouble(Math[name](toNumber(x)))])),
  sqrt: squareRoot,
  abs: (x) => (toFloat(numeric(x)) <= 0 ? BINARY['-'](0, x) : numeric(x)),
  bool: (x) => +toBoolean(x),
  double: (x) => double(toNumber(x)),
  entier: (x) => toWhole(x, Math.trunc),
  int: toWide,
  isqrt: integerRoot,
  round: (x) => toWhole(x, (real) => Math.sign(real) * Math.round(Math.abs(real))),
  wide: toWide,
};

const TWO_ARGUMENTS: Record<string, (x: number, y: number) => number> = {
  atan2: Math.atan2,
  fmod: (x, y) => x % y,
  hypot: Math.hypot,
  pow: realPower,
};

/** Defines the commands in `tcl::mathfunc` that expressions call. */
export function installMathFunctions(m: Machine): void {
  const define = (
    name: string,
    min: number,
    max: number,
    apply: (args: readonly Value[]) => Value,
  ): Command =>
    m.defineGlobal(`tcl::mathfunc::${name}`, {
      run(_m, args) {
        if (args.length >= min && args.length <= max) return apply(args);
        fail(
          `${args.length < min ? 'not enough' : 'too many'} arguments ${max === Infinity ? 'to' : 'for'} math function "${name}"`,
          'TCL WRONGARGS',
        );
      },
    });
  for (const [name, apply] of Object.entries(ONE_ARGUMENT)) define(name, 1, 1, ([x]) => apply(x));
  for (const [name, apply] of Object.entries(TWO_ARGUMENTS)) {
    define(name, 2, 2, ([x, y]) => checkedDouble(apply(toNumber(x), toNumber(y))));
  }
  for (const [name, sign] of [
    ['max', 1],
    ['min', -1],
  ] as const) {
    define(name, 1, Infinity, (args) => {
      args.forEach(toNumber);
      return args.reduce((best, next) => (sign * compare(next, best) > 0 ? next : best));
    });
  }

  // The Park-Miller generator, so that a seed gives the sequence that it gives in tclsh.
  const modulus = 2 ** 31 - 1;
  let seed = 1 + (Date.now() % (modulus - 1));
  const next = (): number => (seed = (seed * 16807) % modulus) * (1 / modulus);
  define('rand', 0, 0, next);
  define('srand', 1, 1, ([x]) => {
    seed = Number(BigInt.asUintN(31, BigInt(toInteger(x))));
    if (seed === 0 || seed === modulus) seed ^= 123459876;
    return next();
  });
}

// prettier-ignore
const PAIRS: Record<string, string> = {
  '%': 'integer integer', '<<': 'integer shift', '>>': 'integer shift', '!=': 'value value', ne: 'value value',
  in: 'value list', ni: 'value list',
};

/** Defines the operators as commands in `tcl::mathop`. */
export function installMathOperators(m: Machine): void {
  const define = (name: string, apply: (args: readonly Value[]) => Value): Command =>
    m.defineGlobal(`tcl::mathop::${name}`, { run: (_m, args) => apply(args) });
  for (const [name, identity] of Object.entries({ '+': 0, '*': 1, '&': -1, '|': 0, '^': 0 })) {
    define(name, (args) => args.reduce((a, b) => BINARY[name](a, b), identity));
  }
  define('**', (args) => args.reduceRight((b, a) => BINARY['**'](a, b), 1));
  for (const name of ['-', '/']) {
    define(name, (args) => {
      if (args.length === 0) wrongArgs(`${name} value ?value ...?`);
      if (args.length > 1) return args.reduce((a, b) => BINARY[name](a, b));
      return name === '-' ? UNARY['-'](args[0]) : BINARY['/'](double(1), args[0]);
    });
  }
  for (const name of ['<', '<=', '>', '>=', '==', 'eq']) {
    define(name, (args) => +args.every((b, i) => i === 0 || BINARY[name](args[i - 1], b) === 1));
  }
  for (const name of Object.keys(PAIRS)) {
    define(name, (args) =>
      args.length === 2 ? BINARY[name](args[0], args[1]) : wrongArgs(`${name} ${PAIRS[name]}`),
    );
  }
  for (const name of ['!', '~']) {
    define(name, (args) =>
      args.length === 1 ? UNARY[name](args[0]) : wrongArgs(`${name} ${name === '!' ? 'boolean' : 'integer'}`),
    );
  }
  for (const name of ['tcl::mathop', 'tcl::mathfunc']) m.global.find(name)!.exports = ['*'];
}
