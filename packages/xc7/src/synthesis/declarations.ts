import type { Primitive, YosysShell } from '@weft/device';
import { PRIMITIVES } from '../library/primitives.ts';
import { pinList } from '../library/spec.ts';

const MODELS = ['+/xilinx/cells_sim.v', '+/xilinx/cells_xtra.v'];
/** What the recipe maps to. */
const MAPPED = /^(FD[RSCP]E|LD[CP]E|CARRY4|SRLC32E|RAMB..E1|DSP48E1|RAM(32|64)M|RAM(64|128|256)X1[SD])$/;
const KEYWORDS = { in: 'input', out: 'output', inout: 'inout' };

/** Parameters that designs set, and that Yosys's models lack or spell in a way that is not read here. */
const MORE_PARAMETERS: readonly (readonly [RegExp, string, string])[] = [
  [/^[FL]D[SP]E?(_1)?$/, 'INIT', "1'b1"],
  [/^[FL]D/, 'INIT', "1'b0"],
  [/^[FL]D/, 'MSGON XON', '"TRUE"'],
  [/^(LUT|SRL|RAM[DS]\d|RAM\d+X1)/, 'INIT', '0'],
  [/^RAM\d+X[248]/, 'INIT_0{0..7}', '0'],
  [/^RAM\d/, 'IS_WCLK_INVERTED', "1'b0"],
  [/^RAM[DS]\d/, 'IS_CLK_INVERTED', "1'b0"],
  [/^BUF(GCTRL|GMUX_CTRL)$/, 'SIM_DEVICE', '"7SERIES"'],
  [/^BUFGCTRL$/, 'CE_TYPE_CE{0,1}', '"SYNC"'],
  [/^BUFGCTRL$/, 'STARTUP_SYNC', '"FALSE"'],
  [/^BUFGCTRL$/, 'IS_I{0,1}_INVERTED', "1'b0"],
  [/^IOBUF(DS)?$/, 'CAPACITANCE', '"DONT_CARE"'],
];

/** The parameter declarations of each of Yosys's models. To have Yosys read them whole would take seconds. */
function modelParameters(yosys: YosysShell): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const model of MODELS.flatMap((path) => yosys.read(path).split(/^module /m))) {
    const type = /^\w+/.exec(model)?.[0] ?? '';
    if (PRIMITIVES.has(type)) found.set(type, model.match(/(?<=^\s*)parameter\b[^;]*;/gm) ?? []);
  }
  return found;
}

/** Outputs come first and the rest in alphabetical order, as they do for those who connect by position. */
function ports({ pins }: Primitive): string[] {
  const widths = new Map<string, number>();
  for (const pin in pins) widths.set(pin.replace(/\[.*/, ''), Number(/\[(\d+)/.exec(pin)?.[1] ?? -1));
  const direction = (port: string): keyof typeof KEYWORDS => (pins[port] ?? pins[`${port}[0]`]).direction;
  const rank = (port: string): string => `${['out', 'inout', 'in'].indexOf(direction(port))}${port}`;
  return [...widths]
    .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
    .map(([port, top]) => `${KEYWORDS[direction(port)]} ${top < 0 ? '' : `[${top}:0] `}${port}`);
}

export function declarations(yosys: YosysShell, wanted: (type: string) => boolean): string {
  const models = modelParameters(yosys);
  const declare = (primitive: Primitive): string => {
    // Of the cells that Yosys makes itself, only a DSP needs its parameters declared.
    const parameters =
      wanted(primitive.type) || primitive.category === 'dsp' ? [...(models.get(primitive.type) ?? [])] : [];
    for (const [pattern, names, value] of MORE_PARAMETERS) {
      for (const name of pattern.test(primitive.type) ? pinList(names) : [])
        if (!parameters.some((line) => line.includes(` ${name} `)))
          parameters.push(`parameter ${name} = ${value};`);
    }
    return `(* blackbox *) module ${primitive.type} (${ports(primitive)});\n${parameters.join('')}\nendmodule\n`;
  };
  return [...PRIMITIVES.values()]
    .filter(({ type }) => wanted(type) || MAPPED.test(type))
    .map(declare)
    .join('');
}
