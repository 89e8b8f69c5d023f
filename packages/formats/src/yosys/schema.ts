import { WeftError } from '@weft/ir';

/** A signal number within one module, or the constant `0`, `1`, `x` or `z`. */
export type YosysBit = number | string;
export type YosysValues = Record<string, string | number>;

export interface YosysWire {
  bits: YosysBit[];
  offset?: number;
  upto?: number;
  hide_name?: number;
  attributes?: YosysValues;
}

export interface YosysPort extends YosysWire {
  direction: string;
}

export interface YosysCell {
  type: string;
  hide_name?: number;
  parameters?: YosysValues;
  attributes?: YosysValues;
  port_directions?: Record<string, string>;
  connections?: Record<string, YosysBit[]>;
}

export interface YosysModule {
  attributes?: YosysValues;
  ports?: Record<string, YosysPort>;
  cells?: Record<string, YosysCell>;
  netnames?: Record<string, YosysWire>;
}

export const DIRECTIONS = new Map([
  ['input', 'in'],
  ['output', 'out'],
  ['inout', 'inout'],
] as const) as ReadonlyMap<unknown, 'in' | 'out' | 'inout'>;

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** An absent table is an empty one. */
function isTable(table: unknown, test: (value: unknown) => boolean): boolean {
  return table === undefined || (isObject(table) && Object.values(table).every(test));
}

const isValue = (value: unknown): boolean => typeof value === 'string' || Number.isInteger(value);
const isBit = (bit: unknown): boolean =>
  Number.isInteger(bit) || bit === '0' || bit === '1' || bit === 'x' || bit === 'z';
const isBits = (bits: unknown): boolean => Array.isArray(bits) && bits.every(isBit);
const isWire = (wire: Fields): boolean =>
  isBits(wire.bits) && Number.isInteger(wire.offset ?? 0) && isTable(wire.attributes, isValue);

// Checked by hand: a schema library would copy the whole netlist.
const SHAPES: Readonly<Record<string, (entry: Fields) => boolean>> = {
  ports: (port) => isWire(port) && DIRECTIONS.has(port.direction),
  netnames: isWire,
  cells: (cell) =>
    typeof cell.type === 'string' &&
    isTable(cell.connections, isBits) &&
    isTable(cell.parameters, isValue) &&
    isTable(cell.attributes, isValue),
};

/** The modules of what Yosys's `write_json` wrote, by name. */
export function parseYosysJson(text: string, file: string): Map<string, YosysModule> {
  const malformed = (what: string): WeftError =>
    new WeftError('Link 1-2', `This is not a Yosys netlist: ${what}.`, { file });
  const root = parse(text, file);
  if (!isObject(root) || !isObject(root.modules)) throw malformed("it has no 'modules'");
  for (const [name, module] of Object.entries(root.modules)) {
    if (!isObject(module) || !isTable(module.attributes, isValue))
      throw malformed(`module '${name}' is malformed`);
    for (const [section, fits] of Object.entries(SHAPES)) {
      const table = module[section] ?? {};
      if (!isObject(table)) throw malformed(`'${section}' of module '${name}' is malformed`);
      for (const [key, entry] of Object.entries(table)) {
        if (!isObject(entry) || !fits(entry))
          throw malformed(`'${key}' in '${section}' of module '${name}' is malformed`);
      }
    }
  }
  return new Map(Object.entries(root.modules as Record<string, YosysModule>));
}

function parse(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /end of JSON/.test(message) ? text.length : /at position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
    const reason = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    throw new WeftError('Link 1-1', `This is not valid JSON: ${reason}.`, { file, line });
  }
}
