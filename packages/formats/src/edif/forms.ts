// The small forms of EDIF: names, port declarations and property values.

import type { ParameterSpec } from '@weft/device';
import { bitsParam, WeftError, type Direction, type SourceLocation } from '@weft/ir';
import { bitsOf, MAX_BUS_WIDTH, splitIndex, widthOf, type PortBit, type Range } from '../netlist/module.ts';
import { parseLiteral } from '../netlist/parameters.ts';
import { isList, listOf, listsOf, type Item, type List } from './syntax.ts';

export interface Name {
  /** What references use. */
  readonly id: string;
  /** What the user calls it. */
  readonly name: string;
}

export interface PropertyValue {
  readonly type: 'string' | 'integer' | 'number' | 'boolean';
  readonly text: string;
  readonly source: SourceLocation;
}

const DIRECTIONS = new Map<unknown, Direction>([
  ['input', 'in'],
  ['output', 'out'],
  ['inout', 'inout'],
]);
const RANGE = /(?:\[(-?\d{1,9}):(-?\d{1,9})\]|<(-?\d{1,9}):(-?\d{1,9})>|\((-?\d{1,9}):(-?\d{1,9})\))$/;
/** Older tools write these in hexadecimal, with nothing to say so. */
const HEXADECIMAL = /^(LUT_)?INIT|^SRVAL|^MASK$|^PATTERN$|_OFFSET$|^DEVICE_ID$|_VALUE$/;

/** ISE writes a bit as `d<3>`, and Synplify may write `d(3)`. */
export const withBrackets = (name: string): string => name.replace(/(?<=.)(?:<(\d+)>|\((\d+)\))$/, '[$1$2]');

/** Identifiers match whatever their case, but Yosys writes some that differ in nothing else. */
export class Directory<Entry> {
  private readonly exact = new Map<string, Entry>();
  private readonly folded = new Map<string, Entry[]>();

  /** Returns false if the identifier is taken. */
  add(id: string, entry: Entry): boolean {
    if (this.exact.has(id)) return false;
    this.exact.set(id, entry);
    if (!this.folded.get(id.toLowerCase())?.push(entry)) this.folded.set(id.toLowerCase(), [entry]);
    return true;
  }

  get(id: string): Entry | undefined {
    const exact = this.exact.get(id);
    const alike = exact === undefined ? this.folded.get(id.toLowerCase()) : undefined;
    return alike?.length === 1 ? alike[0] : exact;
  }

  values(): Entry[] {
    return [...this.exact.values()];
  }
}

export class Forms {
  constructor(readonly file: string) {}

  at({ line }: List): SourceLocation {
    return { file: this.file, line };
  }

  fail(list: List, problem: string, id = 'EDIF 1-3'): never {
    throw new WeftError(id, problem, this.at(list));
  }

  unsupported(list: List, what = `'${list.keyword}'`): never {
    return this.fail(list, `Weft does not read ${what} in EDIF.`, 'EDIF 1-4');
  }

  child(list: List, keyword: string): List {
    return listOf(list, keyword) ?? this.fail(list, `This '${list.keyword}' has no '${keyword}'.`);
  }

  /** The name that a list defines or refers to. */
  name(list: List): Name {
    const [first] = list.items;
    if (typeof first === 'string') return { id: first.replace(/^&/, ''), name: first.replace(/^&(?=.)/, '') };
    if (!isList(first)) return this.fail(list, `This '${list.keyword}' has no name.`);
    if (first.keyword === 'name') return this.name(first);
    if (first.keyword !== 'rename')
      return this.unsupported(first, `'${first.keyword}' as the name of a '${list.keyword}'`);
    return { id: this.name(first).id, name: this.text(first, first.items[1]) || this.name(first).name };
  }

  private text(list: List, item: Item | undefined): string {
    if (isList(item) && item.keyword === 'stringdisplay') return this.text(item, item.items[0]);
    if (typeof item === 'object' && !isList(item)) return item.text;
    return this.fail(list, `This '${list.keyword}' needs a string.`);
  }

  integer(list: List, item: Item | undefined): string {
    if (isList(item) && item.keyword === 'integerdisplay') return this.integer(item, item.items[0]);
    if (typeof item === 'string' && /^[-+]?\d{1,100}$/.test(item)) return BigInt(item).toString();
    return this.fail(list, `This '${list.keyword}' needs a whole number.`);
  }

