// The properties of `create_property`.

import { isDeepStrictEqual } from 'node:util';
import { parseFlag, WeftError, withFields, type PropertyDefinition } from '@weft/ir';
import { toDecimal } from '../arguments.ts';
import { isComputed } from '../objects/properties.ts';
import { findDefinition, isVendorProperty } from '../objects/properties/settable.ts';
import type { Session } from '../session.ts';

function isWhole(text: string, bits: number): boolean {
  return /^[-+]?\d{1,20}$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
}

/** The value as it is stored. One that does not suit the type is an error. */
export function userValue({ name, type, choices = [] }: PropertyDefinition, text: string): string {
  const refuse = (rule: string): never => {
    throw new WeftError('Object 1-5', `Cannot set ${name} to '${text.slice(0, 80)}': it must be ${rule}.`);
  };
  if (text === '' || type === 'string') return text;
  if (type === 'bool') return `${Number(parseFlag(text) ?? refuse('TRUE or FALSE'))}`;
  if (type === 'double') return Number.isFinite(toDecimal(text)) ? text : refuse('a number');
  if (type === 'enum')
    return (
      choices.find((choice) => choice.toLowerCase() === text.toLowerCase()) ??
      refuse(`one of ${choices.join(', ')}`)
    );
  const bits = type === 'int' ? 32 : 64;
  return isWhole(text, bits) ? `${BigInt(text)}` : refuse(`a whole number of ${bits} bits`);
}

export function defineProperty(session: Session, given: PropertyDefinition): void {
  const { design, part } = session;
  const { name, owner } = given;
  const upper = name.toUpperCase();
  const refuse = (reason: string): never => {
    throw new WeftError(
      'Object 1-3',
      `Cannot create the ${owner} property '${name.slice(0, 80)}': ${reason}.`,
    );
  };
  if (!/^[A-Za-z][\w.]{0,255}$/.test(name))
    refuse('a name is a letter and up to 255 letters, digits, _ and dots');
  if (
    isComputed(owner, upper) ||
    isVendorProperty(upper) ||
    (owner !== 'pin' && part.judgeProperty(owner, upper, ''))
  )
    refuse('that name has a meaning already');
  const definition =
    given.fallback === undefined ? given : { ...given, fallback: userValue(given, given.fallback) };
  const old = findDefinition(design, owner, upper);
  if (!old)
    session.design = withFields(design, { userProperties: [...(design.userProperties ?? []), definition] });
  else if (
    !isDeepStrictEqual(
      [old.type, old.choices, old.fallback],
      [definition.type, definition.choices, definition.fallback],
    )
  )
    refuse(`it exists, as another ${old.type} property`);
}