  /** The bits of a port, in the order of their members: the first is the leftmost. */
  port(list: List): { id: string; bits: PortBit[] } {
    const array = isList(list.items[0]) && list.items[0].keyword === 'array' ? list.items[0] : undefined;
    const { id, name } = this.name(array ?? list);
    const [word] = listOf(list, 'direction')?.items ?? ['inout'];
    const direction =
      DIRECTIONS.get(typeof word === 'string' && word.toLowerCase()) ??
      this.fail(list, `The direction of port '${name}' must be INPUT, OUTPUT or INOUT.`);
    if (!array) {
      const bus = splitIndex(withBrackets(name))?.[0];
      return { id, bits: [{ name: withBrackets(name), direction, ...(bus !== undefined && { bus }) }] };
    }
    if (array.items.length > 2) this.unsupported(array, 'an array of several dimensions');
    const width = Number(this.integer(array, array.items[1]));
    if (!(width >= 1 && width <= MAX_BUS_WIDTH))
      this.fail(
        array,
        `Port '${name}' has ${width} bits, and the limits are 1 and ${MAX_BUS_WIDTH}.`,
        'EDIF 1-2',
      );
    const written = RANGE.exec(name);
    const [left, right] = written?.slice(1).filter(Boolean).map(Number) ?? [width - 1, 0];
    const range: Range = [left, right];
    if (widthOf(range) !== width) this.fail(array, `Port '${name}' is declared with ${width} bits.`);
    return { id, bits: bitsOf(name.slice(0, written?.index) || id, direction, range) };
  }

  /** By upper-case name. */
  properties(owner: List): Map<string, PropertyValue> {
    const found = new Map<string, PropertyValue>();
    for (const list of listsOf(owner, 'property')) {
      const value = list.items[1];
      if (!isList(value)) this.fail(list, `Property '${this.name(list).name}' has no value.`);
      found.set(this.name(list).name.toUpperCase(), { ...this.value(value), source: this.at(list) });
    }
    return found;
  }

  private value(list: List): Omit<PropertyValue, 'source'> {
    const { keyword, items } = list;
    const all = (read: (item: Item) => string): string => items.map(read).join(' ');
    if (keyword === 'string') return { type: keyword, text: all((item) => this.text(list, item)) };
    if (keyword === 'integer') return { type: keyword, text: all((item) => this.integer(list, item)) };
    if (keyword === 'boolean') return { type: keyword, text: all((item) => this.truth(list, item)) };
    if (keyword === 'number' || keyword === 'minomax' || keyword === 'point')
      return { type: 'number', text: all((item) => this.number(list, item)) };
    return this.unsupported(list, `a property of the type '${keyword}'`);
  }

  private truth(list: List, item: Item | undefined): string {
    const keyword = isList(item) ? item.keyword : String(item).toLowerCase();
    if (isList(item) && keyword === 'booleandisplay') return this.truth(item, item.items[0]);
    return keyword === 'true' || keyword === 'false'
      ? keyword.toUpperCase()
      : this.fail(list, 'A boolean must be (true) or (false).');
  }

  /** `(e 125 -1)` is 12.5. */
  private number(list: List, item: Item): string {
    if (typeof item === 'string' && /^-?\d+\.\d+$/.test(item)) return item;
    if (!isList(item)) return this.integer(list, item);
    if (item.keyword === 'numberdisplay') return this.number(item, item.items[0]);
    if (item.keyword !== 'e') return item.items.map((each) => this.number(item, each)).join(' ');
    const value = Number(`${this.integer(item, item.items[0])}e${this.integer(item, item.items[1])}`);
    return Number.isInteger(value) ? value.toFixed(1) : String(value);
  }
}

function bitsValue(name: string, { type, text }: PropertyValue, width: number): bigint | undefined {
  if (type === 'boolean' || (width === 1 && /^(true|false|[rs])$/i.test(text)))
    return /^(true|s)$/i.test(text) ? 1n : 0n;
  if (type !== 'string')
    return /^-?\d+$/.test(text)
      ? BigInt.asUintN(text.startsWith('-') ? width : 400, BigInt(text))
      : undefined;
  if (text.length > MAX_BUS_WIDTH) return undefined;
  if (text.length === width && /^[01]+$/.test(text)) return BigInt(`0b${text}`);
  // `0B01` is also a hexadecimal number.
  if (/^[\da-f]+$/i.test(text) && !/^0b[01]+$/.test(text))
    return HEXADECIMAL.test(name) || /^0*\d$/.test(text) ? BigInt(`0x${text}`) : undefined;
  if (/^0b[01]+$/.test(text)) return BigInt(text.length === Math.ceil(width / 4) ? `0x${text}` : text);
  return /^0x[\da-f]+$/i.test(text) ? BigInt(text) : undefined;
}

/** A property as the parameter that it sets. */
export function parameterOf(name: string, value: PropertyValue, spec: ParameterSpec | undefined): string {
  const { type, text, source } = value;
  const literal = type === 'string' ? parseLiteral(text) : undefined;
  const fits = (bits: bigint, width: number): boolean => bits >> BigInt(width) === 0n;
  if (literal && fits(literal.value, Math.min(literal.width, spec?.type === 'bits' ? spec.width : Infinity)))
    return bitsParam(literal.value, literal.width);
  if (spec?.type !== 'bits')
    return type !== 'string' && /^-?\d+$/.test(text) ? bitsParam(BigInt(text), 32) : text;
  const bits = bitsValue(name, value, spec.width);
  if (bits !== undefined && fits(bits, spec.width)) return bitsParam(bits, spec.width);
  const problem = `${name} must be a number of ${spec.width} bits, such as ${spec.fallback.slice(0, 24)}, not '${text.slice(0, 80)}'.`;
  throw new WeftError('EDIF 1-5', problem, source);
}
